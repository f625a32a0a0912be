//! Times samples of a long run, and fast-forwards between them, as SMARTS does for CPUs.
//!
//! The run starts exactly. Whenever a sample shows a steady rate of successes that each cost many failed tries, the machine
//! is fast-forwarded, warmed up and sampled again. The sample after a stretch corrects what the stretch was charged.

mod account;
mod estimate;
mod sample;
mod tail;

use std::ops::Range;

use self::account::Account;
pub use self::estimate::Estimate;
use self::sample::{Sample, Start};
use self::tail::Tail;
use crate::cycles::Cycles;
use crate::machine::{Exit, Machine, Plan, Stretch};
use crate::random::Stream;

/// A sample takes at least this much [work](crate::measure::Tallies::work), and some for each waiting lane.
const LEAST_WORK: f64 = 200_000.0;
const WORK_PER_LANE: f64 = 1.0;
/// A pass runs exactly for so many samples' work, which is all of a short one.
const EXACT_AT_FIRST: u64 = 4;
const WARM_UP_SHARE: u64 = 3;
const WARM_UP_SUCCESSES: u64 = 2;
/// The machine stops so many times in a sample, to be looked at.
const LOOKS_PER_SAMPLE: u64 = 48;
/// With fewer retries to a success, a fast-forward would save little.
const LEAST_RETRIES: f64 = 8.0;
/// A stretch is at most this share of the time so far, or of what is known to be left.
const STRETCH_SHARE: f64 = 1.0 / 6.0;
/// It ends once the waiters have changed by this share; or by the second, after one that was a sliver of the time so far.
const MOST_CHANGE: f64 = 0.4;
const MOST_CHANGE_AFTER_A_SLIVER: f64 = 0.8;
const SLIVER: f64 = 0.01;
/// It must save so many times the work of a sample.
const LEAST_SAVING: f64 = 2.0;
/// A warm-up or a sample with so many times the successes of the last sample has had a burst.
const BURST: f64 = 6.0;
/// In a span that is to be looked at more closely, stretches are this much shorter.
const CLOSER: f64 = 0.2;

pub struct Sampler {
    scale: f64,
    seed: u64,
    closer: Vec<Range<Cycles>>,
    phase: Phase,
    /// The least work of the sample that is under way or next.
    sample_work: u64,
    /// The last stretch and the sample that it went by, until the next sample settles it.
    unsettled: Option<(Sample, Stretch)>,
    was_a_sliver: bool,
    tail: Option<Tail>,
    cycles: Account,
    /// One for each of the kernel's operations.
    retries: Vec<Account>,
    /// When the pass began.
    began: f64,
    pub estimate: Estimate,
    /// The work at which it next wants a look.
    pub next: u64,
}

enum Phase {
    /// Until the work has come this far, and there have been so many more successes.
    Warming {
        work: u64,
        successes: u64,
    },
    Measuring(Box<Start>),
}

impl Sampler {
    /// Within each span of `closer`, it samples more often.
    pub fn new(scale: f64, seed: u64, closer: Vec<Range<Cycles>>) -> Self {
        let (phase, sample_work) = (Phase::Warming { work: 0, successes: 0 }, (LEAST_WORK * scale) as u64);
        let (unsettled, was_a_sliver, tail, cycles, retries, began, estimate) = Default::default();
        Self {
            scale,
            seed,
            closer,
            phase,
            sample_work,
            unsettled,
            was_a_sliver,
            tail,
            cycles,
            retries,
            began,
            estimate,
            next: 0,
        }
    }

    pub fn begin_pass(&mut self, machine: &mut Machine) {
        self.sample_work = (LEAST_WORK * self.scale) as u64;
        // A pass with no waiting loop has no success, and so is never sampled.
        self.phase =
            Phase::Warming { work: machine.tallies().work() + EXACT_AT_FIRST * self.sample_work, successes: 1 };
        self.cycles = Account::new(1.0);
        self.retries = vec![Account::new(2.0); machine.snapshot().kernel.operations.len()];
        (self.began, self.was_a_sliver) = (machine.latest().to_f64(), false);
        machine.take_exits();
    }

    pub fn end_pass(&mut self, machine: &mut Machine) {
        self.take_exits(machine);
        if let Some((before, stretch)) = self.unsettled.take() {
            self.estimate.add(&stretch, [&before, &before]);
        }
        self.estimate.end_pass(self.cycles.owed, self.tail.take().map_or(0.0, |tail| tail.cycles_in_doubt()));
    }

    /// In order of time.
    fn take_exits(&mut self, machine: &mut Machine) -> Vec<Exit> {
        let mut exits = machine.take_exits();
        exits.sort_by_key(|exit| exit.finished.time);
        for Exit { finished, .. } in exits.iter().filter(|exit| exit.finished.is_success) {
            self.tail.iter_mut().for_each(|tail| tail.add(finished.lanes.size().into(), finished.time));
        }
        exits
    }

