//! How to run a workload.

use crate::cycles::Cycles;

#[derive(Debug, Clone, Copy, Default)]
pub struct Settings {
    pub seed: u64,
    /// The seed of what buffers are filled with, which `explain` keeps while it tries other timings.
    pub input_seed: u64,
    pub limit: Cycles,
    /// It times only samples, which are so many times their usual length.
    pub sample_scale: Option<f64>,
    pub traces: bool,
    pub profiles: bool,
    pub finds_races: bool,
    pub moves_exit_blocks: bool,
    pub threads_jumps: bool,
    pub stress: Stress,
    /// What nothing has set holds zeros, in place of garbage.
    pub zeroes_garbage: bool,
}

/// Things that Direct3D allows and that a GPU seldom does, made common so that bugs show.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stress {
    pub hold: Option<Hold>,
    /// The length of a long hold.
    pub hold_for: Cycles,
    pub reorder: Option<Reorder>,
    /// Whether to find out if any write depends on an unset value.
    pub finds_unset: bool,
}

/// Which waves are held back ahead of their accesses to memory that threads can change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    FirstWaves,
    OtherWaves,
    Random,
}

/// Which of a wave's accesses to different words overtake one another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reorder {
    /// Its writes land last first, and after its later reads.
    Writes,
    Random,
}

impl Settings {
    pub fn new(seed: u64, limit: Cycles) -> Self {
        Self { seed, input_seed: seed, limit, ..Self::default() }
    }
}
