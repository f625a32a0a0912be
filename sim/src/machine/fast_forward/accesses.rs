//! Executes an access at once. The L1s keep their copies, so that what would be stale still is.

use smallvec::SmallVec;

use super::sleepers::Sleepers;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::{Access, Shape};
use crate::machine::dispatcher::GroupPlace;
use crate::machine::l1::L1Slice;
use crate::machine::lane_mask::LaneMask;
use crate::machine::memory::Memory;
use crate::machine::packet::{Transaction, position_of};
use crate::machine::word::Word;
use crate::measure::Outcomes;

pub struct Accesses<'a> {
    gpu: &'a Gpu,
    pub memory: &'a mut Memory,
    pub l1_slices: &'a mut [L1Slice],
    pub sleepers: Sleepers,
}

impl<'a> Accesses<'a> {
    pub fn new(gpu: &'a Gpu, memory: &'a mut Memory, l1_slices: &'a mut [L1Slice]) -> Self {
        Self { gpu, memory, l1_slices, sleepers: Sleepers::default() }
    }

    /// Returns how many lanes' atomics changed their word.
    pub fn on_buffer(&mut self, step: &MemoryStep, access: &mut Access, at: GroupPlace) -> u32 {
        let (l1, mut changes) = (&mut self.l1_slices[usize::from(at.unit)], 0);
        for transaction in by_line(step, access, self.gpu) {
            let line = self.gpu.line_of(step.placement.address(transaction.first_word));
            let block = self.memory.block_of(step.placement.buffer, transaction.first_word);
            let (words, locate) = (self.memory.words(block), |word| transaction.locate(word));
            if step.kind == AccessKind::Load {
                let words = if step.placement.uses_l1 {
                    l1.read_through(line, transaction.words, words, self.gpu)
                } else {
                    words
                };
                access.load(step, transaction.lanes, words, locate);
                continue;
            }
            if step.placement.may_be_in_l1 {
                l1.write(line, transaction, step, access, self.gpu);
            }
            let before = *words;
            changes += write(step, access, transaction.lanes, words, locate, position_of);
            for word in transaction.each_word().filter(|&word| before[position_of(word)] != words[position_of(word)]) {
                self.sleepers.note_write(
                    Word::of(step.space, at, word),
                    before[position_of(word)],
                    words[position_of(word)],
                );
            }
        }
        changes
    }

    /// The same, on the words of a group.
    pub fn on_shared(&mut self, step: &MemoryStep, access: &mut Access, at: GroupPlace, words: &mut [u32]) -> u32 {
        let (lanes, locate) = (access.unexecuted, |word| Some(step.in_shared_memory(word)));
        if step.kind == AccessKind::Load {
            access.load(step, lanes, words, locate);
            return 0;
        }
        let before: SmallVec<[_; 32]> =
            words_of(step, access).map(|(_, word)| (word, words[step.in_shared_memory(word)])).collect();
        let changes = write(step, access, lanes, words, locate, |word| step.in_shared_memory(word));
        for (word, old) in before {
            self.sleepers.note_write(Word::of(step.space, at, word), old, words[step.in_shared_memory(word)]);
        }
        changes
    }
}

/// A store may reach words that are not among `words`, and an atomic never does.
fn write(
    step: &MemoryStep,
    access: &mut Access,
    lanes: LaneMask,
    words: &mut [u32],
    locate: impl Fn(u32) -> Option<usize>,
    position: impl Fn(u32) -> usize,
) -> u32 {
    let AccessKind::Atomic(op) = step.kind else {
        access.store(step, lanes, words, locate);
        return 0;
    };
    let Outcomes { compare_failures, unchanged } = if step.is_wide() {
        access.modify_wide(op, lanes, words, position)
    } else {
        access.modify(op, lanes, words, position)
    };
    lanes.size() - compare_failures - unchanged
}

/// Each word that an access reaches, with the lanes that are known to share it.
pub fn words_of(step: &MemoryStep, access: &Access) -> impl Iterator<Item = (LaneMask, u32)> {
    let (all, are_together) = (access.unexecuted, access.shape == Shape::OneWord);
    all.lanes().take(if are_together { 1 } else { usize::MAX }).flat_map(move |lane| {
        let words = step.offsets.clone().map(move |offset| access.word(lane) + offset);
        let lanes = if are_together { all } else { LaneMask::only(lane) };
        words.filter(|&word| word < step.words || step.is_atomic()).map(move |word| (lanes, word))
    })
}

/// Neighbouring lanes on one line share a transaction.
fn by_line(step: &MemoryStep, access: &Access, gpu: &Gpu) -> SmallVec<[Transaction; 4]> {
    let (mut transactions, line_of) =
        (SmallVec::<[Transaction; 4]>::new(), |word| gpu.line_of(step.placement.address(word)));
    for (lanes, word) in words_of(step, access) {
        let words = 1 << position_of(word);
        match transactions.last_mut().filter(|last| line_of(last.first_word) == line_of(word)) {
            Some(last) => (last.lanes, last.words) = (last.lanes | lanes, last.words | words),
            None => transactions.push(Transaction { first_word: word, words, lanes }),
        }
    }
    transactions
}
