//! The operations across lanes.

use super::lowerer::Lowerer;
use super::operations::Call;
use crate::error::Result;
use crate::ir::build::{BOOL, Builder, Scalar, Scan, U32, U64};
use crate::ir::{TRUE, Value, ZERO};
use crate::sm5::{Alu, SystemValue, WaveOp};

const BITWISE: [Alu; 3] = [Alu::And, Alu::Or, Alu::Xor];

/// A sum, a product, a minimum or a maximum, by its number.
fn arithmetic(ty: Scalar, number: u32, sign: Value) -> Alu {
    use Alu::*;
    let ops = if ty.is_float() {
        [Add, Mul, Min, Max]
    } else if sign == ZERO {
        [IAdd, IMul, IMin, IMax]
    } else {
        [IAdd, IMul, UMin, UMax]
    };
    ops[number as usize % 4]
}

/// The first active lane of a mask stands for its set.
fn set_of(builder: &mut Builder, halves: [Value; 2]) -> Option<Value> {
    let masks = [builder.recast(&halves, U32, U64)[0], builder.wave(WaveOp::Ballot, &[TRUE])];
    let members = builder.operate(U64, Alu::And, &masks);
    Some(builder.lowest_bit(members))
}

impl Lowerer<'_> {
    pub fn across_lanes(&mut self, call: &Call<'_>) -> Result<Vec<Value>> {
        use Value::Constant;
        let (values, ty) =
            (self.values_of(call.arguments)?, self.ty(call.at(0)).and_then(|ty| ty.scalar()).unwrap_or(U32));
        let builder = &mut self.builder;
        let one = match (call.number, &values[..]) {
            (110, []) => builder.is_first_lane(),
            (111, []) => Builder::LANE,
            (112, []) => Value::System(SystemValue::LaneCount, 0),
            (113, &[vote]) => builder.wave(WaveOp::Active(Alu::Or), &[vote]),
            (114, &[vote]) => builder.wave(WaveOp::Active(Alu::And), &[vote]),
            (115, &[value]) => builder.all_equal(ty, value),
            (116 | 165, &[value]) => {
                let mask = if call.number == 116 {
                    builder.wave(WaveOp::Ballot, &[value])
                } else {
                    builder.matching(ty, &[value])
                };
                return Ok(builder.code.halves(mask).into());
            }
            (117, &[value, lane]) => builder.read_across(ty, WaveOp::ReadLane, value, Some(lane)),
            (118, &[value]) => builder.read_across(ty, WaveOp::ReadFirst, value, None),
            (119, &[value, Constant(op), sign]) => builder.reduce(ty, arithmetic(ty, op, sign), Scan::All, value, None),
            (120, &[value, Constant(op @ ..3)]) => builder.reduce(ty, BITWISE[op as usize], Scan::All, value, None),
            (121, &[value, Constant(op), sign]) => {
                builder.reduce(ty, arithmetic(ty, op, sign), Scan::Exclusive, value, None)
            }
            (122, &[value, lane]) => builder.read_across(ty, WaveOp::ReadQuad, value, Some(lane)),
            (123, &[value, Constant(direction @ ..3)]) => {
                let lane = builder.alu_with(Alu::Xor, Builder::LANE, direction + 1);
                builder.read_across(ty, WaveOp::ReadQuad, value, Some(lane))
            }
            (135 | 136, &[vote]) => {
                let mask = builder.wave(WaveOp::Ballot, &[vote]);
                if call.number == 135 { builder.count_bits(mask) } else { builder.count_lanes(mask, Scan::Exclusive) }
            }
            (166, &[value, low, high, _, _, Constant(op @ ..5), sign]) => {
                let op = if op % 4 == 0 { arithmetic(ty, op / 4, sign) } else { BITWISE[op as usize - 1] };
                let set = set_of(builder, [low, high]);
                builder.reduce(ty, op, Scan::Exclusive, value, set)
            }
            (167, &[vote, low, high, _, _]) => {
                let (bit, set) = (builder.convert(vote, BOOL, U32, false), set_of(builder, [low, high]));
                builder.reduce(U32, Alu::IAdd, Scan::Exclusive, bit, set)
            }
            (221, []) => builder.wave(WaveOp::IsHelper, &[]),
            (222, &[vote, is_all]) => {
                let votes = [0, 1, 2, 3].map(|lane| builder.wave(WaveOp::ReadQuad, &[vote, Constant(lane)]));
                builder.combine(if is_all == ZERO { Alu::Or } else { Alu::And }, &votes)
            }
            _ => return Err(call.refusal()),
        };
        Ok(vec![one])
    }
}
