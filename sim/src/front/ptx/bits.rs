//! Shifts, and the instructions on bits and bytes.

use super::lowerer::Lowerer;
use super::syntax::{Instruction, Type};
use crate::error::Result;
use crate::ir::build::{BOOL, Builder, U32, U64};
use crate::ir::{ONE, TRUE, Value, ZERO};
use crate::sm5::Alu::*;

const WORD: Type = Type::WORD;

impl Lowerer<'_> {
    pub fn bits(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (ty, name) = (instruction.ty()?, instruction.name);
        let (scalar, top) = (ty.scalar, ty.scalar.bits() - 1);
        let fields = |builder: &mut Builder, fields: [Value; 2]| fields.map(|field| builder.alu_with(And, field, 255));
        let (value, result) = match name {
            "shl" | "shr" => (
                self.sources(instruction, [ty, WORD])
                    .map(|[value, count]| shift(&mut self.builder, name == "shl", ty, value, count))?,
                ty,
            ),
            "shf" => (self.funnel(instruction)?, WORD),
            "popc" => (self.sources(instruction, [ty]).map(|[value]| self.builder.count_bits(value))?, WORD),
            "clz" | "bfind" => {
                let ([value], builder) = (self.sources(instruction, [ty])?, &mut self.builder);
                let position = builder.highest_bit(scalar, ty.is_signed, value);
                let (from_top, is_none) =
                    (builder.subtract(U32, Value::Constant(top), position), builder.alu(IEq, &[position, TRUE]));
                let to_shift = builder.select(is_none, TRUE, from_top);
                (
                    if name == "clz" {
                        from_top
                    } else if instruction.has("shiftamt") {
                        to_shift
                    } else {
                        position
                    },
                    WORD,
                )
            }
            "brev" => (
                self.sources(instruction, [ty]).map(|[value]| self.builder.operate(scalar, ReverseBits, &[value]))?,
                ty,
            ),
            "cnot" => {
                let is_zero =
                    self.sources(instruction, [ty]).map(|[value]| self.builder.operate(scalar, IEq, &[value, ZERO]))?;
                (self.builder.convert(is_zero, BOOL, scalar, false), ty)
            }
            "bfe" => {
                let [value, offset, count] = self.sources(instruction, [ty, WORD, WORD])?;
                let [offset, count] = fields(&mut self.builder, [offset, count]);
                let moved = shift(&mut self.builder, false, ty, value, offset);
                (self.builder.extract(scalar, ty.is_signed, moved, [ZERO, count]), ty)
            }
            "bfi" => {
                let [field, base, offset, count] = self.sources(instruction, [ty, ty, WORD, WORD])?;
                let range = fields(&mut self.builder, [offset, count]);
                let (inserted, is_outside) =
                    (self.builder.insert(scalar, base, field, range), self.builder.alu_with(UGe, range[0], top + 1));
                (self.builder.select(is_outside, base, inserted), ty)
            }
            "bmsk" => {
                let most = if instruction.choice(&["wrap", "clamp"]) == Some(0) { 31 } else { u32::MAX };
                let [offset, count] =
                    self.sources(instruction, [WORD; 2])?.map(|field| self.builder.alu_with(And, field, most));
                let ones = self.builder.low_ones(U32, count);
                (shift(&mut self.builder, true, WORD, ones, offset), WORD)
            }
            "fns" => (self.sources(instruction, [WORD; 3]).map(|operands| nth_set(&mut self.builder, operands))?, WORD),
            "prmt" => {
                (self.sources(instruction, [WORD; 3]).map(|operands| permute(&mut self.builder, operands))?, WORD)
            }
            _ => match self.sources(instruction, [WORD; 4])? {
                [a, b, c, Value::Constant(table)] => (look_up(&mut self.builder, table, &[a, b, c]), WORD),
                _ => return Err(instruction.refusal()),
            },
        };
        self.write(instruction.at(0), result, value)
    }

    fn funnel(&mut self, instruction: &Instruction<'_>) -> Result<Value> {
        let ([low, high, count], builder) = (self.sources(instruction, [WORD; 3])?, &mut self.builder);
        let is_left = instruction.choice(&["l", "r"]) == Some(0);
        let (op, limit) = if instruction.choice(&["wrap", "clamp"]) == Some(0) { (And, 31) } else { (UMin, 32) };
        let operands = [builder.code.pair([low, high]), builder.alu_with(op, count, limit)];
        let moved = builder.operate(U64, if is_left { Shl } else { Shr }, &operands);
        Ok(builder.code.halves(moved)[usize::from(is_left)])
    }
}

