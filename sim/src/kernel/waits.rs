//! Finds the loops that wait on memory: those whose exit depends on an atomic or on a polled load.

use std::ops::Range;

use super::reshaped::{count_of_rounds, peeled_try};
use super::slice::{Body, Slice};
use super::{AccessKind, Action, Kernel, MemoryStep, OperationId, Step};
use crate::sm5::{Language, Location, Program};

/// Makes each waiting loop an operation, and tells its entry, exits, back edge and awaited accesses so.
pub fn mark_operations(
    kernel: &mut Kernel,
    program: &Program,
    mut name: impl FnMut(Location, Option<Location>) -> OperationId,
) {
    let (is_source, is_cuda) = (program.compiler.is_some(), program.interface.language == Language::Cuda);
    let mut marks = Vec::new();
    for steps in &kernel.loops.clone() {
        let mut awaited = awaited_accesses(kernel, steps);
        let Some((first_try, _)) = kernel.accesses_in(steps.clone()).find(|(_, index)| awaited.contains(index)) else {
            continue;
        };
        // A loop that is expanded twice is one operation in the result, but may be open twice in a wave.
        let (index, mut start) = (kernel.operations.len(), steps.start);
        let enter = Action::EnterLoop { operation: Some(index) };
        if !is_source && let Some((position, access)) = peeled_try(kernel, steps, &awaited, first_try) {
            (start, kernel.steps[steps.start].at) = (position, kernel.steps[position].at);
            awaited.push(access);
            marks.push((position, enter));
        } else if is_cuda && let Some(count) = count_of_rounds(kernel, steps, first_try) {
            marks.extend([(first_try, enter), (count, Action::End { operation: index })]);
        }
        let around = pretested_loop(kernel, steps, &awaited);
        kernel.pretests.extend(around.map(|_| index));
        kernel.operations.push(name(kernel.steps[steps.start].at, around));
        awaited.into_iter().for_each(|access| kernel.accesses[access].awaited_by.push(index));
        for position in start..steps.end {
            match &mut kernel.steps[position].action {
                Action::EnterLoop { operation } if position == steps.start => *operation = Some(index),
                Action::Repeat { operation, .. } if position + 1 == steps.end => *operation = Some(index),
                Action::Branch { target, leaves, .. } if *target >= steps.end => leaves.push(index),
                _ => {}
            }
        }
    }
    insert_marks(kernel, marks);
}

/// The loop around this one, if this only looks at what that one tries, as in a test-and-test-and-set lock.
fn pretested_loop(kernel: &Kernel, steps: &Range<usize>, awaited: &[usize]) -> Option<Location> {
    let around = kernel.loops.iter().find(|other| other.start < steps.start && steps.end < other.end)?;
    let is_tried_around = |poll: &MemoryStep| {
        let mut tries = awaited_accesses(kernel, around).into_iter().map(|index| &kernel.accesses[index]);
        tries.any(|other| other.is_atomic() && other.shares_resource_with(poll))
    };
    let mut polls = awaited.iter().map(|&index| &kernel.accesses[index]);
    polls.all(|poll| poll.kind == AccessKind::Load && is_tried_around(poll)).then_some(kernel.steps[around.start].at)
}

/// Puts free steps ahead of the steps at some positions. What jumped to such a step jumps to its marks.
fn insert_marks(kernel: &mut Kernel, mut marks: Vec<(usize, Action)>) {
    marks.sort_by_key(|&(position, _)| position);
    let moved = |position: usize| position + marks.partition_point(|&(marked, _)| marked < position);
    kernel.loops.iter_mut().for_each(|steps| *steps = moved(steps.start)..moved(steps.end));
    let mut to_come = marks.iter().peekable();
    for (position, mut step) in std::mem::take(&mut kernel.steps).into_iter().enumerate() {
        while let Some((_, action)) = to_come.next_if(|&&(marked, _)| marked == position) {
            kernel.steps.push(Step { is_free: true, ..Step::new(action.clone(), step.at) });
        }
        if let Action::Branch { target, .. } | Action::Repeat { head: target, .. } = &mut step.action {
            *target = moved(*target);
        }
        kernel.steps.push(step);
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
