//! Arithmetic on values of any type.

use super::scalar::{FLOAT, Scalar};
use super::writer::Builder;
use crate::ir::wide::Writer;
use crate::ir::{TRUE, Value, ZERO, padded};
use crate::sm5::Alu::{self, *};
use crate::sm5::{Rounding, Wide};

const ROUNDINGS: [Alu; 4] = [RoundEven, Trunc, Floor, Ceil];

impl Builder {
    /// A 32-bit operation, at the width of a type. A comparison gives a truth, and a shift's count is any integer.
    pub fn operate(&mut self, ty: Scalar, op: Alu, operands: &[Value]) -> Value {
        if ty.is_wide() {
            return self.operate_wide(op, padded(operands));
        }
        let is_signed = matches!(op, ShrSigned | IMin | IMax | ILt | IGe);
        let operands: Vec<Value> =
            operands.iter().map(|&operand| if is_signed { self.with_sign(ty, operand) } else { operand }).collect();
        let result = self.alu(op, &operands);
        if op.compares() { result } else { self.narrowed(ty, result) }
    }

    fn operate_wide(&mut self, op: Alu, [a, b, c, _]: [Value; 4]) -> Value {
        let (double, one) = (Scalar::Float(64), self.number(Scalar::Float(64), 1.0));
        let ([low, high], halves) = (self.code.halves(a), [a, b, c].map(|operand| self.code.halves(operand)));
        match op {
            Mov => a,
            Sqrt => self.both_halves([Wide::DSqrtLow, Wide::DSqrtHigh], &[low, high]),
            _ if let Some(rounding) = ROUNDINGS.iter().position(|&known| known == op) => {
                self.both_halves([Wide::DRoundLow, Wide::DRoundHigh], &[low, high, Value::Constant(rounding as u32)])
            }
            Rcp => self.operate(double, Div, &[one, a]),
            Rsq => {
                let root = self.operate(double, Sqrt, &[a]);
                self.operate(double, Rcp, &[root])
            }
            Frac => {
                let whole = self.operate(double, Floor, &[a]);
                self.subtract(double, a, whole)
            }
            Saturate => {
                let raised = self.operate(double, Max, &[a, ZERO]);
                self.operate(double, Min, &[raised, one])
            }
            ReverseBits => {
                let reversed = [high, low].map(|half| self.alu(op, &[half]));
                self.code.pair(reversed)
            }
            // No language has these for doubles, but as approximations.
            Exp | Log | Sin | Cos | Alu::Wide(_) => {
                let singles = [a, b].map(|operand| self.convert(operand, double, FLOAT, true));
                let result = self.alu(op, &singles);
                self.convert(result, FLOAT, double, true)
            }
            _ => {
                let result = Writer(|op, operands: &[Value]| self.alu(op, operands)).apply(op, halves);
                self.code.pair(result)
            }
        }
    }

    pub(super) fn both_halves(&mut self, ops: [Wide; 2], operands: &[Value]) -> Value {
        let halves = ops.map(|op| self.alu(Alu::Wide(op), operands));
        self.code.pair(halves)
    }

    pub fn number(&mut self, ty: Scalar, value: f64) -> Value {
        match ty {
            Scalar::Float(64) => self.code.wide_constant(value.to_bits()),
            Scalar::Float(_) => self.narrowed(ty, Value::float(value as f32)),
            _ => self.integer(ty, value as i64 as u64),
        }
    }

    /// The low bits, as many as the type has.
    pub fn integer(&mut self, ty: Scalar, bits: u64) -> Value {
        match ty {
            Scalar::Bool => [ZERO, TRUE][bits as usize & 1],
            _ => self.code.wide_constant(bits & (u64::MAX >> (64 - ty.bits()))),
        }
    }

    pub fn select(&mut self, test: Value, yes: Value, no: Value) -> Value {
        let (test, yes, no) = (self.low(test), self.code.halves(yes), self.code.halves(no));
        let result = Writer(|op, operands: &[Value]| self.alu(op, operands)).select(test, yes, no);
        self.code.pair(result)
    }

    pub fn not(&mut self, truth: Value) -> Value {
        self.alu(IEq, &[truth, ZERO])
    }

    pub fn subtract(&mut self, ty: Scalar, a: Value, b: Value) -> Value {
        let (negate, add) = if ty.is_float() { (Neg, Add) } else { (INeg, IAdd) };
        let negated = self.operate(ty, negate, &[b]);
        self.operate(ty, add, &[a, negated])
    }

