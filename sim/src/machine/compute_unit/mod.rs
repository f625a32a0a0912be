//! A compute unit: schedulers, resident groups, and the events that move its waves on.

mod accesses;
mod arbiter;
mod coalescer;
mod issue;
mod load_store;
mod shared_memory;
mod timers;
mod unit;

use std::hint::cold_path;

use bevy_ecs::prelude::*;
use rand::RngExt;

use self::arbiter::Arbiter;

pub use self::load_store::LoadStoreUnit;
pub use self::shared_memory::SharedMemory;
use self::timers::{Event, Timers};
pub(super) use self::unit::run_compute_units;
pub use self::unit::{Scratch, Unit, UnitQueries};
use super::access::{InFlight, Piece};
use super::dispatcher::Dispatcher;
use super::host::{tuned, warm_item};
use super::interconnect::{Entrance, Reply};
use super::l1::L1Slice;
use super::lane::{Lane, Lanes, Records};
use super::mailbox::Arrivals;
use super::memory::Memory;
use super::queue::Server;
use super::wavefront::{Finished, Wavefront};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{Brief, Kernel, MemoryStep};
use crate::measure::{Meter, Span, Tallies};
use crate::random::{Random, Stream};

#[derive(Component)]
#[repr(C, align(64))]
pub struct ComputeUnit {
    timers: Timers,
    /// Of all its schedulers together.
    pub meter: Meter,
    schedulers: Box<[Server]>,
    index: u16,
    port: u16,
    arbitration: Random,
    /// The waves that wait for each scheduler.
    waiting: Box<[Arbiter]>,
    groups: Vec<Group>,
    pub undefined: Random,
}

#[derive(Default)]
struct Group {
    threads: u32,
    waves: u32,
    running_waves: u32,
    threads_at_barrier: u32,
    shared: Vec<u32>,
}

/// A wave with its lanes.
type Resident<'a> = (&'a mut Wavefront, &'a Lanes);

impl ComputeUnit {
    pub fn new(gpu: &Gpu, seed: u64, index: usize) -> Self {
        Self {
            index: index as u16,
            port: (index % gpu.ports() as usize) as u16,
            timers: Timers::new(),
            schedulers: vec![Server::default(); gpu.compute_unit.schedulers as usize].into(),
            waiting: (0..gpu.compute_unit.schedulers).map(|_| Arbiter::default()).collect(),
            groups: Vec::new(),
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

    pub fn start_wave(&mut self, slot: u32, time: Cycles) {
        self.timers.set(time, Event::WaveReady, slot);
    }
}

/// A compute unit with all that it works on during one window.
struct Core<'a> {
    now: Cycles,
    /// When the next reply comes, or else the window ends.
    horizon: Cycles,
    /// Those that it has issued in this window.
    instructions: u64,
    unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,
    in_flight: &'a mut InFlight,
    gpu: &'a Gpu,
    kernel: &'a Kernel,
    /// The kernel's, at hand.
    briefs: &'a [Brief],
    accesses: &'a [MemoryStep],
    limit: Cycles,
    memory: &'a mut Memory,
    ports: &'a mut Entrance,
    tallies: &'a mut Tallies,
    /// The operations that lanes have finished in the current turn.
    finished: &'a mut Vec<Finished>,

    /// Whether there are any of those, or the wave has ended.
    has_records: bool,
    /// Those of the access that is being split.
    pieces: &'a mut Vec<Piece>,
    dispatcher: &'a mut Dispatcher,
}

impl Core<'_> {
    /// Works through the window's timers and replies in time order.
    #[inline(always)]
    fn run(
        &mut self,
        replies: &mut Arrivals<'_, Reply>,
        waves: &mut [Resident<'_>],
        lanes: &mut Query<'_, '_, &'static mut Lane>,
    ) {
        loop {
            let called = if self.unit.timers.next_time() < self.horizon {
                self.fire(waves)
            } else {
                let Some(reply) = replies.next() else { return };
                (self.now, self.horizon) = (reply.time, replies.next_time());
                if let Some(next) = replies.ahead() {
                    warm_for(next, waves, self.in_flight);
                    if !next.is_lone {
                        cold_path();
                        self.in_flight.accesses[next.access].warm_for_reuse();
                    }
                }
                self.receive(reply, waves)
            };
            if let Some((wave, members)) = called {
                self.proceed(wave);
                if self.has_records {
                    cold_path();
                    self.record_operations(wave, members, lanes);
                }
            }
        }
    }

    /// Returns the wave that can go on because of the next timer.
    #[inline(always)]
    fn fire<'r, 'w>(&mut self, waves: &'r mut [Resident<'w>]) -> Option<&'r mut Resident<'w>> {
        let (time, event, number) = self.unit.timers.pop();
        self.now = time;
        let (slot, since) = match event {
            Event::WaveReady => return Some(&mut waves[number as usize]),
            Event::Answered => {
                cold_path();
                return self.answer(number, waves);
            }
            Event::BarrierOpen => {
                cold_path();
                waves[number as usize].0.paths.leave_barrier();
                return Some(&mut waves[number as usize]);
            }
            Event::SchedulerFree => {
                self.unit.waiting[number as usize].grant(&self.gpu.compute_unit, &mut self.unit.arbitration)?
            }
            Event::QueueHasRoom => self.grant_queue_entry()?,
        };
        let granted = &mut waves[slot as usize];
        cold_path();
        let wave = &mut *granted.0;
        tuned(
            #[inline(always)]
            move || self.use_grant(wave, since),
        );
        Some(granted)
    }

    #[inline(never)]
    fn record_operations(
        &mut self,
        wave: &mut Wavefront,
        members: &Lanes,
        lanes: &mut Query<'_, '_, &'static mut Lane>,
    ) {
        self.has_records = false;
        for Finished { operation, lanes: finishers, time, latency, retries } in self.finished.drain(..) {
            let (id, count) = (self.kernel.operations[operation], u64::from(finishers.size()));
            let tally = &mut self.tallies.operations[id.0];
            tally.count += count;
            tally.latency.record(latency.rounded(), count);
            tally.retries.record(retries, count);
            tally.over_time.at(time)[0] += count;
            // A loop that is expanded twice has one account.
            let operation = self.kernel.operations.iter().position(|known| *known == id).unwrap_or(operation);
            wave.operations.ledger(operation).note(finishers, latency, Records { operation, members, lanes });
            if let Some(trace) = &mut self.tallies.trace {
                let (unit, slot) = (self.unit.index.into(), wave.slot as usize);
                for lane in finishers.lanes() {
                    let (thread, operation) = (wave.thread(lane), Some((id, lane, retries)));
                    trace.add(Span { unit, slot, thread, operation, start: time - latency, end: time });
                }
            }
        }
        if !wave.is_running {
            wave.hand_in(&self.kernel.operations, members, lanes, self.tallies);
        }
    }
}

#[inline(always)]
fn warm_for(reply: &Reply, waves: &[Resident<'_>], in_flight: &InFlight) {
    warm_item(in_flight.accesses.all(), reply.access as usize);
    let wave = &waves[usize::from(reply.wave)].0;
    wave.warm();
    if !reply.is_lone {
        cold_path();
        wave.warm_rest();
    }
}
