//! Times each lane through the operations that it is in, and counts its retries.

use smallvec::SmallVec;

use crate::cycles::Cycles;
use crate::kernel::{Kernel, OperationId};
use crate::machine::lane_mask::LaneMask;
use crate::measure::Tallies;

#[derive(Clone)]
pub struct Operations {
    /// Most kernels have one, which then lies within the wave.
    states: SmallVec<[State; 1]>,
    /// The lanes in any waiting loop.
    all_waiting: LaneMask,
}

#[derive(Clone, Default)]
#[repr(C)]
struct State {
    open: LaneMask,
    /// The lanes that have made an attempt: ever, and in this pass.
    tried: LaneMask,
    tried_in_pass: LaneMask,
    retried: LaneMask,
    /// Those that have made an awaited atomic in this pass, and so may hold what others wait for.
    may_hold: LaneMask,
    /// How often all the open lanes have retried at once.
    common_retries: u64,
    is_named: bool,
    is_pretest: bool,
    /// Whether any operation of the wave is named.
    has_named: bool,
    /// A loop that a lane entered inside a named operation gives its retries to that, and is not reported itself.
    covered: LaneMask,
    cohorts: SmallVec<[Cohort; 1]>,
    /// The lanes that have left it, of all the threads that this wave has run, and their retries.
    exits: u64,
    closed_retries: u64,
}

/// What a waiting loop holds, and has seen so far. A named operation or a pretest has nothing in it.
#[derive(Debug, Clone, Copy, Default)]
pub struct LoopCount {
    pub waiting: u64,
    pub exits: u64,
    pub retries: u64,
}

/// Open lanes that began together and have retried alike.
#[derive(Clone, Copy)]
struct Cohort {
    lanes: LaneMask,
    start: Cycles,
    /// Their retries less the operation's `common_retries`, so this may wrap.
    retries: u64,
}

/// Some lanes' way through an operation.
#[derive(Clone, Copy)]
pub struct Finished {
    pub operation: usize,
    pub lanes: LaneMask,
    pub time: Cycles,
    pub latency: Cycles,
    pub retries: u64,
    /// It is a waiting loop, and no [pretest](Kernel::pretests).
    pub is_success: bool,
    /// A named operation around it has its retries, and is reported in its place.
    pub is_covered: bool,
}

impl State {
    fn ends_in_success(&self) -> bool {
        !self.is_named && !self.is_pretest
    }

    fn next_pass(&mut self, lanes: LaneMask) {
        self.tried_in_pass &= !lanes;
        self.may_hold &= !lanes;
    }

    fn would_retry(&self) -> LaneMask {
        self.tried & !self.tried_in_pass
    }

    fn retry(&mut self, lanes: LaneMask, times: u64) {
        if lanes.covers(self.open) {
            self.common_retries += times;
        } else if !(lanes & self.open).is_empty() {
            self.retry_apart(lanes, times);
        }
    }

    #[inline(never)]
    fn retry_apart(&mut self, lanes: LaneMask, times: u64) {
        for index in 0..self.cohorts.len() {
            let cohort = &mut self.cohorts[index];
            let retrying =
                Cohort { lanes: cohort.lanes & lanes, retries: cohort.retries.wrapping_add(times), ..*cohort };
            if retrying.lanes == cohort.lanes {
                *cohort = retrying;
            } else if !retrying.lanes.is_empty() {
                cohort.lanes &= !lanes;
                self.cohorts.push(retrying);
            }
        }
    }
}

impl Operations {
    pub fn new(kernel: &Kernel) -> Self {
        let state = |operation| State { is_pretest: kernel.pretests.contains(&operation), ..State::default() };
        Self { states: (0..kernel.operations.len()).map(state).collect(), all_waiting: LaneMask::NONE }
    }

    pub fn enter(&mut self, operation: usize, is_named: bool, lanes: LaneMask, time: Cycles) {
        let named = self.states.iter().filter(|state| state.is_named && !is_named);
        let covered = named.fold(LaneMask::NONE, |covered, state| covered | state.open);
        if is_named && !self.states[operation].has_named {
            self.states.iter_mut().for_each(|state| state.has_named = true);
        }
        let state = &mut self.states[operation];
        // A second beginning before the end leaves the first in force.
        if !state.open.covers(lanes) {
            let retries = state.common_retries.wrapping_neg();
            state.cohorts.push(Cohort { lanes: lanes & !state.open, start: time, retries });
        }
        state.is_named = is_named;

        let fresh = lanes & !state.open;
        state.open |= lanes;
        state.covered = state.covered & !lanes | covered & lanes;
        state.tried &= !fresh;
        state.retried &= !fresh;
        state.next_pass(lanes);
        self.note_waiting();
    }

    pub fn next_pass(&mut self, operation: usize, lanes: LaneMask) {
        self.states[operation].next_pass(lanes);
    }

