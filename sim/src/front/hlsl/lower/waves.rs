//! Shader Model 6's wave intrinsics. Those that are made of these are in the library.

use super::scalars::by_kind;
use super::{Lowerer, Typed};
use crate::error::Result;
use crate::front::hlsl::syntax::{Binary, Scalar};
use crate::front::hlsl::types::{BOOL, Type, UINT};
use crate::ir::{Argument, TRUE, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode, SystemValue, WaveOp};

const SUM: [Alu; 3] = [Alu::Add, Alu::IAdd, Alu::IAdd];
const PRODUCT: [Alu; 3] = [Alu::Mul, Alu::IMul, Alu::IMul];

/// Each with its operation on floats, signed and unsigned integers.
const REDUCTIONS: [(&str, [Alu; 3]); 14] = [
    ("WaveActiveSum", SUM),
    ("WaveActiveProduct", PRODUCT),
    ("WaveActiveMin", [Alu::Min, Alu::IMin, Alu::UMin]),
    ("WaveActiveMax", [Alu::Max, Alu::IMax, Alu::UMax]),
    ("WaveActiveBitAnd", [Alu::And; 3]),
    ("WaveActiveBitOr", [Alu::Or; 3]),
    ("WaveActiveBitXor", [Alu::Xor; 3]),
    ("WavePrefixSum", SUM),
    ("WavePrefixProduct", PRODUCT),
    ("WaveMultiPrefixSum", SUM),
    ("WaveMultiPrefixProduct", PRODUCT),
    ("WaveMultiPrefixBitAnd", [Alu::And; 3]),
    ("WaveMultiPrefixBitOr", [Alu::Or; 3]),
    ("WaveMultiPrefixBitXor", [Alu::Xor; 3]),
];

const OTHERS: [&str; 9] = [
    "WaveGetLaneIndex",
    "WaveGetLaneCount",
    "WaveActiveBallot",
    "WaveReadLaneFirst",
    "WaveReadLaneAt",
    "WaveActiveAllEqual",
    "WaveMatch",
    "QuadReadLaneAt",
    "IsHelperLane",
];

pub fn names() -> impl Iterator<Item = &'static str> {
    REDUCTIONS.iter().map(|entry| entry.0).chain(OTHERS)
}

/// Which lanes' values a reduction takes.
#[derive(Clone, Copy)]
enum Lanes {
    Active,
    Lower,
    /// The lower ones of a set, which its first lane stands for.
    LowerOfSet(Value),
}

