//! The critical path: the chain of waits that a run's length depends on.
//!
//! It is followed backwards. From a wait in a loop it goes over to the wave whose write ended that wait, and from a
//! barrier to the wave that came last. A long run is followed only in excerpts, each of which stands for the time until
//! the next.

use std::collections::BTreeMap;

use super::cause::Cause;
use super::excerpt::{Change, Excerpt, Trip, Wait};
use crate::cycles::Cycles;
use crate::figures::ratio;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, Kernel, SiteId};
use crate::machine::{Machine, Snapshot, WaveId};
use crate::sm5::{AtomicOp, Location};

/// An excerpt lasts for this much [work](crate::measure::Tallies::work). The next begins once the pass's work has doubled.
const EXCERPT_WORK: u64 = 100_000;
/// With no waiting loop there is no hand-over to wait for, and later excerpts need only see every wave go round a few times.
const LEAST_WORK: u64 = 10_000;
const WORK_PER_WAVE: u64 = 32;

/// All figures are scaled to the whole run.
#[derive(Debug, Clone, Default)]
pub struct CriticalPath {
    /// By cause, and by the pass and the place of the instruction, where there is one.
    pub cycles: BTreeMap<(Cause, Option<(usize, Location)>), f64>,
    /// How often it goes from one wave's write to another's wait, by the write's site and word.
    pub hand_overs: BTreeMap<(SiteId, u32), f64>,
    /// The cycles from those writes until the next winners' tries, without queues.
    pub free: f64,
}

#[derive(Default)]
pub struct PathFinder {
    pub path: CriticalPath,
    pass: usize,
    /// The work at the start of the pass, and at which an excerpt next begins or ends.
    first_work: u64,
    pub next: u64,
    /// When the latest excerpt began, and its path once it has ended.
    began: Cycles,
    latest: Option<CriticalPath>,
    is_first: bool,
}

impl CriticalPath {
    pub fn total(&self) -> f64 {
        self.cycles.values().sum()
    }

    /// The cycles of the causes that pass a test.
    pub fn spent_on(&self, counts: impl Fn(Cause) -> bool) -> f64 {
        self.cycles.iter().filter(|((cause, _), _)| counts(*cause)).fold(0.0, |sum, (_, cycles)| sum + cycles)
    }

    fn add_scaled(&mut self, other: &Self, to: Cycles) {
        let scale = ratio(to.to_f64(), other.total());
        self.free += scale * other.free;
        other.cycles.iter().for_each(|(&key, cycles)| *self.cycles.entry(key).or_default() += scale * cycles);
        other.hand_overs.iter().for_each(|(&key, count)| *self.hand_overs.entry(key).or_default() += scale * count);
    }
}

impl PathFinder {
    pub fn begin_pass(&mut self, pass: usize, machine: &mut Machine) {
        (self.pass, self.first_work, self.began) = (pass, machine.tallies().work(), machine.latest());
        self.begin_excerpt(machine, EXCERPT_WORK);
        self.is_first = true;
    }

    /// Called once the work has come to [`Self::next`].
    pub fn look(&mut self, machine: &mut Machine, gpu: &Gpu) {
        if !self.end_excerpt(machine, gpu, false) {
            self.count_latest(machine.now());
            let Snapshot { kernel, waves, .. } = machine.snapshot();
            let has_waits = kernel.accesses.iter().any(|step| !step.awaited_by.is_empty());
            let work = if has_waits { EXCERPT_WORK } else { WORK_PER_WAVE * waves.len() as u64 };
            self.begin_excerpt(machine, work.clamp(LEAST_WORK, EXCERPT_WORK));
        }
    }

    pub fn end_pass(&mut self, machine: &mut Machine, gpu: &Gpu) {
        self.end_excerpt(machine, gpu, true);
        self.count_latest(machine.latest());
    }

    fn begin_excerpt(&mut self, machine: &mut Machine, work: u64) {
        let snapshot = machine.snapshot();
        machine.add_observer(Box::new(Excerpt::new(snapshot.kernel, snapshot.shape.waves_per_group())));
        (self.next, self.is_first) = (machine.tallies().work() + work, false);
    }

