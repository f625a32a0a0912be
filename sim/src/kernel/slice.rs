//! Program slicing: which steps, within a stretch of the kernel, some values depend on.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::{Action, Kernel, Row};

/// Some steps, with what each reads and writes.
pub struct Body<'a> {
    kernel: &'a Kernel,
    steps: Range<usize>,
    writes: Vec<Vec<Row>>,
    overwrites: Vec<Vec<Row>>,
}

impl<'a> Body<'a> {
    pub fn new(kernel: &'a Kernel, steps: Range<usize>) -> Self {
        let writes = steps.clone().map(|step| kernel.writes(step)).collect();
        let overwrites = steps.clone().map(|step| kernel.overwrites(step)).collect();
        Self { kernel, steps, writes, overwrites }
    }

    /// Whether these rows, as a step sees them, owe nothing to earlier passes.
    pub fn is_invariant(&self, step: usize, rows: impl Iterator<Item = Row>) -> bool {
        let mut sources = Slice::new(self);
        sources.needed[step - self.steps.start].extend(rows.map(|row| row as usize));
        sources.grow(false);
        !self.writes.iter().flatten().any(|&row| sources.needed[0].contains(row as usize))
    }
}

/// The steps that some values depend on, through data or through control.
pub struct Slice<'a> {
    body: &'a Body<'a>,
    steps: FixedBitSet,
    /// Those of them whose results matter.
    feeds: FixedBitSet,
    /// Before each step, the rows whose values matter.
    needed: Vec<FixedBitSet>,
}

impl<'a> Slice<'a> {
    pub fn new(body: &'a Body<'a>) -> Self {
        let needed = vec![FixedBitSet::with_capacity(body.kernel.rows as usize); body.steps.len()];
        let none = FixedBitSet::with_capacity(body.steps.len());
        Self { body, steps: none.clone(), feeds: none, needed }
    }

    /// The steps by which lanes leave a loop.
    pub fn of_exits(body: &'a Body<'a>) -> Self {
        let mut exits = Self::new(body);
        for position in body.steps.clone() {
            match body.kernel.steps[position].action {
                Action::Branch { target, .. } if target >= body.steps.end => exits.include(position),
                Action::Retire { .. } | Action::Discard { .. } => exits.include(position),
                _ => {}
            }
        }
        exits
    }

    pub fn include(&mut self, step: usize) {
        self.include_part(step, self.body.kernel.reads(step));
    }

    /// Whether the step runs matters, and of what it reads only these rows.
    pub fn include_part(&mut self, step: usize, rows: impl Iterator<Item = Row>) {
        let offset = step - self.body.steps.start;
        self.steps.insert(offset);
        self.needed[offset].extend(rows.map(|row| row as usize));
    }

    /// The memory steps whose results matter: each one's position, and its index among the accesses.
    pub fn feeding_accesses(&self) -> impl Iterator<Item = (usize, usize)> {
        let Body { kernel, steps, .. } = self.body;
        kernel.accesses_in(steps.clone()).filter(|(position, _)| self.feeds.contains(position - steps.start))
    }

    pub fn steps(&self) -> impl Iterator<Item = usize> {
        self.steps.ones().map(|offset| self.body.steps.start + offset)
    }

    /// The rows that matter at the first step.
    pub fn inputs(&self) -> Vec<Row> {
        self.needed[0].ones().map(|row| row as Row).collect()
    }

    pub fn grow(&mut self, with_control: bool) {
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
            if (defines && !self.feeds.put(offset)) || (guards && with_control && !self.steps.contains(offset)) {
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
