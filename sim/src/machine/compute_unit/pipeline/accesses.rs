//! A memory instruction's way out of the compute unit, and its answer's way back to the wave.

use std::ops::Range;

use super::Pipeline;
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, MicroOp};
use crate::machine::access::InFlight;
use crate::machine::compute_unit::coalescer::only_transaction;
use crate::machine::compute_unit::events::Event;
use crate::machine::compute_unit::load_store::{Payload, Request, Wiring};
use crate::machine::compute_unit::unit::ComputeUnit;
use crate::machine::observer::{Answer, Service, Stall};
use crate::machine::packet::Reply;
use crate::machine::wavefront::Wavefront;

impl Pipeline<'_> {
    /// Says whether a wave can start a memory instruction at once.
    #[inline(always)]
    pub(super) fn wait_to_access(&mut self, wave: &Wavefront, index: u32) -> bool {
        let mut time = wave.ready_at.max(wave.memory_ready_at);
        if !self.unit.designs.is_empty() {
            time = time.max(self.ask_designs(wave, index));
        }
        self.unit.events.wait_until(time, wave.seat.slot)
    }

    /// The time before which the designs keep a wave from an access.
    #[cold]
    fn ask_designs(&mut self, wave: &Wavefront, index: u32) -> Cycles {
        let mut until = Cycles::ZERO;
        self.call_designs(|design, socket| until = until.max(design.holds_wave_until(wave, index, socket)));
        until
    }

    /// Says whether the load/store unit's queue has taken a wave's access.
    #[inline(never)]
    pub(super) fn ask_for_queue(&mut self, wave: &mut Wavefront, op: &MicroOp, index: u32) -> bool {
        let (step, events) = (&self.kernel.accesses[index as usize], &mut self.unit.events);
        let (has_room, now) = (self.load_store.queue.request(wave, step, &self.gpu.lsu, events), events.now());
        if has_room {
            self.access_buffer(wave, op, index, now..now);
        }
        has_room
    }

    /// Starts an access to a buffer, for a wave whose wait for the load/store unit's queue ends now.
    #[inline(always)]
    pub(super) fn access_buffer(&mut self, wave: &mut Wavefront, op: &MicroOp, index: u32, wait: Range<Cycles>) {
        let (step, gpu, now) = (&self.kernel.accesses[index as usize], self.gpu, wait.end);
        self.tell_of_stall(wave, wave.paths.step, Stall::LoadStoreQueue, wait.clone());
        let Self { unit, load_store, l1, to_ports, in_flight, tallies, kernel, .. } = self;
        let InFlight { accesses, fills, spoiled } = in_flight;
        let (id, access) = accesses.take();
        access.open(index, unit.number, Some(wave.seat.slot), now);
        access.reached = wait.start;
        if wave.begin_access(step, access, tallies, &mut unit.undefined).spoils {
            spoiled.push(step.placement.buffer);
        }
        match only_transaction(step, access, gpu).filter(|_| unit.designs.is_empty()) {
            Some(transaction) => {
                access.unanswered = 1;
                let ComputeUnit { events, arbitration, port, .. } = unit;
                let mut wiring = Wiring { l1, to_ports, events, tallies, arbitration, port: *port, gpu, kernel };
                let request = Request::alone(id, transaction, &gpu.lsu).last(step.least_busy);
                load_store.offer(request, Payload { step, access, fills }, &mut wiring);
            }
            None => self.split_and_send(id, wave),
        }
        self.load_store.queue.watch_for_room(&mut self.unit.events);
        wave.memory_ready_at = now + step.interval;
        self.pass_access(wave, op, now);
    }

    #[inline(never)]
    fn split_and_send(&mut self, id: u32, wave: &Wavefront) {
        let access = &mut self.in_flight.accesses[id];
        let step = &self.kernel.accesses[access.step as usize];
        self.coalescer.split(step, access, self.gpu);
        let count = self.coalescer.transactions.len();
        access.unanswered = count.max(1) as u16;
        if count == 0 {
            self.unit.events.set(self.unit.events.now() + self.gpu.l1.latency, Event::Answered { access: id });
        }
        for position in 0..count {
            let mut request = Request::nth(position, id, step, self.coalescer, &self.gpu.lsu);
            if !self.unit.designs.is_empty() {
                request = self.show_to_designs(request, wave);
            }
            self.offer(request);
        }
    }

    #[cold]
    fn show_to_designs(&mut self, mut request: Request, wave: &Wavefront) -> Request {
        self.call_designs(|design, socket| {
            if !request.is_absorbed {
                design.intercept(&mut request, wave, socket);
            }
        });
        let (access, lanes) = (&mut self.in_flight.accesses[request.access], request.transaction.lanes);
        let step = &self.kernel.accesses[access.step as usize];
        if request.is_absorbed && step.kind != AccessKind::Load {
            access.unexecuted &= !lanes;
            self.watcher.tell(|observer| observer.deferred(step, access, lanes));
        }
        request
    }

    pub(super) fn offer(&mut self, request: Request) {
        let (load_store, in_flight, mut wiring) = self.load_store();
        load_store.offer(request, Payload::of(request.access, in_flight, wiring.kernel), &mut wiring);
    }

    #[inline(never)]
    pub(super) fn access_shared(&mut self, wave: &mut Wavefront, op: &MicroOp, index: u32) {
        let (step, time) = (&self.kernel.accesses[index as usize], self.unit.events.now());
        let (id, access) = self.in_flight.accesses.take();
        access.open(index, self.unit.number, Some(wave.seat.slot), time);
        let group = &mut self.unit.groups[usize::from(wave.seat.group.place)];
        if wave.begin_access(step, access, self.tallies, &mut self.unit.undefined).spoils {
            self.unit.undefined.fill(&mut group.shared.words[..]);
        }
        let lanes = access.unexecuted;
        let word_at = &|word| group.shared.words.get(step.in_shared_memory(word)).copied();
        self.watcher.tell(|observer| {
            observer.executing(step, access, lanes, word_at);
            observer.serving(&Service { id, step, access, lanes, time, in_dram: Cycles::ZERO, word_at });
        });
        let served = self.shared.serve(step, access, &mut group.shared, self.gpu, self.tallies);
        access.unanswered = 1;
        self.unit.events.set(served.done, Event::Answered { access: id });
        self.tell_of_stall(wave, wave.paths.step, Stall::SharedQueue, time..served.accepted);
        self.pass_access(wave, op, served.accepted);
    }

    /// Moves a wave past a memory instruction that was accepted at a time.
    #[inline(always)]
    pub(super) fn pass_access(&mut self, wave: &mut Wavefront, op: &MicroOp, accepted: Cycles) {
        self.tallies.instructions += u64::from(op.instructions);
        self.watcher.tell(|observer| observer.stepped(wave.paths.step));
        wave.ready_at = accepted + op.delay;
        wave.paths.advance();
    }

    /// Returns the slot of the wave that can go on because of a reply.
    #[inline(always)]
    pub(super) fn receive(&mut self, reply: &Reply, waves: &mut [Wavefront]) -> Option<u16> {
        let (load_store, in_flight, mut wiring) = self.load_store();
        let is_answered = load_store.receive(reply, in_flight, &mut wiring);
        if load_store.has_blocked() {
            self.send_blocked();
        }
        if is_answered { self.answer(reply.access, waves) } else { None }
    }

    #[inline(never)]
    fn send_blocked(&mut self) {
        let (load_store, in_flight, mut wiring) = self.load_store();
        load_store.send_blocked(in_flight, &mut wiring);
    }

    /// Counts the answer to one transaction. After an access's last, returns its wave's slot if that was waiting.
    #[inline(always)]
    pub(super) fn answer(&mut self, id: u32, waves: &mut [Wavefront]) -> Option<u16> {
        let access = &mut self.in_flight.accesses[id];
        access.unanswered -= 1;
        if access.unanswered > 0 {
            return None;
        }
        let step = &self.kernel.accesses[access.step as usize];
        if !self.unit.designs.is_empty() && step.is_to_a_buffer() {
            self.call_designs(|design, socket| design.answered(id, socket));
        }
        let access = self.in_flight.accesses.give_back(id);
        if !access.unexecuted.is_empty() {
            self.watcher.tell(|observer| observer.loaded_from_cache(step, access, access.unexecuted));
        }
        let wave = &mut waves[usize::from(access.slot()?)];
        for observer in self.watcher.each() {
            let time = self.unit.events.now();
            let awaited = (wave.is_blocked && wave.ready_at < time).then_some((wave.ready_at, wave.paths.step));
            observer.answered(&Answer { id, step, access, wave: wave.seat.id(), time, awaited });
        }
        wave.end_access(step, access);
        std::mem::take(&mut wave.is_blocked).then_some(wave.seat.slot)
    }
}
