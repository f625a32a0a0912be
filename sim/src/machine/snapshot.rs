//! The machine's state between two windows, to read only.

use std::ops::Range;

use bevy_ecs::prelude::*;

use super::access::{Access, InFlight};
use super::compute_unit::ComputeUnit;
use super::dispatcher::{Dispatcher, GroupPlace};
use super::engine::all_by_number;
use super::l1::L1Slice;
use super::memory::Memory;
use super::wavefront::Wavefront;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;
use crate::random::scatter;
use crate::workload::Shape;

pub struct Snapshot<'a> {
    pub gpu: &'a Gpu,
    pub kernel: &'a Kernel,
    pub shape: &'a Shape,
    pub dispatcher: &'a Dispatcher,
    pub tallies: &'a Tallies,
    /// Every wave that can be resident, whether or not it runs.
    pub waves: &'a [Wavefront],
    /// Those that have a transaction unanswered are under way; the others are spare.
    pub accesses: &'a [Access],
    units: &'a [ComputeUnit],
    l1_slices: &'a [L1Slice],
    memory: &'a Memory,
}

/// A group that has started and not ended.
pub struct RunningGroup {
    pub threads: u32,
    /// Its waves, among the snapshot's.
    pub waves: Range<usize>,
}

impl<'a> Snapshot<'a> {
    pub(super) fn of(world: &'a World) -> Self {
        Self {
            gpu: world.resource(),
            kernel: world.resource(),
            shape: world.resource(),
            dispatcher: world.resource(),
            tallies: world.resource(),
            waves: all_by_number(world),
            accesses: world.resource::<InFlight>().accesses.all(),
            units: all_by_number(world),
            l1_slices: all_by_number(world),
            memory: world.resource(),
        }
    }

    /// By compute unit, and then by place.
    pub fn running_groups(&self) -> impl Iterator<Item = RunningGroup> {
        self.units.iter().flat_map(|unit| {
            unit.groups.iter().filter(|group| group.is_running()).map(|group| RunningGroup {
                threads: group.threads,
                waves: unit.waves.start + group.slots.start..unit.waves.start + group.slots.end,
            })
        })
    }

    pub fn buffer_word(&self, buffer: usize, word: u32) -> u32 {
        self.memory.peek(buffer, word)
    }

    /// A hash of all that threads have written, unless that is more than so many words.
    pub fn memory_fingerprint(&self, most_words: usize) -> Option<u64> {
        let shared = self.units.iter().flat_map(|unit| &unit.groups).flat_map(|group| &group.shared.words);
        let mut words = self.memory.touched_words().chain(shared.copied());
        let hash =
            words.by_ref().take(most_words).fold(0, |hash, word| scatter(hash ^ u64::from(word)).wrapping_add(1));
        words.next().is_none().then_some(hash)
    }

    /// The copy of a buffer's word in a compute unit's L1, if it has one.
    pub fn cached_word(&self, unit: u16, buffer: usize, word: u32) -> Option<u32> {
        self.l1_slices.get(usize::from(unit))?.peek(self.gpu.line_of(self.memory.address(buffer, word)), word)
    }

    /// A word of a resident group's shared memory.
    pub fn shared_word(&self, at: GroupPlace, word: u32) -> Option<u32> {
        let group = self.units.get(usize::from(at.unit))?.groups.get(usize::from(at.place))?;
        group.shared.words.get(word as usize).copied()
    }
}
