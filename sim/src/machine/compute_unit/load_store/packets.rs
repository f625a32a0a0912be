//! Sends a load/store unit's pieces through the L1 and on as packets, as credits allow, and takes in the replies.

use std::hint::cold_path;

use rand::Rng;

use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::{Access, Piece};
use crate::machine::compute_unit::{Core, Event, Resident};
use crate::machine::host::tuned;
use crate::machine::interconnect::{Answer, Cargo, Packet, Reply};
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

/// Each wave's last address above its slice, since waves come back to a word again and again.
pub struct LastSlices([u64; 32]);

impl LastSlices {
    pub const NONE: Self = Self([u64::MAX; 32]);

    #[inline(always)]
    fn slice_of(&mut self, address: u64, wave: u16, gpu: &Gpu) -> u16 {
        let last = &mut self.0[usize::from(wave) % 32];
        if *last >> u16::BITS != address {
            cold_path();
            *last = address << u16::BITS | slice_of(address, &gpu.l2) as u64;
        }
        *last as u16
    }
}

/// The access that a piece is part of.
#[derive(Clone, Copy)]
pub struct Origin {
    pub access: u32,
    /// These are as in the access.
    pub step: u32,
    pub wave: u16,
    pub reached: Cycles,
    pub admitted: Cycles,
}

impl Origin {
    #[inline(always)]
    pub fn of(id: u32, &Access { step, wave, reached, admitted, .. }: &Access) -> Self {
        Self { access: id, step, wave, reached, admitted }
    }
}

#[derive(Clone, Copy)]
pub struct Outgoing {
    pub origin: Origin,
    pub piece: Piece,
    pub cargo: Cargo,
    pub flits: u8,
    /// How long it holds the unit.
    pub busy: Cycles,
    pub is_last: bool,
}

impl Core<'_> {
    /// Sends a piece, or else puts it behind those that wait.
    #[inline(always)]
    pub(super) fn offer(&mut self, step: &MemoryStep, outgoing: Outgoing) {
        if !(self.lsu.outgoing.is_empty() && self.try_to_send(step, outgoing)) {
            cold_path();
            self.lsu.outgoing.push_back(outgoing);
        }
    }

    /// Sends the pieces that wait, in order, until one lacks a credit or a miss register.
    #[inline(always)]
    fn send_waiting(&mut self) {
        while let Some(&next) = self.lsu.outgoing.front()
            && self.try_to_send(&self.accesses[next.origin.step as usize], next)
        {
            self.lsu.outgoing.pop_front();
        }
        self.watch_for_room();
    }

    #[inline(always)]
    fn try_to_send(&mut self, step: &MemoryStep, outgoing: Outgoing) -> bool {
        let Outgoing { origin, piece, cargo, flits, busy, is_last } = outgoing;
        let (now, gpu, lsu, id) = (self.now, self.gpu, &mut *self.lsu, origin.access);
        let address = step.passage.base + u64::from(piece.first_word);
        let line = || gpu.line_of(address);
        let slice = lsu.last_slices.slice_of(address, origin.wave, gpu);
        let uses_l1 = cargo.kind == AccessKind::Load && step.passage.uses_l1;
        let lookup = match uses_l1 {
            true => self.l1.load(line(), piece, step, id, &mut self.in_flight.accesses[id], &gpu.l1),
            false => Lookup::Miss,
        };
        let route = &mut lsu.routes[usize::from(slice)];
        match lookup {
            Lookup::Blocked => return false,
            Lookup::Miss if lsu.credits == 0 || route.under_way >= route.allowance => return false,
            Lookup::Miss => (lsu.credits, route.under_way) = (lsu.credits - 1, route.under_way + 1),
            Lookup::Hit | Lookup::Joined => {}
        }

        let start = lsu.sender.book(now, busy);
        if is_last {
            lsu.depart(now);
        }
        lsu.meter.serve(origin.admitted, start, busy);
        let time = start + gpu.l1.latency;
        if uses_l1 {
            self.l1.meter.serve_lookup(start, start, busy, matches!(lookup, Lookup::Hit));
        }
        match lookup {
            Lookup::Hit => self.unit.timers.set(time, Event::Answered, id),
            Lookup::Joined | Lookup::Blocked => {}
            Lookup::Miss => {
                if origin.admitted > origin.reached {
                    cold_path();
                    self.tallies.spend(Leg::IssueStall, origin.admitted - origin.reached, cargo.atomics.into());
                }
                self.tallies.spend(Leg::LoadStoreUnit, time - origin.admitted, cargo.atomics.into());
                if cargo.kind != AccessKind::Load && step.passage.may_be_in_l1 {
                    cold_path();
                    self.l1.write(line(), piece, step, &self.in_flight.accesses[id], gpu);
                }
                let fill = uses_l1.then(|| self.in_flight.fills.take().0);
                if let Some(fill) = fill {
                    cold_path();
                    self.l1.add_miss(line(), piece, id, fill, gpu);
                }
                let (tie_break, unit, port) = (self.unit.arbitration.next_u32(), self.unit.index, self.unit.port);
                let Origin { access, step, wave, .. } = origin;
                let packet =
                    Packet { time, piece, access, step, fill, tie_break, unit, port, wave, slice, flits, cargo };
                self.ports.post(packet);
            }
        }
        true
    }

    /// Returns the wave that can go on because of it.
    #[inline(always)]
    pub fn receive<'r, 'w>(&mut self, reply: &Reply, waves: &'r mut [Resident<'w>]) -> Option<&'r mut Resident<'w>> {
        let (now, lsu) = (self.now, &mut *self.lsu);
        lsu.credits += 1;
        let route = &mut lsu.routes[usize::from(reply.slice)];
        *route = Route { under_way: route.under_way - 1, allowance: reply.allowance };
        let time = lsu.receiver.book(now, self.gpu.interconnect.reply_per_flit * reply.flits.into());
        if let Answer::Fill(fill) = reply.answer {
            cold_path();
            self.take_fill(fill, time);
            return None;
        }
        if !lsu.outgoing.is_empty() {
            cold_path();
            let core = &mut *self;
            tuned(
                #[inline(always)]
                move || core.send_waiting(),
            );
        }
        let reached = self.in_flight.accesses[reply.access].reached;
        let called = if time > now {
            cold_path();
            self.unit.timers.set(time, Event::Answered, reply.access);
            if let Answer::Atomics { lanes, .. } = reply.answer {
                self.tallies.spend(Leg::Interconnect, time - now, lanes.into());
            }
            None
        } else {
            self.answer(reply.access, waves)
        };
        if let Answer::Atomics { site, lanes } = reply.answer {
            self.tallies.site(site).count_answers(time - reached, lanes.into());
        }
        called
    }

    /// It frees a miss register, for which a piece may wait.
    #[inline(never)]
    fn take_fill(&mut self, fill: u32, time: Cycles) {
        self.l1.fill(fill, self.kernel, self.in_flight, |access| self.unit.timers.set(time, Event::Answered, access));
        if !self.lsu.outgoing.is_empty() {
            self.send_waiting();
        }
    }
}
