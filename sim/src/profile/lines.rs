//! Counts each step's executions, and the cycles for which waves stall at it.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Action, Kernel};
use crate::machine::{Answer, Observer, Stall, WaveId};
use crate::sm5::Location;

pub struct StepProfiler {
    steps: Vec<StepTally>,
    /// For each memory step, the cycles for which waves have waited for its answer.
    awaited: Vec<f64>,
    is_a_fence: Vec<bool>,
    last_answers: FxHashMap<WaveId, Cycles>,
}

#[derive(Clone, Default)]
struct StepTally {
    executions: u64,
    stalls: [f64; STALLS.len()],
}

const STALLS: [(Stall, &str); 6] = [
    (Stall::Scheduler, "scheduler"),
    (Stall::LoadStoreQueue, "load_store_queue"),
    (Stall::SharedQueue, "shared_memory"),
    (Stall::Fence, "fence"),
    (Stall::Barrier, "barrier"),
    (Stall::Sleep, "sleep"),
];

/// Both figures count a wave once.
#[derive(Debug, Clone, Default)]
pub struct LineTally {
    pub executions: u64,
    pub stalls: BTreeMap<&'static str, f64>,
}

impl StepProfiler {
    pub fn new(kernel: &Kernel) -> Self {
        Self {
            steps: vec![StepTally::default(); kernel.steps.len()],
            awaited: vec![0.0; kernel.accesses.len()],
            is_a_fence: kernel.steps.iter().map(|step| matches!(step.action, Action::Sync(_))).collect(),
            last_answers: FxHashMap::default(),
        }
    }

    /// The figures of each place in the source, where each call of a function is a place of its own.
    pub fn finish(self, kernel: &Kernel) -> BTreeMap<Location, LineTally> {
        let mut lines = BTreeMap::<Location, LineTally>::new();
        for (step, tally) in kernel.steps.iter().zip(self.steps).filter(|(_, tally)| tally.executions > 0) {
            let line = lines.entry(step.at).or_default();
            line.executions = line.executions.max(tally.executions);
            let answer = if let Action::Memory(index) = step.action {
                let name = match kernel.accesses[index].kind {
                    _ if !kernel.accesses[index].is_to_a_buffer() => "shared_memory",
                    AccessKind::Load => "load",
                    AccessKind::Store => "store",
                    AccessKind::Atomic(_) => "atomic",
                };
                Some((name, self.awaited[index]))
            } else {
                None
            };
            let stalls = STALLS.iter().map(|&(stall, name)| (name, tally.stalls[stall as usize]));
            for (name, cycles) in stalls.chain(answer).filter(|&(_, cycles)| cycles > 0.0) {
                *line.stalls.entry(name).or_default() += cycles;
            }
        }
        lines
    }
}

impl Observer for StepProfiler {
    fn counts_steps(&self) -> bool {
        true
    }

    fn stepped(&mut self, position: usize) {
        self.steps[position].executions += 1;
    }

    fn stalled(&mut self, _wave: WaveId, position: usize, stall: Stall, span: Range<Cycles>) {
        self.steps[position].stalls[stall as usize] += (span.end - span.start).to_f64();
    }

    /// A wait counts against the access that is waited for, unless a fence is what needs it.
    fn answered(&mut self, answer: &Answer<'_>) {
        let Some((since, position)) = answer.awaited else { return };
        let since = since.max(self.last_answers.insert(answer.wave, answer.time).unwrap_or_default());
        *match self.is_a_fence.get(position) {
            Some(true) => &mut self.steps[position].stalls[Stall::Fence as usize],
            _ => &mut self.awaited[answer.access.step as usize],
        } += answer.time.saturating_sub(since).to_f64();
    }
}