    pub fn magnitude(&mut self, ty: Scalar, value: Value) -> Value {
        let negated = self.operate(ty, INeg, &[value]);
        self.operate(ty, IMax, &[value, negated])
    }

    /// `UDiv` or `URem`, of signed integers and as in C.
    pub fn divide_signed(&mut self, ty: Scalar, op: Alu, a: Value, b: Value) -> Value {
        let sizes = [a, b].map(|operand| self.magnitude(ty, operand));
        let (size, signs) = (self.operate(ty, op, &sizes), if op == UDiv { self.operate(ty, Xor, &[a, b]) } else { a });
        let (is_negative, negated) = (self.operate(ty, ILt, &[signs, ZERO]), self.operate(ty, INeg, &[size]));
        self.select(is_negative, negated, size)
    }

    /// What is left of a float once the quotient is made whole by an operation.
    pub fn remainder(&mut self, ty: Scalar, whole: Alu, a: Value, b: Value) -> Value {
        let quotient = self.operate(ty, Div, &[a, b]);
        let times = self.operate(ty, whole, &[quotient]);
        let taken = self.operate(ty, Mul, &[times, b]);
        self.subtract(ty, a, taken)
    }

    /// The high half of the product of two integers.
    pub fn multiply_high(&mut self, ty: Scalar, is_signed: bool, a: Value, b: Value) -> Value {
        let high = match ty.bits() {
            64 => self.multiply_high_64(a, b),
            32 => self.alu(UMulHigh, &[a, b]),
            bits => {
                let product = self.alu(IMul, &[a, b]);
                self.alu_with(Shr, product, bits)
            }
        };
        [(a, b), (b, a)].into_iter().filter(|_| is_signed).fold(high, |high, (one, other)| {
            let is_negative = self.operate(ty, ILt, &[one, ZERO]);
            let excess = self.select(is_negative, other, ZERO);
            self.subtract(ty, high, excess)
        })
    }

    fn multiply_high_64(&mut self, a: Value, b: Value) -> Value {
        let (ty, [a, b]) = (Scalar::Int(64), [a, b].map(|factor| self.code.halves(factor)));
        let carried = self.alu(UMulHigh, &[a[0], b[0]]);
        let first = self.operate(ty, IMad, &[a[1], b[0], carried]);
        let second = self.operate(ty, IMad, &[a[0], b[1], self.low(first)]);
        let top = self.operate(ty, IMad, &[a[1], b[1], self.code.halves(first)[1]]);
        self.operate(ty, IAdd, &[top, self.code.halves(second)[1]])
    }

    /// With one rounding. Doubles are always rounded to the nearest, and may be off in the last place.
    pub fn multiply_add(&mut self, ty: Scalar, rounding: Rounding, [a, b, c]: [Value; 3]) -> Value {
        if !ty.is_wide() {
            return self.operate(ty, Alu::Wide(Wide::Fma), &[a, b, c, Value::Constant(rounding as u32)]);
        }
        let factors = [a, b].map(|factor| self.code.halves(factor)).concat();
        let lost = self.both_halves([Wide::DMulErrorLow, Wide::DMulErrorHigh], &factors);
        let (sum, is_finite) = (self.operate(ty, Mad, &[a, b, c]), self.operate(ty, Eq, &[lost, lost]));
        let corrected = self.operate(ty, Add, &[sum, lost]);
        self.select(is_finite, corrected, sum)
    }

    pub fn round(&mut self, ty: Scalar, rounding: Rounding, value: Value) -> Value {
        self.operate(ty, ROUNDINGS[rounding as usize], &[value])
    }

    /// Compares floats. `holds_if` says whether it is true of equal, greater, less and unordered operands, from bit 0 up.
    pub fn compare_floats(&mut self, ty: Scalar, holds_if: u32, a: Value, b: Value) -> Value {
        match holds_if & 15 {
            0 => ZERO,
            1 => self.operate(ty, Eq, &[a, b]),
            2 => self.operate(ty, Lt, &[b, a]),
            3 => self.operate(ty, Ge, &[a, b]),
            4 => self.operate(ty, Lt, &[a, b]),
            5 => self.operate(ty, Ge, &[b, a]),
            both @ (6 | 7) => {
                let either = [both - 4, 4].map(|holds_if| self.compare_floats(ty, holds_if, a, b));
                self.alu(Or, &either)
            }
            unordered => {
                let opposite = self.compare_floats(ty, 15 - unordered, a, b);
                self.not(opposite)
            }
        }
    }

