//! An L2 slice: the point of coherence. Words are read and written here, in the order in which packets arrive.

mod station;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use self::station::Station;
use super::Shared;
use super::atomic_unit::{AtomicUnit, Atomics, Hazard};
use super::dram::{BackedBy, DramChannel};
use super::host::warm;
use super::interconnect::{BackPressure, Cargo, Packet};
use super::queue::{BoundedQueue, Server};
use super::tags::Tags;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::AccessKind;
use crate::measure::{Executed, Meter};
use crate::random::{Random, Stream};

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

/// Only a line's timing is kept here; its words are in [`Memory`](super::memory::Memory).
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
                if let Some(next) = packets.ahead().filter(|next| next.likeness() != first.likeness()) {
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
                        station.serve_run(first, packets, &mut links.units, |_| Cargo::lone(AccessKind::Atomic(op)))
                    }
                    _ => station.serve_run(first, packets, &mut links.units, |cargo| cargo),
                }
            }
            Cycles::NEVER
        },
    );
}