    /// Says whether one was under way. None may span a fast-forward.
    pub fn end_excerpt(&mut self, machine: &mut Machine, gpu: &Gpu, ends_the_pass: bool) -> bool {
        let Some(excerpt) = machine.take_observer::<Excerpt>() else { return false };
        let (kernel, pass, path) = (machine.snapshot().kernel, self.pass, CriticalPath::default());
        let mut walk = Walk { excerpt: *excerpt, kernel, gpu, pass, path, wave: (0, 0), now: machine.latest() };
        walk.follow(self.began, ends_the_pass);
        if self.is_first {
            let launched =
                machine.snapshot().waves.iter().find(|wave| wave.seat.id() == walk.wave).map(|wave| wave.launched_at);
            walk.spend(
                launched.map_or(Cycles::ZERO, |launched| walk.now.saturating_sub(launched)),
                Cause::Instructions,
                None,
            );
            walk.spend(walk.now.saturating_sub(self.began), Cause::Dispatch, None);
        }
        // One that saw no wait end says nothing, and the one before it stands.
        self.latest = Some(walk.path).filter(|path| path.total() > 0.0).or(self.latest.take());
        self.next = 2 * machine.tallies().work() - self.first_work;
        true
    }

    fn count_latest(&mut self, until: Cycles) {
        let span = until.saturating_sub(std::mem::replace(&mut self.began, until));
        self.latest.iter().for_each(|latest| self.path.add_scaled(latest, span));
    }
}

/// A place on the path, which moves back in time.
struct Walk<'a> {
    excerpt: Excerpt,
    kernel: &'a Kernel,
    gpu: &'a Gpu,
    pass: usize,
    path: CriticalPath,
    wave: WaveId,
    now: Cycles,
}