impl Lowerer<'_> {
    /// `None` if the arguments do not fit.
    pub(super) fn wave_intrinsic(&mut self, name: &str, values: &[Typed]) -> Result<Option<Typed>> {
        self.needs_model_6(&format!("`{name}`"))?;
        let mask =
            |halves: Vec<Value>| Typed { ty: Type::vector(Scalar::Uint, 4), parts: [halves, vec![ZERO; 2]].concat() };
        let values: Vec<Typed> = values.iter().map(|value| self.settled(value.clone())).collect::<Result<_>>()?;
        Ok(Some(match (name, &values[..]) {
            ("WaveGetLaneIndex", []) => Typed::one(UINT, Value::System(SystemValue::LaneIndex, 0)),
            ("WaveGetLaneCount", []) => Typed::one(UINT, Value::System(SystemValue::LaneCount, 0)),
            ("IsHelperLane", []) => Typed::one(BOOL, self.wave(WaveOp::IsHelper, &[])[0]),
            ("WaveActiveBallot", [vote]) => {
                self.convert(vote.clone(), &BOOL).map(|vote| mask(self.wave(WaveOp::Ballot, &vote.parts)))?
            }
            ("WaveMatch", [value]) => mask(self.words_of(value).into_iter().fold(vec![TRUE; 2], |alike, word| {
                let matching = self.wave(WaveOp::Match, &[word]);
                self.each(Alu::And, &[&alike, &matching])
            })),
            ("WaveReadLaneFirst", [value]) => self.across(WaveOp::ReadFirst, value, None),
            ("WaveReadLaneAt" | "QuadReadLaneAt", [value, lane]) => {
                let lane = self.convert(lane.clone(), &UINT)?.parts[0];
                self.across(
                    if name == "WaveReadLaneAt" { WaveOp::ReadLane } else { WaveOp::ReadQuad },
                    value,
                    Some(lane),
                )
            }
            ("WaveActiveAllEqual", [value]) => {
                let first = self.across(WaveOp::ReadFirst, value, None);
                let is_same = self.binary(Binary::Equal, first, value.clone())?;
                self.across(WaveOp::Active(Alu::And), &is_same, None)
            }
            (_, [value, set @ ..]) if let Some(&(_, ops)) = REDUCTIONS.iter().find(|entry| entry.0 == name) => {
                let (numeric, [parts]) = self.unify([value.clone()], Scalar::Int)?;
                let lanes = match (name.contains("Multi"), set) {
                    _ if numeric.scalar.is_float() && name.contains("Bit") => return Ok(None),
                    (false, []) if name.contains("Prefix") => Lanes::Lower,
                    (false, []) => Lanes::Active,
                    (true, [set]) => Lanes::LowerOfSet(self.first_active_of(set.clone())?),
                    _ => return Ok(None),
                };
                let parts = parts
                    .into_iter()
                    .map(|part| self.reduce(lanes, by_kind(numeric.scalar, ops), numeric.scalar, part));
                Typed { ty: Type::Numeric(numeric), parts: parts.collect::<Result<_>>()? }
            }
            _ => return Ok(None),
        }))
    }

    fn wave(&mut self, op: WaveOp, operands: &[Value]) -> Vec<Value> {
        let arguments = operands.iter().map(|&operand| Argument::Values(vec![operand])).collect();
        self.effect(Opcode::Wave(op), Detail::None, arguments, 1 + usize::from(op.gives_a_mask()))
    }

    /// One operation on each word of a value.
    fn across(&mut self, op: WaveOp, value: &Typed, lane: Option<Value>) -> Typed {
        let part = |(&part, scalar)| {
            self.on_halves(scalar, part, |this, word| this.wave(op, &[&[word], lane.as_slice()].concat())[0])
        };
        Typed { parts: value.parts.iter().zip(value.ty.kinds()).map(part).collect(), ty: value.ty.clone() }
    }

    fn first_active_of(&mut self, set: Typed) -> Result<Value> {
        let (set, active) = (self.convert(set, &Type::vector(Scalar::Uint, 4))?, self.wave(WaveOp::Ballot, &[TRUE]));
        let members = self.each(Alu::And, &[&set.parts[..2], &active]);
        let members = self.code.pair([members[0], members[1]]);
        Ok(self.scan_wide("firstbitlow", members, false))
    }

    fn reduce_word(&mut self, lanes: Lanes, op: Alu, word: Value) -> Value {
        match lanes {
            Lanes::Active => self.wave(WaveOp::Active(op), &[word])[0],
            Lanes::Lower => self.wave(WaveOp::Prefix(op), &[word])[0],
            Lanes::LowerOfSet(first) => self.wave(WaveOp::MultiPrefix(op), &[word, first])[0],
        }
    }

    fn reduce(&mut self, lanes: Lanes, op: Alu, scalar: Scalar, value: Value) -> Result<Value> {
        let [low, high] = self.code.halves(value);
        Ok(match op {
            _ if !scalar.is_wide() => {
                let word = self.reduce_word(lanes, op, value);
                self.narrowed(word, scalar)
            }
            Alu::And | Alu::Or | Alu::Xor => {
                self.on_halves(scalar, value, |this, word| this.reduce_word(lanes, op, word))
            }
            // The low half is summed in two pieces, so that no carry is lost.
            Alu::IAdd => {
                let pieces =
                    [self.narrowed(low, Scalar::Uint16), self.alu(Alu::Shr, &[low, Value::Constant(16)]), high];
                let [low, middle, high] = pieces.map(|piece| self.reduce_word(lanes, op, piece));
                let terms =
                    [self.code.pair([low, high]), self.operate(scalar, Alu::Shl, &[middle, Value::Constant(16)])];
                self.operate(scalar, op, &terms)
            }
            // The high halves decide, and the low halves break their tie.
            Alu::IMin | Alu::IMax | Alu::UMin | Alu::UMax => {
                let best = self.reduce_word(lanes, op, high);
                let (op, loser) =
                    if matches!(op, Alu::IMin | Alu::UMin) { (Alu::UMin, TRUE) } else { (Alu::UMax, ZERO) };
                let is_tied = self.alu(Alu::IEq, &[high, best]);
                let contender = self.select(is_tied, low, loser);
                let low = self.reduce_word(lanes, op, contender);
                self.code.pair([low, best])
            }
            _ => {
                let kind = [Alu::Add, Alu::Min, Alu::Max].iter().position(|&known| known == op).unwrap_or(3);
                let (set, is_prefix) = match lanes {
                    Lanes::Active => (ZERO, ZERO),
                    Lanes::Lower => (ZERO, TRUE),
                    Lanes::LowerOfSet(first) => (first, TRUE),
                };
                let arguments = [
                    (Type::scalar(scalar), value),
                    (UINT, Value::Constant(kind as u32)),
                    (UINT, set),
                    (BOOL, is_prefix),
                ];
                self.library_function(
                    "__reduce_lane_by_lane",
                    &arguments.map(|(ty, value)| Typed::one(ty, value).into()),
                )?
                .parts[0]
            }
        })
    }
}
