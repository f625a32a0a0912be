//! The load/store unit: a bounded queue of instructions, sent on packet by packet as credits allow.

use std::collections::VecDeque;
use std::hint::cold_path;

use bevy_ecs::component::Component;
use rand::Rng;

use super::arbiter::Arbiter;
use super::coalescer::{coalesce, lone_piece};
use super::{Core, Event, Turn};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::Piece;
use crate::machine::host::{tuned, warm, warm_item};
use crate::machine::interconnect::{Packet, Reply};
use crate::machine::l1::Lookup;
use crate::machine::lane_mask::LaneMask;
use crate::machine::memory::slice_of;
use crate::machine::queue::Server;
use crate::machine::wavefront::Wavefront;
use crate::measure::{Leg, Meter};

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
    departures: VecDeque<Cycles>,
    outgoing: VecDeque<Outgoing>,
    /// Waves that stall because the queue is full.
    stalled: Arbiter,
    has_room_timer: bool,
    /// The address of the last piece, and its slice.
    last_route: (u64, u16),
    pieces: Vec<Piece>,
    pub meter: Meter,
}

/// What a unit knows of its way to one slice.
#[derive(Clone, Copy)]
struct Route {
    under_way: u16,
    /// As the slice's last reply gave it.
    allowance: u16,
}

#[derive(Clone, Copy)]
struct Outgoing {
    access: u32,
    piece: Piece,
    line: u64,
    slice: u16,
    /// The least time for which it holds the unit.
    least: Cycles,

    is_last: bool,
}

