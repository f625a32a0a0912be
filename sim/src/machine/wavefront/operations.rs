//! Times each lane through the operations that it is in, and counts its retries.

use crate::cycles::Cycles;
use crate::kernel::OperationId;
use crate::machine::lane::LaneMask;
use crate::measure::Tallies;

#[derive(Clone)]
pub struct Operations {
    states: Vec<State>,
}

#[derive(Clone, Default)]
struct State {
    open: LaneMask,
    is_named: bool,
    /// A loop that a lane entered inside a named operation gives its retries to that, and is not reported itself.
    covered: LaneMask,
    /// The lanes that have made an attempt: ever, and in this pass.
    tried: LaneMask,
    tried_in_pass: LaneMask,
    lanes: Vec<Visit>,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    start: Cycles,
    retries: u64,
}

/// One lane's way through an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Finished {
    pub operation: usize,
    pub lane: usize,
    pub time: Cycles,
    pub latency: Cycles,
    pub retries: u64,
}

impl Operations {
    pub fn new(count: usize, wave_size: u32) -> Self {
        let state = |_| State { lanes: vec![Visit::default(); wave_size as usize], ..State::default() };
        Self { states: (0..count).map(state).collect() }
    }

    pub fn enter(&mut self, operation: usize, is_named: bool, lanes: LaneMask, time: Cycles) {
        let named = self.states.iter().filter(|state| state.is_named && !is_named);
        let covered = named.fold(LaneMask::NONE, |covered, state| covered | state.open);
        let state = &mut self.states[operation];
        // A second beginning before the end leaves the first in force.
        for lane in (lanes & !state.open).lanes() {
            state.lanes[lane] = Visit { start: time, retries: 0 };
        }
        state.is_named = is_named;
        state.open |= lanes;
        state.covered = state.covered & !lanes | covered & lanes;
        state.tried &= !lanes;
        state.tried_in_pass &= !lanes;
    }

    #[inline]
    pub fn next_pass(&mut self, operation: usize, lanes: LaneMask) {
        self.states[operation].tried_in_pass &= !lanes;
    }

    /// Lanes make an access that a loop waits on. The first in a pass is an attempt, and all attempts but the first
    /// are retries; so a last pass that only tests a flag and leaves counts for nothing.
    #[inline]
    pub fn attempt(&mut self, operation: usize, lanes: LaneMask) {
        let state = &mut self.states[operation];
        let retrying = lanes & state.tried & !state.tried_in_pass;
        state.tried |= lanes;
        state.tried_in_pass |= lanes;
        for (index, state) in self.states.iter_mut().enumerate() {
            if index == operation || state.is_named {
                (retrying & state.open).lanes().for_each(|lane| state.lanes[lane].retries += 1);
            }
        }
    }

    pub fn leave(&mut self, operation: usize, lanes: LaneMask, time: Cycles, finished: &mut Vec<Finished>) {
        let state = &mut self.states[operation];
        finished.extend((lanes & state.open & !state.covered).lanes().map(|lane| {
            let Visit { start, retries } = state.lanes[lane];
            Finished { operation, lane, time, latency: time - start, retries }
        }));
        state.open &= !lanes;
    }

    pub fn leave_all(&mut self, lanes: LaneMask, time: Cycles, finished: &mut Vec<Finished>) {
        (0..self.states.len()).for_each(|operation| self.leave(operation, lanes, time, finished));
    }

    pub fn count_unfinished(&self, ids: &[OperationId], tallies: &mut Tallies) {
        for (state, id) in self.states.iter().zip(ids) {
            for lane in (state.open & !state.covered).lanes() {
                tallies.operations[id.0].unfinished += 1;
                tallies.operations[id.0].unfinished_retries += state.lanes[lane].retries;
            }
        }
    }
}
