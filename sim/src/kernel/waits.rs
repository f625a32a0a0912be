//! Finds the loops that wait on memory: those whose exit depends on an atomic or on a polled load.

use std::ops::Range;

use super::slice::{Body, Slice};
use super::{AccessKind, Action, Kernel, OperationId};
use crate::sm5::Location;

/// Makes each waiting loop an operation, and tells its entry, exits, back edge and awaited accesses so.
pub fn mark_operations(kernel: &mut Kernel, mut name: impl FnMut(Location) -> OperationId) {
    for steps in &kernel.loops.clone() {
        let awaited = awaited_accesses(kernel, steps);
        if awaited.is_empty() {
            continue;
        }
        // A loop that is expanded twice is one operation in the result, but may be open twice in a wave.
        kernel.operations.push(name(kernel.steps[steps.start].at));
        let index = kernel.operations.len() - 1;
        awaited.into_iter().for_each(|access| kernel.accesses[access].awaited_by.push(index));
        for position in steps.clone() {
            match &mut kernel.steps[position].action {
                Action::EnterLoop { operation } if position == steps.start => *operation = Some(index),
                Action::Repeat { operation, .. } if position + 1 == steps.end => *operation = Some(index),
                Action::Branch { target, leaves, .. } if *target >= steps.end => leaves.push(index),
                _ => {}
            }
        }
    }
}

fn awaited_accesses(kernel: &Kernel, steps: &Range<usize>) -> Vec<usize> {
    deciding_accesses(kernel, steps).into_iter().filter_map(|(index, is_awaited)| is_awaited.then_some(index)).collect()
}

/// The accesses to changeable memory that a loop's exit depends on. With each, whether the loop waits on it: a load
/// that moves on to other words is a search.
pub fn deciding_accesses(kernel: &Kernel, steps: &Range<usize>) -> Vec<(usize, bool)> {
    if !kernel.accesses_in(steps.clone()).any(|(_, index)| kernel.accesses[index].can_change) {
        return Vec::new();
    }
    let body = Body::new(kernel, steps.clone());
    let mut exits = Slice::of_exits(&body);
    exits.grow(true);
    let is_awaited = |position: usize, index: usize| match kernel.accesses[index].kind {
        AccessKind::Load => body.is_invariant(position, kernel.accesses[index].address.rows()),
        _ => true,
    };
    let deciding = exits.feeding_accesses().filter(|&(_, index)| kernel.accesses[index].can_change);
    deciding.map(|(position, index)| (index, is_awaited(position, index))).collect()
}
