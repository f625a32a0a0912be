//! Subgroup operations.

use spirv::{GroupOperation, Op};

use super::lowerer::Lowerer;
use super::module::Instruction;
use crate::error::Result;
use crate::front::finish::unsupported;
use crate::ir::build::{Builder, Scan, U32, U64};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, WaveOp};

fn reduction(op: Op) -> Option<Alu> {
    Some(match op {
        Op::GroupNonUniformIAdd => Alu::IAdd,
        Op::GroupNonUniformFAdd => Alu::Add,
        Op::GroupNonUniformIMul => Alu::IMul,
        Op::GroupNonUniformFMul => Alu::Mul,
        Op::GroupNonUniformSMin => Alu::IMin,
        Op::GroupNonUniformUMin => Alu::UMin,
        Op::GroupNonUniformFMin => Alu::Min,
        Op::GroupNonUniformSMax => Alu::IMax,
        Op::GroupNonUniformUMax => Alu::UMax,
        Op::GroupNonUniformFMax => Alu::Max,
        Op::GroupNonUniformBitwiseAnd | Op::GroupNonUniformLogicalAnd => Alu::And,
        Op::GroupNonUniformBitwiseOr | Op::GroupNonUniformLogicalOr => Alu::Or,
        Op::GroupNonUniformBitwiseXor | Op::GroupNonUniformLogicalXor => Alu::Xor,
        _ => return None,
    })
}

fn scan(word: u32) -> Result<Scan> {
    match GroupOperation::from_u32(word) {
        Some(GroupOperation::Reduce | GroupOperation::ClusteredReduce) => Ok(Scan::All),
        Some(GroupOperation::InclusiveScan) => Ok(Scan::Inclusive),
        Some(GroupOperation::ExclusiveScan) => Ok(Scan::Exclusive),
        _ => Err(unsupported("partitioned subgroup operations")),
    }
}

