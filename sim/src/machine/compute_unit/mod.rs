//! A compute unit: schedulers, resident groups, and the events that move its waves on.

mod arbiter;
mod coalescer;
mod issue;
mod load_store;
mod shared_memory;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use rand::RngExt;

use self::arbiter::Arbiter;
pub use self::load_store::LoadStoreUnit;
pub use self::shared_memory::SharedMemory;
use super::access::InFlight;
use super::dispatcher::Dispatcher;
use super::interconnect::{Packet, Reply};
use super::l1::{L1, L1Slice};
use super::lane::{Lane, Lanes};
use super::mailbox::Mailboxes;
use super::memory::Memory;
use super::queue::Server;
use super::wavefront::{Finished, Wavefront, Waves};
use super::{Clock, Shared};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::{Meter, Span, Tallies};
use crate::random::{Random, Stream};

#[derive(Component)]
pub struct ComputeUnit {
    index: usize,
    port: usize,
    timers: BinaryHeap<Reverse<(Cycles, Timer)>>,
    schedulers: Vec<Scheduler>,
    groups: Vec<Group>,
    /// The operations that lanes have finished in the current turn.
    finished: Vec<Finished>,
    arbitration: Random,
    pub undefined: Random,
    /// Of all its schedulers together.
    pub meter: Meter,
}

#[derive(Default)]
struct Scheduler {
    server: Server,
    waiting: Arbiter,
}

#[derive(Default)]
struct Group {
    threads: u32,
    waves: u32,
    running_waves: u32,
    threads_at_barrier: u32,
    shared: Vec<u32>,
}

/// Timers that are due together fire in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    /// One piece of an access has its answer.
    Answered {
        access: u32,
    },
    SchedulerFree {
        scheduler: u32,
    },
    QueueHasRoom,
    WaveReady {
        slot: u32,
    },
    BarrierOpen {
        slot: u32,
    },
}

/// What a wave is called on to do.
#[derive(Debug, Clone, Copy)]
enum Turn {
    Proceed,
    LeaveBarrier,
    /// It has been granted what it had waited for since then.
    Issue {
        since: Cycles,
    },
    Access {
        since: Cycles,
    },
    Complete {
        access: u32,
    },
}

impl ComputeUnit {
    pub fn new(gpu: &Gpu, seed: u64, index: usize) -> Self {
        Self {
            index,
            port: index % gpu.ports() as usize,
            timers: BinaryHeap::new(),
            schedulers: (0..gpu.compute_unit.schedulers).map(|_| Scheduler::default()).collect(),
            groups: Vec::new(),
            finished: Vec::new(),
            arbitration: Stream::Arbitration.of(seed, index),
            undefined: Stream::Undefined.of(seed, index),
            meter: Meter::default(),
        }
    }

    /// Makes a place for one more resident group, and returns its number.
    pub fn add_group(&mut self) -> usize {
        self.groups.push(Group::default());
        self.groups.len() - 1
    }

    pub fn remove_groups(&mut self) {
        self.groups.clear();
    }

    pub fn start_group(&mut self, place: usize, threads: u32, waves: u32, shared_words: u32) {
        let group = &mut self.groups[place];
        (group.threads, group.waves, group.running_waves) = (threads, waves, waves);
        group.shared.resize(shared_words as usize, 0);
        self.undefined.fill(&mut group.shared[..]);
    }

    /// Each group that has not ended: its number of threads, and its waves' slots.
    pub fn running_groups(&self) -> impl Iterator<Item = (u32, std::ops::Range<usize>)> {
        let running = self.groups.iter().enumerate().filter(|(_, group)| group.running_waves > 0);
        running.map(|(place, group)| (group.threads, place * group.waves as usize..(place + 1) * group.waves as usize))
    }

    pub fn shared_word(&self, place: usize, word: u32) -> u32 {
        self.groups[place].shared.get(word as usize).copied().unwrap_or(0)
    }

    pub fn start_wave(&mut self, slot: usize, time: Cycles) {
        self.set_timer(time, Timer::WaveReady { slot: slot as u32 });
    }

    #[inline]
    fn set_timer(&mut self, time: Cycles, timer: Timer) {
        self.timers.push(Reverse((time, timer)));
    }

    #[inline]
    fn next_timer(&self) -> Cycles {
        self.timers.peek().map_or(Cycles::NEVER, |timer| timer.0.0)
    }
}

/// A compute unit with all that it works on during one window.
struct Core<'a> {
    now: Cycles,
    unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,
    replies: &'a [Reply],
    ports: &'a mut Mailboxes<Packet>,
    gpu: &'a Gpu,
    kernel: &'a Kernel,
    clock: &'a mut Clock,
    dispatcher: &'a mut Dispatcher,
    memory: &'a mut Memory,
    in_flight: &'a mut InFlight,
    tallies: &'a mut Tallies,
}

