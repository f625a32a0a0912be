//! Does what DXC does from Shader Model 6.6 on: a block after which a loop's test is sure to end the loop jumps straight
//! out. So a `done` flag becomes a `break`, and the block is no longer part of the loop.
//!
//! As in DXC, only a little arithmetic may lie between the block and the test.

use std::collections::HashMap;
use std::ops::Range;

use super::{Action, Condition, Kernel, Row, Step, Value, deciding_accesses};
use crate::sm5::Alu;

const MOST_STEPS_PASSED: usize = 12;
const MOST_THREADED: usize = 256;

pub fn thread_exits(kernel: &mut Kernel) {
    for _ in 0..MOST_THREADED {
        let mut waiting = kernel.loops.iter().filter(|steps| !deciding_accesses(kernel, steps).is_empty());
        let Some(shortcut) = waiting.find_map(|steps| find_shortcut(kernel, steps)) else { return };
        shortcut.insert_into(kernel);
    }
}

/// What is known of a row on some path.
#[derive(Clone, Copy, PartialEq)]
enum Fact {
    Is(u32),
    IsNot(u32),
    /// It is not zero just if `row` equals `value`; or, without `when_equal`, just if it does not.
    Compares {
        row: Row,
        value: u32,
        when_equal: bool,
    },
}

#[derive(Clone, Default)]
struct Facts(HashMap<Row, Fact>);

/// Steps that take a block out of its loop, to go ahead of the step at a position.
struct Shortcut {
    position: usize,
    /// The block falls into that step, and jumps to it come from elsewhere.
    is_at_a_join: bool,
    steps: Vec<Step>,
}

/// Follows the facts through one pass, and tries the end of each block that leads to a join.
fn find_shortcut(kernel: &Kernel, steps: &Range<usize>) -> Option<Shortcut> {
    let (mut facts, mut arriving) = (Some(Facts::default()), HashMap::<usize, Facts>::new());
    for position in steps.clone() {
        if let Some(other) = arriving.remove(&position) {
            if let Some(way_out) = facts.clone().and_then(|facts| way_out(kernel, steps, position, facts)) {
                return Some(Shortcut { position, is_at_a_join: true, steps: way_out });
            }
            facts = Some(other.common(facts.as_ref()));
        }
        let Some(known) = &mut facts else { continue };
        match kernel.steps[position].action {
            Action::Branch { when: Condition::Always, target, .. }
                if steps.contains(&target)
                    && let Some(way_out) = way_out(kernel, steps, target, known.clone()) =>
            {
                return Some(Shortcut { position, is_at_a_join: false, steps: way_out });
            }
            Action::Branch { when, target, .. } => {
                let taken = known.clone().given(when, true).common(arriving.get(&target));
                arriving.insert(target, taken);
                facts = facts.filter(|_| when != Condition::Always).map(|facts| facts.given(when, false));
            }
            Action::EnterLoop { .. } => *known = Facts::default(),
            Action::Repeat { .. } | Action::Retire { when: Condition::Always } => facts = None,
            _ => known.pass(kernel, position),
        }
    }
    None
}

/// The steps from here to the loop's exit, if the facts leave no other way.
fn way_out(kernel: &Kernel, steps: &Range<usize>, mut position: usize, mut facts: Facts) -> Option<Vec<Step>> {
    let (mut passed, mut has_decided) = (Vec::new(), false);
    for _ in 0..MOST_STEPS_PASSED {
        let step = &kernel.steps[position];
        position = match step.action {
            Action::Branch { when, target, .. } => {
                has_decided |= when != Condition::Always;
                if facts.decide(when)? { target } else { position + 1 }
            }
            Action::Repeat { head, .. } if position + 1 == steps.end => head,
            Action::Compute { .. } | Action::Begin { .. } | Action::End { .. } => {
                facts.pass(kernel, position);
                passed.push(step.clone());
                position + 1
            }
            _ => return None,
        };
        if position >= steps.end {
            let leave = Action::Branch { when: Condition::Always, target: position, leaves: Vec::new() };
            return has_decided.then(|| [passed, vec![Step::new(leave, step.at)]].concat());
        }
    }
    None
}