    /// Called once the work has come to [`Self::next`]. Returns a sample and a plan, if it is time to fast-forward.
    pub fn look(&mut self, machine: &mut Machine) -> Option<(Sample, Plan)> {
        self.next = machine.tallies().work() + self.sample_work / LOOKS_PER_SAMPLE;
        let exits = self.take_exits(machine);
        match &mut self.phase {
            Phase::Warming { work, successes } => {
                *successes =
                    successes.saturating_sub(exits.iter().filter(|exit| exit.finished.is_success).count() as u64);
                if *successes == 0 && machine.tallies().work() >= *work {
                    self.begin_sample(machine);
                }
                None
            }
            Phase::Measuring(start) => {
                start.add(exits, &machine.snapshot());
                start.finish(machine, self.sample_work).and_then(|sample| self.act_on(sample, machine))
            }
        }
    }

    fn begin_sample(&mut self, machine: &Machine) {
        let start = Start::now(machine);
        self.sample_work = (LEAST_WORK.max(WORK_PER_LANE * start.census.waiting() as f64) * self.scale) as u64;
        self.phase = Phase::Measuring(Box::new(start));
    }

    fn act_on(&mut self, sample: Sample, machine: &Machine) -> Option<(Sample, Plan)> {
        if let Some((before, stretch)) = self.unsettled.take() {
            self.settle(&before, &stretch, &sample);
        }
        let Some(plan) = self.plan(&sample, machine) else {
            self.estimate.end_series();
            self.begin_sample(machine);
            return None;
        };
        Some((sample, plan))
    }

    /// Returns whether it has found that no wave can succeed.
    pub fn fast_forward(&mut self, sample: Sample, plan: Plan, machine: &mut Machine) -> bool {
        let stretch = machine.fast_forward(plan);
        machine.take_exits();
        self.phase = Phase::Warming {
            work: machine.tallies().work() + self.sample_work / WARM_UP_SHARE,
            successes: WARM_UP_SUCCESSES,
        };
        let [start, end] = [stretch.span.start, stretch.span.end].map(Cycles::to_f64);
        self.was_a_sliver = end - start < SLIVER * (end - self.began);
        let is_stuck = stretch.is_stuck;
        match self.tail.as_mut().filter(|tail| tail.includes(sample.cycles())) {
            Some(tail) => tail.add(stretch.successes, stretch.span.end),
            None => self.tail = Some(Tail::new(sample.cycles(), stretch.span.end)),
        }
        self.unsettled = Some((sample, stretch));
        is_stuck
    }

    /// A burst, as when a lock lets all its readers in, says nothing of the stretch before it.
    fn settle(&mut self, before: &Sample, stretch: &Stretch, after: &Sample) {
        let warming =
            after.cycles().successes[0] - before.cycles().successes[1] - (stretch.successes + stretch.uncharged) as f64;
        let is_burst = warming.max(after.successes()) > BURST * before.successes();
        if is_burst {
            self.estimate.burst_after.get_or_insert(before.start..stretch.span.end);
        }
        if is_burst || !after.is_steady() {
            return self.estimate.add(stretch, [before, before]);
        }
        self.cycles.settle(before.cycles(), after.cycles(), stretch.uncharged);
        for (operation, account) in self.retries.iter_mut().enumerate() {
            account.settle(before.retries(operation), after.retries(operation), stretch.uncharged);
        }
        self.estimate.add(stretch, [before, after]);
    }

    fn plan(&self, sample: &Sample, machine: &Machine) -> Option<Plan> {
        let (snapshot, census) = (machine.snapshot(), &sample.last);
        let to_come = snapshot.dispatcher.waiting() as f64 * f64::from(snapshot.shape.waves_per_group());
        let left = census.waiting() as f64 * (1.0 + to_come / census.running_waves.max(1) as f64);
        let so_far = (machine.now().to_f64() - self.began) / sample.cycles().each();
        let closer =
            self.closer.iter().filter(|span| span.contains(&machine.now())).fold(1.0, |share, _| share * CLOSER);
        let successes = closer * STRETCH_SHARE * left.max(so_far);
        let retries: f64 = (0..self.retries.len()).map(|operation| sample.retries(operation).each()).sum();
        let pays = retries >= LEAST_RETRIES && successes / sample.successes() >= LEAST_SAVING;
        (pays && sample.is_steady() && !snapshot.shape.orders_layers).then(|| {
            let pace = |(operation, account): (usize, &Account)| account.pace(sample.retries(operation), successes);
            Plan {
                successes: successes as u64,
                most_change: if self.was_a_sliver { MOST_CHANGE_AFTER_A_SLIVER } else { MOST_CHANGE },
                changes: sample.gains.changes.iter().sum::<u64>() as f64 / sample.successes(),
                hallmarks: sample.hallmarks(snapshot.kernel),
                cycles: self.cycles.pace(sample.cycles(), successes),
                retries: self.retries.iter().enumerate().map(pace).collect(),
                wins: sample.wins(&snapshot),
                standings: sample.standings.clone(),
                short_waits: sample.short_waits(&snapshot),
                random: Stream::FastForward.of(self.seed, machine.now().ticks() as usize),
            }
        })
    }
}
