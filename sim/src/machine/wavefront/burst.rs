//! A burst: the run of arithmetic that a wave executes each time it has its scheduler.

use super::{Context, Wavefront};
use crate::cycles::Cycles;
use crate::kernel::{MicroOp, OpKind, for_each_scalar_alu};
use crate::sm5::Alu;

/// After this many steps that are not free, a wave lets its scheduler choose again.
const LONGEST_BURST: u32 = 32;

/// What the steps of a burst add up to.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Burst {
    /// How long they hold the scheduler.
    pub issue: Cycles,
    /// How long they take the wave.
    pub delay: Cycles,
    work: u32,
    pub instructions: u32,
}

impl Burst {
    fn add(&mut self, op: &MicroOp) {
        self.issue += op.issue;
        self.delay += op.delay;
        self.work += op.work;
        self.instructions += op.instructions;
    }
}

impl Wavefront {
    /// Executes steps until one needs memory, a barrier or a result that is still out.
    #[inline(never)]
    pub fn finish_burst(&mut self, mut burst: Burst, context: &mut Context<'_>) -> Burst {
        let ops = &context.kernel.micro_ops[..];
        loop {
            self.run_scalar_steps(ops, &mut burst, |position| {
                context.watcher.tell(|observer| observer.stepped(position))
            });
            if !self.can_go_on(ops, &burst) {
                return burst;
            }
            self.run_step(context, &mut burst);
        }
    }

    /// Begins a burst whose steps nobody counts, as far as it has a scalar form. Says whether that was all of it.
    #[inline(always)]
    pub fn run_scalar_burst(&mut self, ops: &[MicroOp], burst: &mut Burst) -> bool {
        self.run_scalar_steps(ops, burst, |_| {});
        !self.can_go_on(ops, burst)
    }

    fn can_go_on(&self, ops: &[MicroOp], burst: &Burst) -> bool {
        let can_issue = |op: &MicroOp| op.kind.is_arithmetic() && op.needs & self.pending == 0;
        !self.paths.active.is_empty() && burst.work < LONGEST_BURST && can_issue(&ops[self.paths.step])
    }

    #[inline(always)]
    fn run_step(&mut self, context: &mut Context<'_>, burst: &mut Burst) {
        let (kernel, position) = (context.kernel, self.paths.step);
        if self.waits_at(&kernel.steps[position]) {
            return;
        }
        context.watcher.tell(|observer| observer.stepped(position));
        self.execute(&kernel.steps[position].action, self.ready_at + burst.delay, context);
        burst.add(&kernel.micro_ops[position]);
    }

    /// A quick path: while all live lanes run and agree on a step's rows, it is executed once, on scalar registers.
    #[inline(always)]
    fn run_scalar_steps(&mut self, ops: &[MicroOp], so_far: &mut Burst, mut stepped: impl FnMut(usize)) {
        if self.paths.is_diverged() || self.paths.active != self.registers.live || self.paths.active.is_empty() {
            return;
        }
        let (mut burst, mut position) = (*so_far, self.paths.step);
        let obstacles = self.pending | self.registers.varying;
        while burst.work < LONGEST_BURST
            && let op = &ops[position]
            && op.scalars & obstacles == 0
            && let Some(next) = self.execute_scalar(&op.kind, position)
        {
            stepped(position);
            burst.add(op);
            position = next;
        }
        (*so_far, self.paths.step) = (burst, position);
    }

    /// Returns the position of the next step, unless this one has no scalar form.
    #[inline(always)]
    fn execute_scalar(&mut self, kind: &OpKind, position: usize) -> Option<usize> {
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match *kind {
                    $(OpKind::$name { target, ref operands } => self.registers.compute_scalar(Alu::$name, target, operands),)*
                    OpKind::Branch { on_zero, scalar, constant, leaves_loops, target } => {
                        if on_zero == (self.registers.scalar_operand(scalar, constant) == 0) {
                            return (!leaves_loops).then_some(target as usize);
                        }
                    }
                    OpKind::Repeat { head, operation } => {
                        if let Some(operation) = operation {
                            self.operations.next_pass(operation as usize, self.paths.active);
                        }
                        return Some(head as usize);
                    }
                    OpKind::Vector | OpKind::Buffer(_) | OpKind::Shared(_) | OpKind::Sync(_) => return None,
                }
            };
        }
        for_each_scalar_alu!(dispatch);
        Some(position + 1)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kernel::{Action, Condition, Value};
    use crate::machine::arbitrary::{ROWS, alu, lanes, row, value, words};
    use crate::machine::wavefront::rig::Rig;

    const STEPS: usize = 12;

    fn action(position: usize) -> impl Strategy<Value = Action> {
        let when = prop_oneof![value().prop_map(Condition::Zero), value().prop_map(Condition::NonZero)];
        prop_oneof![
            8 => (alu(), row(), prop::array::uniform(value()))
                .prop_map(|(op, target, operands)| Action::Compute { op, target, operands }),
            2 => (when, position + 1..=STEPS).prop_map(|(when, target)| Action::Branch { when, target, leaves: Vec::new() }),
            1 => (0..=position).prop_map(|head| Action::Repeat { head, operation: None }),
        ]
    }

    fn quickly(wave: &mut Wavefront, context: &mut Context<'_>) -> Burst {
        let mut burst = Burst::default();
        if wave.run_scalar_burst(&context.kernel.micro_ops, &mut burst) {
            burst
        } else {
            wave.finish_burst(burst, context)
        }
    }

    fn step_by_step(wave: &mut Wavefront, context: &mut Context<'_>) -> Burst {
        let mut burst = Burst::default();
        while wave.can_go_on(&context.kernel.micro_ops, &burst) {
            wave.run_step(context, &mut burst);
        }
        burst
    }

    proptest! {
        #[test]
        fn scalar_steps_equal_the_rule(actions in Vec::from_iter((0..STEPS).map(action)), lanes in lanes(), varying in words()) {
            let outcomes = [quickly, step_by_step].map(|run| {
                let mut rig = Rig::new(actions.clone(), lanes);
                (0..ROWS).for_each(|row| rig.wave.registers.compute(Alu::Mov, row, &[Value::Constant(row); 4], lanes));
                rig.wave.registers.write(2, lanes, &varying);
                let (burst, wave) = (rig.run(run), rig.wave);
                let words = (0..ROWS).flat_map(|row| lanes.lanes().map(move |lane| (Value::Row(row), lane)));
                let words: Vec<_> = words.map(|(row, lane)| wave.registers.get(row, lane)).collect();
                (burst, wave.paths.all().collect::<Vec<_>>(), words)
            });
            prop_assert_eq!(&outcomes[0], &outcomes[1]);
        }
    }
}
