//! Arithmetic on integers and floats.

use super::lowerer::Lowerer;
use super::syntax::{Instruction, Type};
use crate::error::Result;
use crate::ir::build::{BOOL, Function, Scalar, U32};
use crate::ir::{ONE, Value, ZERO};
use crate::sm5::Alu::{self, *};
use crate::sm5::Rounding;

impl Lowerer<'_> {
    pub fn arithmetic(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let ty = instruction.ty()?;
        let (value, ty) = if ty.scalar.is_float() {
            (self.on_floats(instruction, ty)?, ty)
        } else {
            self.on_integers(instruction, ty)?
        };
        self.write(instruction.at(0), ty, value)
    }

    fn plain(&mut self, instruction: &Instruction<'_>, ty: Type, op: Alu) -> Result<Value> {
        let values: Vec<Value> =
            instruction.operands.iter().skip(1).take(4).map(|operand| self.read(operand, ty)).collect::<Result<_>>()?;
        let (first, rest) = values.split_first().ok_or_else(|| instruction.refusal())?;
        let fold = |so_far, &next| self.builder.operate(ty.scalar, op, &[so_far, next]);
        Ok(if rest.is_empty() { self.builder.operate(ty.scalar, op, &values) } else { rest.iter().fold(*first, fold) })
    }

    fn on_floats(&mut self, instruction: &Instruction<'_>, ty: Type) -> Result<Value> {
        let ops = [
            ("add", Add),
            ("mul", Mul),
            ("div", Div),
            ("min", Min),
            ("max", Max),
            ("abs", Abs),
            ("neg", Neg),
            ("rcp", Rcp),
            ("sqrt", Sqrt),
            ("rsqrt", Rsq),
            ("sin", Sin),
            ("cos", Cos),
            ("lg2", Log),
            ("ex2", Exp),
        ];
        let (name, scalar) = (instruction.name, ty.scalar);
        // Only sums and products of 32-bit floats are rounded in a direction.
        let is_exact = scalar == Scalar::Float(32) && ["add", "sub", "mul", "fma", "mad"].contains(&name);
        let rounding = is_exact.then(|| instruction.rounding("")).flatten().unwrap_or(Rounding::Nearest);
        let value = match name {
            "fma" | "mad" => self
                .sources(instruction, [ty; 3])
                .map(|operands| self.builder.multiply_add(scalar, rounding, operands))?,
            _ if rounding != Rounding::Nearest => {
                let ([a, b], factor) =
                    (self.sources(instruction, [ty; 2])?, Value::float(if name == "sub" { -1.0 } else { 1.0 }));
                self.builder.multiply_add(
                    scalar,
                    rounding,
                    if name == "mul" { [a, b, Value::float(-0.0)] } else { [b, factor, a] },
                )
            }
            "sub" => self.sources(instruction, [ty; 2]).map(|[a, b]| self.builder.subtract(scalar, a, b))?,
            "tanh" => self.sources(instruction, [ty]).map(|[a]| self.builder.function(scalar, Function::TANH, a))?,
            "copysign" => {
                let (bits, top) = (Type::bits(scalar.bits()), Value::Constant(scalar.bits() - 1));
                let [sign, size] = self.sources(instruction, [bits; 2])?;
                let sign = self.builder.operate(bits.scalar, Shr, &[sign, top]);
                let joined = self.builder.insert(bits.scalar, size, sign, [top, ONE]);
                self.builder.with_bits(scalar, joined)
            }
            _ if let Some(&(_, op)) = ops.iter().find(|op| op.0 == name) => self.plain(instruction, ty, op)?,
            _ => return Err(instruction.refusal()),
        };
        Ok(if instruction.has("sat") { self.builder.operate(scalar, Saturate, &[value]) } else { value })
    }

    /// With the type of the result.
    fn on_integers(&mut self, instruction: &Instruction<'_>, ty: Type) -> Result<(Value, Type)> {
        let (scalar, pick) = (ty.scalar, |signed, unsigned| if ty.is_signed { signed } else { unsigned });
        let value = match instruction.name {
            "and" => self.plain(instruction, ty, And)?,
            "or" => self.plain(instruction, ty, Or)?,
            "xor" => self.plain(instruction, ty, Xor)?,
            "not" => self.plain(instruction, ty, Not)?,
            _ if scalar == BOOL => return Err(instruction.refusal()),
            "neg" => self.plain(instruction, ty, INeg)?,
            "min" => self.plain(instruction, ty, pick(IMin, UMin))?,
            "max" => self.plain(instruction, ty, pick(IMax, UMax))?,
            "abs" => self.sources(instruction, [ty]).map(|[a]| self.builder.magnitude(scalar, a))?,
            "add" | "addc" | "sub" | "subc" => {
                self.sources(instruction, [ty; 2]).map(|[a, b]| self.sum(instruction, scalar, a, b))?
            }
            "div" | "rem" => {
                let ([a, b], op) =
                    (self.sources(instruction, [ty; 2])?, if instruction.name == "div" { UDiv } else { URem });
                if ty.is_signed {
                    self.builder.divide_signed(scalar, op, a, b)
                } else {
                    self.builder.operate(scalar, op, &[a, b])
                }
            }
            "sad" => {
                let [a, b, sum] = self.sources(instruction, [ty; 3])?;
                let [most, least] =
                    [pick(IMax, UMax), pick(IMin, UMin)].map(|op| self.builder.operate(scalar, op, &[a, b]));
                let apart = self.builder.subtract(scalar, most, least);
                self.builder.operate(scalar, IAdd, &[apart, sum])
            }
            "mul" | "mad" | "madc" | "mul24" | "mad24" => return self.product(instruction, ty),
            _ => return Err(instruction.refusal()),
        };
        Ok((value, ty))
    }

    fn product(&mut self, instruction: &Instruction<'_>, mut ty: Type) -> Result<(Value, Type)> {
        let ([mut a, mut b], narrow, is_24) =
            (self.sources(instruction, [ty; 2])?, ty.scalar, instruction.name.ends_with("24"));
        if is_24 {
            [a, b] =
                [a, b].map(|factor| self.builder.extract(narrow, ty.is_signed, factor, [ZERO, Value::Constant(24)]));
        }
        let product = match instruction.choice(&["lo", "hi", "wide"]) {
            Some(0) => self.builder.operate(narrow, IMul, &[a, b]),
            Some(1) if !is_24 => self.builder.multiply_high(narrow, ty.is_signed, a, b),
            Some(2) if narrow.bits() <= 32 => {
                ty.scalar = Scalar::Int(2 * narrow.bits());
                let halves = [
                    self.builder.operate(narrow, IMul, &[a, b]),
                    self.builder.multiply_high(narrow, ty.is_signed, a, b),
                ];
                self.builder.recast(&halves, narrow, ty.scalar)[0]
            }
            _ => return Err(instruction.refusal()),
        };
        if instruction.name.starts_with("mul") {
            return Ok((product, ty));
        }
        let addend = self.read(instruction.at(3), ty)?;
        Ok((self.sum(instruction, ty.scalar, product, addend), ty))
    }

    /// A sum or a difference, which takes in the carry if its name ends in `c`, and sets it with `.cc`.
    fn sum(&mut self, instruction: &Instruction<'_>, ty: Scalar, a: Value, b: Value) -> Value {
        let (builder, carry, subtracts) = (&mut self.builder, self.frame.carry, instruction.name.starts_with("sub"));
        let carried = carry.filter(|_| instruction.name.ends_with('c')).map(|carry| builder.get(carry));
        let (mut total, mut overflows) = (a, Vec::new());
        for term in [b].into_iter().chain(carried) {
            let next =
                if subtracts { builder.subtract(ty, total, term) } else { builder.operate(ty, IAdd, &[total, term]) };
            overflows.push(if subtracts { [total, term] } else { [next, total] });
            total = next;
        }
        if let Some(carry) = carry.filter(|_| instruction.has("cc")) {
            let overflows: Vec<Value> = overflows.iter().map(|less| builder.operate(ty, ULt, less)).collect();
            let overflows = builder.combine(Or, &overflows);
            let bit = builder.convert(overflows, BOOL, U32, false);
            builder.set(carry, bit);
        }
        total
    }
}
