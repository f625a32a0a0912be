//! Operations across the lanes of a wave, on values of any type.

use super::scalar::{Scalar, U32, U64};
use super::writer::Builder;
use crate::ir::{Argument, Jump, LoopHints, Node, TRUE, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode, SystemValue, WaveOp};

/// Which lanes of its set a lane combines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scan {
    All,
    Inclusive,
    Exclusive,
}

impl Builder {
    pub const LANE: Value = Value::System(SystemValue::LaneIndex, 0);

    /// On words. A mask comes as a 64-bit integer.
    pub fn wave(&mut self, op: WaveOp, operands: &[Value]) -> Value {
        let arguments = operands.iter().map(|&operand| Argument::Values(vec![operand])).collect();
        let count = usize::from(op != WaveOp::Meet) + usize::from(op.gives_a_mask());
        let results = self.effect(Opcode::Wave(op), Detail::None, arguments, count);
        self.code.pair([0, 1].map(|half| results.get(half).copied().unwrap_or(ZERO)))
    }

    /// Reads another lane's value: the first's, or the one that `lane` picks.
    pub fn read_across(&mut self, ty: Scalar, op: WaveOp, value: Value, lane: Option<Value>) -> Value {
        let [low, high] = self.code.halves(value);
        let mut read = |word| self.wave(op, &[&[word], lane.as_slice()].concat());
        let halves = [read(low), if ty.is_wide() { read(high) } else { ZERO }];
        self.code.pair(halves)
    }

    /// The lanes that have the same bits in all these values.
    pub fn matching(&mut self, ty: Scalar, values: &[Value]) -> Value {
        let words: Vec<Value> = values
            .iter()
            .flat_map(|&value| self.code.halves(value).into_iter().take(1 + usize::from(ty.is_wide())))
            .collect();
        let all = self.integer(U64, u64::MAX);
        words.into_iter().fold(all, |alike, word| {
            let matching = self.wave(WaveOp::Match, &[word]);
            self.operate(U64, Alu::And, &[alike, matching])
        })
    }

    pub fn all_equal(&mut self, ty: Scalar, value: Value) -> Value {
        let first = self.read_across(ty, WaveOp::ReadFirst, value, None);
        let is_same = self.operate(ty, if ty.is_float() { Alu::Eq } else { Alu::IEq }, &[first, value]);
        self.wave(WaveOp::Active(Alu::And), &[is_same])
    }

    pub fn is_first_lane(&mut self) -> Value {
        let first = self.wave(WaveOp::ReadFirst, &[Self::LANE]);
        self.alu(Alu::IEq, &[first, Self::LANE])
    }

    /// The mask of the lanes that a scan takes, were they all active.
    pub fn lanes_of(&mut self, scan: Scan) -> Value {
        let count = match scan {
            Scan::All => Value::System(SystemValue::LaneCount, 0),
            Scan::Inclusive => self.alu_with(Alu::IAdd, Self::LANE, 1),
            Scan::Exclusive => Self::LANE,
        };
        self.low_ones(U64, count)
    }

    pub fn count_lanes(&mut self, mask: Value, scan: Scan) -> Value {
        let lanes = self.lanes_of(scan);
        let counted = self.operate(U64, Alu::And, &[mask, lanes]);
        self.count_bits(counted)
    }

    /// Over the active lanes or, with a `set`, over those for which that word is the same.
    pub fn reduce(&mut self, ty: Scalar, op: Alu, scan: Scan, value: Value, set: Option<Value>) -> Value {
        if ty.bits() != 32 {
            return self.reduce_lane_by_lane(ty, op, scan, value, set.unwrap_or(ZERO));
        }
        let before = match (scan, set, op) {
            (Scan::All, None, _) => return self.wave(WaveOp::Active(op), &[value]),
            (_, None, Alu::IAdd | Alu::IMul | Alu::Add | Alu::Mul) => self.wave(WaveOp::Prefix(op), &[value]),
            _ => self.wave(WaveOp::MultiPrefix(op), &[value, set.unwrap_or(ZERO)]),
        };
        let own = if scan == Scan::Exclusive { before } else { self.alu(op, &[before, value]) };
        let Some(set) = set.filter(|_| scan == Scan::All) else { return own };
        let peers = self.wave(WaveOp::Match, &[set]);
        let last = self.highest_bit(U64, false, peers);
        self.wave(WaveOp::ReadLane, &[own, last])
    }

    fn reduce_lane_by_lane(&mut self, ty: Scalar, op: Alu, scan: Scan, value: Value, set: Value) -> Value {
        let identity = match op {
            Alu::Mul | Alu::Min | Alu::Max => self.number(ty, f32::from_bits(op.identity()).into()),
            Alu::IMin | Alu::IMax => self.integer(ty, (1u64 << (ty.bits() - 1)) - u64::from(op == Alu::IMin)),
            _ => self.integer(ty, op.identity() as i32 as u64),
        };
        let (peers, wanted, active) =
            (self.wave(WaveOp::Match, &[set]), self.lanes_of(scan), self.wave(WaveOp::Ballot, &[TRUE]));
        let (taken, total, left) =
            (self.operate(U64, Alu::And, &[peers, wanted]), self.register(ty), self.register(U64));
        self.set(total, identity);
        self.set(left, active);
        let (body, ()) = self.apart(|builder| {
            let lanes = builder.get(left);
            let is_done = builder.operate(U64, Alu::IEq, &[lanes, ZERO]);
            builder.push_if(is_done, vec![Node::Jump(Jump::Break, builder.at)], Vec::new());
            let lane = builder.lowest_bit(lanes);
            let (so_far, other) = (builder.get(total), builder.read_across(ty, WaveOp::ReadLane, value, Some(lane)));
            let (with_it, from_it) =
                (builder.operate(ty, op, &[so_far, other]), builder.operate(U64, Alu::Shr, &[taken, lane]));
            let is_taken = builder.operate_with(U32, Alu::And, from_it, 1.0);
            let (next, less_one) =
                (builder.select(is_taken, with_it, so_far), builder.operate_with(U64, Alu::IAdd, lanes, -1.0));
            let rest = builder.operate(U64, Alu::And, &[lanes, less_one]);
            builder.set(total, next);
            builder.set(left, rest);
        });
        self.push(Node::Loop { body, hints: LoopHints::default(), at: self.at });
        self.get(total)
    }
}
