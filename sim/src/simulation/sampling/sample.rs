//! A timed sample: when it is long enough, and what it shows.

use rustc_hash::FxHashSet;

use super::account::Cost;
use crate::cycles::Cycles;
use crate::kernel::Kernel;
use crate::machine::{Census, Exit, Field, Hallmark, Machine, RECENT_WINNERS, ShortWaits, Snapshot, Standing, Win};
use crate::measure::Counts;

/// Its successes are cut into so many batches, whose spread gives the standard error of their cost.
const BATCHES: usize = 8;
/// A sample ends once its error is this small, or has had so many times the least work.
const WANTED_ERROR: f64 = 0.04;
const LONGEST: u64 = 3;
/// With a greater error, the run is not steady.
const MOST_ERROR: f64 = 0.25;

/// A sample that is under way.
pub struct Start {
    pub census: Census,
    counts: Counts,
    work: u64,
    exits: Vec<Exit>,
    /// The waves as they were at the last look that found an exit, and where some winners stood among them.
    field: Field,
    standings: Vec<Standing>,
}

pub struct Sample {
    first: Census,
    pub last: Census,
    pub start: Cycles,
    pub gains: Counts,
    /// In order of time.
    exits: Vec<Exit>,
    pub standings: Vec<Standing>,
    /// The standard error of the cycles for a success, as a share of them.
    pub error: f64,
}

fn successes(exits: &[Exit]) -> impl DoubleEndedIterator<Item = &Exit> {
    exits.iter().filter(|exit| exit.finished.is_success)
}

impl Start {
    pub fn now(machine: &Machine) -> Self {
        let (waves, work) = (machine.snapshot().waves, machine.tallies().work());
        let (census, field) = (Census::of(waves), Field::of(waves));
        Self { census, counts: machine.counts(), work, exits: Vec::new(), field, standings: Vec::new() }
    }

    pub fn add(&mut self, mut exits: Vec<Exit>, machine: &Snapshot<'_>) {
        if exits.is_empty() {
            return;
        }
        let is_recent =
            |exit: &Exit| successes(&self.exits).rev().take(RECENT_WINNERS).any(|recent| recent.age == exit.age);
        let newcomer = successes(&exits).find(|exit| !is_recent(exit));
        self.standings.extend(newcomer.and_then(|exit| self.field.standing_of(exit.age)));
        self.field = Field::of(machine.waves);
        self.exits.append(&mut exits);
    }

    /// The sample, if it is long enough.
    pub fn finish(&mut self, machine: &Machine, least_work: u64) -> Option<Sample> {
        let work = machine.tallies().work() - self.work;
        let error = (work >= least_work).then(|| self.error(machine.now())).flatten()?;
        if error > WANTED_ERROR && work < LONGEST * least_work {
            return None;
        }
        Some(Sample {
            first: self.census.clone(),
            last: Census::of(machine.snapshot().waves),
            start: self.counts.time,
            gains: machine.counts().since(&self.counts),
            exits: std::mem::take(&mut self.exits),
            standings: std::mem::take(&mut self.standings),
            error,
        })
    }

    /// None with too few successes to tell.
    fn error(&self, now: Cycles) -> Option<f64> {
        let wins: Vec<&Exit> = successes(&self.exits).collect();
        let edge = |batch: usize| batch * wins.len() / BATCHES;
        let time = |batch| match batch {
            0 => self.counts.time,
            BATCHES => now,
            _ => wins[edge(batch) - 1].finished.time,
        };
        let batch = |batch: usize| {
            let lanes: u32 = wins[edge(batch)..edge(batch + 1)].iter().map(|win| win.finished.lanes.size()).sum();
            (time(batch + 1).to_f64() - time(batch).to_f64(), f64::from(lanes))
        };
        let batches: [(f64, f64); BATCHES] = (wins.len() >= 2 * BATCHES).then(|| std::array::from_fn(batch))?;
        let (cycles, lanes) = batches.iter().fold((0.0, 0.0), |sum, batch| (sum.0 + batch.0, sum.1 + batch.1));
        let squares: f64 = batches.iter().map(|batch| (batch.0 - cycles * batch.1 / lanes).powi(2)).sum();
        Some((squares * BATCHES as f64 / (BATCHES - 1) as f64).sqrt() / cycles)
    }
}

impl Sample {
    pub fn is_steady(&self) -> bool {
        self.error <= MOST_ERROR
    }

    pub fn successes(&self) -> f64 {
        (self.last.successes() - self.first.successes()) as f64
    }

    pub fn cycles(&self) -> Cost {
        self.cost([self.start, self.start + self.gains.time].map(Cycles::to_f64))
    }

    pub fn retries(&self, operation: usize) -> Cost {
        self.cost([&self.first, &self.last].map(|census| census.loops[operation].retries as f64))
    }

    fn cost(&self, total: [f64; 2]) -> Cost {
        let (both, waiting) = ([&self.first, &self.last], (self.first.waiting() + self.last.waiting()) as f64 / 2.0);
        Cost { total, successes: both.map(|census| census.successes() as f64), waiting }
    }

    /// A wave that takes over from one which has ended breaks no streak, so it counts as the same.
    pub fn wins(&self, machine: &Snapshot<'_>) -> Vec<Win> {
        let mut goes_on: FxHashSet<u64> =
            machine.waves.iter().filter(|wave| wave.is_running).map(|wave| wave.age).collect();
        let wins: Vec<&Exit> = successes(&self.exits).collect();
        let mut are_last: Vec<bool> = wins.iter().rev().map(|win| goes_on.insert(win.age)).collect();
        let (mut recent, mut has_ended) = (Vec::new(), true);
        let describe = |win: &Exit| {
            let found = recent.iter().position(|&age| age == win.age);
            let recency = found.or(has_ended.then_some(0));
            has_ended = are_last.pop().unwrap_or_default();
            recent.retain(|&age| age != win.age);
            recent.splice(..0, (!has_ended).then_some(win.age));
            recent.truncate(RECENT_WINNERS);
            Win { operation: win.finished.operation, recency, lanes_before: win.lanes_before }
        };
        wins.into_iter().map(describe).collect()
    }

    pub fn hallmarks(&self, kernel: &Kernel) -> Vec<Hallmark> {
        let holds = |&Hallmark { operation, site }: &Hallmark| {
            let exits = self.last.loops[operation].exits - self.first.loops[operation].exits;
            // A sample's edges may fall between a change and its success.
            exits >= BATCHES as u64 && self.gains.changes[site.index as usize].abs_diff(exits) <= 1 + exits / 50
        };
        let atomics = kernel.accesses.iter().filter(|step| step.is_atomic());
        let awaited =
            atomics.flat_map(|step| step.awaited_by.iter().map(|&operation| Hallmark { operation, site: step.site }));
        awaited.filter(holds).collect()
    }

    pub fn short_waits(&self, Snapshot { kernel, tallies, .. }: &Snapshot<'_>) -> ShortWaits {
        let least = kernel.operations.iter().map(|id| tallies.operations[id.0].latency.distribution().min());
        let (below, seen) = (self.gains.time.fraction(1 << 31), vec![Vec::new(); self.last.loops.len()]);
        let mut waits = ShortWaits { below, seen, least: least.map(Cycles::whole).collect() };
        // In the second half, every wait that is short enough began within the sample.
        for Exit { finished, .. } in &self.exits {
            if finished.latency < waits.below && finished.time >= self.start + waits.below {
                waits.seen[finished.operation]
                    .extend(finished.lanes.lanes().map(|_| (finished.latency, finished.retries)));
            }
        }
        waits
    }
}
