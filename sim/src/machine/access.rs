//! A memory instruction while it is under way, and what its lanes do to the words that they reach.

use std::ops::Range;

use bevy_ecs::resource::Resource;

use super::engine::Pool;
use super::lane_mask::{LaneMask, MAX_LANES};
use crate::cycles::Cycles;
use crate::kernel::{MemoryStep, Merging};
use crate::measure::Outcomes;
use crate::random::scatter;
use crate::sm5::{AtomicOp, halves, joined};
use crate::workload::BLOCK_WORDS;

/// The data that packets carry. A packet itself holds only a number in one of these pools, which keeps it small.
#[derive(Resource, Default)]
pub struct InFlight {
    pub accesses: Pool<Access>,
    pub fills: Fills,
    /// The buffers that a bad write has made undefined, until L2 has made them so.
    pub spoiled: Vec<usize>,
}

/// The words that L2 has read for an L1.
pub type Fills = Pool<[u32; BLOCK_WORDS]>;

/// It fills one line of the host's cache, which is all that one lane's access needs.
#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Access {
    /// Its index among the kernel's memory steps.
    pub step: u32,
    pub unit: u16,
    slot: u16,
    pub origin: Origin,
    pub shape: Shape,
    /// How many of its transactions have no answer yet.
    pub unanswered: u16,
    /// The lanes that receive a result, whether or not their addresses were good.
    pub lanes: LaneMask,
    /// The lanes that are still on their way to their words.
    pub unexecuted: LaneMask,
    /// When its wave came to it.
    pub reached: Cycles,
    /// When the load/store unit took it.
    pub admitted: Cycles,
    /// Unless it is [`Shape::Scattered`], the word that lane 0 has or would have.
    base_word: u32,
    one_lane_data: [u32; 2],
    /// Its shape says which parts of this are in use. [`Self::word`] and [`Self::data`] serve every shape.
    pub by_lane: Box<ByLane>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Wave,
    /// A wave whose lanes all made it before, in the waiting loop that they are still in.
    Retry,
    /// One of the compute unit's designs.
    Design,
}

/// How an access's lanes lie on words. Every shape but the last has quick paths.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    /// One lane on one word, which is most of what a lock or a retry loop sends.
    OneLane,
    /// Neighbouring lanes on consecutive words.
    Consecutive,
    /// Neighbouring lanes all on one word.
    OneWord,
    #[default]
    Scattered,
}

#[derive(Clone)]
#[repr(C, align(64))]
pub struct ByLane {
    pub words: [u32; MAX_LANES],
    pub data: [[u32; MAX_LANES]; 4],
}

impl Default for ByLane {
    fn default() -> Self {
        Self { words: [0; MAX_LANES], data: [[0; MAX_LANES]; 4] }
    }
}

impl Access {
    /// Readies it for a new use, with no lanes yet. `slot` is none for an access that a design makes.
    pub fn open(&mut self, step: u32, unit: u16, slot: Option<u16>, now: Cycles) {
        (self.step, self.unit, self.slot) = (step, unit, slot.unwrap_or(0));
        self.origin = if slot.is_some() { Origin::Wave } else { Origin::Design };
        (self.shape, self.lanes, self.unexecuted) = (Shape::Scattered, LaneMask::NONE, LaneMask::NONE);
        (self.reached, self.admitted) = (now, now);
    }

    /// Its wave's slot in the compute unit, unless a design made it.
    pub fn slot(&self) -> Option<u16> {
        (self.origin != Origin::Design).then_some(self.slot)
    }

    pub fn is_retry(&self) -> bool {
        self.origin == Origin::Retry
    }

    /// A lane's first word in the resource.
    pub fn word(&self, lane: usize) -> u32 {
        match self.shape {
            Shape::Scattered => self.by_lane.words[lane],
            shape => self.base_word.wrapping_add(lane as u32 * u32::from(shape == Shape::Consecutive)),
        }
    }

    /// On the way out, a store's words, or an atomic's operand and then its comparand. On the way back, what was read.
    pub fn data(&self, lane: usize, position: u32) -> u32 {
        match self.shape {
            Shape::OneLane => self.one_lane_data[position as usize],
            _ => self.by_lane.data[position as usize][lane],
        }
    }

    /// A lane's operand, and the value that its compare-exchange expects. They hold only until it is executed.
    pub fn operands(&self, lane: usize) -> (u32, u32) {
        (self.data(lane, 0), self.data(lane, 1))
    }

    /// What a lane's store leaves of a word.
    pub fn stored(&self, step: &MemoryStep, lane: usize, offset: u32, old: u32) -> u32 {
        let mask = if step.is_partial { self.data(lane, 1) } else { u32::MAX };
        old & !mask | self.data(lane, offset) & mask
    }

    /// What a lane's atomic, of either width, leaves of a value; and whether it is a comparison that fails.
    pub fn modified(&self, op: AtomicOp, is_wide: bool, lane: usize, old: u64) -> (u64, bool) {
        let (new, comparand) = if is_wide {
            let [operand, comparand] = [0, 2].map(|low| joined([self.data(lane, low), self.data(lane, low + 1)]));
            (op.apply_wide(old, operand, comparand), comparand)
        } else {
            let (operand, comparand) = self.operands(lane);
            (op.apply(old as u32, operand, comparand).into(), comparand.into())
        };
        (new, op == AtomicOp::CompareExchange && old != comparand)
    }

