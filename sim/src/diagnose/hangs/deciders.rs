//! What a loop's exit depends on, as far as the code shows.

use std::ops::Range;

use crate::kernel::{AccessKind, Action, Body, Kernel, Row, Slice, Space};
use crate::sm5::{Reading, WaveOp};

/// All that decides whether lanes stay in a loop, and whether they let lanes out of another.
pub struct Deciders {
    /// The rows whose values at the loop's head matter.
    pub rows: Vec<Row>,
    pub accesses: Vec<usize>,
    /// The clock does too, so the loop may end though nothing else changes.
    pub has_clock: bool,
}

impl Deciders {
    /// `deciding_writes` are known to touch words on which a loop depends. Of the other writes, only where and whether
    /// they happen matters, so that a spinner may keep a count of its tries in memory.
    pub fn of(kernel: &Kernel, steps: &Range<usize>, deciding_writes: &[usize]) -> Self {
        let in_loops = kernel.loops.iter().flat_map(|steps| kernel.accesses_in(steps.clone()));
        let read = in_loops.map(|(_, index)| &kernel.accesses[index]).filter(|access| !access.results.is_empty());
        let read_spaces: Vec<Space> = read.map(|access| access.space).collect();
        let body = Body::new(kernel, steps.clone());
        let mut slice = Slice::of_exits(&body);
        for (position, index) in kernel.accesses_in(steps.clone()) {
            let access = &kernel.accesses[index];
            if deciding_writes.contains(&index) {
                slice.include(position);
            } else if access.kind != AccessKind::Load && read_spaces.contains(&access.space) {
                slice.include_part(position, access.address.rows());
            }
        }
        slice.grow(true);
        let reads_clock = |step: usize| {
            matches!(
                kernel.steps[step].action,
                Action::AcrossLanes { op: WaveOp::Read(Reading::ClockLow | Reading::ClockHigh), .. }
            )
        };
        let accesses = slice.feeding_accesses().map(|(_, index)| index).collect();
        Self { rows: slice.inputs(), accesses, has_clock: slice.steps().any(reads_clock) }
    }
}
