//! The load/store unit's queue of instructions. When it is full, waves stall.

use crate::cycles::Cycles;
use crate::gpu::{Gpu, LoadStoreSpec};
use crate::kernel::MemoryStep;
use crate::machine::compute_unit::arbiter::{Arbiter, Grant};
use crate::machine::compute_unit::events::{Event, Events};
use crate::machine::queue::BoundedQueue;
use crate::machine::wavefront::Wavefront;
use crate::random::Random;

/// No wave is so young.
const RETRIES_FROM: u64 = 1 << 62;

pub struct InstructionQueue {
    /// How many instructions still have a request that waits to be sent.
    unsent: u32,
    /// When each of the others leaves.
    departures: BoundedQueue,
    stalled: Arbiter,
    has_room_event: bool,
}

impl InstructionQueue {
    pub fn new(spec: &LoadStoreSpec) -> Self {
        let departures = BoundedQueue::new(spec.queue_depth);
        Self { unsent: 0, departures, stalled: Arbiter::default(), has_room_event: false }
    }

    /// Says whether a wave can put an instruction in now. If not, it waits for a grant.
    #[inline(always)]
    pub fn request(&mut self, wave: &Wavefront, step: &MemoryStep, spec: &LoadStoreSpec, events: &mut Events) -> bool {
        if self.stalled.is_empty() && self.room_at() <= events.now() {
            return true;
        }
        let rank = match spec.streams_take_turns && wave.in_buffers > 0 {
            true => u64::MAX,
            false if spec.retries_yield && wave.would_retry(step) => RETRIES_FROM + wave.age,
            false => wave.age,
        };
        self.stalled.add(wave.seat.slot, rank, events.now());
        self.watch_for_room(events);
        false
    }

    /// Picks one of the stalled waves, now that there is room.
    pub fn grant(&mut self, gpu: &Gpu, events: &Events, random: &mut Random) -> Option<Grant> {
        self.has_room_event = false;
        if events.is_past_limit() { None } else { self.stalled.grant(&gpu.compute_unit, random) }
    }

    pub fn forget_stalled(&mut self) {
        self.stalled = Arbiter::default();
    }

    /// Whether it has room and no stalled wave, given that no instruction is unsent.
    pub(super) fn is_clear(&self, now: Cycles) -> bool {
        self.stalled.is_empty() && self.departures.room_at() <= now
    }

    /// An instruction enters, and is booked at once to leave at this time.
    pub(super) fn pass(&mut self, time: Cycles) {
        self.departures.hold_until(time);
    }

    pub(super) fn enter(&mut self) {
        self.unsent += 1;
    }

    /// The oldest instruction has had its last request booked, and leaves at this time.
    pub(super) fn depart(&mut self, time: Cycles) {
        self.unsent -= 1;
        self.departures.hold_until(time);
    }

    /// Has a stalled wave called when there is room, unless that waits on a credit.
    #[inline(always)]
    pub fn watch_for_room(&mut self, events: &mut Events) {
        if !self.stalled.is_empty() && !self.has_room_event && self.room_at() != Cycles::NEVER {
            self.has_room_event = true;
            events.set(self.room_at().max(events.now()), Event::QueueHasRoom);
        }
    }

    fn room_at(&self) -> Cycles {
        self.departures.room_behind(self.unsent as usize)
    }
}