impl Facts {
    fn of(&self, value: Value) -> Option<Fact> {
        match value {
            Value::Constant(word) => Some(Fact::Is(word)),
            Value::Row(row) => self.0.get(&row).copied(),
        }
    }

    /// A comparison is known once what it compares is.
    fn settled(&self, fact: Fact) -> Fact {
        match fact {
            Fact::Compares { row, value, when_equal } if let Some(equals) = self.equals(Value::Row(row), value) => {
                Fact::Is(u32::from(equals == when_equal).wrapping_neg())
            }
            _ => fact,
        }
    }

    fn common(mut self, other: Option<&Self>) -> Self {
        self.0.retain(|row, fact| other.is_none_or(|other| other.0.get(row) == Some(fact)));
        self
    }

    fn equals(&self, value: Value, word: u32) -> Option<bool> {
        match self.of(value)? {
            Fact::Is(known) => Some(known == word),
            Fact::IsNot(other) => (other == word).then_some(false),
            Fact::Compares { .. } => None,
        }
    }

    fn decide(&self, when: Condition) -> Option<bool> {
        match when {
            Condition::Always => Some(true),
            Condition::Zero(value) => self.equals(value, 0),
            Condition::NonZero(value) => self.equals(value, 0).map(|is_zero| !is_zero),
        }
    }

    /// With what a branch shows by being taken, or by not being.
    fn given(mut self, when: Condition, is_taken: bool) -> Self {
        let (Condition::Zero(Value::Row(tested)) | Condition::NonZero(Value::Row(tested))) = when else { return self };
        let is_zero = is_taken == matches!(when, Condition::Zero(_));
        let fact = |holds, value| if holds { Fact::Is(value) } else { Fact::IsNot(value) };
        if let Some(Fact::Compares { row, value, when_equal }) = self.0.insert(tested, fact(is_zero, 0)) {
            self.0.insert(row, fact(is_zero != when_equal, value));
            self.0.insert(tested, Fact::Is(if is_zero { 0 } else { u32::MAX }));
        }
        Self(self.0.iter().map(|(&row, &fact)| (row, self.settled(fact))).collect())
    }

    fn pass(&mut self, kernel: &Kernel, position: usize) {
        let learnt = match kernel.steps[position].action {
            Action::Compute { op, target, operands } => self.result(op, operands).map(|fact| (target, fact)),
            _ => None,
        };
        let written = kernel.writes(position);
        self.0.retain(|row, _| !written.contains(row));
        self.0.extend(learnt);
        self.0.retain(|_, fact| !matches!(fact, Fact::Compares { row, .. } if written.contains(row)));
    }

    fn result(&self, op: Alu, operands: [Value; 4]) -> Option<Fact> {
        match (op, operands.map(|value| self.of(value)), operands) {
            (_, [Some(Fact::Is(a)), Some(Fact::Is(b)), Some(Fact::Is(c)), Some(Fact::Is(d))], _) => {
                Some(Fact::Is(op.apply([a, b, c, d])))
            }
            (Alu::Mov, [fact, ..], _) => fact,
            (
                Alu::IEq | Alu::INe,
                _,
                [Value::Row(row), Value::Constant(value), ..] | [Value::Constant(value), Value::Row(row), ..],
            ) => Some(self.settled(Fact::Compares { row, value, when_equal: op == Alu::IEq })),
            _ => None,
        }
    }
}

impl Shortcut {
    fn insert_into(self, kernel: &mut Kernel) {
        let Self { position, is_at_a_join, steps } = self;
        let (count, first_moved) = (steps.len(), position + usize::from(!is_at_a_join));
        let shift = |step: &mut usize| *step += if *step >= first_moved { count } else { 0 };
        kernel.steps.splice(position..position, steps);
        for step in &mut kernel.steps {
            match &mut step.action {
                Action::Branch { target, .. } => shift(target),
                Action::Repeat { head, .. } if *head > position => *head += count,
                _ => {}
            }
        }
        for steps in &mut kernel.loops {
            steps.start += if steps.start >= position { count } else { 0 };
            steps.end += if steps.end > position { count } else { 0 };
        }
        kernel.has_threaded_jumps = true;
    }
}