    /// Lanes make an access that a loop waits on. The first in a pass is an attempt, and all attempts but the first
    /// are retries; so a last pass that only tests a flag and leaves counts for nothing. Returns the lanes that retry.
    #[inline(always)]
    pub fn attempt(&mut self, operation: usize, lanes: LaneMask, is_atomic: bool) -> LaneMask {
        let state = &mut self.states[operation];
        let retrying = lanes & state.would_retry();
        state.tried |= lanes;
        state.retried |= retrying;
        state.tried_in_pass |= lanes;
        state.may_hold |= if is_atomic { lanes } else { LaneMask::NONE };
        state.retry(retrying, 1);
        if state.has_named {
            self.retry_named(retrying, 1);
        }
        retrying
    }

    pub fn would_retry(&self, operation: usize) -> LaneMask {
        self.states[operation].would_retry()
    }

    /// Notes an awaited atomic that counts as no attempt.
    pub fn note_atomic(&mut self, operation: usize, lanes: LaneMask) {
        self.states[operation].may_hold |= lanes;
    }

    /// The lanes in a waiting loop that have made no awaited atomic in this pass of it.
    pub fn between_tries(&self) -> LaneMask {
        let loops = self.states.iter().filter(|state| !state.is_named);
        loops.fold(LaneMask::NONE, |lanes, state| lanes | state.open & !state.may_hold)
    }

    pub fn have_retried(&self, operation: usize) -> LaneMask {
        self.states[operation].retried
    }

    pub fn add_retries(&mut self, operation: usize, lanes: LaneMask, times: u64) {
        let state = &mut self.states[operation];
        state.retry(lanes, times);
        if state.has_named {
            self.retry_named(lanes, times);
        }
    }

    #[inline(never)]
    fn retry_named(&mut self, lanes: LaneMask, times: u64) {
        self.states.iter_mut().filter(|state| state.is_named).for_each(|state| state.retry(lanes, times));
    }

    #[inline(never)]
    pub fn leave(&mut self, operation: usize, lanes: LaneMask, time: Cycles, mut report: impl FnMut(Finished)) {
        let state = &mut self.states[operation];
        let is_success = state.ends_in_success();
        state.cohorts.retain_mut(|cohort| {
            let (leaving, retries) = (cohort.lanes & lanes, cohort.retries.wrapping_add(state.common_retries));
            for (lanes, is_covered) in [(leaving & !state.covered, false), (leaving & state.covered, true)] {
                if !lanes.is_empty() {
                    let latency = time - cohort.start;
                    report(Finished { operation, lanes, time, latency, retries, is_success, is_covered });
                    state.exits += u64::from(lanes.size());
                    state.closed_retries += retries * u64::from(lanes.size());
                }
            }
            cohort.lanes &= !lanes;
            !cohort.lanes.is_empty()
        });
        state.open &= !lanes;
        self.note_waiting();
    }

    fn note_waiting(&mut self) {
        self.all_waiting = self.waiting().fold(LaneMask::NONE, |all, lanes| all | lanes);
    }

    /// The lanes in each waiting loop.
    pub fn waiting(&self) -> impl Iterator<Item = LaneMask> {
        self.states.iter().map(|state| if state.ends_in_success() { state.open } else { LaneMask::NONE })
    }

    pub fn waiting_in(&self, operation: usize) -> LaneMask {
        self.waiting().nth(operation).unwrap_or_default()
    }

    pub fn all_waiting(&self) -> LaneMask {
        self.all_waiting
    }

    /// When the lane that has waited longest began to.
    pub fn waiting_since(&self) -> Cycles {
        let loops = self.states.iter().filter(|state| state.ends_in_success());
        loops.flat_map(|state| &state.cohorts).map(|cohort| cohort.start).min().unwrap_or(Cycles::NEVER)
    }

    pub fn counts(&self) -> impl Iterator<Item = LoopCount> {
        self.states.iter().map(|state| {
            let open =
                |cohort: &Cohort| u64::from(cohort.lanes.size()) * cohort.retries.wrapping_add(state.common_retries);
            let retries = state.closed_retries + state.cohorts.iter().map(open).sum::<u64>();
            let count = LoopCount { waiting: state.open.size().into(), exits: state.exits, retries };
            if state.ends_in_success() { count } else { LoopCount::default() }
        })
    }

    pub fn count_unfinished(&self, ids: &[OperationId], tallies: &mut Tallies) {
        for (state, id) in self.states.iter().zip(ids) {
            for cohort in &state.cohorts {
                let (tally, lanes) = (&mut tallies.operations[id.0], u64::from((cohort.lanes & !state.covered).size()));
                tally.unfinished += lanes;
                tally.unfinished_retries += lanes * cohort.retries.wrapping_add(state.common_retries);
            }
        }
    }
}
