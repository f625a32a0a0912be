//! The unary and binary operators.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Scalar, Unary};
use crate::front::hlsl::types::Type;
use crate::ir::{Value, ZERO};
use crate::sm5::Alu;

/// The operation for a kind of scalar, out of those for floats, signed integers and unsigned ones.
pub fn by_kind(scalar: Scalar, [float, signed, unsigned]: [Alu; 3]) -> Alu {
    match scalar {
        Scalar::Half | Scalar::Float => float,
        Scalar::Uint => unsigned,
        _ => signed,
    }
}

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
            Unary::Negate => self.each(by_kind(numeric.scalar, [Alu::Neg, Alu::INeg, Alu::INeg]), &[&parts]),
            Unary::Complement => needs_integers(&ty).map(|()| self.each(Alu::Not, &[&parts]))?,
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
        // A shift has the type of what is shifted.
        if matches!(op, ShiftLeft | ShiftRight) {
            right = self.as_kind(right, Scalar::Int)?;
        }
        let (numeric, [a, b]) = self.unify([left, right], least)?;
        let mut apply = |ops: [Alu; 3], a: &[Value], b: &[Value]| self.each(by_kind(numeric.scalar, ops), &[a, b]);
        let (less, at_least) = ([Alu::Lt, Alu::ILt, Alu::ULt], [Alu::Ge, Alu::IGe, Alu::UGe]);
        let parts = match op {
            Add => apply([Alu::Add, Alu::IAdd, Alu::IAdd], &a, &b),
            Subtract => {
                let negated = apply([Alu::Neg, Alu::INeg, Alu::INeg], &b, &[ZERO]);
                apply([Alu::Add, Alu::IAdd, Alu::IAdd], &a, &negated)
            }
            Multiply => apply([Alu::Mul, Alu::IMul, Alu::IMul], &a, &b),
            ShiftLeft => apply([Alu::Shl; 3], &a, &b),
            ShiftRight => apply([Alu::Shr, Alu::ShrSigned, Alu::Shr], &a, &b),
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

    /// The quotient, or else the remainder. Shader Model 5 divides only unsigned integers and floats.
    fn divide(&mut self, scalar: Scalar, quotient: bool, a: &[Value], b: &[Value]) -> Vec<Value> {
        let unsigned = if quotient { Alu::UDiv } else { Alu::URem };
        match scalar {
            Scalar::Uint => self.each(unsigned, &[a, b]),
            Scalar::Half | Scalar::Float if quotient => self.each(Alu::Div, &[a, b]),
            Scalar::Half | Scalar::Float => self.float_remainder(a, b),
            _ => {
                let sizes = [a, b].map(|parts| self.integer_size(parts));
                let size = self.each(unsigned, &[&sizes[0], &sizes[1]]);
                let sign = if quotient { self.each(Alu::Xor, &[a, b]) } else { a.to_vec() };
                let (is_negative, negated) = (self.each(Alu::ILt, &[&sign, &[ZERO]]), self.each(Alu::INeg, &[&size]));
                self.each(Alu::Movc, &[&is_negative, &negated, &size])
            }
        }
    }

    pub(super) fn integer_size(&mut self, parts: &[Value]) -> Vec<Value> {
        let negated = self.each(Alu::INeg, &[parts]);
        self.each(Alu::IMax, &[parts, &negated])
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
            let shape = super::convert::common(kind, test.ty.number()?)?.shape;
            let ty = Type::numeric(kind.scalar, shape);
            let [yes, no] = [yes, no].map(|parts| self.cast(Typed { ty: Type::Numeric(kind), parts }, &ty));
            (ty, [self.cast(test, &Type::numeric(Scalar::Bool, shape))?.parts, yes?.parts, no?.parts])
        } else {
            let no = self.convert(no, &yes.ty)?;
            (yes.ty, [vec![test.parts[0]; yes.parts.len()], yes.parts, no.parts])
        };
        let pick = |((test, yes), no): ((Value, Value), Value)| match test {
            Value::Constant(test) => {
                if test != 0 {
                    yes
                } else {
                    no
                }
            }
            _ => self.alu(Alu::Movc, &[test, yes, no]),
        };
        Ok(Typed { ty, parts: test.into_iter().zip(yes).zip(no).map(pick).collect() })
    }
}