    /// The same for integers, which are never unordered.
    pub fn compare_integers(&mut self, ty: Scalar, holds_if: u32, is_signed: bool, a: Value, b: Value) -> Value {
        let (less, at_least) = if is_signed { (ILt, IGe) } else { (ULt, UGe) };
        match holds_if & 7 {
            0 => ZERO,
            1 => self.operate(ty, IEq, &[a, b]),
            2 => self.operate(ty, less, &[b, a]),
            3 => self.operate(ty, at_least, &[a, b]),
            4 => self.operate(ty, less, &[a, b]),
            5 => self.operate(ty, at_least, &[b, a]),
            6 => self.operate(ty, INe, &[a, b]),
            _ => TRUE,
        }
    }

    pub fn count_bits(&mut self, value: Value) -> Value {
        let counts = self.code.halves(value).map(|half| self.alu(CountBits, &[half]));
        self.alu(IAdd, &counts)
    }

    /// The position of the lowest set bit, or all ones.
    pub fn lowest_bit(&mut self, value: Value) -> Value {
        let [low, high] = self.code.halves(value).map(|half| self.alu(FirstBitLow, &[half]));
        let high = self.alu_with(Or, high, 32);
        self.alu(UMin, &[low, high])
    }

    /// The position of the highest bit that is set or, in a signed integer, that differs from the sign; or all ones.
    pub fn highest_bit(&mut self, ty: Scalar, is_signed: bool, value: Value) -> Value {
        let signs =
            if is_signed { self.operate(ty, ShrSigned, &[value, Value::Constant(ty.bits() - 1)]) } else { ZERO };
        let value = self.operate(ty, Xor, &[value, signs]);
        let [low, high] = self.code.halves(value);
        let [in_low, in_high] = [(low, 31), (high, 63)].map(|(half, top)| {
            let zeros = self.alu(FirstBitHigh, &[half]);
            self.alu_with(Xor, zeros, top)
        });
        let in_low = self.select(low, in_low, TRUE);
        self.select(high, in_high, in_low)
    }

    /// So many ones, at the bottom. The count may be the type's whole width, or more.
    pub fn low_ones(&mut self, ty: Scalar, count: Value) -> Value {
        let all = self.integer(ty, u64::MAX);
        let (above, is_all) = (self.operate(ty, Shl, &[all, count]), self.alu_with(UGe, count, ty.bits()));
        let ones = self.operate(ty, Not, &[above]);
        self.select(is_all, all, ones)
    }

    pub fn extract(&mut self, ty: Scalar, is_signed: bool, value: Value, [offset, count]: [Value; 2]) -> Value {
        let moved = self.operate(ty, if is_signed { ShrSigned } else { Shr }, &[value, offset]);
        let ones = self.low_ones(ty, count);
        let field = self.operate(ty, And, &[moved, ones]);
        if !is_signed {
            return field;
        }
        let below_sign = self.operate(ty, Shr, &[ones, Value::Constant(1)]);
        let sign = self.operate(ty, Xor, &[ones, below_sign]);
        let flipped = self.operate(ty, Xor, &[field, sign]);
        self.subtract(ty, flipped, sign)
    }

    pub fn insert(&mut self, ty: Scalar, base: Value, field: Value, [offset, count]: [Value; 2]) -> Value {
        let ones = self.low_ones(ty, count);
        let [mask, moved] = [ones, field].map(|value| self.operate(ty, Shl, &[value, offset]));
        let differing = self.operate(ty, Xor, &[base, moved]);
        let flips = self.operate(ty, And, &[differing, mask]);
        self.operate(ty, Xor, &[base, flips])
    }

    pub fn dot(&mut self, ty: Scalar, a: &[Value], b: &[Value]) -> Value {
        let (multiply, add) = if ty.is_float() { (Mul, Add) } else { (IMul, IAdd) };
        let products: Vec<Value> = a.iter().zip(b).map(|(&a, &b)| self.operate(ty, multiply, &[a, b])).collect();
        products.into_iter().reduce(|sum, product| self.operate(ty, add, &[sum, product])).unwrap_or(ZERO)
    }

    /// `And` or `Or` of some truths.
    pub fn combine(&mut self, op: Alu, truths: &[Value]) -> Value {
        truths.iter().fold(Value::Constant(op.identity()), |all, &truth| self.alu(op, &[all, truth]))
    }
}
