//! An L2 slice: the point of coherence. Words are read and written here, in the order in which packets arrive.

use std::hint::cold_path;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use rand::Rng;

use super::Shared;
use super::access::InFlight;
use super::atomic_unit::{AtomicUnit, Atomics, Hazard};
use super::dram::{BackedBy, DramChannel};
use super::interconnect::{BackPressure, Packet, Reply};
use super::memory::Memory;
use super::queue::{BoundedQueue, Server};
use super::tags::Tags;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::measure::{Leg, Meter, Tallies};
use crate::random::{Random, Stream};
use crate::workload::BLOCK_WORDS;

#[derive(Component)]
pub struct L2Slice {
    input: Server,
    tags: Tags<Line>,
    miss_registers: BoundedQueue,
    back_pressure: BackPressure,
    jitter: Random,
    pub meter: Meter,
}

/// Only a line's timing is kept here; its words are in [`Memory`].
#[derive(Default)]
struct Line {
    /// Whole sectors, as a bit for each word.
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
        Self {
            input: Server::default(),
            tags: Tags::new(spec.sets, spec.ways),
            miss_registers: BoundedQueue::new(spec.miss_registers),
            back_pressure: BackPressure::new(gpu),
            jitter: Stream::Slice.of(seed, index),
            meter: Meter::default(),
        }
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

/// A slice with all that it works on during one window.
struct Station<'a, 'w> {
    slice: &'a mut L2Slice,
    atomic_unit: &'a mut AtomicUnit,
    channel: Entity,
    channels: &'a mut EntityHashMap<Mut<'w, DramChannel>>,
    gpu: &'a Gpu,
    window_start: Cycles,
    memory: &'a mut Memory,
    in_flight: &'a mut InFlight,
    tallies: &'a mut Tallies,
}

#[inline(always)]
pub(super) fn run_slices(shared: &mut Shared<'_>, Slices { slices, channels }: &mut Slices<'_>) {
    let Shared { gpu, kernel, clock, links, memory, in_flight, tallies, .. } = shared;

    let window_start = clock.window_end.saturating_sub(gpu.round_trip());
    links.slices.deliver(
        clock.window_end + gpu.interconnect.latency,
        #[inline(always)]
        |index, packets, following| {
            let (slice, atomic_unit, channel) = &mut slices[index];
            let mut station = Station {
                slice,
                atomic_unit,
                channel: *channel,
                channels,
                gpu,
                window_start,
                memory,
                in_flight,
                tallies,
            };
            while let Some(packet) = packets.next() {
                if let Some(next) = packets.ahead().or(following.first) {
                    station.in_flight.accesses[next.access].warm(next.piece.lanes.first_lane(), 2);
                    links.units.warm(next.unit.into());
                    if next.line != packet.line {
                        if next.slice == packet.slice {
                            station.slice.tags.warm(next.line);
                        }
                        station.memory.warm(kernel.accesses[next.step as usize].passage.buffer, next.piece);
                    }
                }
                let (unit, step) = (packet.unit.into(), &kernel.accesses[packet.step as usize]);
                links.units.post(unit, station.serve(packet, step));
            }
            Cycles::NEVER
        },
    );
}

impl Station<'_, '_> {
    #[inline(always)]
    fn serve(&mut self, packet: &Packet, step: &MemoryStep) -> Reply {
        let gpu = self.gpu;
        let ([entered, present, executed], place) = self.time(packet, step);
        self.move_words(packet, step, place, executed);

        let atomic_latency = if packet.atomics > 0 { gpu.atomic_unit.latency } else { Cycles::ZERO };
        let way_back = gpu.interconnect.latency + gpu.interconnect.jitter.fraction(self.slice.jitter.next_u32());
        for (leg, time) in [
            (Leg::L2Queue, entered - packet.time),
            (Leg::AtomicUnit, executed - present + atomic_latency),
            (Leg::L2Access, gpu.l2.latency),
            (Leg::Interconnect, way_back),
        ] {
            self.tallies.spend(leg, time, packet.atomics.into());
        }
        if present > entered {
            self.tallies.spend(Leg::Dram, present - entered, packet.atomics.into());
        }
        let time = executed + atomic_latency + gpu.l2.latency + way_back;
        let allowance =
            self.slice.back_pressure.allowance(packet.unit, entered - packet.time > gpu.interconnect.latency, gpu);
        let flits = if step.results.is_empty() { 0 } else { packet.sectors };
        Reply {
            time,
            access: packet.access,
            wave: packet.wave,
            lane: packet.piece.lanes.first_lane() as u8,
            fill: packet.fill,
            slice: packet.slice,
            flits,
            atomics: packet.atomics,
            allowance,
        }
    }

