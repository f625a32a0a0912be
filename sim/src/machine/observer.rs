//! What the machine tells whoever watches it. An observer can change nothing, so results are the same without one.

use std::any::Any;

use bevy_ecs::resource::Resource;

use super::access::Access;
use super::dispatcher::GroupPlace;
use super::lane_mask::LaneMask;
use crate::cycles::Cycles;
use crate::kernel::MemoryStep;

pub trait Observer: Any + Send + Sync {
    fn group_started(&mut self, _at: GroupPlace, _group: u64) {}

    /// Some lanes of the wave in a slot pass the kernel's step at a position, which is a fence and perhaps a barrier.
    fn fence_passed(&mut self, _at: GroupPlace, _slot: u16, _lanes: LaneMask, _position: usize, _time: Cycles) {}

    fn barrier_opened(&mut self, _at: GroupPlace, _time: Cycles) {}

    /// Some lanes of the wave in a slot execute a wave intrinsic together.
    fn lanes_met(&mut self, _at: GroupPlace, _slot: u16, _lanes: LaneMask, _time: Cycles) {}

    /// Some lanes of an access are about to be executed. `word_at` gives a word of the resource as it is now, if the
    /// access reaches that word here.
    fn executing(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask, word_at: &dyn Fn(u32) -> Option<u32>);

    /// Some lanes of a load have their words from within the compute unit, and never reach L2.
    fn loaded_from_cache(&mut self, _step: &MemoryStep, _access: &Access, _lanes: LaneMask) {}

    /// A design has taken over some lanes' writes. They reach memory later, in an access of the design's own.
    fn deferred(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask);
}

/// The observer of the pass, if it has one.
#[derive(Resource, Default)]
pub struct Watcher(pub Option<Box<dyn Observer>>);

impl Watcher {
    pub fn tell(&mut self, news: impl FnOnce(&mut dyn Observer)) {
        if let Some(observer) = &mut self.0 {
            std::hint::cold_path();
            news(observer.as_mut());
        }
    }
}
