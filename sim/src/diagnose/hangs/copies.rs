//! The copies of groups and waves that a dry run works on, and what it notes of their loops.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::machine::{LaneMask, Wavefront};

#[derive(Clone)]
pub struct GroupCopy {
    pub threads: u32,
    pub waves: Vec<WaveCopy>,
}

#[derive(Clone)]
pub struct WaveCopy {
    pub wave: Wavefront,
    pub loops: Vec<LoopTrace>,
    /// The first and the last step that it has run.
    pub reach: Option<[usize; 2]>,
    pub left_barrier: bool,
}

/// Some lanes' passes through one loop.
#[derive(Clone, Default)]
pub struct LoopTrace {
    pub steps: Range<usize>,
    pub lanes: LaneMask,
    /// A hash of their state at the end of each pass.
    pub states: FxHashSet<u64>,
    /// A hash of the deciding words that they have read in this pass.
    pub read: u64,
    /// The lanes that have come back to a state.
    pub stuck: LaneMask,
}

impl GroupCopy {
    pub fn threads_at_barrier(&self) -> u32 {
        self.waves.iter().map(|copy| copy.wave.paths.at_barrier().size()).sum()
    }

    pub fn is_stuck(&self) -> bool {
        self.waves.iter().all(WaveCopy::has_only_spun) && self.waves.iter().any(|copy| !copy.wave.paths.is_finished())
    }
}

impl WaveCopy {
    pub fn new(wave: Wavefront) -> Self {
        Self { wave, loops: Vec::new(), reach: None, left_barrier: false }
    }

    pub fn stuck(&self) -> LaneMask {
        self.loops.iter().fold(LaneMask::NONE, |lanes, trace| lanes | trace.stuck)
    }

    /// The first step of a loop that it is stuck in.
    pub fn stuck_in(&self) -> Option<usize> {
        self.loops.iter().find(|trace| !trace.stuck.is_empty()).map(|trace| trace.steps.start)
    }

    /// The trace of a loop, new if it has none.
    pub fn trace_of(&mut self, steps: Range<usize>) -> &mut LoopTrace {
        let position = self.loops.iter().position(|trace| trace.steps == steps).unwrap_or_else(|| {
            self.loops.push(LoopTrace { steps, ..LoopTrace::default() });
            self.loops.len() - 1
        });
        &mut self.loops[position]
    }

    /// Whether it has run nothing but the loops that it is stuck in.
    fn has_only_spun(&self) -> bool {
        let is_in_stuck_loop =
            |step| self.loops.iter().any(|trace| !trace.stuck.is_empty() && trace.steps.contains(step));
        self.reach.iter().flatten().all(is_in_stuck_loop)
    }
}
