//! An L2 slice: the point of coherence. Words are read and written here, in the order in which packets arrive.

use std::hint::cold_path;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use rand::Rng;

use super::Shared;
use super::access::Access;
use super::atomic_unit::{AtomicUnit, Atomics, Hazard};
use super::dram::{BackedBy, DramChannel};
use super::host::{warm, warm_item};
use super::interconnect::{Answer, BackPressure, Cargo, Packet, Reply};
use super::lane_mask::LaneMask;
use super::mailbox::{Arrivals, Mailboxes};
use super::memory::Block;
use super::queue::{BoundedQueue, Pool, Server};
use super::tags::Tags;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::measure::{Executed, Leg, Meter, Tallies};
use crate::random::{Random, Stream};
use crate::sm5::AtomicOp;
use crate::workload::BLOCK_WORDS;

#[derive(Component)]
pub struct L2Slice {
    tags: Tags<Line>,
    front: Front,
    pub meter: Meter,
}

/// What a packet passes on its way into a slice and out.
struct Front {
    input: Server,
    miss_registers: BoundedQueue,
    back_pressure: BackPressure,
    jitter: Random,
}

/// Only a line's timing is kept here; its words are in a [`Block`].
#[derive(Default)]
struct Line {
    /// A bit for each word. Those that are valid are whole sectors.
    valid: u32,
    dirty: u32,
    filled_at: Cycles,
    hazard: Hazard,
    /// Its block's place in its buffer.
    place: Option<u32>,
}

impl L2Slice {
    pub fn new(gpu: &Gpu, seed: u64, index: usize) -> Self {
        let spec = &gpu.l2;
        let front = Front {
            input: Server::default(),
            miss_registers: BoundedQueue::new(spec.miss_registers),
            back_pressure: BackPressure::new(gpu),
            jitter: Stream::Slice.of(seed, index),
        };
        Self { tags: Tags::new(spec.sets, spec.ways), front, meter: Meter::default() }
    }
}

