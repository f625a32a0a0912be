//! The wave intrinsics of Shader Model 6.

use super::Wavefront;
use crate::kernel::{Condition, Row, Value};
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::random::Garbage;
use crate::sm5::{Alu, WaveOp};

impl Wavefront {
    pub(super) fn across_lanes(&mut self, op: WaveOp, target: Row, value: Value, lane: Value, undefined: &mut Garbage) {
        let (registers, members) = (&self.registers, self.paths.active & !self.helpers);
        let mut values = members.lanes().map(|member| registers.get(value, member));
        let mut words = [0; MAX_LANES];
        match op {
            WaveOp::ReadFirst => words.fill(values.next().unwrap_or(0)),
            WaveOp::Active(op) => words.fill(values.reduce(|total, word| op.apply([total, word, 0, 0])).unwrap_or(0)),
            WaveOp::Ballot => {
                let votes = registers.test(Condition::NonZero(value), members).0;
                words.fill(votes.checked_shr(32 * registers.get(lane, 0)).unwrap_or(0) as u32);
            }
            WaveOp::Prefix(op) => {
                let mut total = identity(op);
                for (member, word) in members.lanes().zip(values) {
                    words[member] = total;
                    total = op.apply([total, word, 0, 0]);
                }
            }
            WaveOp::ReadLane => {
                for member in members.lanes() {
                    let other = registers.get(lane, member) as usize;
                    let is_active = other < MAX_LANES && !(members & LaneMask::only(other)).is_empty();
                    words[member] = if is_active { registers.get(value, other) } else { undefined.word() };
                }
            }
        }
        self.registers.write(target, self.paths.active, &words);
    }
}

fn identity(op: Alu) -> u32 {
    match op {
        Alu::IMul => 1,
        Alu::Mul => 1f32.to_bits(),
        _ => 0,
    }
}