    /// When the packet leaves the slice's queue, when its sectors are present, and when it is executed; and its
    /// block's place.
    #[inline(always)]
    fn time(&mut self, packet: &Packet, step: &MemoryStep) -> ([Cycles; 3], u32) {
        let (gpu, slice, kind) = (self.gpu, &mut *self.slice, step.kind);
        let wanted = gpu.sectors.whole(packet.piece.words);
        let (line, evicted) = slice.tags.find_or_add(packet.line);
        // A store needs no fetch: the slice keeps a mask of the bytes that were written.
        let missing = if kind == AccessKind::Store { 0 } else { wanted & !line.valid };
        let written_back = evicted.map_or(0, |line| line.dirty);
        let uses_dram = missing | written_back != 0;

        let mut ready = packet.time;
        if packet.atomics > 0 {
            ready = ready.max(self.atomic_unit.queue.room_at());
        }
        if uses_dram {
            cold_path();
            ready = ready.max(slice.miss_registers.room_at());
        }
        let busy = gpu.l2.per_sector * packet.sectors.into();
        let entered = slice.input.book(ready, busy);
        slice.meter.serve(packet.time, entered, busy);
        slice.meter.look_up(entered, wanted & !line.valid == 0);

        if uses_dram {
            cold_path();
            let dram = self.channels.get_mut(&self.channel).expect("a slice has a channel");
            let mut transfer = |words| match words {
                0 => entered,
                _ => dram.transfer(entered, gpu.sectors.count(words), self.window_start, &gpu.dram),
            };
            line.filled_at = line.filled_at.max(transfer(missing));
            slice.miss_registers.hold_until(line.filled_at.max(transfer(written_back)));
        }
        line.valid |= wanted;
        if kind != AccessKind::Load {
            line.dirty |= wanted;
        }
        let present = entered.max(line.filled_at);
        let executed = match kind {
            AccessKind::Atomic(op) => self.atomic_unit.execute(packet, op, [entered, present], &mut line.hazard, gpu),
            _ => line.hazard.clear_at(packet.piece.words, present),
        };
        let place =
            line.place.get_or_insert_with(|| self.memory.place_of(step.passage.buffer, packet.piece.first_word));
        ([entered, present, executed], *place)
    }

    #[inline(always)]
    fn move_words(&mut self, packet: &Packet, step: &MemoryStep, place: u32, time: Cycles) {
        let (access, piece) = (&mut self.in_flight.accesses[packet.access], packet.piece);
        let (buffer, locate) = (step.passage.buffer, |word| piece.locate(word));
        if let Some(fill) = packet.fill {
            cold_path();
            return self.in_flight.fills[fill] = *self.memory.block(buffer, place);
        }
        access.unexecuted &= !piece.lanes;
        self.memory.observe(step, access, piece, place);
        match step.kind {
            AccessKind::Load => access.load(step, piece.lanes, self.memory.block(buffer, place), locate),
            AccessKind::Store => access.store(step, piece.lanes, self.memory.block(buffer, place), locate),
            AccessKind::Atomic(op) => {
                let target = self.memory.target(buffer, place);
                let outcomes = access.modify(op, piece.lanes, target, |word| word as usize % BLOCK_WORDS);
                let (lanes, words) = (u32::from(packet.atomics), piece.words.count_ones());
                self.tallies.count_atomics(step.site, time, lanes, outcomes);
                self.tallies.served += u64::from(words);
                self.tallies.merged += u64::from(lanes - words);
                self.atomic_unit.count(step.site, lanes);
            }
        }
    }
}