/// A count past the width shifts every bit out.
fn shift(builder: &mut Builder, is_left: bool, Type { scalar, is_signed }: Type, value: Value, count: Value) -> Value {
    if is_signed && !is_left {
        let count = builder.alu_with(UMin, count, scalar.bits() - 1);
        return builder.operate(scalar, ShrSigned, &[value, count]);
    }
    let (moved, is_past) = (
        builder.operate(scalar, if is_left { Shl } else { Shr }, &[value, count]),
        builder.alu_with(UGe, count, scalar.bits()),
    );
    builder.select(is_past, ZERO, moved)
}

/// The position of the `nth` set bit from `base`, counted downwards if `nth` is negative. All ones if there is none.
fn nth_set(builder: &mut Builder, [mask, base, nth]: [Value; 3]) -> Value {
    let is_down = builder.alu(ILt, &[nth, ZERO]);
    let (reversed, mirror) = (builder.alu(ReverseBits, &[mask]), builder.alu_with(And, is_down, 31));
    let (mask, base) = (builder.select(is_down, reversed, mask), builder.alu(Xor, &[base, mirror]));
    // The 0th is the bit at `base` itself.
    let (moved, searched) = (builder.alu(Shr, &[mask, base]), builder.select(nth, TRUE, ONE));
    let (mask, nth) = (builder.alu(And, &[moved, searched]), builder.magnitude(U32, nth));
    let wanted = builder.alu_with(UMax, nth, 1);
    let distance = [16, 8, 4, 2, 1].into_iter().fold(ZERO, |distance, step| {
        let further = builder.alu_with(IAdd, distance, step);
        let passed = builder.alu(Extract, &[further, ZERO, mask]);
        let count = builder.count_bits(passed);
        let is_short = builder.alu(ULt, &[count, wanted]);
        builder.select(is_short, further, distance)
    });
    let (position, count) = (builder.alu(IAdd, &[base, distance]), builder.count_bits(mask));
    let (position, is_none) = (builder.alu(Xor, &[position, mirror]), builder.alu(ULt, &[count, wanted]));
    builder.alu(Or, &[position, is_none])
}

/// Each four bits of the selector pick one of eight bytes, or its sign.
fn permute(builder: &mut Builder, [low, high, selector]: [Value; 3]) -> Value {
    (0..4).fold(ZERO, |word, position| {
        let mut field = |width, offset| {
            builder.alu(Extract, &[Value::Constant(width), Value::Constant(4 * position + offset), selector])
        };
        let (byte, is_high, is_sign) = (field(2, 0), field(1, 2), field(1, 3));
        let (source, offset) = (builder.select(is_high, high, low), builder.alu_with(Shl, byte, 3));
        let byte = builder.alu(ExtractSigned, &[Value::Constant(8), offset, source]);
        let sign = builder.alu_with(ShrSigned, byte, 31);
        let picked = builder.select(is_sign, sign, byte);
        builder.alu(Insert, &[Value::Constant(8), Value::Constant(8 * position), picked, word])
    })
}

/// Any function of some words' bits, from its table of truth. The first word picks the table's half.
fn look_up(builder: &mut Builder, table: u32, words: &[Value]) -> Value {
    let Some((&first, rest)) = words.split_first() else { return [ZERO, TRUE][table as usize & 1] };
    let [clear, set] = [table, table >> (1 << rest.len())].map(|half| look_up(builder, half, rest));
    let differing = builder.alu(Xor, &[clear, set]);
    let flips = builder.alu(And, &[differing, first]);
    builder.alu(Xor, &[clear, flips])
}
