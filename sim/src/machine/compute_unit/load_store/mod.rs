//! The load/store unit: sends requests in order, through the L1 and on as packets as credits allow, and takes in replies.

mod credits;
mod queue;

use std::collections::VecDeque;
use std::ops::Range;

use bevy_ecs::component::Component;
use rand::Rng;

use self::credits::Credits;
use self::queue::InstructionQueue;
use super::coalescer::Coalescer;
use super::events::{Event, Events};
use crate::cycles::Cycles;
use crate::gpu::{Gpu, LoadStoreSpec};
use crate::kernel::{AccessKind, Kernel, MemoryStep};
use crate::machine::access::{Access, Fills, InFlight, Origin};
use crate::machine::crossbar::ToPorts;
use crate::machine::l1::{L1Slice, Lookup};
use crate::machine::packet::{Packet, Reply, Transaction};
use crate::machine::queue::Server;
use crate::measure::{Leg, Meter, Outcomes, Tallies};
use crate::random::Random;

#[derive(Component)]
#[repr(C, align(64))]
pub struct LoadStoreUnit {
    sender: Server,
    receiver: Server,
    credits: Credits,
    /// The requests that wait for a credit or a miss register, or behind one that does.
    blocked: VecDeque<Request>,
    pub queue: InstructionQueue,
    pub meter: Meter,
}

/// One transaction of an access, on its way through the unit.
#[derive(Clone, Copy)]
pub struct Request {
    pub access: u32,
    pub transaction: Transaction,
    /// A design has taken it over. It takes its time in the unit, is answered as an L1 hit would be, and goes no further.
    pub is_absorbed: bool,
    /// A word for a design in the slice, which gets it with the packet.
    pub hint: Option<u32>,
    /// Its packet takes this much longer to reach the port, so later ones may overtake it.
    pub delay: Cycles,
    /// It holds the unit for this long, or for as long as its flits take.
    least_busy: Cycles,
    ends_instruction: bool,
}

/// All that the unit is connected to.
pub struct Wiring<'a> {
    pub l1: &'a mut L1Slice,
    pub to_ports: &'a mut ToPorts,
    pub events: &'a mut Events,
    pub tallies: &'a mut Tallies,
    pub arbitration: &'a mut Random,
    pub port: u16,
    pub gpu: &'a Gpu,
    pub kernel: &'a Kernel,
}

/// What a request refers to among the data in flight.
pub struct Payload<'a> {
    pub step: &'a MemoryStep,
    pub access: &'a mut Access,
    pub fills: &'a mut Fills,
}

impl<'a> Payload<'a> {
    pub fn of(id: u32, InFlight { accesses, fills, .. }: &'a mut InFlight, kernel: &'a Kernel) -> Self {
        let access = &mut accesses[id];
        Self { step: &kernel.accesses[access.step as usize], access, fills }
    }
}

impl Request {
    /// A request that is no part of any instruction.
    pub fn alone(access: u32, transaction: Transaction, spec: &LoadStoreSpec) -> Self {
        Self {
            access,
            transaction,
            is_absorbed: false,
            hint: None,
            delay: Cycles::ZERO,
            least_busy: spec.per_packet,
            ends_instruction: false,
        }
    }

    /// Makes it the last of its instruction, so that it makes up what is left of the least time for one.
    pub fn last(self, left: Cycles) -> Self {
        Self { least_busy: self.least_busy.max(left), ends_instruction: true, ..self }
    }

    /// The request for one of the transactions of an instruction.
    pub fn nth(position: usize, access: u32, step: &MemoryStep, split: &Coalescer, spec: &LoadStoreSpec) -> Self {
        let least_busy = spec.per_packet.max(match step.kind {
            _ if !split.replays => Cycles::ZERO,
            AccessKind::Atomic(op) if !op.accumulates() => spec.same_word.max(spec.swap_same_word),
            _ => spec.same_word,
        });
        let request = Self { least_busy, ..Self::alone(access, split.transactions[position], spec) };
        let is_last = position + 1 == split.transactions.len();
        if is_last { request.last(step.least_busy.saturating_sub(least_busy * position as u32)) } else { request }
    }
}

/// A header, then the operands by whole sectors. The first operand of a packet for one word rides in its header.
fn flits(step: &MemoryStep, transaction: Transaction, sectors: u32) -> u32 {
    let operands = step.kind.operands();
    if step.is_one_item(transaction.words) { operands.max(1) } else { 1 + operands * sectors }
}

