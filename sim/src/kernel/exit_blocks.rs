//! Does what a driver's compiler may: code from which a loop cannot repeat is no part of the loop, and goes after it.

use std::ops::Range;

use super::{Action, Condition, Kernel, Step};

pub fn move_after_loops(kernel: &mut Kernel) {
    let movable = |kernel: &Kernel| {
        let mut with_blocks = kernel.loops.iter().map(|steps| (steps.end, exit_blocks(kernel, steps)));
        with_blocks
            .find(|(_, leaving)| leaving.iter().any(|&step| matches!(kernel.steps[step].action, Action::Memory(_))))
    };
    while let Some((end, leaving)) = movable(kernel) {
        move_steps(kernel, &leaving, end);
    }
}

/// The steps of a loop from which its back edge cannot be reached.
fn exit_blocks(kernel: &Kernel, steps: &Range<usize>) -> Vec<usize> {
    let mut repeats = vec![false; kernel.steps.len()];
    repeats[steps.end - 1] = true;
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for step in steps.clone().rev() {
            if !repeats[step] && kernel.successors(step).any(|next| repeats.get(next) == Some(&true)) {
                (repeats[step], grew) = (true, true);
            }
        }
    }
    // What never repeats is no loop.
    steps.clone().filter(|&step| repeats[steps.start] && !repeats[step]).collect()
}

/// Each run of such steps ends in a jump, so it can stand anywhere. A jump to it takes its place.
fn move_steps(kernel: &mut Kernel, leaving: &[usize], end: usize) {
    let is_leaving = |step: usize| leaving.binary_search(&step).is_ok();
    let old = std::mem::take(&mut kernel.steps);
    let mut new_position = vec![0; old.len()];
    let order = (0..end)
        .map(|step| (step, is_leaving(step)))
        .chain(leaving.iter().copied().chain(end..old.len()).map(|step| (step, false)));
    for (step, is_gap) in order {
        if !is_gap {
            new_position[step] = kernel.steps.len();
            kernel.steps.push(old[step].clone());
        } else if !is_leaving(step - 1) {
            let action = Action::Branch { when: Condition::Always, target: step, leaves: Vec::new() };
            kernel.steps.push(Step { action, is_free: true, starts_instruction: false, ..old[step].clone() });
        }
    }
    kernel.loops.clear();
    for (position, step) in kernel.steps.iter_mut().enumerate() {
        match &mut step.action {
            Action::Branch { target, .. } => *target = new_position[*target],
            Action::Repeat { head, .. } => {
                *head = new_position[*head - 1] + 1;
                kernel.loops.push(*head - 1..position + 1);
            }
            _ => {}
        }
    }
}
