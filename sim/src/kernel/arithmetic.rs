//! Decodes the instructions that only touch registers.

use super::decoder::{Decoder, ZERO, padded};
use super::{Action, Value};
use crate::sm5::{Alu, Instruction, Opcode, Operand, Reading, Role, WaveOp};

/// One component of an instruction's result, not yet computed.
pub struct Outcome<'a> {
    pub destination: &'a Operand,
    pub component: usize,
    pub op: Alu,
    pub operands: Vec<Value>,
}

impl Decoder<'_> {
    pub fn arithmetic(&mut self, instruction: &Instruction) {
        let dot = match instruction.opcode {
            Opcode::Dot(terms) => Some(self.dot(instruction, terms.into())),
            _ => None,
        };
        let mut outcomes = Vec::new();
        let destinations = instruction.operands_with_roles().filter(|&(_, role)| role == Role::Destination);
        for (which, (destination, _)) in destinations.enumerate() {
            for component in destination.written() {
                let (op, operands) = dot.clone().unwrap_or_else(|| self.operation(instruction, which == 0, component));
                outcomes.push(Outcome { destination, component, op, operands });
            }
        }
        self.commit(&outcomes, instruction.saturate);
    }

    /// The last operation that makes one component of the first or the second destination.
    fn operation(&mut self, instruction: &Instruction, is_first: bool, component: usize) -> (Alu, Vec<Value>) {
        let sources = instruction.operands_with_roles().filter(|(_, role)| role.is_source());
        let values: Vec<Value> = sources
            .map(|(operand, role)| self.read(operand, if role == Role::Scalar { 0 } else { component }, role))
            .collect();
        match instruction.opcode {
            Opcode::Alu(op) => (op, values),
            Opcode::Pair(first, second) => (if is_first { first } else { second }, values),
            Opcode::SubtractWithBorrow if is_first => {
                (Alu::IAdd, vec![values[0], self.compute_free(Alu::INeg, &[values[1]])])
            }
            Opcode::SubtractWithBorrow => (Alu::Borrow, values),
            Opcode::Swap if is_first => (Alu::Movc, vec![values[0], values[2], values[1]]),
            Opcode::Swap => (Alu::Movc, values),
            Opcode::Derivative { vertical, fine } => (Alu::Add, self.differences(values[0], vertical, fine)),
            Opcode::Wave(WaveOp::Read(Reading::CycleTime)) => {
                (Alu::Mov, vec![Value::Constant((65_536_000.0 / self.gpu.clock_mhz) as u32)])
            }
            Opcode::Wave(WaveOp::Read(Reading::Units)) => (Alu::Mov, vec![Value::Constant(self.gpu.compute_units)]),
            Opcode::Wave(op) => {
                let lane = match op {
                    WaveOp::Ballot | WaveOp::Match => Value::Constant(component as u32),
                    _ => values.get(1).copied().unwrap_or(ZERO),
                };
                let (target, value) = (self.scratch(), values.first().copied().unwrap_or(ZERO));
                self.kernel.needs_helpers |= op == WaveOp::ReadQuad;
                self.emit(Action::AcrossLanes { op, target, value, lane });
                (Alu::Mov, vec![Value::Row(target)])
            }
            opcode => unreachable!("{opcode:?} is decoded elsewhere"),
        }
    }

    fn dot(&mut self, instruction: &Instruction, terms: usize) -> (Alu, Vec<Value>) {
        let factors =
            |decoder: &mut Self, term| [1, 2].map(|at| decoder.read(&instruction.operands[at], term, Role::Vector));
        let first = factors(self, 0);
        let mut sum = self.compute(Alu::Mul, &first);
        for term in 1..terms - 1 {
            let [a, b] = factors(self, term);
            sum = self.compute(Alu::Mad, &[a, b, sum]);
        }
        let [a, b] = factors(self, terms - 1);
        (Alu::Mad, vec![a, b, sum])
    }

    /// A quad's further pixel, and its nearer one negated.
    fn differences(&mut self, value: Value, vertical: bool, fine: bool) -> Vec<Value> {
        self.kernel.needs_helpers = true;
        let axis = if vertical { 2 } else { 1 };
        let [further, nearer] = [axis, 0].map(|set| {
            let target = self.scratch();
            self.emit_free(Action::ReadQuad { target, value, clear: if fine { axis } else { 3 }, set });
            Value::Row(target)
        });
        vec![further, self.compute_free(Alu::Neg, &[nearer])]
    }

    /// Computes the components. One that a later one still needs the old value of goes through a scratch row.
    pub fn commit(&mut self, outcomes: &[Outcome<'_>], saturate: bool) {
        let mut deferred = Vec::new();
        for (position, outcome) in outcomes.iter().enumerate() {
            let is_needed =
                |row| outcomes[position + 1..].iter().any(|later| later.operands.contains(&Value::Row(row)));
            let direct = self.direct_row(outcome.destination, outcome.component).filter(|&row| !is_needed(row));
            let target = direct.unwrap_or_else(|| self.scratch());
            self.emit(Action::Compute { op: outcome.op, target, operands: padded(&outcome.operands) });
            if saturate {
                self.emit_free(Action::Compute { op: Alu::Saturate, target, operands: padded(&[Value::Row(target)]) });
            }
            if direct.is_none() {
                deferred.push((outcome, target));
            }
        }
        for (outcome, row) in deferred {
            self.write(outcome.destination, outcome.component, Value::Row(row));
        }
    }

    /// Gives a destination the components of a result that its resource's swizzle selects.
    pub fn commit_swizzled(&mut self, instruction: &Instruction, mut result: impl FnMut(&mut Self, usize) -> Value) {
        let destination = &instruction.operands[0];
        let swizzle = instruction.view().map(|view| view.components).unwrap_or_default();
        let outcome = |component| Outcome {
            destination,
            component,
            op: Alu::Mov,
            operands: vec![result(self, swizzle.select(component))],
        };
        let outcomes: Vec<_> = destination.written().map(outcome).collect();
        self.commit(&outcomes, false);
    }
}
