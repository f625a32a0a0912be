//! Finds the source's waiting loop in what a compiler has made of it, so that its operations are counted as they were written.

use std::ops::Range;

use super::slice::{Body, Slice};
use super::{Action, Kernel, MemoryStep};
use crate::sm5::Alu;

/// A peeled try lies no further ahead of its loop.
const MOST_STEPS_AHEAD: usize = 256;

/// A copy of one of a loop's tries that is made ahead of it, and that may spare it: `while (try())` often becomes
/// `if (try()) do {} while (try())`. Gives its position, and its index among the accesses.
///
/// `tries` are the accesses that the loop waits on, the first of them at `first_try`.
pub fn peeled_try(kernel: &Kernel, steps: &Range<usize>, tries: &[usize], first_try: usize) -> Option<(usize, usize)> {
    let is_straight = |&step: &usize| match kernel.steps[step].action {
        Action::Repeat { .. } | Action::EnterLoop { .. } => false,
        Action::Sync(flags) => !flags.threads,
        _ => true,
    };
    let start = (0..steps.start).rev().take(MOST_STEPS_AHEAD).take_while(is_straight).last()?;
    let body = Body::new(kernel, start..first_try);
    let mut tests = Slice::new(&body);
    (start..first_try)
        .filter(|&step| jumps_into(kernel, step, steps.end..usize::MAX))
        .for_each(|step| tests.include(step));
    tests.grow(false);
    let is_a_try = |access: &MemoryStep| {
        tries.iter().map(|&index| &kernel.accesses[index]).any(|other| {
            (other.kind, other.space) == (access.kind, access.space)
                && (other.address == access.address || other.at == access.at)
        })
    };
    let copies =
        tests.feeding_accesses().filter(|&(step, index)| step < steps.start && is_a_try(&kernel.accesses[index]));
    copies.last().filter(|&(copy, _)| !(0..copy).any(|step| jumps_into(kernel, step, copy + 1..steps.end)))
}

/// Where a loop counts a success, if it has been joined with a counted loop around it: it ends by that count alone, and a
/// try that fails goes round without counting.
pub fn count_of_rounds(kernel: &Kernel, steps: &Range<usize>, first_try: usize) -> Option<usize> {
    let body = Body::new(kernel, steps.clone());
    let mut exits = Slice::of_exits(&body);
    exits.grow(false);
    if exits.feeding_accesses().any(|(_, index)| kernel.accesses[index].can_change) {
        return None;
    }
    let carried = exits.inputs();
    let counts = |step: usize| matches!(kernel.steps[step].action, Action::Compute { op: Alu::IAdd, target, .. } if carried.contains(&target));
    let is_skipped = |step: usize| (first_try..step).any(|branch| jumps_into(kernel, branch, step + 1..steps.end));
    exits.steps().find(|&step| counts(step) && is_skipped(step))
}

fn jumps_into(kernel: &Kernel, step: usize, targets: Range<usize>) -> bool {
    matches!(kernel.steps[step].action, Action::Branch { target, .. } if targets.contains(&target))
}
