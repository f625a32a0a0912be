//! The unary and binary operators.

use super::convert::common;
use super::scalars::by_kind;
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Scalar, Unary};
use crate::front::hlsl::types::Type;
use crate::ir::{Value, ZERO};
use crate::sm5::Alu;

fn needs_integers(ty: &Type) -> Result<()> {
    match ty.number()?.scalar.is_float() {
        true => {
            Err(Error::new(format!("this operator takes integers, not {ty}"))
                .help("cast it, or take its bits with asuint"))
        }
        false => Ok(()),
    }
}

impl Lowerer<'_> {
    pub(super) fn unary(&mut self, op: Unary, value: Typed) -> Result<Typed> {
        if op == Unary::Not {
            let truth = self.as_kind(value, Scalar::Bool)?;
            return Ok(Typed { parts: self.each(Alu::IEq, &[&truth.parts, &[ZERO]]), ..truth });
        }
        let (numeric, [parts]) = self.unify([value], Scalar::Int)?;
        let ty = Type::Numeric(numeric);
        let parts = match op {
            Unary::Negate => {
                self.on_each(numeric.scalar, by_kind(numeric.scalar, [Alu::Neg, Alu::INeg, Alu::INeg]), &[&parts])
            }
            Unary::Complement => needs_integers(&ty).map(|()| self.on_each(numeric.scalar, Alu::Not, &[&parts]))?,
            _ => parts,
        };
        Ok(Typed { ty, parts })
    }

    pub(super) fn binary(&mut self, op: Binary, mut left: Typed, mut right: Typed) -> Result<Typed> {
        use Binary::*;
        let mut least = Scalar::Int;
        match op {
            And | Or => {
                (left, right, least) =
                    (self.as_kind(left, Scalar::Bool)?, self.as_kind(right, Scalar::Bool)?, Scalar::Bool)
            }
            BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => {
                needs_integers(&left.ty).and(needs_integers(&right.ty))?
            }
            _ => {}
        }
        if matches!(op, ShiftLeft | ShiftRight) {
            return self.shift(op == ShiftLeft, left, right);
        }
        // Only the compiler computes with literal floats.
        if [&left, &right].iter().all(|value| value.ty.is_literal()) {
            for value in [&mut left, &mut right] {
                if value.ty.number()?.scalar.is_float()
                    && value.parts.iter().any(|&part| self.code.bits(part).is_none())
                {
                    *value = self.settled(value.clone())?;
                }
            }
        }
        let (numeric, [a, b]) = self.unify([left, right], least)?;
        let mut apply = |ops: [Alu; 3], a: &[Value], b: &[Value]| {
            self.on_each(numeric.scalar, by_kind(numeric.scalar, ops), &[a, b])
        };
        let (less, at_least) = ([Alu::Lt, Alu::ILt, Alu::ULt], [Alu::Ge, Alu::IGe, Alu::UGe]);
        let parts = match op {
            Add => apply([Alu::Add, Alu::IAdd, Alu::IAdd], &a, &b),
            Subtract => {
                let negated = apply([Alu::Neg, Alu::INeg, Alu::INeg], &b, &[ZERO]);
                apply([Alu::Add, Alu::IAdd, Alu::IAdd], &a, &negated)
            }
            Multiply => apply([Alu::Mul, Alu::IMul, Alu::IMul], &a, &b),
            ShiftLeft | ShiftRight => unreachable!("shifts are done above"),
            BitAnd | And => apply([Alu::And; 3], &a, &b),
            BitOr | Or => apply([Alu::Or; 3], &a, &b),
            BitXor => apply([Alu::Xor; 3], &a, &b),
            Less => apply(less, &a, &b),
            Greater => apply(less, &b, &a),
            GreaterOrEqual => apply(at_least, &a, &b),
            LessOrEqual => apply(at_least, &b, &a),
            Equal => apply([Alu::Eq, Alu::IEq, Alu::IEq], &a, &b),
            NotEqual => apply([Alu::Ne, Alu::INe, Alu::INe], &a, &b),
            Divide | Remainder => self.divide(numeric.scalar, op == Divide, &a, &b),
        };
        let compares = matches!(op, Less | Greater | GreaterOrEqual | LessOrEqual | Equal | NotEqual);
        Ok(Typed { ty: Type::numeric(if compares { Scalar::Bool } else { numeric.scalar }, numeric.shape), parts })
    }

    /// A shift has the type of what is shifted, unless that is a literal.
    fn shift(&mut self, is_left: bool, left: Typed, count: Typed) -> Result<Typed> {
        let (first, second) = (left.ty.number()?, count.ty.number()?);
        let scalar = match first.scalar {
            Scalar::LiteralInt if !second.scalar.is_literal() => second.scalar.max(Scalar::Int),
            Scalar::Bool => Scalar::Int,
            scalar => scalar,
        };
        let shape = common(first, second)?.shape;
        let (value, mut count) = (
            self.cast(left, &Type::numeric(scalar, shape))?,
            self.cast(count, &Type::numeric(Scalar::Uint, shape))?.parts,
        );
        if scalar.bytes() == 2 {
            count = self.each(Alu::And, &[&count, &[Value::Constant(15)]]);
        }
        let op = if is_left { Alu::Shl } else { by_kind(scalar, [Alu::Shr, Alu::ShrSigned, Alu::Shr]) };
        Ok(Typed { parts: self.on_each(scalar, op, &[&value.parts, &count]), ty: value.ty })
    }

    /// The quotient, or else the remainder. Shader Model 5 divides only unsigned integers and floats.
    fn divide(&mut self, scalar: Scalar, quotient: bool, a: &[Value], b: &[Value]) -> Vec<Value> {
        let unsigned = if quotient { Alu::UDiv } else { Alu::URem };
        match scalar {
            _ if scalar.is_unsigned() => self.on_each(scalar, unsigned, &[a, b]),
            _ if scalar.is_float() && quotient => self.on_each(scalar, Alu::Div, &[a, b]),
            _ if scalar.is_float() => {
                let [a, b] = [a, b].map(|parts| {
                    parts.iter().map(|&part| self.convert_scalar(part, scalar, Scalar::Float)).collect::<Vec<_>>()
                });
                self.float_remainder(&a, &b)
                    .into_iter()
                    .map(|part| self.convert_scalar(part, Scalar::Float, scalar))
                    .collect()
            }
            _ => {
                let signed = if scalar.is_wide() { scalar } else { Scalar::Int };
                let sizes = [a, b].map(|parts| self.integer_size(signed, parts));
                let size = self.on_each(signed, unsigned, &[&sizes[0], &sizes[1]]);
                let sign = if quotient { self.on_each(signed, Alu::Xor, &[a, b]) } else { a.to_vec() };
                let (is_negative, negated) =
                    (self.on_each(signed, Alu::ILt, &[&sign, &[ZERO]]), self.on_each(signed, Alu::INeg, &[&size]));
                let results: Vec<_> =
                    (0..size.len()).map(|at| self.select(is_negative[at], negated[at], size[at])).collect();
                results.into_iter().map(|result| self.narrowed(result, scalar)).collect()
            }
        }
    }

    pub(super) fn integer_size(&mut self, scalar: Scalar, parts: &[Value]) -> Vec<Value> {
        let negated = self.on_each(scalar, Alu::INeg, &[parts]);
        self.on_each(scalar, Alu::IMax, &[parts, &negated])
    }

    /// From the fraction of the quotient, as Direct3D's compilers have it; exact only for constants.
    fn float_remainder(&mut self, a: &[Value], b: &[Value]) -> Vec<Value> {
        let exact = |(a, b): (&Value, &Value)| {
            Some(Value::float(f32::from_bits(a.constant()?) % f32::from_bits(b.constant()?)))
        };
        if let Some(parts) = a.iter().zip(b).map(exact).collect() {
            return parts;
        }
        let quotient = self.each(Alu::Div, &[a, b]);
        let whole = self.each(Alu::Trunc, &[&quotient]);
        let negated = self.each(Alu::Neg, &[&whole]);
        let fraction = self.each(Alu::Add, &[&quotient, &negated]);
        self.each(Alu::Mul, &[&fraction, b])
    }

    /// `test ? yes : no`, with all three already evaluated.
    pub(super) fn choose(&mut self, test: Typed, yes: Typed, no: Typed) -> Result<Typed> {
        let test = self.as_kind(test, Scalar::Bool)?;
        let (ty, [test, yes, no]) = if yes.ty.as_numeric().is_some() {
            let (kind, [yes, no]) = self.unify([yes, no], Scalar::Bool)?;
            let shape = common(kind, test.ty.number()?)?.shape;
            let ty = Type::numeric(kind.scalar, shape);
            let [yes, no] = [yes, no].map(|parts| self.cast(Typed { ty: Type::Numeric(kind), parts }, &ty));
            (ty, [self.cast(test, &Type::numeric(Scalar::Bool, shape))?.parts, yes?.parts, no?.parts])
        } else {
            let no = self.convert(no, &yes.ty)?;
            (yes.ty, [vec![test.parts[0]; yes.parts.len()], yes.parts, no.parts])
        };
        let is_literal = ty.is_literal();
        let pick = |((test, yes), no): ((Value, Value), Value)| {
            let chosen = self.select(test, yes, no);
            if is_literal && chosen != yes && chosen != no && self.code.bits(chosen).is_none() {
                self.chosen_literals.insert(chosen, [test, yes, no]);
            }
            chosen
        };
        Ok(Typed { ty, parts: test.into_iter().zip(yes).zip(no).map(pick).collect() })
    }
}
