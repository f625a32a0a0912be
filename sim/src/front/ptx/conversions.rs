//! Moves, conversions, comparisons and selections.

use super::lowerer::Lowerer;
use super::syntax::{Instruction, Operand, Type};
use crate::error::Result;
use crate::ir::build::{BOOL, FLOAT, Function, Scalar};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, Rounding, Wide};

/// Each has a bit for equal, greater, less and unordered, as its position.
const RELATIONS: [&str; 15] =
    ["", "eq", "gt", "ge", "lt", "le", "ne", "num", "nan", "equ", "gtu", "geu", "ltu", "leu", "neu"];
const UNSIGNED_RELATIONS: [&str; 4] = ["hi", "hs", "lo", "ls"];

impl Lowerer<'_> {
    /// Either side may be a list of the parts of the other.
    pub fn move_bits(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let ty = instruction.ty()?;
        let part_of = |operand: &Operand<'_>| match operand.items().len() as u32 {
            1 => Ok(ty),
            count @ (2 | 4) if ty.scalar.bits() >= 8 * count && !ty.scalar.is_float() => {
                Ok(Type::bits(ty.scalar.bits() / count))
            }
            _ => Err(instruction.refusal()),
        };
        let (to, from) = (part_of(instruction.at(0))?, part_of(instruction.at(1))?);
        let mut values: Vec<Value> =
            instruction.at(1).items().iter().map(|part| self.read(part, from)).collect::<Result<_>>()?;
        if from != to {
            values = self.builder.recast(&values, from.scalar, to.scalar);
        }
        instruction.at(0).items().iter().zip(values).try_for_each(|(target, value)| self.write(target, to, value))
    }

    pub fn convert(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (to, from) = (instruction.ty()?, instruction.ty()?);
        let ([mut value], saturates, builder) =
            (self.sources(instruction, [from])?, instruction.has("sat"), &mut self.builder);
        if from.scalar.is_float()
            && let Some(rounding) = instruction.rounding("i")
        {
            value = builder.round(from.scalar, rounding, value);
        }
        let is_signed = if from.scalar.is_float() { to.is_signed } else { from.is_signed };
        value = match (from.scalar, to.scalar) {
            (Scalar::Int(_), Scalar::Int(_)) if saturates => {
                builder.saturate(value, (from.scalar, is_signed), (to.scalar, to.is_signed))
            }
            // An integer's nearest float and what that lacks are added up again, and so rounded as asked.
            (Scalar::Int(32), FLOAT)
                if let Some(rounding) = instruction.rounding("").filter(|&rounding| rounding != Rounding::Nearest) =>
            {
                let parts = [0xffff_0000, 0xffff].map(|mask| builder.alu_with(Alu::And, value, mask));
                let [high, low] = parts.map(|part| builder.convert(part, from.scalar, FLOAT, is_signed));
                builder.alu(Alu::Wide(Wide::Fma), &[high, Value::float(1.0), low, Value::Constant(rounding as u32)])
            }
            _ => builder.convert(value, from.scalar, to.scalar, is_signed),
        };
        if saturates && to.scalar.is_float() {
            value = builder.operate(to.scalar, Alu::Saturate, &[value]);
        }
        self.write(instruction.at(0), to, value)
    }

    pub fn compare(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let ty = instruction.ty()?;
        let (value, result) = match instruction.name {
            "selp" => (
                self.sources(instruction, [ty, ty, Type::TRUTH])
                    .map(|[yes, no, test]| self.builder.select(test, yes, no))?,
                ty,
            ),
            "slct" => {
                let tested = instruction.ty()?;
                let [yes, no, value] = self.sources(instruction, [ty, ty, tested])?;
                let test = self.builder.operate(
                    tested.scalar,
                    if tested.scalar.is_float() { Alu::Ge } else { Alu::IGe },
                    &[value, ZERO],
                );
                (self.builder.select(test, yes, no), ty)
            }
            "testp" => {
                let choice = instruction
                    .choice(&["finite", "infinite", "notanumber", "normal", "number"])
                    .ok_or_else(|| instruction.refusal())?;
                let function =
                    [Function::IsFinite, Function::IsInfinite, Function::IsNan, Function::IsNormal, Function::IsNan]
                        [choice];
                let holds =
                    self.sources(instruction, [ty]).map(|[value]| self.builder.function(ty.scalar, function, value))?;
                (if choice == 4 { self.builder.not(holds) } else { holds }, Type::TRUTH)
            }
            "set" => {
                let [holds, _] = self.relation(instruction, instruction.ty()?)?;
                (self.builder.convert(holds, BOOL, ty.scalar, !ty.scalar.is_float()), ty)
            }
            _ => {
                let truths = self.relation(instruction, ty)?;
                return instruction
                    .at(0)
                    .items()
                    .iter()
                    .zip(truths)
                    .try_for_each(|(target, truth)| self.write(target, Type::TRUTH, truth));
            }
        };
        self.write(instruction.at(0), result, value)
    }

    /// A comparison and its opposite, each combined with a third operand if there is one.
    fn relation(&mut self, instruction: &Instruction<'_>, ty: Type) -> Result<[Value; 2]> {
        let relation = instruction.choice(&RELATIONS).or_else(|| Some(instruction.choice(&UNSIGNED_RELATIONS)? + 2));
        let (relation, [a, b]) =
            (relation.ok_or_else(|| instruction.refusal())? as u32, self.sources(instruction, [ty; 2])?);
        let holds = match ty.scalar {
            Scalar::Float(_) => self.builder.compare_floats(ty.scalar, relation, a, b),
            _ => self.builder.compare_integers(ty.scalar, relation, ty.is_signed, a, b),
        };
        let truths = [holds, self.builder.not(holds)];
        let Some(choice) = instruction.choice(&["and", "or", "xor"]) else { return Ok(truths) };
        let other = self.read(instruction.at(3), Type::TRUTH)?;
        Ok(truths.map(|truth| self.builder.alu([Alu::And, Alu::Or, Alu::Xor][choice], &[truth, other])))
    }
}
