//! 64-bit arithmetic, as operations on halves.

use super::{Value, ZERO};
use crate::sm5::{Alu, Wide};

/// The low half, then the high.
pub type Halves = [Value; 2];

const SIGN: u32 = 1 << 31;

/// Writes operations by way of a function that adds one to the code and returns its result.
pub struct Writer<F>(pub F);

impl<F: FnMut(Alu, &[Value]) -> Value> Writer<F> {
    /// What a 32-bit operation does, on 64-bit integers or on doubles. A comparison's result is in the low half.
    pub fn apply(&mut self, op: Alu, [a, b, c]: [Halves; 3]) -> Halves {
        use Alu::{
            Abs, Add, And, Div, Eq, Ge, IAdd, IEq, IGe, ILt, IMad, IMax, IMin, IMul, INe, INeg, Lt, Mad, Max, Min,
        };
        use Alu::{Mul, Ne, Neg, Not, Or, Shl, Shr, ShrSigned, UDiv, UGe, ULt, UMax, UMin, UMulHigh, URem, Xor};
        let both = [a[0], a[1], b[0], b[1]];
        match op {
            And | Or | Xor | Not => [0, 1].map(|half| self.0(op, &[a[half], b[half]])),
            IAdd => [self.0(IAdd, &[a[0], b[0]]), self.wide(Wide::AddHigh, &both)],
            INeg => {
                let terms = [self.0(INeg, &[a[1]]), self.0(INe, &[a[0], ZERO])];
                [self.0(INeg, &[a[0]]), self.0(IAdd, &terms)]
            }
            IMul => {
                let carried = self.0(UMulHigh, &[a[0], b[0]]);
                let high = [[a[0], b[1]], [a[1], b[0]]].into_iter().fold(carried, |sum, factors| {
                    let product = self.0(IMul, &factors);
                    self.0(IAdd, &[sum, product])
                });
                [self.0(IMul, &[a[0], b[0]]), high]
            }
            IMad | Mad => {
                let product = self.binary(if op == Mad { Mul } else { IMul }, a, b);
                self.binary(if op == Mad { Add } else { IAdd }, product, c)
            }
            UDiv => self.both_halves([Wide::UDivLow, Wide::UDivHigh], &both),
            URem => {
                let (quotient, negated) = (self.binary(UDiv, a, b), self.binary(INeg, b, b));
                self.apply(IMad, [quotient, negated, a])
            }
            Shl | Shr | ShrSigned => self.shift(op, a, b[0]),
            IEq | INe => {
                let halves = [0, 1].map(|half| self.0(op, &[a[half], b[half]]));
                [self.0(if op == IEq { And } else { Or }, &halves), ZERO]
            }
            ULt => [self.wide(Wide::ULt, &both), ZERO],
            ILt => [self.wide(Wide::ILt, &both), ZERO],
            Eq => [self.wide(Wide::DEq, &both), ZERO],
            Lt => [self.wide(Wide::DLt, &both), ZERO],
            Ge => [self.wide(Wide::DGe, &both), ZERO],
            UGe | IGe | Ne => {
                let opposite = match op {
                    UGe => ULt,
                    IGe => ILt,
                    _ => Eq,
                };
                let [holds, _] = self.binary(opposite, a, b);
                [self.0(IEq, &[holds, ZERO]), ZERO]
            }
            UMin | UMax | IMin | IMax => {
                let [is_less, _] = self.binary(if matches!(op, UMin | UMax) { ULt } else { ILt }, a, b);
                if matches!(op, UMin | IMin) { self.select(is_less, a, b) } else { self.select(is_less, b, a) }
            }
            Min | Max => {
                let tests = [self.binary(if op == Min { Lt } else { Ge }, a, b)[0], self.binary(Ne, b, b)[0]];
                let takes_first = self.0(Or, &tests);
                self.select(takes_first, a, b)
            }
            Add => self.both_halves([Wide::DAddLow, Wide::DAddHigh], &both),
            Mul => self.both_halves([Wide::DMulLow, Wide::DMulHigh], &both),
            Div => self.both_halves([Wide::DDivLow, Wide::DDivHigh], &both),
            Neg => [a[0], self.0(Xor, &[a[1], Value::Constant(SIGN)])],
            Abs => [a[0], self.0(And, &[a[1], Value::Constant(!SIGN)])],
            _ => unreachable!("{op:?} has no 64-bit form"),
        }
    }

    pub fn both_halves(&mut self, ops: [Wide; 2], operands: &[Value]) -> Halves {
        ops.map(|op| self.wide(op, operands))
    }

    pub fn select(&mut self, test: Value, yes: Halves, no: Halves) -> Halves {
        [0, 1].map(|half| match test {
            _ if yes[half] == no[half] => yes[half],
            Value::Constant(0) => no[half],
            Value::Constant(_) => yes[half],
            _ => self.0(Alu::Movc, &[test, yes[half], no[half]]),
        })
    }

    fn binary(&mut self, op: Alu, a: Halves, b: Halves) -> Halves {
        self.apply(op, [a, b, [ZERO; 2]])
    }

    fn wide(&mut self, op: Wide, operands: &[Value]) -> Value {
        self.0(Alu::Wide(op), operands)
    }

    fn shift(&mut self, op: Alu, [low, high]: Halves, count: Value) -> Halves {
        let fill = if op == Alu::ShrSigned { self.0(op, &[high, Value::Constant(31)]) } else { ZERO };
        let across = if op == Alu::Shr { Wide::ShrLow } else { Wide::ShrSignedLow };
        match (op, count.constant().map(|count| count % 64).filter(|&count| count >= 32)) {
            (Alu::Shl, Some(count)) => [ZERO, self.0(op, &[low, Value::Constant(count - 32)])],
            (_, Some(count)) => [self.0(op, &[high, Value::Constant(count - 32)]), fill],
            (Alu::Shl, None) => {
                [[ZERO, low, count], [low, high, count]].map(|operands| self.wide(Wide::ShlHigh, &operands))
            }
            (_, None) => [[low, high, count], [high, fill, count]].map(|operands| self.wide(across, &operands)),
        }
    }
}
