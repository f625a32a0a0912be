//! The load/store unit's queue of instructions. When it is full, waves stall.

use std::collections::VecDeque;

use crate::cycles::Cycles;
use crate::gpu::{Gpu, LoadStoreSpec};
use crate::kernel::MemoryStep;
use crate::machine::compute_unit::arbiter::{Arbiter, Grant};
use crate::machine::compute_unit::events::{Event, Events};
use crate::machine::wavefront::Wavefront;
use crate::random::Random;

/// No wave is so young.
const RETRIES_FROM: u64 = 1 << 62;

#[derive(Default)]
pub struct InstructionQueue {
    /// How many instructions still have a request that waits to be sent.
    unsent: u32,
    /// When each of the others leaves.
    departures: VecDeque<Cycles>,
    stalled: Arbiter,
    has_room_event: bool,
}

impl InstructionQueue {
    /// Says whether a wave can put an instruction in now. If not, it waits for a grant.
    #[inline(always)]
    pub fn request(&mut self, wave: &Wavefront, step: &MemoryStep, spec: &LoadStoreSpec, events: &mut Events) -> bool {
        if self.stalled.is_empty() && self.has_room(events.now(), spec) {
            return true;
        }
        let rank = match spec.streams_take_turns && wave.in_buffers > 0 {
            true => u64::MAX,
            false if spec.retries_yield && wave.would_retry(step) => RETRIES_FROM + wave.age,
            false => wave.age,
        };
        self.stalled.add(wave.seat.slot, rank, events.now());
        self.watch_for_room(spec, events);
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

    pub(super) fn enter(&mut self) {
        self.unsent += 1;
    }

    /// The oldest instruction has had its last request booked, and leaves at this time.
    pub(super) fn depart(&mut self, time: Cycles) {
        self.unsent -= 1;
        self.departures.push_back(time);
    }

    /// Has a stalled wave called when there is room, unless that waits on a credit.
    pub fn watch_for_room(&mut self, spec: &LoadStoreSpec, events: &mut Events) {
        if self.stalled.is_empty() || self.has_room_event {
            return;
        }
        let room_at =
            if self.has_room(events.now(), spec) { Some(events.now()) } else { self.departures.front().copied() };
        if let Some(time) = room_at {
            self.has_room_event = true;
            events.set(time, Event::QueueHasRoom);
        }
    }

    fn has_room(&mut self, now: Cycles, spec: &LoadStoreSpec) -> bool {
        while self.departures.front().is_some_and(|&time| time <= now) {
            self.departures.pop_front();
        }
        self.unsent + (self.departures.len() as u32) < spec.queue_depth
    }
}
