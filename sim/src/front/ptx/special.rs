//! The special registers.

use super::lowerer::Lowerer;
use crate::error::{Error, Result};
use crate::front::finish::unsupported;
use crate::ir::build::{Builder, Scan, U64};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, Reading, SystemValue, WaveOp};

/// A cooperative launch passes the address of the grid's barrier in these, the low half first.
pub const GRID_BARRIER: [&str; 2] = ["%envreg2", "%envreg1"];

impl Lowerer<'_> {
    pub fn special(&mut self, name: &str) -> Result<Value> {
        let (stem, side) = name.split_once('.').map_or((name, 0), |(stem, side)| (stem, "xyz".find(side).unwrap_or(3)));
        let (builder, index) = (&mut self.builder, Value::System(SystemValue::ThreadIndexInGroup, 0));
        let mut lanes = |scan, flips| {
            let lanes = builder.lanes_of(scan);
            builder.alu_with(Alu::Xor, lanes, flips)
        };
        Ok(match stem {
            "%tid" => Value::System(SystemValue::ThreadIdInGroup, side as u8),
            "%ntid" => Value::Constant(self.program.group_size().get(side).copied().unwrap_or(0)),
            "%ctaid" => Value::System(SystemValue::GroupId, side as u8),
            "%nctaid" => Value::System(SystemValue::GroupCount, side as u8),
            "%laneid" => Builder::LANE,
            "%lanemask_lt" => lanes(Scan::Exclusive, 0),
            "%lanemask_le" => lanes(Scan::Inclusive, 0),
            "%lanemask_ge" => lanes(Scan::Exclusive, u32::MAX),
            "%lanemask_gt" => lanes(Scan::Inclusive, u32::MAX),
            "%lanemask_eq" => builder.alu(Alu::Shl, &[Value::Constant(1), Builder::LANE]),
            "%warpid" => builder.alu_with(Alu::Shr, index, 5),
            "WARP_SZ" => Value::Constant(32),
            "%smid" => builder.wave(WaveOp::Read(Reading::Unit), &[]),
            "%nsmid" => builder.wave(WaveOp::Read(Reading::Units), &[]),
            "%clock" | "%clock64" => cycles(builder),
            "%globaltimer" | "%globaltimer_lo" => {
                let factors = [cycles(builder), builder.wave(WaveOp::Read(Reading::CycleTime), &[])];
                let time = builder.operate(U64, Alu::IMul, &factors);
                builder.operate(U64, Alu::Shr, &[time, Value::Constant(16)])
            }
            _ if name == GRID_BARRIER[0] => ZERO,
            _ if name == GRID_BARRIER[1] => self.grid_barrier,
            "_" => return Err(Error::new("an operand is missing")),
            _ => return Err(unsupported(format_args!("a use of `{name}`"))),
        })
    }
}

fn cycles(builder: &mut Builder) -> Value {
    let halves = [Reading::ClockLow, Reading::ClockHigh].map(|half| builder.wave(WaveOp::Read(half), &[]));
    builder.code.pair(halves)
}
