//! A compute unit: schedulers, resident groups, and the events that move its waves on.

mod arbiter;
mod coalescer;
mod issue;
mod load_store;
mod shared_memory;
mod timers;

use std::hint::cold_path;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use rand::RngExt;

use self::arbiter::Arbiter;
pub use self::load_store::LoadStoreUnit;
pub use self::shared_memory::SharedMemory;
use self::timers::{Event, Timers};
use super::Shared;
use super::access::InFlight;
use super::dispatcher::Dispatcher;
use super::host::{warm, warm_item};
use super::interconnect::{Packet, Reply};
use super::l1::{L1Of, L1Slice};
use super::lane::{Lane, Lanes, Records};
use super::mailbox::{Arrivals, Mailboxes};
use super::memory::Memory;
use super::queue::Server;
use super::wavefront::{Finished, ResidentOn, Wavefront};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::{Meter, Span, Tallies};
use crate::random::{Random, Stream};

#[derive(Component)]
#[repr(C, align(64))]
pub struct ComputeUnit {
    index: u16,
    port: u16,
    timers: Timers,
    schedulers: Box<[Scheduler]>,
    /// The operations that lanes have finished in the current turn.
    finished: Vec<Finished>,
    /// Of all its schedulers together.
    pub meter: Meter,
    groups: Vec<Group>,
    arbitration: Random,
    pub undefined: Random,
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

/// What a wave is called on to do.
#[derive(Debug, Clone, Copy)]
enum Turn {
    Proceed,
    LeaveBarrier,
    /// It has the scheduler or the queue entry that it had waited for since then.
    Granted {
        since: Cycles,
    },
    Complete {
        access: u32,
    },
}

impl ComputeUnit {
    pub fn new(gpu: &Gpu, seed: u64, index: usize) -> Self {
        Self {
            index: index as u16,
            port: (index % gpu.ports() as usize) as u16,
            timers: Timers::new(),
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

    #[inline(always)]
    fn warm_within(&self) {
        warm_item(&self.schedulers, 0);
        warm_item(&self.schedulers, 2);
        warm_item(&self.schedulers, 3);
    }

    pub fn start_wave(&mut self, slot: u32, time: Cycles) {
        self.timers.set(time, Event::WaveReady, slot);
    }
}

#[derive(SystemParam)]
pub struct UnitQueries<'w, 's> {
    units: Query<
        'w,
        's,
        (
            Entity,
            &'static mut ComputeUnit,
            &'static mut LoadStoreUnit,
            &'static mut SharedMemory,
            &'static mut InFlight,
        ),
    >,
    l1_slices: Query<'w, 's, (&'static mut L1Slice, &'static L1Of)>,
    waves: Query<'w, 's, (&'static mut Wavefront, &'static Lanes, &'static ResidentOn)>,
}

/// A compute unit with the entities that belong to it.
pub struct Unit<'a> {
    pub unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,
    pub in_flight: &'a mut InFlight,
    /// By slot.
    pub waves: Vec<(&'a mut Wavefront, &'a Lanes)>,
}

impl Unit<'_> {
    #[inline(always)]
    fn warm(&self, first: Option<Reply>) {
        warm(self.unit);
        warm(&self.unit.finished);
        warm(&self.unit.meter);
        warm(&self.unit.arbitration);
        warm(self.l1);
        self.lsu.warm();
        if let Some(reply) = first {
            warm_for(&reply, &self.waves, self.in_flight);
            self.lsu.warm_route(reply.slice);
        }
    }
}

#[inline(always)]
fn warm_for(reply: &Reply, waves: &[(&mut Wavefront, &Lanes)], in_flight: &InFlight) {
    in_flight.accesses[reply.access].warm(reply.lane.into(), 1);
    waves[usize::from(reply.wave)].0.warm();
}

impl UnitQueries<'_, '_> {
    /// The units, by number.
    pub fn gather(&mut self) -> Vec<Unit<'_>> {
        let mut l1_slices: EntityHashMap<_> =
            self.l1_slices.iter_mut().map(|(l1, of)| (of.0, l1.into_inner())).collect();
        let mut units = EntityHashMap::new();
        for (entity, unit, lsu, shared, in_flight) in &mut self.units {
            let (unit, lsu, shared) = (unit.into_inner(), lsu.into_inner(), shared.into_inner());
            let l1 = l1_slices.remove(&entity).expect("a unit has an L1");
            units.insert(entity, Unit { unit, lsu, shared, l1, in_flight: in_flight.into_inner(), waves: Vec::new() });
        }
        for (wave, members, on) in &mut self.waves {
            units.get_mut(&on.0).expect("a wave is resident on a unit").waves.push((wave.into_inner(), members));
        }
        let mut units: Vec<Unit<'_>> = units.into_iter().map(|(_, unit)| unit).collect();
        units.sort_unstable_by_key(|unit| unit.unit.index);
        units.iter_mut().for_each(|unit| unit.waves.sort_unstable_by_key(|(wave, _)| wave.slot));
        units
    }
}

/// A compute unit with all that it works on during one window.
struct Core<'a> {
    now: Cycles,
    /// When the next reply comes, or else the window ends.
    horizon: Cycles,
    unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,