impl Walk<'_> {
    /// While waves still run, the last to have got somewhere is the last to have changed an awaited word.
    fn follow(&mut self, began: Cycles, ends_the_pass: bool) {
        let ends = self.excerpt.waves.iter().filter_map(|(&wave, log)| Some((log.waits.last()?.0, wave)));
        match (self.excerpt.last_change.filter(|_| !ends_the_pass), ends.max()) {
            (Some(change), _) => self.go_to(change),
            (None, Some((end, wave))) => {
                (self.wave, self.now) = (wave, if ends_the_pass { self.now.max(end) } else { end })
            }
            (None, None) => self.spend(self.now.saturating_sub(began), Cause::Instructions, None),
        }
        while let Some((end, wait)) = self.excerpt.waves.get_mut(&self.wave).and_then(|log| log.waits.pop()) {
            if end <= self.now {
                self.spend(self.now - end, Cause::Instructions, None);
                self.pass_wait(wait);
            } else if let Wait::Answer { news: Some(change), .. } = wait
                && change.wave == self.wave
            {
                // Other lanes of the wave took over meanwhile.
                self.count_hand_over(change);
            }
        }
    }

    fn pass_wait(&mut self, wait: Wait) {
        match wait {
            Wait::Stall { position, stall, since } => {
                self.spend(self.now.saturating_sub(since), stall.into(), Some(self.kernel.steps[position].at))
            }
            Wait::Barrier { opened_by } => self.wave = opened_by,
            Wait::Answer { trip, news } => {
                self.way_back(trip);
                match news {
                    Some(change) => self.hand_over(trip, change),
                    None => self.way_there(trip),
                }
            }
        }
    }

    /// Between the lanes of one wave the path stays with that wave, whose own waits are what leaves the word free.
    fn hand_over(&mut self, trip: Trip, change: Change) {
        let write = &self.kernel.accesses[change.trip.step];
        self.count_hand_over(change);
        let gap = self.now.saturating_sub(change.trip.executed.unwrap_or(self.now));
        let queued = self.now.saturating_sub(trip.reached + self.least_way_there(trip)).min(gap);
        // A compare-exchange that succeeds has shown its new value to the rest of its wave.
        if change.wave != self.wave || write.kind != AccessKind::Atomic(AtomicOp::CompareExchange) {
            self.path.free += (gap - queued).to_f64();
        }
        if change.wave == self.wave {
            return self.way_there(trip);
        }
        self.spend(queued, self.causes(trip).1, Some(self.place_of(trip)));
        self.spend(gap - queued, Cause::Unclaimed, None);
        self.go_to(change);
    }

    fn count_hand_over(&mut self, change: Change) {
        *self.path.hand_overs.entry((self.kernel.accesses[change.trip.step].site, change.word)).or_default() += 1.0;
    }

    /// A swap may have waited for another write, as the try that takes a lock does for the release. That wait comes next.
    fn go_to(&mut self, change: Change) {
        (self.wave, self.now) = (change.wave, change.trip.executed.unwrap_or(self.now));
        let waits = &mut self.excerpt.waves.entry(change.wave).or_default().waits;
        let later = waits.split_off(waits.partition_point(|&(end, _)| end <= self.now));
        let is_its_own =
            |wait: &Wait| matches!(*wait, Wait::Answer { trip, news: Some(_) } if change.is_by(change.wave, trip));
        let swaps = matches!(self.kernel.accesses[change.trip.step].kind, AccessKind::Atomic(op) if !op.accumulates());
        match later.into_iter().map(|(_, wait)| wait).find(is_its_own).filter(|_| swaps) {
            Some(wait) => waits.push((self.now, wait)),
            None => self.way_there(change.trip),
        }
    }

    fn way_back(&mut self, trip: Trip) {
        let (gpu, step) = (self.gpu, &self.kernel.accesses[trip.step]);
        let least = match (step.is_to_a_buffer(), step.is_atomic()) {
            (false, _) => gpu.shared.latency,
            (true, false) => gpu.l2.latency + gpu.interconnect.latency + gpu.interconnect.jitter,
            (true, true) => {
                gpu.l2.latency + gpu.interconnect.latency + gpu.interconnect.jitter + gpu.atomic_unit.latency
            }
        };
        let executed = trip.executed.unwrap_or(self.now.saturating_sub(least)).max(trip.admitted);
        self.travel(trip, self.now.saturating_sub(executed), least);
    }

    fn way_there(&mut self, trip: Trip) {
        let (in_dram, at) = (trip.in_dram.min(self.gpu.dram.latency), self.place_of(trip));
        self.spend(in_dram, Cause::DramLatency, Some(at));
        self.travel(trip, self.now.saturating_sub(trip.admitted), self.least_way_there(trip));
    }

    fn least_way_there(&self, trip: Trip) -> Cycles {
        let is_far = self.kernel.accesses[trip.step].is_to_a_buffer();
        if is_far { self.gpu.way_to_l2() } else { Cycles::ZERO }
    }

    /// What a stretch takes beyond its least is spent in queues.
    fn travel(&mut self, trip: Trip, taken: Cycles, least: Cycles) {
        let ((latency, queue), at) = (self.causes(trip), Some(self.place_of(trip)));
        self.spend(taken.min(least), latency, at);
        self.spend(taken.saturating_sub(least), queue, at);
    }

    fn causes(&self, trip: Trip) -> (Cause, Cause) {
        match self.kernel.accesses[trip.step].is_to_a_buffer() {
            true => (Cause::RoundTrip, Cause::MemoryQueue),
            false => (Cause::SharedLatency, Cause::SharedQueue),
        }
    }

    fn place_of(&self, trip: Trip) -> Location {
        self.kernel.accesses[trip.step].at
    }

    fn spend(&mut self, cycles: Cycles, cause: Cause, at: Option<Location>) {
        if cycles > Cycles::ZERO {
            *self.path.cycles.entry((cause, at.map(|at| (self.pass, at)))).or_default() += cycles.to_f64();
            self.now = self.now.saturating_sub(cycles);
        }
    }
}