impl Lowerer<'_> {
    /// A ballot's first two words, which have all the lanes that a wave can have.
    fn mask(&mut self, id: u32) -> Result<Value> {
        let parts = self.data(id)?;
        let halves = [0, 1].map(|half| parts.get(half).map_or(ZERO, |&part| self.builder.low(part)));
        Ok(self.builder.code.pair(halves))
    }

    fn ballot_of(&self, mask: Value) -> Vec<Value> {
        [self.builder.code.halves(mask), [ZERO; 2]].concat()
    }

    pub fn across_lanes(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let op = instruction.op;
        // The extensions' forms have no scope.
        let ids =
            instruction.from(if format!("{op:?}").starts_with("Subgroup") || op == Op::GroupNonUniformPartitionEXT {
                2
            } else {
                3
            });
        let id = |at: usize| ids.get(at).copied().unwrap_or(0);
        let one = match op {
            _ if let Some(alu) = reduction(op) => {
                let (scan, ty) = (scan(id(0))?, self.numbers(id(1))?.0);
                let size =
                    if id(0) == GroupOperation::ClusteredReduce as u32 { Some(self.constant(id(2))?) } else { None };
                let cluster = size.map(|size| self.builder.alu_with(Alu::UDiv, Builder::LANE, size));
                return self.each(&[id(1)], |builder, [value, ..]| builder.reduce(ty, alu, scan, value, cluster));
            }
            Op::GroupNonUniformElect => self.builder.is_first_lane(),
            Op::GroupNonUniformAll | Op::SubgroupAllKHR => {
                self.one(id(0)).map(|vote| self.builder.wave(WaveOp::Active(Alu::And), &[vote]))?
            }
            Op::GroupNonUniformAny | Op::SubgroupAnyKHR => {
                self.one(id(0)).map(|vote| self.builder.wave(WaveOp::Active(Alu::Or), &[vote]))?
            }
            Op::GroupNonUniformAllEqual | Op::SubgroupAllEqualKHR => {
                let ty = self.numbers(id(0))?.0;
                let agree = self.each(&[id(0)], |builder, [value, ..]| builder.all_equal(ty, value))?;
                self.builder.combine(Alu::And, &agree)
            }
            Op::GroupNonUniformBallot | Op::SubgroupBallotKHR => {
                let mask = self.one(id(0)).map(|vote| self.builder.wave(WaveOp::Ballot, &[vote]))?;
                return Ok(self.ballot_of(mask));
            }
            Op::GroupNonUniformPartitionEXT => {
                let mask = self.numbers(id(0)).map(|(ty, parts)| self.builder.matching(ty, &parts))?;
                return Ok(self.ballot_of(mask));
            }
            Op::GroupNonUniformInverseBallot | Op::GroupNonUniformBallotBitExtract => {
                let (mask, lane) = (self.mask(id(0))?, if ids.len() > 1 { self.one(id(1))? } else { Builder::LANE });
                let moved = self.builder.operate(U64, Alu::Shr, &[mask, lane]);
                self.builder.convert(moved, U32, crate::ir::build::BOOL, false)
            }
            Op::GroupNonUniformBallotBitCount => {
                let mask = self.mask(id(1))?;
                self.builder.count_lanes(mask, scan(id(0))?)
            }
            Op::GroupNonUniformBallotFindLSB | Op::GroupNonUniformBallotFindMSB => {
                let lanes = [self.mask(id(0))?, self.builder.lanes_of(Scan::All)];
                let mask = self.builder.operate(U64, Alu::And, &lanes);
                if op == Op::GroupNonUniformBallotFindLSB {
                    self.builder.lowest_bit(mask)
                } else {
                    self.builder.highest_bit(U64, false, mask)
                }
            }
            _ => return self.shuffle(instruction, [id(0), id(1), id(2)]),
        };
        Ok(vec![one])
    }

    fn shuffle(&mut self, instruction: &Instruction<'_>, [value, by, cluster]: [u32; 3]) -> Result<Vec<Value>> {
        let (own, by) = (Builder::LANE, if by == 0 { ZERO } else { self.one(by)? });
        let size = if cluster == 0 { Value::System(crate::sm5::SystemValue::LaneCount, 0) } else { self.one(cluster)? };
        let builder = &mut self.builder;
        let (op, lane) = match instruction.op {
            Op::GroupNonUniformBroadcastFirst | Op::SubgroupFirstInvocationKHR => (WaveOp::ReadFirst, None),
            Op::GroupNonUniformBroadcast | Op::GroupNonUniformShuffle | Op::SubgroupReadInvocationKHR => {
                (WaveOp::ReadLane, Some(by))
            }
            Op::GroupNonUniformShuffleXor => (WaveOp::ReadLane, Some(builder.alu(Alu::Xor, &[own, by]))),
            Op::GroupNonUniformShuffleUp => (WaveOp::ReadLane, Some(builder.subtract(U32, own, by))),
            Op::GroupNonUniformShuffleDown => (WaveOp::ReadLane, Some(builder.alu(Alu::IAdd, &[own, by]))),
            Op::GroupNonUniformRotateKHR => {
                let (moved, low_bits) =
                    (builder.alu(Alu::IAdd, &[own, by]), builder.alu_with(Alu::IAdd, size, u32::MAX));
                let width = builder.alu(Alu::CountBits, &[low_bits]);
                (WaveOp::ReadLane, Some(builder.alu(Alu::Insert, &[width, ZERO, moved, own])))
            }
            Op::GroupNonUniformQuadBroadcast => (WaveOp::ReadQuad, Some(by)),
            Op::GroupNonUniformQuadSwap => {
                let flips = builder.alu_with(Alu::IAdd, by, 1);
                (WaveOp::ReadQuad, Some(builder.alu(Alu::Xor, &[own, flips])))
            }
            _ => return Err(instruction.refusal()),
        };
        let ty = self.numbers(value)?.0;
        self.each(&[value], |builder, [value, ..]| builder.read_across(ty, op, value, lane))
    }
}