#[derive(SystemParam)]
pub struct SliceQueries<'w, 's> {
    slices: Query<'w, 's, (Entity, (&'static mut L2Slice, &'static Atomics, &'static BackedBy))>,
    atomic_units: Query<'w, 's, (Entity, &'static mut AtomicUnit)>,
    channels: Query<'w, 's, (Entity, &'static mut DramChannel)>,
}

pub struct Slices<'a> {
    /// By number, each with its atomic unit and its DRAM channel.
    slices: Vec<(&'a mut L2Slice, &'a mut AtomicUnit, Entity)>,
    channels: EntityHashMap<Mut<'a, DramChannel>>,
}

impl SliceQueries<'_, '_> {
    pub fn gather(&mut self, order: &[Entity]) -> Slices<'_> {
        let mut slices: EntityHashMap<_> = self.slices.iter_mut().collect();
        let mut atomic_units: EntityHashMap<_> = self.atomic_units.iter_mut().collect();
        let with_its_parts = |entity| {
            let (slice, atomics, backed_by) = slices.remove(entity).expect("every slice is spawned");
            let atomic_unit = atomic_units.remove(&atomics.entity()).expect("a slice has an atomic unit");
            (slice.into_inner(), atomic_unit.into_inner(), backed_by.0)
        };
        Slices { slices: order.iter().map(with_its_parts).collect(), channels: self.channels.iter_mut().collect() }
    }
}

/// A slice with all that it works on during a run of packets that are alike.
struct Station<'a, 'w> {
    front: &'a mut Front,
    meter: &'a mut Meter,
    atomic_unit: &'a mut AtomicUnit,
    line: &'a mut Line,
    line_number: u64,
    /// The dirty words of the line that made way for it, until they are written back.
    evicted: u32,
    block: Block<'a>,
    step: &'a MemoryStep,
    executed: Executed,
    channel: Entity,
    channels: &'a mut EntityHashMap<Mut<'w, DramChannel>>,
    gpu: &'a Gpu,
    window_start: Cycles,
    accesses: &'a mut [Access],
    fills: &'a mut Pool<[u32; BLOCK_WORDS]>,
    tallies: &'a mut Tallies,
}

#[inline(always)]
pub(super) fn run_slices(shared: &mut Shared<'_>, Slices { slices, channels }: &mut Slices<'_>) {
    let Shared { gpu, kernel, clock, links, memory, in_flight, tallies, .. } = shared;
    let window_start = clock.window_end.saturating_sub(gpu.round_trip());
    let target = |packet: &Packet| {
        let step = &kernel.accesses[packet.step as usize];
        (step, gpu.line_of(step.passage.base + u64::from(packet.piece.first_word)))
    };
    links.slices.deliver(
        clock.window_end + gpu.interconnect.latency,
        slices,
        #[inline(always)]
        |slices, batch| {
            batch.parts().for_each(|(index, _)| {
                warm(&slices[index].0.front);
                warm(&slices[index].1.meter);
            })
        },
        #[inline(always)]
        |slices, index, packets| {
            let (L2Slice { tags, front, meter }, atomic_unit, channel) = &mut slices[index];
            while let Some(first) = packets.next() {
                if let Some(next) = packets.ahead().filter(|next| !next.is_like(first)) {
                    let (step, line) = target(next);
                    tags.warm(line);
                    memory.warm(step.passage.buffer, next.piece);
                }
                let (step, line_number) = target(first);
                let (line, evicted) = tags.find_or_add(line_number);
                let buffer = step.passage.buffer;
                let place = *line.place.get_or_insert_with(|| memory.place_of(buffer, first.piece.first_word));
                let mut station = Station {
                    front,
                    meter,
                    atomic_unit,
                    line,
                    line_number,
                    evicted: evicted.map_or(0, |line| line.dirty),
                    block: memory.block(buffer, place, step.is_atomic()),
                    step,
                    executed: Executed::default(),
                    channel: *channel,
                    channels,
                    gpu,
                    window_start,
                    accesses: in_flight.accesses.all_mut(),
                    fills: &mut in_flight.fills,
                    tallies,
                };
                // With its cargo spelled out, a lone atomic gets code of its own.
                match first.cargo {
                    Cargo { is_lone: true, kind: AccessKind::Atomic(op), .. } => {
                        station.serve_run(first, packets, &mut links.units, |_| Cargo::lone(op))
                    }
                    _ => station.serve_run(first, packets, &mut links.units, |cargo| Cargo { is_lone: false, ..cargo }),
                }
            }
            Cycles::NEVER
        },
    );
}

impl Station<'_, '_> {
    /// Serves a packet, and those after it that are like it.
    #[inline(always)]
    fn serve_run<'p>(
        &mut self,
        first: &'p Packet,
        packets: &mut Arrivals<'p, Packet>,
        units: &mut Mailboxes<Reply>,
        cargo: impl Fn(Cargo) -> Cargo,
    ) {
        let (is_lone, mut packet) = (cargo(first.cargo).is_lone, first);
        loop {
            if let Some(next) = packets.ahead() {
                warm_item(self.accesses, next.access as usize);
                units.warm(next.unit.into());
                if !is_lone {
                    self.accesses[next.access as usize].warm_lanes(next.piece.lanes.first_lane());
                }
            }
            let reply = self.serve(packet, cargo(packet.cargo));
            units.post(packet.unit.into(), reply);
            match packets.next_if(|next| next.is_like(first)) {
                Some(next) => packet = next,
                None => break,
            }
        }
        if self.step.is_atomic() {
            self.tallies.count_atomics(self.step.site, self.executed);
            self.atomic_unit.count(self.step.site, self.executed.lanes);
        }
    }

    #[inline(always)]
    fn serve(&mut self, packet: &Packet, cargo: Cargo) -> Reply {
        let (gpu, step, lanes) = (self.gpu, self.step, cargo.atomics.into());
        let entered = self.admit(packet, cargo);
        let present = entered.max(self.line.filled_at);
        let is_backed_up = entered - packet.time > gpu.interconnect.latency;
        let allowance = self.front.back_pressure.allowance(packet.unit, is_backed_up, gpu);
        let (done, answer) = match cargo.kind {
            AccessKind::Atomic(op) => {
                self.tallies.spend(Leg::L2Queue, entered - packet.time, lanes);
                self.tallies.spend(Leg::L2Access, gpu.l2.latency, lanes);
                if present > entered {
                    cold_path();
                    self.tallies.spend(Leg::Dram, present - entered, lanes);
                }
                let executed = self.atomic_unit.execute(
                    (self.line_number, packet.piece.words),
                    cargo,
                    op,
                    [entered, present],
                    &mut self.line.hazard,
                    gpu,
                );
                let done = executed + gpu.atomic_unit.latency;
                self.tallies.spend(Leg::AtomicUnit, done - present, lanes);
                self.modify_words(packet, cargo, op, executed);
                (done, Answer::Atomics { site: step.site, lanes: cargo.atomics })
            }
            _ => (self.line.hazard.clear_at(packet.piece.words, present), self.move_words(packet)),
        };
        let way_back = gpu.interconnect.latency + gpu.interconnect.jitter.fraction(self.front.jitter.next_u32());
        self.tallies.spend(Leg::Interconnect, way_back, lanes);
        Reply {
            time: done + gpu.l2.latency + way_back,
            answer,
            access: packet.access,
            wave: packet.wave,
            slice: packet.slice,
            allowance,
            flits: if step.results.is_empty() { 0 } else { cargo.sectors },
            is_lone: cargo.is_lone,
        }
    }

    /// Takes a packet from the slice's queue. Returns when it left the queue.
    #[inline(always)]
    fn admit(&mut self, packet: &Packet, Cargo { kind, sectors, .. }: Cargo) -> Cycles {
        let busy = self.gpu.l2.per_sector * sectors.into();
        let ready = match kind {
            AccessKind::Atomic(_) => packet.time.max(self.atomic_unit.queue.room_at()),
            _ => packet.time,
        };
        if kind != AccessKind::Load {
            self.line.dirty |= packet.piece.words;
        }
        if packet.piece.words & !self.line.valid != 0 {
            cold_path();
            return self.admit_miss(packet, ready, busy);
        }
        let entered = self.front.input.book(ready, busy);
        self.meter.serve_lookup(packet.time, entered, busy, true);
        entered
    }

    /// Sends for the sectors that the line lacks, and writes back the line that made way for it.
    #[inline(always)]
    fn admit_miss(&mut self, packet: &Packet, ready: Cycles, busy: Cycles) -> Cycles {
        let (gpu, front, line) = (self.gpu, &mut *self.front, &mut *self.line);
        let wanted = gpu.sectors.whole(packet.piece.words);
        // A store needs no fetch: the slice keeps a mask of the bytes that were written.
        let missing = if packet.cargo.kind == AccessKind::Store { 0 } else { wanted & !line.valid };
        let written_back = std::mem::take(&mut self.evicted);
        let uses_dram = missing | written_back != 0;
        let entered = front.input.book(if uses_dram { ready.max(front.miss_registers.room_at()) } else { ready }, busy);
        self.meter.serve_lookup(packet.time, entered, busy, false);
        line.valid |= wanted;
        if uses_dram {
            let dram = channel(self.channels, self.channel);
            let mut transfer = |words| match words {
                0 => entered,
                _ => dram.transfer(entered, gpu.sectors.count(words), self.window_start, &gpu.dram),
            };
            line.filled_at = line.filled_at.max(transfer(missing));
            front.miss_registers.hold_until(line.filled_at.max(transfer(written_back)));
        }
        entered
    }

    #[inline(always)]
    fn modify_words(&mut self, packet: &Packet, cargo: Cargo, op: AtomicOp, time: Cycles) {
        let (access, piece) = (&mut self.accesses[packet.access as usize], packet.piece);
        let (outcomes, words) = if cargo.is_lone {
            access.unexecuted = LaneMask::NONE;
            (access.lone.modify(op, self.block.target()), 1)
        } else {
            access.unexecuted &= !piece.lanes;
            self.block.observe(self.step, access, piece);
            let locate = |word| word as usize % BLOCK_WORDS;
            (access.modify(op, piece.lanes, self.block.target(), locate), piece.words.count_ones())
        };
        self.executed.add(cargo.atomics.into(), words, outcomes);
        self.tallies.date_atomics(time, cargo.atomics.into(), outcomes);
    }

    #[inline(always)]
    fn move_words(&mut self, packet: &Packet) -> Answer {
        if let Some(fill) = packet.fill {
            self.fills[fill] = *self.block.words;
            return Answer::Fill(fill);
        }
        let (step, access, piece) = (self.step, &mut self.accesses[packet.access as usize], packet.piece);
        access.unexecuted &= !piece.lanes;
        self.block.observe(step, access, piece);
        match step.kind {
            AccessKind::Load => access.load(step, piece.lanes, self.block.words, |word| piece.locate(word)),
            _ => access.store(step, piece.lanes, self.block.words, |word| piece.locate(word)),
        }
        Answer::Plain
    }
}

#[inline(never)]
fn channel<'c>(channels: &'c mut EntityHashMap<Mut<'_, DramChannel>>, entity: Entity) -> &'c mut DramChannel {
    channels.get_mut(&entity).expect("a slice has a channel")
}
