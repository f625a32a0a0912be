//! What the machine tells whoever watches it. An observer can change nothing, so results are the same without one.

use std::any::Any;
use std::ops::Range;

use bevy_ecs::resource::Resource;

use super::access::Access;
use super::dispatcher::GroupPlace;
use super::lane_mask::LaneMask;
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, MemoryStep};
use crate::sm5::joined;

pub trait Observer: Any + Send + Sync {
    fn group_started(&mut self, _at: GroupPlace, _group: u64) {}

    /// Some lanes of the wave in a slot pass the kernel's step at a position, which is a fence and perhaps a barrier.
    fn fence_passed(&mut self, _at: GroupPlace, _slot: u16, _lanes: LaneMask, _position: usize, _time: Cycles) {}

    fn barrier_opened(&mut self, _at: GroupPlace, _time: Cycles) {}

    /// Some lanes of the wave in a slot execute a wave intrinsic together.
    fn lanes_met(&mut self, _at: GroupPlace, _slot: u16, _lanes: LaneMask, _time: Cycles) {}

    /// They do so at a position, though their mask names others that wait at a barrier.
    fn lanes_missed(&mut self, _at: GroupPlace, _slot: u16, _lanes: LaneMask, _position: usize) {}

    /// Some lanes of an access are about to be executed. `word_at` gives a word of the resource as it is now, if the
    /// access reaches that word here.
    fn executing(&mut self, _: &MemoryStep, _: &Access, _lanes: LaneMask, _word_at: &dyn Fn(u32) -> Option<u32>) {}

    /// Some lanes of a load have their words from within the compute unit, and never reach L2.
    fn loaded_from_cache(&mut self, _step: &MemoryStep, _access: &Access, _lanes: LaneMask) {}

    /// A design has taken over some lanes' writes. They reach memory later, in an access of the design's own.
    fn deferred(&mut self, _step: &MemoryStep, _access: &Access, _lanes: LaneMask) {}

    /// The same moment as [`Self::executing`], with its timing. A fast-forward has none, and tells nothing from here on.
    fn serving(&mut self, _service: &Service<'_>) {}

    /// Whether it must be told of every step, which is slow. If not, it may be told of some.
    fn counts_steps(&self) -> bool {
        false
    }

    /// A wave executes the kernel's step at a position.
    fn stepped(&mut self, _position: usize) {}

    fn stalled(&mut self, _wave: WaveId, _position: usize, _stall: Stall, _span: Range<Cycles>) {}

    fn answered(&mut self, _answer: &Answer<'_>) {}
}

/// A wave's compute unit, and its slot there.
pub type WaveId = (u16, u16);

/// What keeps a wave from its next step, other than an answer that is still out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stall {
    Scheduler,
    LoadStoreQueue,
    SharedQueue,
    Fence,
    Barrier,
    Sleep,
}

/// Some lanes of an access, just before they are executed.
pub struct Service<'a> {
    /// The access's number in flight.
    pub id: u32,
    pub step: &'a MemoryStep,
    pub access: &'a Access,
    pub lanes: LaneMask,
    pub time: Cycles,
    /// How long it has waited for its line to come from DRAM.
    pub in_dram: Cycles,
    pub word_at: &'a dyn Fn(u32) -> Option<u32>,
}

/// The last answer to an access has come.
pub struct Answer<'a> {
    pub id: u32,
    pub step: &'a MemoryStep,
    pub access: &'a Access,
    pub wave: WaveId,
    pub time: Cycles,
    /// If the wave was waiting for an answer: since when, and at which position.
    pub awaited: Option<(Cycles, usize)>,
}

impl Service<'_> {
    /// The words that it is about to change, of the first that each lane reaches.
    pub fn changed_words(&self) -> impl Iterator<Item = u32> {
        let Self { step, access, word_at, .. } = *self;
        let changes = move |&lane: &usize| {
            let half = |offset| word_at(access.word(lane) + offset).unwrap_or(0);
            let old = joined([half(0), if step.is_wide() { half(1) } else { 0 }]);
            match step.kind {
                AccessKind::Load => false,
                AccessKind::Store => access.stored(step, lane, 0, half(0)) != half(0),
                AccessKind::Atomic(op) => access.modified(op, step.is_wide(), lane, old).0 != old,
            }
        };
        self.lanes.lanes().filter(changes).map(|lane| access.word(lane))
    }
}

/// The observers of the pass.
#[derive(Resource, Default)]
pub struct Watcher(pub Vec<Box<dyn Observer>>);

impl Watcher {
    #[inline(always)]
    pub fn each(&mut self) -> impl Iterator<Item = &mut dyn Observer> {
        self.0.iter_mut().map(|observer| {
            std::hint::cold_path();
            observer.as_mut() as &mut dyn Observer
        })
    }

    pub fn tell(&mut self, mut news: impl FnMut(&mut dyn Observer)) {
        for observer in self.each() {
            news(observer);
        }
    }
}
