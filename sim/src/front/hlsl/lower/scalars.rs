//! Operations and conversions on one scalar of any size.
//!
//! A 16-bit integer is held extended to 32 bits, and a 16-bit float as the float that equals it.

use super::{Lowerer, Typed};
use crate::error::Result;
use crate::front::hlsl::syntax::Scalar;
use crate::front::hlsl::types::Type;
use crate::ir::{ONE, Value, ZERO};
use crate::sm5::{Alu, Wide};

/// The operation for a kind of scalar, out of those for floats, signed integers and unsigned ones.
pub fn by_kind(scalar: Scalar, [float, signed, unsigned]: [Alu; 3]) -> Alu {
    match scalar {
        _ if scalar.is_float() => float,
        _ if scalar.is_unsigned() => unsigned,
        _ => signed,
    }
}

impl Lowerer<'_> {
    /// What a 32-bit operation does at the size of this kind of scalar.
    pub(super) fn operate(&mut self, scalar: Scalar, op: Alu, operands: &[Value]) -> Value {
        if scalar.is_wide() {
            let halves = [0, 1, 2].map(|at| operands.get(at).map_or([ZERO; 2], |&operand| self.code.halves(operand)));
            let result = self.wide().apply(op, halves);
            return self.code.pair(result);
        }
        let result = self.alu(op, operands);
        if op.compares() { result } else { self.narrowed(result, scalar) }
    }

    /// The same on each component in turn. A single value serves all.
    pub(super) fn on_each(&mut self, scalar: Scalar, op: Alu, operands: &[&[Value]]) -> Vec<Value> {
        let count = operands.iter().map(|parts| parts.len()).max().unwrap_or(0);
        (0..count)
            .map(|at| {
                self.operate(scalar, op, &operands.iter().map(|parts| parts[at % parts.len()]).collect::<Vec<_>>())
            })
            .collect()
    }

    pub(super) fn select(&mut self, test: Value, yes: Value, no: Value) -> Value {
        let [yes, no] = [yes, no].map(|value| self.code.halves(value));
        let chosen = self.wide().select(test, yes, no);
        self.code.pair(chosen)
    }

    /// Each of a scalar's halves, changed alike. A scalar of 32 bits or fewer has one.
    pub(super) fn on_halves(
        &mut self,
        scalar: Scalar,
        value: Value,
        mut change: impl FnMut(&mut Self, Value) -> Value,
    ) -> Value {
        let [low, high] = self.code.halves(value);
        let halves = [change(self, low), if scalar.is_wide() { change(self, high) } else { ZERO }];
        self.code.pair(halves)
    }

    /// The words of a value, as registers hold them.
    pub(super) fn words_of(&self, value: &Typed) -> Vec<Value> {
        let of_scalar = |(&part, scalar): (&Value, Scalar)| {
            self.code.halves(part).into_iter().take(1 + usize::from(scalar.is_wide()))
        };
        value.parts.iter().zip(value.ty.kinds()).flat_map(of_scalar).collect()
    }

    /// Brings a result in 32 bits back into the range of a 16-bit type.
    pub(super) fn narrowed(&mut self, value: Value, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Uint16 => self.alu(Alu::And, &[value, Value::Constant(0xffff)]),
            Scalar::Int16 => self.alu(Alu::ExtractSigned, &[Value::Constant(16), ZERO, value]),
            Scalar::Float16 => self.alu(Alu::Wide(Wide::RoundToHalf), &[value]),
            _ => value,
        }
    }

    /// A 16-bit scalar, from the low half of a word.
    pub(super) fn unpack_16(&mut self, bits: Value, scalar: Scalar) -> Value {
        if scalar.is_float() { self.alu(Alu::HalfToFloat, &[bits]) } else { self.narrowed(bits, scalar) }
    }

    /// Its bits, with zeros above them.
    pub(super) fn pack_16(&mut self, value: Value, scalar: Scalar) -> Value {
        if scalar.is_float() { self.alu(Alu::FloatToHalf, &[value]) } else { self.narrowed(value, Scalar::Uint16) }
    }

    /// Gives a literal the type that it has where nothing asks for another.
    pub(super) fn settled(&mut self, value: Typed) -> Result<Typed> {
        let all_fit = |range: std::ops::RangeInclusive<i64>| {
            value.parts.iter().all(|&part| self.code.bits(part).is_none_or(|bits| range.contains(&(bits as i64))))
        };
        let scalar = match value.ty.as_numeric().map(|numeric| numeric.scalar) {
            Some(Scalar::LiteralFloat) => Scalar::Float,
            Some(Scalar::LiteralInt) if all_fit(i32::MIN.into()..=i32::MAX.into()) => Scalar::Int,
            Some(Scalar::LiteralInt) if all_fit(0..=u32::MAX.into()) => Scalar::Uint,
            Some(Scalar::LiteralInt) => self.needs_model_6("a 64-bit integer").map(|()| Scalar::Int64)?,
            _ => return Ok(value),
        };
        self.as_kind(value, scalar)
    }

    /// A float's `bits` are a double's. Only DXC keeps integer literals apart from `int` and `uint`.
    pub(super) fn literal(&mut self, scalar: Scalar, bits: u64) -> Result<Typed> {
        let value = self.code.wide_constant(bits);
        let scalar = if scalar == Scalar::Half && self.has_16_bit_types { Scalar::Float16 } else { scalar };
        let value = if scalar.is_float() { self.convert_scalar(value, Scalar::Double, scalar) } else { value };
        match scalar {
            Scalar::LiteralInt | Scalar::Int64 | Scalar::Uint64 if !self.is_model_6() => {
                self.settled(Typed::one(Type::scalar(Scalar::LiteralInt), value))
            }
            _ => Ok(Typed::one(Type::scalar(scalar), value)),
        }
    }

    pub(super) fn convert_scalar(&mut self, value: Value, from: Scalar, to: Scalar) -> Value {
        if let Some(&[test, yes, no]) =
            from.is_literal().then(|| self.chosen_literals.get(&value)).flatten().filter(|_| from != to)
        {
            let [yes, no] = [yes, no].map(|literal| self.convert_scalar(literal, from, to));
            return self.select(test, yes, no);
        }
        match (from, to) {
            _ if from == to => value,
            (_, Scalar::Bool) => self.operate(from, by_kind(from, [Alu::Ne, Alu::INe, Alu::INe]), &[value, ZERO]),
            (Scalar::Bool, _) => {
                let one = self.convert_scalar(ONE, Scalar::Uint, to);
                self.on_halves(
                    to,
                    one,
                    |this, half| if half == ZERO { ZERO } else { this.alu(Alu::And, &[value, half]) },
                )
            }
            _ if from.number_type() == to.number_type() => value,
            _ if to.is_wide() => self.widen(value, from, to),
            _ => {
                let word =
                    if from.is_wide() { self.shorten(value, from, to) } else { self.convert_word(value, from, to) };
                self.narrowed(word, to)
            }
        }
    }

    fn convert_word(&mut self, value: Value, from: Scalar, to: Scalar) -> Value {
        match (from.is_float(), to.is_float()) {
            (false, true) => self.alu(if from.is_unsigned() { Alu::UintToFloat } else { Alu::IntToFloat }, &[value]),
            (true, false) => self.alu(if to.is_unsigned() { Alu::FloatToUint } else { Alu::FloatToInt }, &[value]),
            _ => value,
        }
    }

    /// From 64 bits to 32.
    fn shorten(&mut self, value: Value, from: Scalar, to: Scalar) -> Value {
        let op = match (from.is_float(), to.is_float()) {
            (false, false) => return self.code.halves(value)[0],
            (false, true) if from.is_unsigned() => Wide::UintToFloat,
            (false, true) => Wide::IntToFloat,
            (true, true) => Wide::DoubleToFloat,
            (true, false) => {
                let (least, most) =
                    if to.is_unsigned() { (0.0, u32::MAX.into()) } else { (i32::MIN.into(), i32::MAX.into()) };
                let [least, most] = [least, most].map(|limit: f64| self.code.wide_constant(limit.to_bits()));
                let lowered = self.operate(from, Alu::Min, &[value, most]);
                let clamped = self.operate(from, Alu::Max, &[lowered, least]);
                return self.alu(Alu::Wide(Wide::DoubleToIntLow), &self.code.halves(clamped));
            }
        };
        self.alu(Alu::Wide(op), &self.code.halves(value))
    }

    /// To 64 bits, from any size.
    fn widen(&mut self, value: Value, from: Scalar, to: Scalar) -> Value {
        let halves = match from {
            _ if from.is_wide() || from.is_unsigned() => self.code.halves(value),
            _ if from.is_float() => {
                self.wide().both_halves([Wide::FloatToDoubleLow, Wide::FloatToDoubleHigh], &[value])
            }
            _ => [value, self.alu(Alu::ShrSigned, &[value, Value::Constant(31)])],
        };
        let ops = match (from.is_float(), to.is_float()) {
            (false, true) if from.is_unsigned() => [Wide::UintToDoubleLow, Wide::UintToDoubleHigh],
            (false, true) => [Wide::IntToDoubleLow, Wide::IntToDoubleHigh],
            (true, false) if to.is_unsigned() => [Wide::DoubleToUintLow, Wide::DoubleToUintHigh],
            (true, false) => [Wide::DoubleToIntLow, Wide::DoubleToIntHigh],
            _ => return self.code.pair(halves),
        };
        let converted = self.wide().both_halves(ops, &halves);
        self.code.pair(converted)
    }
}
