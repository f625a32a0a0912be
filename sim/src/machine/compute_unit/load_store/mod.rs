//! The load/store unit: a bounded queue of instructions, which it splits into pieces.

mod packets;

use std::collections::VecDeque;
use std::hint::cold_path;

use bevy_ecs::component::Component;

pub(super) use self::packets::Origin;
use self::packets::{LastSlices, Outgoing, Route};
use super::arbiter::Arbiter;
use super::coalescer::{coalesce, lone_piece};
use super::{Core, Event};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep, Passage};
use crate::machine::access::Piece;
use crate::machine::host::{tuned, warm, warm_item};
use crate::machine::interconnect::Cargo;
use crate::machine::lane_mask::LaneMask;
use crate::machine::queue::Server;
use crate::machine::wavefront::Wavefront;
use crate::measure::Meter;

#[derive(Component)]
#[repr(C, align(64))]
pub struct LoadStoreUnit {
    sender: Server,
    receiver: Server,
    routes: Box<[Route]>,
    credits: u32,
    /// The instructions in the queue: how many still have pieces to send, and when the others leave.
    unsent: u32,
    last_departure: Cycles,
    has_room_timer: bool,
    outgoing: VecDeque<Outgoing>,
    /// Waves that stall because the queue is full.
    stalled: Arbiter,
    pub meter: Meter,
    last_slices: LastSlices,
    departures: VecDeque<Cycles>,
}

impl LoadStoreUnit {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            stalled: Arbiter::default(),
            has_room_timer: false,
            last_slices: LastSlices::NONE,
            unsent: 0,
            last_departure: Cycles::ZERO,
            departures: VecDeque::new(),
            outgoing: VecDeque::new(),

            sender: Server::default(),
            receiver: Server::default(),
            credits: gpu.interconnect.credits,
            routes: vec![Route::CLEAR; gpu.l2.slices as usize].into(),
            meter: Meter::default(),
        }
    }

    #[inline(always)]
    pub(super) fn warm(&self) {
        warm(self);
        warm(&self.stalled);
        warm(&self.meter);
        warm(&self.last_slices);
    }

    #[inline(always)]
    pub(super) fn warm_route(&self, slice: u16) {
        warm_item(&self.routes, slice.into());
    }

    #[inline(always)]
    fn has_room(&mut self, now: Cycles, depth: u32) -> bool {
        if self.last_departure <= now {
            self.departures.clear();
            return self.unsent < depth;
        }
        while self.departures.front().is_some_and(|&time| time <= now) {
            self.departures.pop_front();
        }
        self.unsent + (self.departures.len() as u32) + 1 < depth
    }

    /// The oldest instruction has had its last piece booked.
    #[inline(always)]
    fn depart(&mut self, now: Cycles) {
        self.unsent -= 1;
        if self.last_departure > now {
            cold_path();
            self.departures.push_back(self.last_departure);
        }
        self.last_departure = self.sender.free_at;
    }

    /// When there is room in the queue, unless that waits on a credit.
    fn room_at(&mut self, now: Cycles, depth: u32) -> Option<Cycles> {
        if self.has_room(now, depth) {
            return Some(now);
        }
        self.departures.front().copied().or((self.last_departure > now).then_some(self.last_departure))
    }
}

impl Core<'_> {
    /// If the wave cannot enter the queue now, it is called when it can.
    #[inline(always)]
    pub(super) fn request_queue_entry(&mut self, wave: &Wavefront) -> Option<()> {
        let lsu = &mut *self.lsu;
        if lsu.stalled.is_empty() && lsu.unsent == 0 && lsu.last_departure <= self.now {
            return Some(());
        }
        cold_path();
        if lsu.stalled.is_empty() && lsu.has_room(self.now, self.gpu.lsu.queue_depth) {
            return Some(());
        }
        let stands_back = self.gpu.lsu.streams_take_turns && wave.in_buffers > 0;
        self.lsu.stalled.add(wave.slot, if stands_back { u64::MAX } else { wave.age }, self.now);
        self.watch_for_room();
        None
    }

    /// The chosen wave's slot, and since when it has waited.
    pub(super) fn grant_queue_entry(&mut self) -> Option<(u32, Cycles)> {
        self.lsu.has_room_timer = false;
        if self.now >= self.limit {
            return None;
        }
        self.lsu.stalled.grant(&self.gpu.compute_unit, &mut self.unit.arbitration)
    }

    #[inline(always)]
    fn watch_for_room(&mut self) {
        if self.lsu.stalled.is_empty() || self.lsu.has_room_timer {
            return;
        }
        cold_path();
        if let Some(time) = self.lsu.room_at(self.now, self.gpu.lsu.queue_depth) {
            self.lsu.has_room_timer = true;
            self.unit.timers.set(time, Event::QueueHasRoom, 0);
        }
    }

    #[inline(always)]
    pub(super) fn enqueue_lone(
        &mut self,
        step: &MemoryStep,
        kind: AccessKind,
        origin: Origin,
        word: u32,
        lanes: LaneMask,
    ) {
        let (piece, Passage { lone_flits: flits, lone_busy: busy, .. }) = (lone_piece(step, word, lanes), step.passage);
        self.lsu.unsent += 1;
        self.offer(step, Outgoing { origin, piece, cargo: Cargo::lone(kind), flits, busy, is_last: true });
        self.watch_for_room();
    }

    #[inline(always)]
    pub(super) fn enqueue(&mut self, step: &MemoryStep, origin: Origin, lanes: LaneMask) {
        let (spec, access) = (&self.gpu.lsu, &mut self.in_flight.accesses[origin.access]);
        let replays = coalesce(step, access, lanes, self.gpu, self.pieces);
        let count = self.pieces.len();
        access.unanswered = count.max(1) as u16;
        let per_packet = if replays { spec.per_packet.max(spec.same_word) } else { spec.per_packet };
        if let Some(&last) = self.pieces.last() {
            self.lsu.unsent += 1;
            if count > 1 {
                let core = &mut *self;
                tuned(
                    #[inline(always)]
                    move || {
                        for index in 0..count - 1 {
                            core.offer_piece(step, origin, core.pieces[index], per_packet, false)
                        }
                    },
                );
            }
            let least = per_packet + spec.per_instruction.saturating_sub(per_packet * count as u32);
            self.offer_piece(step, origin, last, least, true);
        } else {
            self.unit.timers.set(self.now + self.gpu.l1.latency, Event::Answered, origin.access);
        }
        self.watch_for_room();
    }

    /// It holds the unit for `least`, or for as long as its flits take.
    #[inline(always)]
    fn offer_piece(&mut self, step: &MemoryStep, origin: Origin, piece: Piece, least: Cycles, is_last: bool) {
        let cargo = Cargo::of(step.kind, piece, self.gpu);
        let flits = step.passage.flits(piece.words.is_power_of_two(), cargo.sectors);
        let busy = least.max(self.gpu.lsu.per_flit * flits.into());
        self.offer(step, Outgoing { origin, piece, cargo, flits, busy, is_last });
    }
}
