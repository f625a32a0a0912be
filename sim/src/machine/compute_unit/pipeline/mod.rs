//! Moves a compute unit's waves on, and hands each of their instructions to the part that executes it.

mod accesses;
mod lone_lane;

use std::ops::Range;

use super::arbiter::Grant;
use super::coalescer::Coalescer;
use super::events::Event;
use super::load_store::{LoadStoreUnit, Request, Wiring};
use super::shared_memory::SharedMemory;
use super::socket::{UnitDesign, UnitSocket};
use super::unit::ComputeUnit;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{Kernel, MicroOp, OpKind};
use crate::machine::access::InFlight;
use crate::machine::crossbar::ToPorts;
use crate::machine::dispatcher::FinishedGroups;
use crate::machine::engine::Arrivals;
use crate::machine::l1::L1Slice;
use crate::machine::observer::{Stall, Watcher};
use crate::machine::packet::Reply;
use crate::machine::wavefront::{Burst, Completions, Context, Wavefront};
use crate::measure::Tallies;
use crate::sm5::SyncFlags;

/// A compute unit during one window: its parts, and the queues that lead out of it.
pub struct Pipeline<'a> {
    pub unit: &'a mut ComputeUnit,
    pub coalescer: &'a mut Coalescer,
    pub load_store: &'a mut LoadStoreUnit,
    pub l1: &'a mut L1Slice,
    pub shared: &'a mut SharedMemory,
    pub in_flight: &'a mut InFlight,
    pub to_ports: &'a mut ToPorts,
    pub completions: &'a mut Completions,
    pub finished_groups: &'a mut FinishedGroups,
    pub tallies: &'a mut Tallies,
    pub watcher: &'a mut Watcher,
    pub gpu: &'a Gpu,
    pub kernel: &'a Kernel,
    /// Whether any observer must be told of every step.
    pub counts_steps: bool,
}

