//! The wave intrinsics of Shader Model 6.

use super::Wavefront;
use crate::kernel::{Action, Condition, Row, Step, Value};
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::random::Garbage;
use crate::sm5::{WaveOp, joined};

impl Wavefront {
    /// Has the running lanes stand aside if others must come to this step first, and says whether they did.
    #[inline(always)]
    pub fn waits_at(&mut self, step: &Step) -> bool {
        step.converges
            && match step.action {
                Action::AcrossLanes { op: WaveOp::Meet, value, lane, .. } => {
                    self.paths.wait_for(self.mask_of([value, lane]))
                }
                _ => self.paths.wait_for_stragglers(),
            }
    }

    /// The lanes that any running lane names in a mask of two words.
    pub(super) fn mask_of(&self, halves: [Value; 2]) -> LaneMask {
        let own = |member| joined(halves.map(|half| self.registers.get(half, member)));
        LaneMask(self.paths.active.lanes().fold(0, |all, member| all | own(member)))
    }

    pub(super) fn across_lanes(&mut self, op: WaveOp, target: Row, value: Value, lane: Value, undefined: &mut Garbage) {
        let (registers, members) = (&self.registers, self.paths.active & !self.helpers);
        let mut values = members.lanes().map(|member| registers.get(value, member));
        let mut words = [0; MAX_LANES];
        let half_of = |lanes: LaneMask| lanes.0.checked_shr(32 * registers.get(lane, 0)).unwrap_or(0) as u32;
        match op {
            WaveOp::ReadFirst => words.fill(values.next().unwrap_or(0)),
            WaveOp::Active(op) => words.fill(values.reduce(|total, word| op.apply([total, word, 0, 0])).unwrap_or(0)),
            WaveOp::Ballot => words.fill(half_of(registers.test(Condition::NonZero(value), members))),
            WaveOp::Prefix(op) => {
                let mut total = op.identity();
                for (member, word) in members.lanes().zip(values) {
                    words[member] = total;
                    total = op.apply([total, word, 0, 0]);
                }
            }
            WaveOp::MultiPrefix(op) => {
                for member in members.lanes() {
                    let peers = members
                        .those(|other| other < member && registers.get(lane, other) == registers.get(lane, member));
                    let values = peers.lanes().map(|peer| registers.get(value, peer));
                    words[member] = values.fold(op.identity(), |total, word| op.apply([total, word, 0, 0]));
                }
            }
            WaveOp::Match => {
                for (member, word) in members.lanes().zip(values) {
                    words[member] = half_of(members.those(|other| registers.get(value, other) == word));
                }
            }
            WaveOp::Meet | WaveOp::Read(_) => {}
            WaveOp::IsHelper => self.helpers.lanes().for_each(|helper| words[helper] = u32::MAX),
            WaveOp::ReadLane | WaveOp::ReadQuad => {
                let (members, is_quad) =
                    if op == WaveOp::ReadQuad { (self.paths.active, true) } else { (members, false) };
                for member in members.lanes() {
                    let picked = registers.get(lane, member) as usize;
                    let other = if is_quad { member & !3 | picked & 3 } else { picked };
                    let is_active = other < MAX_LANES && members.has(other);
                    words[member] = if is_active { registers.get(value, other) } else { undefined.word() };
                }
            }
        }
        self.registers.write(target, self.paths.active, &words);
    }
}
