//! Barriers, and the operations across a warp. Those with a mask first wait for its lanes.

use super::lowerer::Lowerer;
use super::memory::fence_of;
use super::syntax::{Instruction, Operand, Type};
use crate::error::Result;
use crate::front::finish::unsupported;
use crate::ir::build::{BOOL, Builder, Scan, U32};
use crate::ir::{Argument, ONE, TRUE, Value, ZERO};
use crate::sm5::{Alu, AtomicOp, Detail, Manner, Opcode, Order, Scope, SyncFlags, WaveOp};

impl Lowerer<'_> {
    fn meet(&mut self, mask: &Operand<'_>) -> Result<Value> {
        self.read(mask, Type::WORD).inspect(|&mask| _ = self.builder.wave(WaveOp::Meet, &[mask, ZERO]))
    }

    pub fn barrier(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let barrier = SyncFlags { threads: true, ..fence_of(Scope::Group, Order::Both) };
        let (_, counts_votes) = (instruction.has("cta"), instruction.has("red"));
        if instruction.has("warp") && instruction.has("sync") {
            return self.meet(instruction.at(0)).map(drop);
        } else if !counts_votes && !instruction.has("sync") {
            return Err(instruction.refusal());
        }
        let threads = self.program.group_size().into_iter().fold(1, u32::wrapping_mul).wrapping_add(31) & !31;
        let counts = instruction.operands.iter().skip(1 + usize::from(counts_votes)).rev().skip(counts_votes.into());
        for count in counts {
            if self.read(count, Type::WORD)? != Value::Constant(threads) {
                return Err(unsupported("a barrier for only some of a block's threads"));
            }
        }
        self.builder.fence(barrier);
        if counts_votes { self.count_votes(instruction, barrier) } else { Ok(()) }
    }

    /// The votes are added up in shared memory, which takes two barriers more than the hardware does.
    fn count_votes(&mut self, instruction: &Instruction<'_>, barrier: SyncFlags) -> Result<()> {
        let (kind, ty) =
            (instruction.choice(&["popc", "or", "and"]).ok_or_else(|| instruction.refusal())?, instruction.ty()?);
        let vote = self.read(instruction.at(instruction.operands.len().saturating_sub(1)), Type::TRUTH)?;
        let builder = &mut self.builder;
        let place = *self.ballot_box.get_or_insert_with(|| builder.shared_memory("votes at a barrier", 4));
        builder.store(place, U32, &[ZERO], Manner::default())?;
        builder.fence(barrier);
        let (counted, address) = (
            if kind == 2 { builder.select(vote, ZERO, ONE) } else { builder.select(vote, ONE, ZERO) },
            builder.atomic_address(place)?,
        );
        builder.atomic(address, AtomicOp::Add, U32, &[counted], Manner::default())?;
        builder.fence(barrier);
        let count = builder.load(place, U32, 1, Manner::default())[0];
        let result = builder.alu([Alu::Mov, Alu::INe, Alu::IEq][kind], &[count, ZERO]);
        self.write(instruction.at(0), ty, result)
    }

    pub fn across_lanes(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let last = instruction.at(instruction.operands.len().saturating_sub(1));
        let mask = if instruction.has("sync") { self.meet(last)? } else { TRUE };
        let ty = if instruction.name == "elect" { Type::WORD } else { instruction.ty()? };
        let voters = |builder: &mut Builder, vote| {
            let lanes = builder.wave(WaveOp::Ballot, &[vote]);
            builder.alu(Alu::And, &[lanes, mask])
        };
        let results = match instruction.name {
            "nanosleep" => {
                let time = self.read(instruction.at(0), ty)?;
                return Ok(_ = self.builder.effect(
                    Opcode::SleepNanoseconds,
                    Detail::None,
                    vec![Argument::Values(vec![time])],
                    0,
                ));
            }
            "shfl" => self.shuffle(instruction)?,
            "activemask" => [voters(&mut self.builder, TRUE), ZERO],
            "elect" => {
                let lanes = voters(&mut self.builder, TRUE);
                let first = self.builder.lowest_bit(lanes);
                [first, self.builder.alu(Alu::IEq, &[first, Builder::LANE])]
            }
            "vote" => {
                let (vote, builder) = (self.read(instruction.at(1), Type::TRUTH)?, &mut self.builder);
                let (yes, all) = (voters(builder, vote), voters(builder, TRUE));
                let (any, every) = (builder.alu(Alu::INe, &[yes, ZERO]), builder.alu(Alu::IEq, &[yes, all]));
                let choice =
                    instruction.choice(&["ballot", "any", "all", "uni"]).ok_or_else(|| instruction.refusal())?;
                [[yes, any, every, builder.alu(Alu::IEq, &[any, every])][choice], ZERO]
            }
            "match" => {
                let (value, builder) = (self.read(instruction.at(1), ty)?, &mut self.builder);
                let alike = builder.matching(ty.scalar, &[value]);
                let (alike, all) = (builder.alu(Alu::And, &[alike, mask]), voters(builder, TRUE));
                let agree = builder.alu(Alu::IEq, &[alike, all]);
                [
                    if instruction.choice(&["any", "all"]) == Some(0) {
                        alike
                    } else {
                        builder.select(agree, all, ZERO)
                    },
                    agree,
                ]
            }
            _ => {
                use Alu::*;
                let (value, [min, max]) =
                    (self.read(instruction.at(1), ty)?, if ty.is_signed { [IMin, IMax] } else { [UMin, UMax] });
                let choice =
                    instruction.choice(&["add", "min", "max", "and", "or", "xor"]).filter(|_| ty.scalar == U32);
                let op = [IAdd, min, max, And, Or, Xor][choice.ok_or_else(|| instruction.refusal())?];
                [self.builder.reduce(U32, op, Scan::All, value, Some(mask).filter(|&mask| mask != TRUE)), ZERO]
            }
        };
        let types = [if ty.scalar == BOOL { ty } else { Type::WORD }, Type::TRUTH];
        instruction
            .at(0)
            .items()
            .iter()
            .zip(types)
            .zip(results)
            .try_for_each(|((target, ty), value)| self.write(target, ty, value))
    }

    /// The value, and whether its lane was in range. The third operand packs a limit and a mask of the lane's segment.
    fn shuffle(&mut self, instruction: &Instruction<'_>) -> Result<[Value; 2]> {
        let ([value, by, packed], own) = (self.sources(instruction, [Type::WORD; 3])?, Builder::LANE);
        let builder = &mut self.builder;
        let (by, segment) = (
            builder.alu_with(Alu::And, by, 31),
            builder.alu(Alu::Extract, &[Value::Constant(5), Value::Constant(8), packed]),
        );
        let (first, within) = (builder.alu(Alu::And, &[own, segment]), builder.alu_with(Alu::Xor, segment, 31));
        let mut in_segment = |lane| {
            let low = builder.alu(Alu::And, &[lane, within]);
            builder.alu(Alu::Or, &[first, low])
        };
        let (limit, picked) = (in_segment(packed), in_segment(by));
        let mode = instruction.choice(&["up", "down", "bfly", "idx"]).ok_or_else(|| instruction.refusal())?;
        let lane = [
            builder.subtract(U32, own, by),
            builder.alu(Alu::IAdd, &[own, by]),
            builder.alu(Alu::Xor, &[own, by]),
            picked,
        ][mode];
        let is_inside = builder.alu(Alu::IGe, &if mode == 0 { [lane, limit] } else { [limit, lane] });
        let lane = builder.select(is_inside, lane, own);
        Ok([builder.wave(WaveOp::ReadLane, &[value, lane]), is_inside])
    }
}
