//! Memory as a rehearsal sees it: the real words, under those that the rehearsal has written.

use std::collections::hash_map::Entry;

use bevy_ecs::prelude::*;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep, Space};
use crate::machine::access::Access;
use crate::machine::compute_unit::ComputeUnit;
use crate::machine::l1::{L1, L1Slice};
use crate::machine::lane_mask::LaneMask;
use crate::machine::memory::Memory;
use crate::machine::word::{Owner, Word};
use crate::machine::world::Parts;
use crate::random::scatter;

#[derive(Clone, Default)]
pub struct Stage {
    /// Each with the compute unit that wrote it.
    written: FxHashMap<Word, (u32, usize)>,
    /// The words that decide loops, each with its last reading.
    pub watched: IndexMap<Word, Reading, FxBuildHasher>,
    /// The words that each access has written, and whether it changed them.
    pub writes: IndexMap<(Word, usize), bool, FxBuildHasher>,
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub access: usize,
    pub thread: u64,
    pub value: u32,
    /// What L2 holds, where an L1 answered with something else.
    pub current: u32,
}

/// Who makes an access.
#[derive(Clone, Copy)]
pub struct Performer {
    pub unit: usize,
    pub place: usize,
    pub first_thread: u64,
    pub decides: bool,
}

impl Stage {
    /// Executes some lanes of an access at once. Returns a hash of what they read.
    pub fn perform(
        &mut self,
        world: &World,
        step: &MemoryStep,
        access: &mut Access,
        lanes: LaneMask,
        who: Performer,
    ) -> u64 {
        let mut hash = 0;
        for (lane, offset) in lanes.lanes().flat_map(|lane| step.offsets.clone().map(move |offset| (lane, offset))) {
            let index = access.by_lane.words[lane] + offset;
            if index > step.words {
                continue;
            }
            let word = Word::of(step.space, who.unit, who.place, index);
            let cached =
                (step.kind == AccessKind::Load).then(|| self.cached(world, word, step.space, who.unit)).flatten();
            let written = self.written.entry(word);
            let current = match &written {
                Entry::Occupied(known) => known.get().0,
                Entry::Vacant(_) => real(world, word),
            };
            let (value, new) = match step.kind {
                AccessKind::Load => (cached.unwrap_or(current), None),
                AccessKind::Store => (current, Some(access.by_lane.data[offset as usize][lane])),
                AccessKind::Atomic(op) => {
                    (current, Some(op.apply(current, access.by_lane.data[0][lane], access.by_lane.data[1][lane])))
                }
            };
            if let Some(new) = new {
                written.insert_entry((new, who.unit));
                *self.writes.entry((word, access.step as usize)).or_default() |= new != current;
            }
            access.by_lane.data[offset as usize][lane] = value;
            if who.decides {
                hash = scatter(hash ^ u64::from(value)).wrapping_add(1);
                let thread = who.first_thread + lane as u64;
                self.watched.insert(word, Reading { access: access.step as usize, thread, value, current });
            }
        }
        hash
    }

    fn read(&self, world: &World, word: Word) -> u32 {
        self.written.get(&word).map_or_else(|| real(world, word), |written| written.0)
    }

    /// The copy in the unit's L1, if a load would get that.
    fn cached(&self, world: &World, word: Word, space: Space, unit: usize) -> Option<u32> {
        let Space::Buffer { index, coherent: false } = space else { return None };
        if self.written.get(&word).is_some_and(|written| written.1 == unit) {
            return None;
        }
        let l1 = world.get::<L1>(*world.resource::<Parts>().units.get(unit)?)?.entity();
        let address = world.resource::<Memory>().address(index, word.index);
        world.get::<L1Slice>(l1)?.peek(world.resource::<Gpu>().line_of(address), word.index)
    }

    /// A hash of the words that decide loops.
    pub fn fingerprint(&self, world: &World) -> u64 {
        let of = |word: &Word| scatter(u64::from(word.index) << 32 | u64::from(self.read(world, *word)));
        self.watched.keys().map(of).fold(0, u64::wrapping_add)
    }

    /// The writes to words that decide loops: the word, the access, and whether it changed the word.
    pub fn felt_writes(&self) -> impl Iterator<Item = (Word, usize, bool)> {
        self.writes
            .iter()
            .filter(|(key, _)| self.watched.contains_key(&key.0))
            .map(|(key, changed)| (key.0, key.1, *changed))
    }
}

fn real(world: &World, word: Word) -> u32 {
    match word.owner {
        Owner::Buffer(buffer) => world.resource::<Memory>().peek(buffer as usize, word.index),
        Owner::Group { unit, place } => {
            let unit =
                world.resource::<Parts>().units.get(usize::from(unit)).and_then(|&unit| world.get::<ComputeUnit>(unit));
            unit.map_or(0, |unit| unit.shared_word(place.into(), word.index))
        }
    }
}
