//! The load/store unit: a bounded queue of instructions, sent on packet by packet as credits allow.

use std::collections::VecDeque;

use bevy_ecs::component::Component;
use rand::Rng;

use super::arbiter::Arbiter;
use super::coalescer::coalesce;
use super::{Core, Timer, Turn};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::AccessKind;
use crate::machine::access::Piece;
use crate::machine::interconnect::{Packet, Reply};
use crate::machine::l1::Lookup;
use crate::machine::lane::LaneMask;
use crate::machine::memory::slice_of;
use crate::machine::queue::Server;
use crate::machine::wavefront::Wavefront;
use crate::measure::{Leg, Meter};

#[derive(Component)]
pub struct LoadStoreUnit {
    /// Waves that stall because the queue is full.
    stalled: Arbiter,
    has_room_timer: bool,
    /// The instructions in the queue: how many still have pieces to send, and when the others leave.
    unsent: u32,
    departures: VecDeque<Cycles>,
    outgoing: VecDeque<Outgoing>,
    pieces: Vec<Piece>,
    sender: Server,
    receiver: Server,
    credits: u32,
    routes: Vec<Route>,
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
    address: u64,
    slice: u16,
    /// The least time for which it holds the unit.
    least: Cycles,
    uses_l1: bool,
    is_last: bool,
}

impl LoadStoreUnit {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            stalled: Arbiter::default(),
            has_room_timer: false,
            unsent: 0,
            departures: VecDeque::new(),
            outgoing: VecDeque::new(),
            pieces: Vec::new(),
            sender: Server::default(),
            receiver: Server::default(),
            credits: gpu.interconnect.credits,
            routes: vec![Route { under_way: 0, allowance: u16::MAX }; gpu.l2.slices as usize],
            meter: Meter::default(),
        }
    }

    #[inline]
    fn has_room(&mut self, now: Cycles, depth: u32) -> bool {
        while self.departures.front().is_some_and(|&time| time <= now) {
            self.departures.pop_front();
        }
        self.unsent + (self.departures.len() as u32) < depth
    }
}

