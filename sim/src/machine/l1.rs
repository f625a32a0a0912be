//! An L1 slice: sectored, write-through, and never told of other units' writes, so its copies can be stale.

use bevy_ecs::prelude::*;

use super::access::{Access, Fills, InFlight};
use super::packet::{Transaction, position_of};
use super::tags::Tags;
use crate::gpu::{Gpu, L1Spec};
use crate::kernel::{AccessKind, Kernel, MemoryStep};
use crate::measure::Meter;
use crate::workload::BLOCK_WORDS;

#[derive(Component)]
pub struct L1Slice {
    misses: Vec<Miss>,
    tags: Tags<Line>,
    waiting: Vec<Waiter>,
    pub meter: Meter,
}

#[derive(Default)]
struct Line {
    /// Whole sectors, as a bit for each word.
    valid: u32,
    words: [u32; BLOCK_WORDS],
}

impl Line {
    fn fill(&mut self, words: u32, block: &[u32; BLOCK_WORDS]) {
        for position in (0..BLOCK_WORDS).filter(|position| words >> position & 1 == 1) {
            self.words[position] = block[position];
        }
        self.valid |= words;
    }
}

/// A load that waits for a fill.
struct Waiter {
    fill: u32,
    access: u32,
    transaction: Transaction,
}

/// A miss register (MSHR).
struct Miss {
    line: u64,
    /// The words that it brings, less those that this unit has written since: the fill is too old for those.
    words: u32,
    fill: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookup {
    Hit,
    /// It waits for a fill that is already on its way.
    Joined,
    Miss,
    /// It missed, and no miss register is free.
    Blocked,
}

impl L1Slice {
    pub fn new(spec: &L1Spec) -> Self {
        Self { tags: Tags::new(spec.sets, spec.ways), misses: Vec::new(), waiting: Vec::new(), meter: Meter::default() }
    }

    /// The fills that are on their way are too old to keep.
    pub fn invalidate_all(&mut self) {
        self.tags.clear();
        self.misses.iter_mut().for_each(|miss| miss.words = 0);
    }

    pub fn peek(&self, line: u64, word: u32) -> Option<u32> {
        let position = position_of(word);
        self.tags.peek(line).filter(|copy| copy.valid >> position & 1 == 1).map(|copy| copy.words[position])
    }

    /// On a hit, the access has its words.
    #[inline(never)]
    pub fn load(
        &mut self,
        line: u64,
        transaction: Transaction,
        step: &MemoryStep,
        id: u32,
        access: &mut Access,
        spec: &L1Spec,
    ) -> Lookup {
        if let Some(copy) = self.tags.find(line).filter(|copy| transaction.words & !copy.valid == 0) {
            access.load(step, transaction.lanes, &copy.words, |word| transaction.locate(word));
            return Lookup::Hit;
        }
        match self.misses.iter().find(|miss| miss.line == line && transaction.words & !miss.words == 0) {
            Some(miss) => {
                self.waiting.push(Waiter { fill: miss.fill, access: id, transaction });
                Lookup::Joined
            }
            None if self.misses.len() == spec.miss_registers as usize => Lookup::Blocked,
            None => Lookup::Miss,
        }
    }

    /// The copy of a line, with the sectors that hold these words filled at once if it lacks them.
    pub fn read_through(
        &mut self,
        line: u64,
        words: u32,
        block: &[u32; BLOCK_WORDS],
        gpu: &Gpu,
    ) -> &[u32; BLOCK_WORDS] {
        let (copy, _) = self.tags.find_or_add(line);
        if words & !copy.valid != 0 {
            copy.fill(gpu.sectors.whole(words), block);
        }
        &copy.words
    }

    /// Takes a miss register for a load, and returns the number of its fill.
    pub fn add_miss(&mut self, line: u64, transaction: Transaction, access: u32, fills: &mut Fills, gpu: &Gpu) -> u32 {
        let (fill, _) = fills.take();
        self.misses.push(Miss { line, words: gpu.sectors.whole(transaction.words), fill });
        self.waiting.push(Waiter { fill, access, transaction });
        fill
    }

    /// Keeps this unit's own writes visible to it: a store updates the copy, and an atomic evicts it.
    #[inline(never)]
    pub fn write(&mut self, line: u64, transaction: Transaction, step: &MemoryStep, access: &Access, gpu: &Gpu) {
        let sectors = || gpu.sectors.whole(transaction.words);
        for miss in self.misses.iter_mut().filter(|miss| miss.line == line) {
            miss.words &= !sectors();
        }
        match self.tags.find(line) {
            Some(copy) if step.kind == AccessKind::Store => {
                access.store(step, transaction.lanes, &mut copy.words, |word| transaction.locate(word))
            }
            Some(copy) => copy.valid &= !sectors(),
            None => {}
        }
    }

    /// Takes in a fill, gives its words to the loads that waited, and names each of those to `answered`.
    #[inline(never)]
    pub fn fill(&mut self, fill: u32, kernel: &Kernel, in_flight: &mut InFlight, mut answered: impl FnMut(u32)) {
        let position = self.misses.iter().position(|miss| miss.fill == fill).expect("a fill has its miss register");
        let (miss, words) = (self.misses.swap_remove(position), &in_flight.fills[fill]);
        self.tags.find_or_add(miss.line).0.fill(miss.words, words);
        for Waiter { access: id, transaction, .. } in self.waiting.extract_if(.., |waiter| waiter.fill == fill) {
            let access = &mut in_flight.accesses[id];
            access.load(&kernel.accesses[access.step as usize], transaction.lanes, words, |word| {
                transaction.locate(word)
            });
            answered(id);
        }
        in_flight.fills.give_back(fill);
    }
}