impl LoadStoreUnit {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            sender: Server::default(),
            receiver: Server::default(),
            credits: Credits::new(gpu),
            blocked: VecDeque::new(),
            queue: InstructionQueue::new(&gpu.lsu),
            meter: Meter::default(),
        }
    }

    /// Sends a request, or else puts it behind those that wait.
    #[inline(always)]
    pub fn offer(&mut self, request: Request, payload: Payload<'_>, wiring: &mut Wiring<'_>) {
        if request.ends_instruction {
            self.queue.enter();
        }
        if !(self.blocked.is_empty() && self.try_to_send(&request, payload, wiring)) {
            self.blocked.push_back(request);
        }
    }

    /// A quick path: takes a whole instruction of one packet that has nothing to wait for but the sender, as [`Self::offer`]
    /// would. Returns when the packet starts.
    #[inline(always)]
    pub fn take_at_once(&mut self, slice: u16, now: Cycles, busy: Cycles) -> Option<Cycles> {
        (self.queue.is_clear(now) && self.blocked.is_empty() && self.credits.take(slice)).then(|| {
            let start = self.occupy(now..now, busy);
            self.queue.pass(start + busy);
            start
        })
    }

    /// Books the sender at the end of a request's wait, and returns when it starts.
    #[inline(always)]
    fn occupy(&mut self, wait: Range<Cycles>, busy: Cycles) -> Cycles {
        let start = self.sender.book(wait.end, busy);
        self.meter.serve(wait.start, start, busy);
        start
    }

    /// Takes in a reply, and says whether its transaction is answered at once. If not, an event will say when.
    #[inline(always)]
    pub fn receive(&mut self, reply: &Reply, in_flight: &mut InFlight, wiring: &mut Wiring<'_>) -> bool {
        self.credits.give_back(reply.slice, reply.allowance);
        let time = self.receiver.book(reply.time, wiring.gpu.interconnect.reply_per_flit * reply.flits.into());
        let Wiring { l1, events, tallies, kernel, .. } = wiring;
        if let Some(fill) = reply.fill {
            l1.fill(fill, kernel, in_flight, |access| events.set(time, Event::Answered { access }));
            return false;
        }
        if reply.atomics > 0 {
            let Payload { step, access, .. } = Payload::of(reply.access, in_flight, kernel);
            tallies.site(step.site).count_answers(time - access.reached, reply.atomics.into());
        }
        if time > reply.time {
            tallies.spend(Leg::Interconnect, time - reply.time, reply.atomics.into());
            events.set(time, Event::Answered { access: reply.access });
        }
        time == reply.time
    }

    pub fn has_blocked(&self) -> bool {
        !self.blocked.is_empty()
    }

    /// Called after each reply, which may have brought what they wait for.
    pub fn send_blocked(&mut self, in_flight: &mut InFlight, wiring: &mut Wiring<'_>) {
        while let Some(&next) = self.blocked.front()
            && self.try_to_send(&next, Payload::of(next.access, in_flight, wiring.kernel), wiring)
        {
            self.blocked.pop_front();
        }
        self.queue.watch_for_room(wiring.events);
    }

    #[inline(always)]
    fn try_to_send(&mut self, request: &Request, payload: Payload<'_>, wiring: &mut Wiring<'_>) -> bool {
        let Payload { step, access, fills } = payload;
        let (gpu, id, transaction) = (wiring.gpu, request.access, request.transaction);
        let address = step.placement.address(transaction.first_word);
        let (line, slice) = (gpu.line_of(address), wiring.to_ports.routes.slice_of(address, &gpu.l2));
        let uses_l1 = step.placement.uses_l1 && !request.is_absorbed;
        let lookup = match (request.is_absorbed, uses_l1) {
            (true, _) => Lookup::Hit,
            (_, true) => wiring.l1.load(line, transaction, step, id, access, &gpu.l1),
            _ => Lookup::Miss,
        };
        if lookup == Lookup::Blocked || (lookup == Lookup::Miss && !self.credits.take(slice)) {
            return false;
        }

        let sectors = gpu.sectors.count(transaction.words);
        let flits = flits(step, transaction, sectors);
        let busy = request.least_busy.max(gpu.lsu.per_flit * flits);
        let start = self.occupy(access.admitted..wiring.events.now(), busy);
        if request.ends_instruction {
            self.queue.depart(start + busy);
        }
        if uses_l1 {
            wiring.l1.meter.serve_lookup(start, start, busy, lookup == Lookup::Hit);
        } else if step.kind != AccessKind::Load && step.placement.may_be_in_l1 {
            wiring.l1.write(line, transaction, step, access, gpu);
        }

        let time = start + gpu.l1.latency + request.delay;
        let atomics = if step.is_atomic() && access.origin != Origin::Design { transaction.lanes.size() } else { 0 };
        wiring.tallies.spend(Leg::IssueStall, access.admitted - access.reached, atomics);
        wiring.tallies.spend(Leg::LoadStoreUnit, time - access.admitted, atomics);
        match lookup {
            Lookup::Hit => {
                count_absorbed(step, access.reached..time, atomics, wiring.tallies);
                wiring.events.set(time, Event::Answered { access: id });
            }
            Lookup::Miss => {
                let (step, unit) = (access.step, access.unit);
                let fill = uses_l1.then(|| wiring.l1.add_miss(line, transaction, id, fills, gpu));
                let (sectors, flits, atomics) = (sectors as u8, flits as u8, atomics as u8);
                let (hint, port, tie_break) = (request.hint, wiring.port, wiring.arbitration.next_u32());
                wiring.to_ports.post(Packet {
                    time,
                    transaction,
                    access: id,
                    step,
                    fill,
                    hint,
                    tie_break,
                    unit,
                    port,
                    slice,
                    sectors,
                    flits,
                    atomics,
                });
            }
            Lookup::Joined | Lookup::Blocked => {}
        }
        true
    }
}

/// Atomics that are answered within the unit count as merged, until a design's own access takes them to their words.
fn count_absorbed(step: &MemoryStep, span: Range<Cycles>, atomics: u32, tallies: &mut Tallies) {
    if atomics > 0 {
        tallies.count_atomics(step.site, span.end, atomics, 0, Outcomes::default());
        tallies.site(step.site).count_answers(span.end - span.start, atomics);
    }
}
