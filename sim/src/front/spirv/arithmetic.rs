//! The instructions that only compute.

use spirv::Op;

use super::lowerer::Lowerer;
use super::module::Instruction;
use crate::error::Result;
use crate::ir::build::{Builder, Function, Scalar, U32};
use crate::ir::{Argument, ONE, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode};

/// Those that are one operation, on the type of their first operand.
fn plain(op: Op) -> Option<Alu> {
    Some(match op {
        Op::SNegate => Alu::INeg,
        Op::FNegate => Alu::Neg,
        Op::IAdd => Alu::IAdd,
        Op::FAdd => Alu::Add,
        Op::IMul => Alu::IMul,
        Op::FMul | Op::VectorTimesScalar | Op::MatrixTimesScalar => Alu::Mul,
        Op::UDiv => Alu::UDiv,
        Op::FDiv => Alu::Div,
        Op::UMod => Alu::URem,
        Op::ShiftRightLogical => Alu::Shr,
        Op::ShiftRightArithmetic => Alu::ShrSigned,
        Op::ShiftLeftLogical => Alu::Shl,
        Op::BitwiseOr | Op::LogicalOr => Alu::Or,
        Op::BitwiseXor => Alu::Xor,
        Op::BitwiseAnd | Op::LogicalAnd => Alu::And,
        Op::Not => Alu::Not,
        Op::LogicalEqual => Alu::IEq,
        Op::LogicalNotEqual => Alu::INe,
        _ => return None,
    })
}

/// For a comparison, a bit for each of equal, greater, less and unordered that makes it true. Its name spells them out.
fn relation(name: &str) -> Option<u32> {
    let relations = [
        ("Equal", 1),
        ("NotEqual", 6),
        ("GreaterThan", 2),
        ("GreaterThanEqual", 3),
        ("LessThan", 4),
        ("LessThanEqual", 5),
    ];
    let kinds = [("FUnord", 8), ("FOrd", 0), ("I", 0), ("U", 0), ("S", 0)];
    let (rest, unordered) = kinds.into_iter().find_map(|(prefix, bit)| Some((name.strip_prefix(prefix)?, bit)))?;
    relations.into_iter().find(|relation| relation.0 == rest).map(|relation| relation.1 | unordered)
}