    pub fn data_mut(&mut self, lane: usize, position: u32) -> &mut u32 {
        match self.shape {
            Shape::OneLane => &mut self.one_lane_data[position as usize],
            _ => &mut self.by_lane.data[position as usize][lane],
        }
    }

    pub fn set_one_lane(&mut self, word: u32, data: [u32; 2]) {
        (self.shape, self.base_word, self.one_lane_data) = (Shape::OneLane, word, data);
    }

    /// Gives it the shape of neighbouring lanes whose words rise evenly from the first to the last, if there is one.
    pub fn set_shape(&mut self, lanes: Range<usize>, [first, last]: [u32; 2]) -> bool {
        (self.shape, self.base_word) = match last.wrapping_sub(first) as usize {
            0 => (Shape::OneWord, first),
            rise if rise + 1 == lanes.len() => (Shape::Consecutive, first.wrapping_sub(lanes.start as u32)),
            _ => return false,
        };
        true
    }

    /// Adds a lane with one operand to an access that a design has opened.
    pub fn add_lane(&mut self, lane: usize, word: u32, operand: u32) {
        (self.by_lane.words[lane], self.by_lane.data[0][lane]) = (word, operand);
        self.lanes |= LaneMask::only(lane);
        self.unexecuted = self.lanes;
    }

    /// The word that all these lanes are on, if there is one.
    pub fn only_word(&self, lanes: LaneMask) -> Option<u32> {
        let word = self.word(lanes.first_lane());
        let is_known = matches!(self.shape, Shape::OneLane | Shape::OneWord);
        (is_known || lanes.lanes().all(|lane| self.word(lane) == word)).then_some(word)
    }

    /// Whether the vendor's compiler has one lane do the atomics of all.
    pub fn is_folded(&self, step: &MemoryStep) -> bool {
        step.merging == Merging::IfWaveAgrees && self.only_word(self.unexecuted).is_some()
    }

    /// A hash of its lanes, their words and their data.
    pub fn fingerprint(&self, step: &MemoryStep) -> u64 {
        let of_lane = |lane| {
            step.offsets
                .clone()
                .map(move |offset| u64::from(self.word(lane)) << 32 | u64::from(self.data(lane, offset)))
        };
        self.lanes.lanes().flat_map(of_lane).fold(self.lanes.0, |hash, word| scatter(hash ^ word).wrapping_add(1))
    }

    /// `locate` gives a word's position in `memory`, if it is there.
    pub fn load(&mut self, step: &MemoryStep, lanes: LaneMask, memory: &[u32], locate: impl Fn(u32) -> Option<usize>) {
        for lane in lanes.lanes() {
            for offset in step.offsets.clone() {
                if let Some(position) = locate(self.word(lane) + offset) {
                    *self.data_mut(lane, offset) = memory[position];
                }
            }
        }
    }

    pub fn store(&self, step: &MemoryStep, lanes: LaneMask, memory: &mut [u32], locate: impl Fn(u32) -> Option<usize>) {
        for lane in lanes.lanes() {
            for offset in step.offsets.clone() {
                if let Some(position) = locate(self.word(lane) + offset) {
                    memory[position] = self.stored(step, lane, offset, memory[position]);
                }
            }
        }
    }

    /// Executes the lanes' atomics in lane order, and leaves each the word that it found.
    #[inline(always)]
    pub fn modify(
        &mut self,
        op: AtomicOp,
        lanes: LaneMask,
        memory: &mut [u32],
        locate: impl Fn(u32) -> usize,
    ) -> Outcomes {
        let mut outcomes = Outcomes::default();
        for lane in lanes.lanes() {
            let (word, comparand) = (&mut memory[locate(self.word(lane))], self.data(lane, 1));
            modify_word(op, word, self.data_mut(lane, 0), comparand, &mut outcomes);
        }
        outcomes
    }

    /// The same for 64-bit atomics.
    #[inline(never)]
    pub fn modify_wide(
        &mut self,
        op: AtomicOp,
        lanes: LaneMask,
        memory: &mut [u32],
        locate: impl Fn(u32) -> usize,
    ) -> Outcomes {
        let mut outcomes = Outcomes::default();
        for lane in lanes.lanes() {
            let words = &mut memory[locate(self.word(lane))..][..2];
            let old = joined([words[0], words[1]]);
            let (new, failed) = self.modified(op, true, lane, old);
            outcomes.compare_failures += u32::from(failed);
            outcomes.unchanged += u32::from(!failed && new == old);
            (*self.data_mut(lane, 0), *self.data_mut(lane, 1)) = (words[0], words[1]);
            words.copy_from_slice(&halves(new));
        }
        outcomes
    }
}

/// One lane's atomic, which leaves the old word in place of its operand.
#[inline(always)]
pub fn modify_word(op: AtomicOp, word: &mut u32, operand: &mut u32, comparand: u32, outcomes: &mut Outcomes) {
    let (old, new) = (*word, op.apply(*word, *operand, comparand));
    let failed = op == AtomicOp::CompareExchange && old != comparand;
    outcomes.compare_failures += u32::from(failed);
    outcomes.unchanged += u32::from(!failed && new == old);
    (*word, *operand) = (new, old);
}
