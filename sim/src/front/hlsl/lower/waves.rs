//! Shader Model 6's wave intrinsics. Those that are made of these are in the library.

use super::operators::by_kind;
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Scalar};
use crate::front::hlsl::types::{BOOL, Type, UINT};
use crate::ir::{Argument, Value, ZERO};
use crate::sm5::{Alu, Detail, Opcode, SystemValue, WaveOp};

/// Each with its operation on floats, signed and unsigned integers.
const REDUCTIONS: [(&str, [Alu; 3]); 9] = [
    ("WaveActiveSum", [Alu::Add, Alu::IAdd, Alu::IAdd]),
    ("WaveActiveProduct", [Alu::Mul, Alu::IMul, Alu::IMul]),
    ("WaveActiveMin", [Alu::Min, Alu::IMin, Alu::UMin]),
    ("WaveActiveMax", [Alu::Max, Alu::IMax, Alu::UMax]),
    ("WaveActiveBitAnd", [Alu::And; 3]),
    ("WaveActiveBitOr", [Alu::Or; 3]),
    ("WaveActiveBitXor", [Alu::Xor; 3]),
    ("WavePrefixSum", [Alu::Add, Alu::IAdd, Alu::IAdd]),
    ("WavePrefixProduct", [Alu::Mul, Alu::IMul, Alu::IMul]),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    let others = [
        "WaveGetLaneIndex",
        "WaveGetLaneCount",
        "WaveActiveBallot",
        "WaveReadLaneFirst",
        "WaveReadLaneAt",
        "WaveActiveAllEqual",
    ];
    REDUCTIONS.iter().map(|entry| entry.0).chain(others)
}

impl Lowerer<'_> {
    /// `None` if the name is not one of these, or the arguments do not fit.
    pub(super) fn wave_intrinsic(&mut self, name: &str, values: &[Typed]) -> Result<Option<Typed>> {
        if !self.is_model_6() {
            return Err(Error::new(format!("`{name}` needs Shader Model 6")).help("use the profile cs_6_0"));
        }
        Ok(Some(match (name, values) {
            ("WaveGetLaneIndex", []) => Typed::one(UINT, Value::System(SystemValue::LaneIndex, 0)),
            ("WaveGetLaneCount", []) => Typed::one(UINT, Value::System(SystemValue::LaneCount, 0)),
            ("WaveActiveBallot", [vote]) => {
                let vote = Argument::Values(self.convert(vote.clone(), &BOOL)?.parts);
                let halves = self.effect(Opcode::Wave(WaveOp::Ballot), Detail::None, vec![vote], 2);
                Typed { ty: Type::vector(Scalar::Uint, 4), parts: [halves, vec![ZERO; 2]].concat() }
            }
            ("WaveReadLaneFirst", [value]) => self.across(WaveOp::ReadFirst, value.clone(), None),
            ("WaveReadLaneAt", [value, lane]) => {
                let lane = self.convert(lane.clone(), &UINT)?.parts[0];
                self.across(WaveOp::ReadLane, value.clone(), Some(lane))
            }
            ("WaveActiveAllEqual", [value]) => {
                let first = self.across(WaveOp::ReadFirst, value.clone(), None);
                let is_same = self.binary(Binary::Equal, first, value.clone())?;
                self.across(WaveOp::Active(Alu::And), is_same, None)
            }
            (_, [value]) if let Some(&(_, ops)) = REDUCTIONS.iter().find(|entry| entry.0 == name) => {
                let (numeric, [parts]) = self.unify([value.clone()], Scalar::Int)?;
                if numeric.scalar.is_float() && name.contains("Bit") {
                    return Ok(None);
                }
                let op = by_kind(numeric.scalar, ops);
                let op = if name.contains("Prefix") { WaveOp::Prefix(op) } else { WaveOp::Active(op) };
                self.across(op, Typed { ty: Type::Numeric(numeric), parts }, None)
            }
            _ => return Ok(None),
        }))
    }

    fn across(&mut self, op: WaveOp, value: Typed, lane: Option<Value>) -> Typed {
        let part = |&part: &Value| {
            let arguments = [part].into_iter().chain(lane).map(|operand| Argument::Values(vec![operand])).collect();
            self.effect(Opcode::Wave(op), Detail::None, arguments, 1)[0]
        };
        Typed { parts: value.parts.iter().map(part).collect(), ty: value.ty }
    }
}
