//! A wave's memory instruction while it is under way, and what it does to the words when it reaches them.

use std::hint::cold_path;

use bevy_ecs::resource::Resource;

use super::host::{unrolled, warm_item};
use super::lane_mask::{LaneMask, MAX_LANES};
use super::queue::Pool;
use crate::cycles::Cycles;
use crate::kernel::MemoryStep;
use crate::measure::Outcomes;
use crate::sm5::AtomicOp;
use crate::workload::BLOCK_WORDS;

/// Packets carry only a number in one of these pools, which keeps them small.
#[derive(Resource, Default)]
pub struct InFlight {
    pub accesses: Pool<Access>,
    /// The words that L2 has read for an L1.
    pub fills: Pool<[u32; BLOCK_WORDS]>,
}

/// It fills one line of the host's cache, which is all that a lone access needs.
#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Access {
    /// Its index among the kernel's memory steps.
    pub step: u32,
    /// Its wave's slot, and compute unit.
    pub wave: u16,
    pub unit: u16,
    pub layout: Layout,
    /// The lanes that receive a result, whether or not their addresses were good.
    pub lanes: LaneMask,
    /// Those that are still on their way to their words.
    pub unexecuted: LaneMask,
    /// When its wave came to it, and when the load/store unit took it.
    pub reached: Cycles,
    pub admitted: Cycles,
    pub unanswered: u16,
    pub lone: LoneAccess,
    pub by_lane: Box<ByLane>,
}

#[derive(Clone)]
#[repr(C, align(64))]
pub struct ByLane {
    /// Each lane's first word in the resource.
    pub words: [u32; MAX_LANES],
    /// Operands on the way out and results on the way back.
    pub data: [[u32; MAX_LANES]; 4],
}

/// One lane's access to one word of a buffer, which is most of what a lock or a retry loop sends.
#[derive(Clone, Copy, Default)]
pub struct LoneAccess {
    pub word: u32,
    /// The operand on the way out, and the word that was read on the way back.
    pub value: u32,
    pub comparand: u32,
}

/// How an access's lanes lie on words.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Layout {
    /// It is a [`LoneAccess`], and `by_lane` is unused.
    Lone,
    /// Many lanes with no gap between them, on consecutive words of one block.
    Consecutive,
    /// Such lanes on one word, in one piece: so not a compare-exchange.
    OneWord,
    #[default]
    Scattered,
}

impl Default for ByLane {
    fn default() -> Self {
        Self { words: [0; MAX_LANES], data: [[0; MAX_LANES]; 4] }
    }
}

/// Some words of one block of a buffer, and the lanes that want them.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    /// The first word of the line, or of the part of a line, that holds them.
    pub first_word: u32,
    /// A bit for each word of the block.
    pub words: u32,
    pub lanes: LaneMask,
}

impl Piece {
    /// Where a word lies in the block, if it is one of this piece's.
    #[inline]
    pub fn locate(self, word: u32) -> Option<usize> {
        let position = word as usize % BLOCK_WORDS;
        (((word ^ self.first_word) as usize) < BLOCK_WORDS && self.words >> position & 1 == 1).then_some(position)
    }
}

impl Access {
    /// Says whose it is, and when its wave came to it and the unit took it.
    #[inline(always)]
    pub fn open(&mut self, step: u32, (unit, slot): (u16, u32), [reached, admitted]: [Cycles; 2], layout: Layout) {
        (self.step, self.unit, self.wave) = (step, unit, slot as u16);
        (self.reached, self.admitted, self.layout) = (reached, admitted, layout);
    }

    /// A copy that holds its lanes in `by_lane`, whatever their number.
    pub fn by_lanes(&self) -> Self {
        let mut copy = Self { layout: Layout::Scattered, ..self.clone() };
        if self.layout == Layout::Lone {
            let (lane, LoneAccess { word, value, comparand }) = (self.lanes.first_lane(), self.lone);
            let ByLane { words, data } = &mut *copy.by_lane;
            (words[lane], data[0][lane], data[1][lane]) = (word, value, comparand);
        }
        copy
    }

    #[inline(always)]
    pub fn warm_lanes(&self, first: usize) {
        warm_item(&self.by_lane.data[0], first);
        warm_item(&self.by_lane.data[0], first + 16);
    }

    /// Its results, and where its wave's next access, which is likely to take its place, puts its words.
    #[inline(always)]
    pub fn warm_for_reuse(&self) {
        self.warm_lanes(0);
        warm_item(&self.by_lane.words, 0);
        warm_item(&self.by_lane.words, 16);
    }

    pub fn load(&mut self, step: &MemoryStep, lanes: LaneMask, memory: &[u32], locate: impl Fn(u32) -> Option<usize>) {
        for offset in step.offsets.clone() {
            for lane in lanes.lanes() {
                if let Some(position) = locate(self.by_lane.words[lane] + offset) {
                    self.by_lane.data[offset as usize][lane] = memory[position];
                }
            }
        }
    }