    ports: &'a mut Mailboxes<Packet>,
    gpu: &'a Gpu,
    kernel: &'a Kernel,
    limit: Cycles,
    dispatcher: &'a mut Dispatcher,
    memory: &'a mut Memory,
    in_flight: &'a mut InFlight,
    tallies: &'a mut Tallies,
}

#[inline(always)]
pub(super) fn run_compute_units(
    shared: &mut Shared<'_>,
    units: &mut [Unit<'_>],
    lanes: &mut Query<'_, '_, &'static mut Lane>,
) {
    let Shared { gpu, kernel, clock, dispatcher, links, memory, tallies } = shared;
    links.units.deliver(
        clock.window_end,
        #[inline(always)]
        |index, replies, following| {
            units[following.part].warm(following.first);
            let Unit { unit, lsu, shared, l1, in_flight, waves } = &mut units[index];
            let mut core = Core {
                now: Cycles::ZERO,
                horizon: replies.next_time(),
                unit,
                lsu,
                shared,
                l1,
                ports: &mut links.ports,
                gpu,
                kernel,
                limit: clock.limit,
                dispatcher,
                memory,
                in_flight,
                tallies,
            };
            core.unit.warm_within();
            while let Some((slot, turn)) = core.next_turn(replies) {
                if let Some(next) = replies.ahead(0) {
                    warm_for(next, waves, core.in_flight);
                }
                let (wave, members) = &mut waves[slot as usize];
                core.take_turn(wave, turn);
                if !core.unit.finished.is_empty() || !wave.is_running {
                    cold_path();
                    core.record_operations(wave, members, lanes);
                }
            }
            clock.latest = clock.latest.max(core.now);
            core.unit.timers.next_time()
        },
    );
}

impl Core<'_> {
    /// Works through the window's events in time order, up to the next that concerns a wave.
    #[inline(always)]
    fn next_turn(&mut self, replies: &mut Arrivals<'_, Reply>) -> Option<(u32, Turn)> {
        loop {
            let turn = if self.unit.timers.next_time() < self.horizon {
                let timer = self.unit.timers.pop();
                self.fire(timer)
            } else {
                let reply = replies.next()?;
                (self.now, self.horizon) = (reply.time, replies.next_time());
                self.receive(reply)
            };
            if turn.is_some() {
                return turn;
            }
        }
    }

    #[inline(always)]
    fn fire(&mut self, (time, event, number): (Cycles, Event, u32)) -> Option<(u32, Turn)> {
        self.now = time;
        match event {
            Event::Answered => self.answer(number),
            Event::WaveReady => Some((number, Turn::Proceed)),
            Event::BarrierOpen => Some((number, Turn::LeaveBarrier)),
            Event::SchedulerFree => {
                let waiting = &mut self.unit.schedulers[number as usize].waiting;
                let (slot, since) = waiting.grant(&self.gpu.compute_unit, &mut self.unit.arbitration)?;
                Some((slot, Turn::Granted { since }))
            }
            Event::QueueHasRoom => self.grant_queue_entry(),
        }
    }

    #[inline(never)]
    fn record_operations(
        &mut self,
        wave: &mut Wavefront,
        members: &Lanes,
        lanes: &mut Query<'_, '_, &'static mut Lane>,
    ) {
        for Finished { operation, lanes: finishers, time, latency, retries } in self.unit.finished.drain(..) {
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