impl Core<'_> {
    /// Says whether the wave can enter the queue now. If not, it is called when it can.
    #[inline]
    pub(super) fn request_queue_entry(&mut self, wave: &Wavefront) -> bool {
        if self.lsu.stalled.is_empty() && self.lsu.has_room(self.now, self.gpu.lsu.queue_depth) {
            return true;
        }
        let stands_back = self.gpu.lsu.streams_take_turns && wave.in_buffers > 0;
        self.lsu.stalled.add(wave.slot, if stands_back { u64::MAX } else { wave.age }, self.now);
        self.watch_for_room();
        false
    }

    pub(super) fn grant_queue_entry(&mut self) -> Option<(usize, Turn)> {
        self.lsu.has_room_timer = false;
        if self.now >= self.clock.limit {
            return None;
        }
        let (slot, since) = self.lsu.stalled.grant(&self.gpu.compute_unit, &mut self.unit.arbitration)?;
        Some((slot, Turn::Access { since }))
    }

    #[inline]
    fn watch_for_room(&mut self) {
        if self.lsu.has_room_timer || self.lsu.stalled.is_empty() {
            return;
        }
        let has_room = self.lsu.has_room(self.now, self.gpu.lsu.queue_depth);
        if let Some(time) = if has_room { Some(self.now) } else { self.lsu.departures.front().copied() } {
            self.lsu.has_room_timer = true;
            self.unit.set_timer(time, Timer::QueueHasRoom);
        }
    }

    #[inline]
    pub(super) fn enqueue(&mut self, id: u32, resource_words: u32, coherent: bool, lanes: LaneMask) {
        let (lsu, spec, access) = (&mut *self.lsu, &self.gpu.lsu, &mut self.in_flight.accesses[id]);
        let replays = coalesce(access, lanes, resource_words, self.gpu, &mut lsu.pieces);
        let count = lsu.pieces.len() as u32;
        access.unanswered = count.max(1);
        if count == 0 {
            self.unit.set_timer(self.now + self.gpu.l1.latency, Timer::Answered { access: id });
            return self.watch_for_room();
        }
        let per_packet = if replays { spec.per_packet.max(spec.same_word) } else { spec.per_packet };
        let remainder = spec.per_instruction.saturating_sub(per_packet * count);
        let uses_l1 = access.kind == AccessKind::Load && !coherent;
        for (number, &piece) in (1..).zip(&lsu.pieces) {
            let (address, is_last) = (self.memory.address(access.buffer, piece.first_word), number == count);
            let (slice, least) =
                (slice_of(address, &self.gpu.l2) as u16, if is_last { per_packet + remainder } else { per_packet });
            lsu.outgoing.push_back(Outgoing { access: id, piece, address, slice, least, uses_l1, is_last });
        }
        lsu.unsent += 1;
        self.send();
    }

    /// Sends pieces in order until one lacks a credit or a miss register.
    #[inline]
    fn send(&mut self) {
        while let Some(&next) = self.lsu.outgoing.front() {
            if !self.try_to_send(next) {
                break;
            }
            self.lsu.outgoing.pop_front();
            if next.is_last {
                self.lsu.unsent -= 1;
                self.lsu.departures.push_back(self.lsu.sender.free_at);
            }
        }
        self.watch_for_room();
    }

    #[inline]
    fn try_to_send(&mut self, Outgoing { access: id, piece, address, slice, least, uses_l1, .. }: Outgoing) -> bool {
        let (gpu, lsu) = (self.gpu, &mut *self.lsu);
        let access = &mut self.in_flight.accesses[id];
        let line = address >> gpu.line_words.trailing_zeros();
        let lookup = if uses_l1 { self.l1.load(line, piece, id, access, &gpu.l1) } else { Lookup::Miss };
        let route = &mut lsu.routes[usize::from(slice)];
        let has_credit = lsu.credits > 0 && route.under_way < route.allowance;
        if matches!((&lookup, has_credit), (Lookup::Blocked, _) | (Lookup::Miss, false)) {
            return false;
        }

        let flits = flits(access.kind, piece.words, gpu);
        let busy = least.max(gpu.lsu.per_flit * flits);
        let start = lsu.sender.book(self.now, busy);
        lsu.meter.serve(access.admitted, start, busy);
        let time = start + gpu.l1.latency;
        if uses_l1 {
            self.l1.meter.serve(start, start, busy);
            self.l1.meter.look_up(start, matches!(lookup, Lookup::Hit));
        }
        match lookup {
            Lookup::Hit => self.unit.set_timer(time, Timer::Answered { access: id }),
            Lookup::Joined | Lookup::Blocked => {}
            Lookup::Miss => {
                let atomics = if access.is_atomic() { piece.lanes.size() } else { 0 };
                self.tallies.spend(Leg::IssueStall, access.admitted - access.reached, atomics);
                self.tallies.spend(Leg::LoadStoreUnit, time - access.admitted, atomics);
                if access.kind != AccessKind::Load {
                    self.l1.write(line, piece, access, gpu);
                }
                let fill = uses_l1.then(|| self.in_flight.fills.take());
                if let Some(fill) = fill {
                    self.l1.add_miss(line, piece, id, fill, gpu);
                }
                lsu.credits -= 1;
                route.under_way += 1;
                let (unit, tie_break) = (self.unit.index, self.unit.arbitration.next_u32());
                let (flits, atomics) = (flits as u8, atomics as u8);
                let packet = Packet {
                    time,
                    address,
                    piece,
                    access: id,
                    fill,
                    tie_break,
                    unit: unit as u16,
                    slice,
                    flits,
                    atomics,
                };
                self.ports.post(self.unit.port, packet);
            }
        }
        true
    }

    #[inline]
    pub(super) fn receive(&mut self, reply: &Reply) -> Option<(usize, Turn)> {
        self.lsu.credits += 1;
        let route = &mut self.lsu.routes[usize::from(reply.slice)];
        *route = Route { under_way: route.under_way - 1, allowance: reply.allowance };
        let time = self.lsu.receiver.book(self.now, self.gpu.interconnect.reply_per_flit * reply.flits.into());
        if reply.atomics > 0 {
            let access = &self.in_flight.accesses[reply.access];
            self.tallies.spend(Leg::Interconnect, time - self.now, reply.atomics.into());
            self.tallies.site(access.site).latency.record((time - access.reached).rounded(), reply.atomics.into());
        }
        let mut turn = None;
        match reply.fill {
            Some(fill) => {
                self.l1.fill(fill, self.in_flight, |access| self.unit.set_timer(time, Timer::Answered { access }))
            }
            None if time > self.now => self.unit.set_timer(time, Timer::Answered { access: reply.access }),
            None => turn = self.answer(reply.access),
        }
        if !self.lsu.outgoing.is_empty() {
            self.send();
        }
        turn
    }

    #[inline]
    pub(super) fn answer(&mut self, id: u32) -> Option<(usize, Turn)> {
        let access = &mut self.in_flight.accesses[id];
        access.unanswered -= 1;
        (access.unanswered == 0).then_some((access.wave, Turn::Complete { access: id }))
    }
}

/// A header, then the operands by whole sectors. The operand of a packet for one word rides in its header.
#[inline]
fn flits(kind: AccessKind, words: u32, gpu: &Gpu) -> u32 {
    let operands = match kind {
        AccessKind::Load => return 1,
        AccessKind::Store => 1,
        AccessKind::Atomic(op) => op.operands(),
    };
    if words.is_power_of_two() { operands } else { 1 + operands * gpu.sectors_among(words) }
}
