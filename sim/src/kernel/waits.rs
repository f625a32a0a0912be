//! Finds the loops that wait on memory: those whose exit depends on an atomic or on a polled load.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::{AccessKind, Action, Kernel, OperationId, Row};
use crate::sm5::Location;

/// Makes each waiting loop an operation, and tells its entry, exits, back edge and awaited accesses so.
pub fn mark_operations(kernel: &mut Kernel, loops: &[Range<usize>], mut name: impl FnMut(Location) -> OperationId) {
    for steps in loops {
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
    let access_at = |position: usize| match kernel.steps[position].action {
        Action::Memory(index) if kernel.accesses[index].can_change => Some(index),
        _ => None,
    };
    if !steps.clone().any(|position| access_at(position).is_some()) {
        return Vec::new();
    }
    let body = Body::new(kernel, steps.clone());
    let mut exits = Slice::new(&body);
    for position in steps.clone() {
        match kernel.steps[position].action {
            Action::Branch { target, .. } if target >= steps.end => exits.include(position),
            Action::Retire { .. } | Action::Discard { .. } => exits.include(position),
            _ => {}
        }
    }
    exits.grow(true);
    let is_awaited = |position: usize, index: usize| match kernel.accesses[index].kind {
        AccessKind::Load => body.is_invariant(position, kernel.accesses[index].address.rows()),
        _ => true,
    };
    let deciding = exits.steps.ones().map(|offset| steps.start + offset);
    deciding.filter_map(|position| access_at(position).filter(|&index| is_awaited(position, index))).collect()
}

/// A loop's steps, with what each reads and writes.
struct Body<'a> {
    kernel: &'a Kernel,
    steps: Range<usize>,
    writes: Vec<Vec<Row>>,
    overwrites: Vec<Vec<Row>>,
}

impl<'a> Body<'a> {
    fn new(kernel: &'a Kernel, steps: Range<usize>) -> Self {
        let writes = steps.clone().map(|step| kernel.writes(step)).collect();
        let overwrites = steps.clone().map(|step| kernel.overwrites(step)).collect();
        Self { kernel, steps, writes, overwrites }
    }

    /// Whether these rows, as a step sees them, owe nothing to earlier passes.
    fn is_invariant(&self, step: usize, rows: impl Iterator<Item = Row>) -> bool {
        let mut sources = Slice::new(self);
        sources.needed[step - self.steps.start].extend(rows.map(|row| row as usize));
        sources.grow(false);
        !self.writes.iter().flatten().any(|&row| sources.needed[0].contains(row as usize))
    }
}

/// The steps of a loop that some values depend on, through data or through control.
struct Slice<'a> {
    body: &'a Body<'a>,
    steps: FixedBitSet,
    /// Before each step, the rows whose values matter.
    needed: Vec<FixedBitSet>,
}

impl<'a> Slice<'a> {
    fn new(body: &'a Body<'a>) -> Self {
        let needed = vec![FixedBitSet::with_capacity(body.kernel.rows as usize); body.steps.len()];
        Self { body, steps: FixedBitSet::with_capacity(body.steps.len()), needed }
    }

    fn include(&mut self, step: usize) {
        let offset = step - self.body.steps.start;
        self.steps.insert(offset);
        self.needed[offset].extend(self.body.kernel.reads(step).map(|row| row as usize));
    }

    fn grow(&mut self, with_control: bool) {
        while self.sweep(with_control) {}
    }

    /// One pass from the last step to the first. Says whether anything was added.
    fn sweep(&mut self, with_control: bool) -> bool {
        let Body { kernel, steps, writes, overwrites } = self.body;
        let (mut grew, mut nearest_included) = (false, usize::MAX);
        let mut after = FixedBitSet::with_capacity(kernel.rows as usize);
        for (offset, step) in steps.clone().enumerate().rev() {
            after.clear();
            for next in kernel.successors(step).filter(|next| steps.contains(next)) {
                after.union_with(&self.needed[next - steps.start]);
            }
            let defines = writes[offset].iter().any(|&row| after.contains(row as usize));
            let guards =
                matches!(kernel.steps[step].action, Action::Branch { target, .. } if nearest_included < target);
            if !self.steps.contains(offset) && (defines || (guards && with_control)) {
                self.include(step);
                grew = true;
            }
            if self.steps.contains(offset) {
                nearest_included = step;
            }
            overwrites[offset].iter().for_each(|&row| after.remove(row as usize));
            grew |= !after.is_subset(&self.needed[offset]);
            self.needed[offset].union_with(&after);
        }
        grew
    }
}