#[derive(SystemParam)]
pub struct Units<'w, 's> {
    pub units: Query<'w, 's, UnitParts>,
    l1_slices: Query<'w, 's, &'static mut L1Slice>,
    pub waves: Query<'w, 's, (&'static mut Wavefront, &'static Lanes)>,
    pub lanes: Query<'w, 's, &'static mut Lane>,
}

type UnitParts =
    (&'static mut ComputeUnit, &'static mut LoadStoreUnit, &'static mut SharedMemory, &'static L1, &'static Waves);

pub(super) fn run_compute_units(shared: &mut Shared<'_>, Units { units, l1_slices, waves, lanes }: &mut Units<'_, '_>) {
    let Shared { gpu, kernel, parts, clock, dispatcher, links, memory, in_flight, tallies } = shared;
    links.units.deliver(clock.window_end, |index, replies| {
        let (unit, lsu, shared, l1, resident) = units.get_mut(parts.units[index]).expect("a unit with work has waves");
        let mut core = Core {
            now: Cycles::ZERO,
            unit: unit.into_inner(),
            lsu: lsu.into_inner(),
            shared: shared.into_inner(),
            l1: l1_slices.get_mut(l1.entity()).expect("a unit has an L1").into_inner(),
            replies,
            ports: &mut links.ports,
            gpu,
            kernel,
            clock,
            dispatcher,
            memory,
            in_flight,
            tallies,
        };
        while let Some((slot, turn)) = core.next_turn() {
            let (wave, members) = waves.get_mut(resident.get(slot)).expect("a unit's waves are spawned");
            let wave = wave.into_inner();
            core.take_turn(wave, turn);
            if !core.unit.finished.is_empty() || (!wave.is_running && !core.kernel.operations.is_empty()) {
                core.record_operations(wave, members, lanes);
            }
        }
        core.clock.latest = core.clock.latest.max(core.now);
        core.unit.next_timer()
    });
}

impl Core<'_> {
    /// Works through the window's events in time order, up to the next that concerns a wave.
    #[inline]
    fn next_turn(&mut self) -> Option<(usize, Turn)> {
        loop {
            let timer_time = self.unit.next_timer();
            let turn = match self.replies.split_first() {
                Some((reply, later)) if reply.time <= timer_time => {
                    (self.now, self.replies) = (reply.time, later);
                    self.receive(reply)
                }
                _ if timer_time < self.clock.window_end => {
                    let Reverse((time, timer)) = self.unit.timers.pop()?;
                    self.now = time;
                    self.fire(timer)
                }
                _ => return None,
            };
            if turn.is_some() {
                return turn;
            }
        }
    }

    #[inline]
    fn fire(&mut self, timer: Timer) -> Option<(usize, Turn)> {
        match timer {
            Timer::Answered { access } => self.answer(access),
            Timer::WaveReady { slot } => Some((slot as usize, Turn::Proceed)),
            Timer::BarrierOpen { slot } => Some((slot as usize, Turn::LeaveBarrier)),
            Timer::SchedulerFree { scheduler } => {
                let waiting = &mut self.unit.schedulers[scheduler as usize].waiting;
                let (slot, since) = waiting.grant(&self.gpu.compute_unit, &mut self.unit.arbitration)?;
                Some((slot, Turn::Issue { since }))
            }
            Timer::QueueHasRoom => self.grant_queue_entry(),
        }
    }

    fn record_operations(&mut self, wave: &Wavefront, members: &Lanes, lanes: &mut Query<&mut Lane>) {
        // Lanes that went through together are recorded together.
        for alike in self.unit.finished.chunk_by(|a, b| Finished { lane: b.lane, ..*a } == *b) {
            let (Finished { operation, time, latency, retries, .. }, count) = (alike[0], alike.len() as u64);
            let tally = &mut self.tallies.operations[self.kernel.operations[operation].0];
            tally.count += count;
            tally.latency.record(latency.rounded(), count);
            tally.retries.record(retries, count);
            tally.over_time.at(time)[0] += count;
        }
        for Finished { operation, lane, time, latency, retries } in self.unit.finished.drain(..) {
            let id = self.kernel.operations[operation];
            members.get(lane, lanes).finish_operation(id, latency);
            if let Some(trace) = &mut self.tallies.trace {
                let (unit, thread, operation) = (self.unit.index, wave.thread(lane), Some((id, lane, retries)));
                trace.add(Span { unit, slot: wave.slot, thread, operation, start: time - latency, end: time });
            }
        }
        if !wave.is_running {
            members.hand_in(lanes, self.tallies);
        }
    }
}