impl Lowerer<'_> {
    pub fn compute(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let (op, ids, name) = (instruction.op, instruction.from(2), format!("{:?}", instruction.op));
        if op == Op::Select {
            return self.each(ids, |builder, [test, yes, no, _]| builder.select(test, yes, no));
        }
        let types = self
            .numbers(instruction.word(2))
            .and_then(|(from, parts)| Ok((from, self.ty(instruction.word(0))?.scalar().unwrap_or(from), parts)));
        let Ok((ty, to, parts)) = types else { return self.composite(instruction) };
        let mut each = |compute: &dyn Fn(&mut Builder, [Value; 4]) -> Value| self.each(ids, compute);
        match op {
            _ if let Some(alu) = plain(op) => {
                each(&|builder, operands| builder.operate(ty, alu, &operands[..ids.len().min(2)]))
            }
            _ if let Some(relation) = relation(&name) => each(&|builder, [a, b, ..]| match name.starts_with('F') {
                true => builder.compare_floats(ty, relation, a, b),
                false => builder.compare_integers(ty, relation, name.starts_with('S'), a, b),
            }),
            Op::ISub | Op::FSub => each(&|builder, [a, b, ..]| builder.subtract(ty, a, b)),
            Op::SDiv => each(&|builder, [a, b, ..]| builder.divide_signed(ty, Alu::UDiv, a, b)),
            Op::SRem => each(&|builder, [a, b, ..]| builder.divide_signed(ty, Alu::URem, a, b)),
            Op::SMod => each(&|builder, [a, b, ..]| modulo(builder, ty, a, b)),
            Op::FRem => each(&|builder, [a, b, ..]| builder.remainder(ty, Alu::Trunc, a, b)),
            Op::FMod => each(&|builder, [a, b, ..]| builder.remainder(ty, Alu::Floor, a, b)),
            Op::LogicalNot => each(&|builder, [a, ..]| builder.not(a)),
            Op::IsNan => each(&|builder, [a, ..]| builder.function(ty, Function::IsNan, a)),
            Op::IsInf => each(&|builder, [a, ..]| builder.function(ty, Function::IsInfinite, a)),
            Op::ConvertFToU | Op::ConvertUToF | Op::UConvert | Op::FConvert | Op::ConvertPtrToU | Op::ConvertUToPtr => {
                each(&|builder, [a, ..]| builder.convert(a, ty, to, false))
            }
            Op::ConvertFToS | Op::ConvertSToF | Op::SConvert => {
                each(&|builder, [a, ..]| builder.convert(a, ty, to, true))
            }
            Op::QuantizeToF16 => each(&|builder, [a, ..]| builder.narrowed(Scalar::Float(16), a)),
            Op::BitFieldInsert => {
                each(&|builder, [base, field, offset, count]| builder.insert(ty, base, field, [offset, count]))
            }
            Op::BitFieldSExtract | Op::BitFieldUExtract => each(&|builder, [value, offset, count, _]| {
                builder.extract(ty, op == Op::BitFieldSExtract, value, [offset, count])
            }),
            Op::BitReverse if ty.bits() >= 32 => each(&|builder, [a, ..]| builder.operate(ty, Alu::ReverseBits, &[a])),
            Op::BitCount => each(&|builder, [a, ..]| builder.count_bits(a)),
            Op::IAddCarry | Op::ISubBorrow | Op::UMulExtended | Op::SMulExtended => {
                let halves = [false, true]
                    .map(|is_high| each(&|builder, [a, b, ..]| extended(builder, op, ty, a, b)[usize::from(is_high)]));
                Ok(halves.into_iter().collect::<Result<Vec<_>>>()?.concat())
            }
            Op::DPdx | Op::DPdxFine | Op::DPdxCoarse | Op::DPdy | Op::DPdyFine | Op::DPdyCoarse => {
                each(&|builder, [a, ..]| derivative(builder, a, name.starts_with("DPdy"), name.ends_with("Fine")))
            }
            Op::Fwidth | Op::FwidthFine | Op::FwidthCoarse => each(&|builder, [a, ..]| {
                let slopes = [false, true].map(|vertical| derivative(builder, a, vertical, name.ends_with("Fine")));
                let sizes = slopes.map(|slope| builder.alu(Alu::Abs, &[slope]));
                builder.alu(Alu::Add, &sizes)
            }),
            Op::Any | Op::All => Ok(vec![self.builder.combine(if op == Op::Any { Alu::Or } else { Alu::And }, &parts)]),
            Op::Bitcast => Ok(self.builder.recast(&parts, ty, to)),
            Op::SDot | Op::UDot | Op::SUDot => {
                let mut factors = [Vec::new(), Vec::new()];
                for ((widened, at), is_signed) in factors.iter_mut().zip(2..).zip([op != Op::UDot, op == Op::SDot]) {
                    let (from, parts) = self.numbers(instruction.word(at))?;
                    let (from, parts) = if ids.len() > 2 {
                        (Scalar::Int(8), self.builder.recast(&parts, U32, Scalar::Int(8)))
                    } else {
                        (from, parts)
                    };
                    widened.extend(parts.into_iter().map(|part| self.builder.convert(part, from, to, is_signed)));
                }
                Ok(vec![self.builder.dot(to, &factors[0], &factors[1])])
            }
            _ => self.composite(instruction),
        }
    }
}

/// With the sign of the divisor.
fn modulo(builder: &mut Builder, ty: Scalar, a: Value, b: Value) -> Value {
    let left = builder.divide_signed(ty, Alu::URem, a, b);
    let signs = builder.operate(ty, Alu::Xor, &[left, b]);
    let tests = [builder.operate(ty, Alu::ILt, &[signs, ZERO]), builder.operate(ty, Alu::INe, &[left, ZERO])];
    let (is_wrong, moved) = (builder.alu(Alu::And, &tests), builder.operate(ty, Alu::IAdd, &[left, b]));
    builder.select(is_wrong, moved, left)
}

/// A result, and what it has no room for.
fn extended(builder: &mut Builder, op: Op, ty: Scalar, a: Value, b: Value) -> [Value; 2] {
    let (low, less) = match op {
        Op::IAddCarry => {
            let sum = builder.operate(ty, Alu::IAdd, &[a, b]);
            (sum, [sum, a])
        }
        Op::ISubBorrow => (builder.subtract(ty, a, b), [a, b]),
        _ => return [builder.operate(ty, Alu::IMul, &[a, b]), builder.multiply_high(ty, op == Op::SMulExtended, a, b)],
    };
    let overflows = builder.operate(ty, Alu::ULt, &less);
    [low, builder.alu(Alu::And, &[overflows, ONE])]
}

fn derivative(builder: &mut Builder, value: Value, vertical: bool, fine: bool) -> Value {
    builder.effect(Opcode::Derivative { vertical, fine }, Detail::None, vec![Argument::Values(vec![value])], 1)[0]
}