impl LoadStoreUnit {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            stalled: Arbiter::default(),
            has_room_timer: false,
            last_route: (u64::MAX, 0),
            unsent: 0,
            last_departure: Cycles::ZERO,
            departures: VecDeque::new(),
            outgoing: VecDeque::new(),
            pieces: Vec::new(),
            sender: Server::default(),
            receiver: Server::default(),
            credits: gpu.interconnect.credits,
            routes: vec![Route { under_way: 0, allowance: u16::MAX }; gpu.l2.slices as usize].into(),
            meter: Meter::default(),
        }
    }

    #[inline(always)]
    pub(super) fn warm(&self) {
        warm(self);
        warm(&self.outgoing);
        warm(&self.has_room_timer);
        warm(&self.meter);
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
    /// Says whether the wave can enter the queue now. If not, it is called when it can.
    #[inline(always)]
    pub(super) fn request_queue_entry(&mut self, wave: &Wavefront) -> bool {
        if self.lsu.stalled.is_empty() && self.lsu.has_room(self.now, self.gpu.lsu.queue_depth) {
            return true;
        }
        cold_path();
        let stands_back = self.gpu.lsu.streams_take_turns && wave.in_buffers > 0;
        self.lsu.stalled.add(wave.slot, if stands_back { u64::MAX } else { wave.age }, self.now);
        self.watch_for_room();
        false
    }

    pub(super) fn grant_queue_entry(&mut self) -> Option<(u32, Turn)> {
        self.lsu.has_room_timer = false;
        if self.now >= self.limit {
            return None;
        }
        let (slot, since) = self.lsu.stalled.grant(&self.gpu.compute_unit, &mut self.unit.arbitration)?;
        Some((slot, Turn::Granted { since }))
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
    pub(super) fn enqueue(&mut self, step: &MemoryStep, id: u32, lanes: LaneMask) {
        let (spec, access) = (&self.gpu.lsu, &mut self.in_flight.accesses[id]);
        if let Some(piece) = lone_piece(step, access, lanes) {
            access.unanswered = 1;
            self.lsu.unsent += 1;
            self.offer(step, id, piece, spec.per_packet.max(spec.per_instruction), true);
        } else {
            cold_path();
            tuned(
                #[inline(always)]
                || self.enqueue_pieces(step, id, lanes),
            );
        }
        self.watch_for_room();
    }

    #[inline(always)]
    fn enqueue_pieces(&mut self, step: &MemoryStep, id: u32, lanes: LaneMask) {
        let (spec, access) = (&self.gpu.lsu, &mut self.in_flight.accesses[id]);
        let replays = coalesce(step, access, lanes, self.gpu, &mut self.lsu.pieces);
        let count = self.lsu.pieces.len();
        access.unanswered = count.max(1) as u32;
        if count == 0 {
            return self.unit.timers.set(self.now + self.gpu.l1.latency, Event::Answered, id);
        }
        let per_packet = if replays { spec.per_packet.max(spec.same_word) } else { spec.per_packet };
        let remainder = spec.per_instruction.saturating_sub(per_packet * count as u32);
        self.lsu.unsent += 1;
        for index in 0..count {
            let is_last = index + 1 == count;
            self.offer(
                step,
                id,
                self.lsu.pieces[index],
                if is_last { per_packet + remainder } else { per_packet },
                is_last,
            );
        }
    }

    /// Sends a piece, or else puts it behind those that wait.
    #[inline(always)]
    fn offer(&mut self, step: &MemoryStep, access: u32, piece: Piece, least: Cycles, is_last: bool) {
        let address = self.bases[step.passage.buffer] + u64::from(piece.first_word);
        let line = address >> self.gpu.line_words.trailing_zeros();
        if self.lsu.last_route.0 != address {
            self.lsu.last_route = (address, slice_of(address, &self.gpu.l2) as u16);
        }
        let slice = self.lsu.last_route.1;
        let outgoing = Outgoing { access, piece, line, slice, least, is_last };
        if !(self.lsu.outgoing.is_empty() && self.try_to_send(step, outgoing)) {
            cold_path();
            self.lsu.outgoing.push_back(outgoing);
        }
    }

    /// Sends the pieces that wait, in order, until one lacks a credit or a miss register.
    #[inline(always)]
    fn send_waiting(&mut self) {
        while let Some(&next) = self.lsu.outgoing.front()
            && self.try_to_send(&self.kernel.accesses[self.in_flight.accesses[next.access].step], next)
        {
            self.lsu.outgoing.pop_front();
        }
        self.watch_for_room();
    }

    #[inline(always)]
    fn try_to_send(
        &mut self,
        step: &MemoryStep,
        Outgoing { access: id, piece, line, slice, least, is_last }: Outgoing,
    ) -> bool {
        let (gpu, lsu) = (self.gpu, &mut *self.lsu);
        let access = &mut self.in_flight.accesses[id];
        let uses_l1 = step.passage.uses_l1;
        let lookup = if uses_l1 { self.l1.load(line, piece, step, id, access, &gpu.l1) } else { Lookup::Miss };
        let route = &mut lsu.routes[usize::from(slice)];
        match lookup {
            Lookup::Blocked => return false,
            Lookup::Miss if lsu.credits == 0 || route.under_way >= route.allowance => return false,
            Lookup::Miss => (lsu.credits, route.under_way) = (lsu.credits - 1, route.under_way + 1),
            Lookup::Hit | Lookup::Joined => {}
        }

        let sectors = gpu.sectors.count(piece.words);
        let flits = step.passage.flits(piece.words, sectors);
        let busy = least.max(gpu.lsu.per_flit * flits);
        let start = lsu.sender.book(self.now, busy);
        lsu.meter.serve(access.admitted, start, busy);
        if is_last {
            lsu.depart(self.now);
        }
        let time = start + gpu.l1.latency;
        if uses_l1 {
            self.l1.meter.serve(start, start, busy);
            self.l1.meter.look_up(start, matches!(lookup, Lookup::Hit));
        }
        match lookup {
            Lookup::Hit => self.unit.timers.set(time, Event::Answered, id),
            Lookup::Joined | Lookup::Blocked => {}
            Lookup::Miss => {
                let atomics = if step.is_atomic() { piece.lanes.size() } else { 0 };
                if access.admitted > access.reached {
                    self.tallies.spend(Leg::IssueStall, access.admitted - access.reached, atomics);
                }
                self.tallies.spend(Leg::LoadStoreUnit, time - access.admitted, atomics);
                if step.kind != AccessKind::Load {
                    self.l1.write(line, piece, step, access, gpu);
                }
                let (step, wave) = (access.step as u32, access.wave as u16);
                let fill = uses_l1.then(|| self.in_flight.fills.take());
                if let Some(fill) = fill {
                    cold_path();
                    self.l1.add_miss(line, piece, id, fill, gpu);
                }
                let packet = Packet {
                    time,
                    line,
                    piece,
                    access: id,
                    step,
                    fill,
                    tie_break: self.unit.arbitration.next_u32(),
                    unit: self.unit.index,
                    wave,
                    slice,
                    sectors: sectors as u8,
                    flits: flits as u8,
                    atomics: atomics as u8,
                };
                self.ports.post(self.unit.port.into(), packet);
            }
        }
        true
    }

    #[inline(always)]
    pub(super) fn receive(&mut self, reply: &Reply) -> Option<(u32, Turn)> {
        self.lsu.credits += 1;
        let route = &mut self.lsu.routes[usize::from(reply.slice)];
        *route = Route { under_way: route.under_way - 1, allowance: reply.allowance };
        let time = self.lsu.receiver.book(self.now, self.gpu.interconnect.reply_per_flit * reply.flits.into());
        if reply.atomics > 0 {
            let access = &self.in_flight.accesses[reply.access];
            if time > self.now {
                self.tallies.spend(Leg::Interconnect, time - self.now, reply.atomics.into());
            }
            self.tallies
                .site(self.kernel.accesses[access.step].site)
                .latency
                .record((time - access.reached).rounded(), reply.atomics.into());
        }
        let mut turn = None;
        match reply.fill {
            Some(fill) => self
                .l1
                .fill(fill, self.kernel, self.in_flight, |access| self.unit.timers.set(time, Event::Answered, access)),
            None if time > self.now => self.unit.timers.set(time, Event::Answered, reply.access),
            None => turn = self.answer(reply.access),
        }
        if !self.lsu.outgoing.is_empty() {
            cold_path();
            tuned(
                #[inline(always)]
                || self.send_waiting(),
            );
        }
        turn
    }

    #[inline(always)]
    pub(super) fn answer(&mut self, id: u32) -> Option<(u32, Turn)> {
        let access = &mut self.in_flight.accesses[id];
        access.unanswered -= 1;
        (access.unanswered == 0).then_some((access.wave, Turn::Complete { access: id }))
    }
}