impl Pipeline<'_> {
    /// Works through the window's events and replies in time order. `waves` are the unit's, by slot.
    #[inline(never)]
    pub fn run(&mut self, replies: &mut Arrivals<'_, Reply>, waves: &mut [Wavefront]) {
        let ops = &self.kernel.micro_ops[..];
        self.unit.events.horizon = replies.next_time();
        loop {
            let called = if let Some(event) = self.unit.events.pop() {
                if let Event::WaveReady { slot } = event { Some(slot) } else { self.fire(event, waves) }
            } else {
                let Some(reply) = replies.next() else { return };
                self.unit.events.reach_horizon(replies.next_time());
                self.receive(reply, waves)
            };
            if let Some(slot) = called {
                self.take_steps(&mut waves[usize::from(slot)], ops);
            }
        }
    }

    /// Returns the slot of the wave that can go on because of an event.
    #[inline(never)]
    fn fire(&mut self, event: Event, waves: &mut [Wavefront]) -> Option<u16> {
        let ComputeUnit { events, schedulers, arbitration, .. } = &mut *self.unit;
        match event {
            Event::WaveReady { slot } => Some(slot),
            Event::Answered { access } => self.answer(access, waves),
            Event::BarrierOpen { slot } => {
                let (wave, now) = (&mut waves[usize::from(slot)], events.now());
                wave.paths.barrier()?;
                wave.paths.leave_barrier();
                self.tell_of_stall(wave, wave.paths.step.saturating_sub(1), Stall::Barrier, wave.ready_at..now);
                Some(slot)
            }
            Event::SchedulerFree { scheduler } => {
                let Grant { slot, since } = schedulers.grant(scheduler, &self.gpu.compute_unit, arbitration)?;
                self.compute(&mut waves[usize::from(slot)], &self.kernel.micro_ops, since..self.unit.events.now());
                self.unit.schedulers.watch_for_turn(scheduler, &mut self.unit.events);
                Some(slot)
            }
            Event::QueueHasRoom => {
                let Grant { slot, since } = self.load_store.queue.grant(self.gpu, events, arbitration)?;
                let wave = &mut waves[usize::from(slot)];
                let op = &self.kernel.micro_ops[wave.paths.step];
                let OpKind::Buffer(index) = op.kind else {
                    unreachable!("only an access to a buffer waits for that queue")
                };
                self.access_buffer(wave, op, index, since..self.unit.events.now());
                Some(slot)
            }
            Event::Alarm => {
                self.call_designs(|design, socket| {
                    if design.next_alarm() <= socket.now {
                        design.alarm(socket);
                    }
                });
                None
            }
        }
    }

    /// Takes a wave as far as it can go now. The part that holds it up then calls it later.
    #[inline(always)]
    fn take_steps(&mut self, wave: &mut Wavefront, ops: &[MicroOp]) {
        if self.unit.events.is_past_limit() && !wave.paths.active.is_empty() {
            return;
        }
        while !wave.paths.active.is_empty() {
            let op = &ops[wave.paths.step];
            if op.needs & wave.pending != 0 {
                wave.is_blocked = true;
                return;
            }
            if !self.take_step(wave, op, ops) {
                return;
            }
        }
        if wave.newly_ended > 0 {
            self.excuse_from_barrier(wave);
        }
        if wave.paths.is_finished() {
            self.retire(wave);
        }
    }

    /// Says whether the step could be taken now.
    #[inline(always)]
    fn take_step(&mut self, wave: &mut Wavefront, op: &MicroOp, ops: &[MicroOp]) -> bool {
        let slot = wave.seat.slot;
        if op.kind.is_arithmetic() {
            // Asking for the scheduler one slot early saves an event after every memory instruction.
            let time = wave.ready_at.saturating_sub(self.gpu.compute_unit.issue);
            let ComputeUnit { events, schedulers, .. } = &mut *self.unit;
            let can_issue = events.wait_until(time, slot) && schedulers.request(wave, events);
            if can_issue {
                let now = events.now();
                self.compute(wave, ops, now..now);
            }
            return can_issue;
        }
        match op.kind {
            OpKind::Buffer(index) if self.wait_to_access(wave, index) => {
                self.send_lone_lane(wave, op, index).is_some() || self.ask_for_queue(wave, op, index)
            }
            OpKind::Shared(index) if self.wait_to_access(wave, index) => {
                self.access_shared(wave, op, index);
                true
            }
            OpKind::Sync(flags) => self.unit.events.wait_until(wave.ready_at, slot) && self.synchronise(wave, flags),
            _ => false,
        }
    }

    /// Runs a burst of arithmetic, for a wave whose wait for its scheduler ends now.
    #[inline(always)]
    fn compute(&mut self, wave: &mut Wavefront, ops: &[MicroOp], wait: Range<Cycles>) {
        if !wait.is_empty() {
            self.tell_of_stall(wave, wave.paths.step, Stall::Scheduler, wave.ready_at.max(wait.start)..wait.end);
        }
        wave.ready_at = wave.ready_at.max(wait.end);
        let mut burst = Burst::default();
        if self.counts_steps || !wave.run_scalar_burst(ops, &mut burst) {
            burst = wave.finish_burst(burst, &mut self.context());
        }
        wave.ready_at += burst.delay;
        self.tallies.instructions += u64::from(burst.instructions);
        self.unit.schedulers.occupy(wave, wait, burst.issue);
    }

    /// A fence waits until the wave's earlier accesses have landed, and then passes the fence unit.
    #[inline(never)]
    fn synchronise(&mut self, wave: &mut Wavefront, flags: SyncFlags) -> bool {
        let orders_buffers = flags.uav_global || flags.uav_group;
        if (orders_buffers && wave.in_buffers > 0) || (flags.shared && wave.in_shared > 0) {
            wave.is_blocked = true;
            return false;
        }
        let mut is_held = false;
        if orders_buffers {
            self.call_designs(|design, socket| is_held = is_held || design.holds_at_fence(wave, socket));
        }
        if is_held {
            return false;
        }
        let now = self.unit.events.now();
        self.tallies.instructions += 1;
        self.tallies.uses.note_sync(flags);
        if flags.empties_l1() {
            self.l1.invalidate_all();
        }
        wave.ready_at = self.unit.fences.pass(flags, now, &self.gpu.fence).max(now + self.gpu.compute_unit.issue);
        self.tell_of_stall(wave, wave.paths.step, Stall::Fence, now..wave.ready_at);
        self.watcher.tell(|observer| {
            observer.stepped(wave.paths.step);
            observer.fence_passed(wave.seat.group, wave.seat.slot, wave.paths.active, wave.paths.step, now)
        });
        if !flags.threads {
            wave.paths.advance();
            return true;
        }
        if self.unit.groups[usize::from(wave.seat.group.place)].arrive(wave.paths.active.size()) {
            self.open_barrier(wave);
        }
        wave.paths.wait_at_barrier();
        true
    }

    #[cold]
    fn excuse_from_barrier(&mut self, wave: &mut Wavefront) {
        if self.unit.groups[usize::from(wave.seat.group.place)].excuse(std::mem::take(&mut wave.newly_ended).into()) {
            self.open_barrier(wave);
        }
    }

    fn open_barrier(&mut self, last: &Wavefront) {
        let now = self.unit.events.now();
        self.watcher.tell(|observer| observer.barrier_opened(last.seat.group, now));
        for slot in self.unit.groups[usize::from(last.seat.group.place)].slots.clone() {
            self.unit.events.set(last.ready_at.max(now), Event::BarrierOpen { slot: slot as u16 });
        }
    }

    /// A wave keeps its slot until its last access has landed.
    #[inline(never)]
    fn retire(&mut self, wave: &mut Wavefront) {
        let now = self.unit.events.now();
        if wave.in_buffers + wave.in_shared > 0 {
            wave.is_blocked = true;
            return;
        }
        if wave.ready_at > now {
            return self.unit.events.set(wave.ready_at, Event::WaveReady { slot: wave.seat.slot });
        }
        wave.is_running = false;
        self.completions.waves.push((wave.seat.number, now));
        let group = &mut self.unit.groups[usize::from(wave.seat.group.place)];
        group.end_wave();
        if !group.is_running() {
            self.finished_groups.0.push((now, wave.seat.group));
            if !self.unit.groups.iter().any(|group| group.is_running()) {
                self.call_designs(|design, socket| design.unit_is_idle(socket));
            }
        }
    }

    /// Calls each of the unit's designs, and does what they ask.
    #[cold]
    fn call_designs(&mut self, mut call: impl FnMut(&mut dyn UnitDesign, &mut UnitSocket<'_>)) {
        let (now, unit, accesses) = (self.unit.events.now(), self.unit.number, &mut self.in_flight.accesses);
        let mut socket = UnitSocket {
            now,
            accesses,
            unit,
            gpu: self.gpu,
            kernel: self.kernel,
            to_send: Vec::new(),
            to_wake: Vec::new(),
        };
        self.unit.designs.iter_mut().for_each(|design| call(design.as_mut(), &mut socket));
        let UnitSocket { to_send, to_wake, .. } = socket;
        for (access, transaction) in to_send {
            self.offer(Request::alone(access, transaction, &self.gpu.lsu));
        }
        let ComputeUnit { events, designs, .. } = &mut *self.unit;
        to_wake.into_iter().for_each(|slot| events.set(now, Event::WaveReady { slot }));
        events.set_alarm(designs.iter().map(|design| design.next_alarm()).min().filter(|&time| time != Cycles::NEVER));
    }

    #[inline(always)]
    fn tell_of_stall(&mut self, wave: &Wavefront, position: usize, stall: Stall, span: Range<Cycles>) {
        self.watcher.tell(|observer| {
            if !span.is_empty() {
                observer.stalled(wave.seat.id(), position, stall, span.clone());
            }
        });
    }

    fn context(&mut self) -> Context<'_> {
        let Self { kernel, tallies, completions, watcher, unit, .. } = self;
        Context { kernel, tallies, completions, watcher, undefined: &mut unit.undefined }
    }

    fn load_store(&mut self) -> (&mut LoadStoreUnit, &mut InFlight, Wiring<'_>) {
        let Self { load_store, l1, to_ports, in_flight, tallies, gpu, kernel, unit, .. } = self;
        let ComputeUnit { events, arbitration, port, .. } = unit;
        (load_store, in_flight, Wiring { l1, to_ports, events, tallies, arbitration, port: *port, gpu, kernel })
    }
}