    pub fn store(&self, step: &MemoryStep, lanes: LaneMask, memory: &mut [u32], locate: impl Fn(u32) -> Option<usize>) {
        for lane in lanes.lanes() {
            for offset in step.offsets.clone() {
                if let Some(position) = locate(self.by_lane.words[lane] + offset) {
                    memory[position] = self.by_lane.data[offset as usize][lane];
                }
            }
        }
    }

    /// Executes the lanes' atomics in lane order, leaves each the old word, and counts each against its word.
    #[inline(always)]
    pub fn modify(
        &mut self,
        op: AtomicOp,
        lanes: LaneMask,
        target: Target<'_>,
        locate: impl Fn(u32) -> usize,
    ) -> Outcomes {
        let (mut outcomes, ByLane { words, data: [operands, comparands, ..] }) =
            (Outcomes::default(), &mut *self.by_lane);
        for lane in lanes.lanes() {
            let position = locate(words[lane]);
            execute(op, &mut target.memory[position], &mut operands[lane], comparands[lane], &mut outcomes);
            target.heat[position] += 1;
        }
        outcomes
    }

    /// The same for a piece, whose target is its block.
    #[inline(always)]
    pub fn modify_piece(&mut self, op: AtomicOp, piece: Piece, target: Target<'_>) -> Outcomes {
        let (mut outcomes, [operands, comparands, ..]) = (Outcomes::default(), &mut self.by_lane.data);
        let first = piece.words.trailing_zeros() as usize % BLOCK_WORDS;
        if let Some(lanes) = piece.lanes.as_range().filter(|_| self.layout == Layout::Consecutive) {
            match target.whole_heat.filter(|_| lanes.len() == BLOCK_WORDS) {
                Some(heat) => *heat += 1,
                None => target.heat[first..][..lanes.len()].iter_mut().for_each(|heat| *heat += 1),
            }
            let words = &mut target.memory[first..];
            // The commonest operation gets a loop of its own, which becomes vector code.
            outcomes = match op {
                AtomicOp::Add => unrolled(
                    lanes,
                    #[inline(always)]
                    |lanes| execute_all(AtomicOp::Add, words, &mut operands[lanes.clone()], &comparands[lanes]),
                ),
                _ => execute_all(op, words, &mut operands[lanes.clone()], &comparands[lanes]),
            };
        } else if let Some(lanes) = piece.lanes.as_range().filter(|_| self.layout == Layout::OneWord) {
            target.heat[first] += lanes.len() as u64;
            let (mut word, all) = (target.memory[first], operands[lanes].iter_mut());
            match op {
                AtomicOp::Add => all.for_each(|operand| execute(AtomicOp::Add, &mut word, operand, 0, &mut outcomes)),
                _ => all.for_each(|operand| execute(op, &mut word, operand, 0, &mut outcomes)),
            }
            target.memory[first] = word;
        } else {
            outcomes = self.modify(op, piece.lanes, target, |word| word as usize % BLOCK_WORDS);
        }
        outcomes
    }
}

impl LoneAccess {
    #[inline(always)]
    pub fn modify(&mut self, op: AtomicOp, target: Target<'_>) -> Outcomes {
        let (position, mut outcomes) = (self.word as usize % BLOCK_WORDS, Outcomes::default());
        let (word, Self { value, comparand, .. }) = (&mut target.memory[position], self);
        match op {
            AtomicOp::CompareExchange => execute(AtomicOp::CompareExchange, word, value, *comparand, &mut outcomes),
            _ => {
                cold_path();
                execute(op, word, value, *comparand, &mut outcomes)
            }
        }
        target.heat[position] += 1;
        outcomes
    }
}

#[inline(always)]
fn execute_all(op: AtomicOp, words: &mut [u32], operands: &mut [u32], comparands: &[u32]) -> Outcomes {
    let mut outcomes = Outcomes::default();
    for ((word, operand), comparand) in words[..operands.len()].iter_mut().zip(operands).zip(comparands) {
        execute(op, word, operand, *comparand, &mut outcomes);
    }
    outcomes
}

/// One lane's atomic, which leaves the old word in place of its operand.
#[inline(always)]
fn execute(op: AtomicOp, word: &mut u32, operand: &mut u32, comparand: u32, outcomes: &mut Outcomes) {
    let (old, new) = (*word, op.apply(*word, *operand, comparand));
    let failed = op == AtomicOp::CompareExchange && old != comparand;
    outcomes.compare_failures += u32::from(failed);
    outcomes.unchanged += u32::from(!failed && new == old);
    (*word, *operand) = (new, old);
}

/// Where atomics are executed.
pub struct Target<'a> {
    pub memory: &'a mut [u32],
    /// How many atomics each of those words has had.
    pub heat: &'a mut [u64],
    /// If they are one block, how many more all of them have had.
    pub whole_heat: Option<&'a mut u64>,
}
