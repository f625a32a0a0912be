//! Sends a load/store unit's pieces through the L1 and on as packets, as credits allow, and takes in the replies.

use std::hint::cold_path;

use rand::Rng;

use crate::cycles::Cycles;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::Piece;
use crate::machine::compute_unit::{Core, Event, Turn};
use crate::machine::host::tuned;
use crate::machine::interconnect::{Packet, Reply};
use crate::machine::l1::Lookup;
use crate::machine::memory::slice_of;
use crate::measure::Leg;

/// What a unit knows of its way to one slice.
#[derive(Clone, Copy)]
pub struct Route {
    under_way: u16,
    /// As the slice's last reply gave it.
    allowance: u16,
}

impl Route {
    pub const CLEAR: Self = Self { under_way: 0, allowance: u16::MAX };
}

#[derive(Clone, Copy)]
pub struct Outgoing {
    access: u32,
    piece: Piece,
    line: u64,
    slice: u16,
    /// The least time for which it holds the unit.
    least: Cycles,
    is_last: bool,
}

impl Core<'_> {
    /// Sends a piece, or else puts it behind those that wait.
    #[inline(always)]
    pub(super) fn offer(&mut self, step: &MemoryStep, access: u32, piece: Piece, least: Cycles, is_last: bool) {
        let address = self.memory.address(step.passage.buffer, piece.first_word);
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
                if step.kind != AccessKind::Load && step.passage.may_be_in_l1 {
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
    pub fn receive(&mut self, reply: &Reply) -> Option<(u32, Turn)> {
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
    pub fn answer(&mut self, id: u32) -> Option<(u32, Turn)> {
        let access = &mut self.in_flight.accesses[id];
        access.unanswered -= 1;
        (access.unanswered == 0).then_some((access.wave, Turn::Complete { access: id }))
    }
}
