//! An L2 slice: the point of coherence. Words are read and written here, in the order in which packets arrive.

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
use crate::gpu::{Gpu, whole_blocks};
use crate::kernel::AccessKind;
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

/// A slice with all that it works on during one window.
struct Station<'a> {
    slice: &'a mut L2Slice,
    atomic_unit: &'a mut AtomicUnit,
    dram: &'a mut DramChannel,
    gpu: &'a Gpu,
    window_start: Cycles,
    memory: &'a mut Memory,
    in_flight: &'a mut InFlight,
    tallies: &'a mut Tallies,
}

#[derive(SystemParam)]
pub struct Slices<'w, 's> {
    slices: Query<'w, 's, (&'static mut L2Slice, &'static Atomics, &'static BackedBy)>,
    atomic_units: Query<'w, 's, &'static mut AtomicUnit>,
    channels: Query<'w, 's, &'static mut DramChannel>,
}

pub(super) fn run_slices(shared: &mut Shared<'_>, Slices { slices, atomic_units, channels }: &mut Slices<'_, '_>) {
    let Shared { gpu, parts, clock, links, memory, in_flight, tallies, .. } = shared;
    links.slices.deliver(clock.window_end + gpu.interconnect.latency, |index, packets| {
        let (slice, atomics, backed_by) = slices.get_mut(parts.slices[index]).expect("every slice is spawned");
        let mut station = Station {
            slice: slice.into_inner(),
            atomic_unit: atomic_units.get_mut(atomics.entity()).expect("a slice has an atomic unit").into_inner(),
            dram: channels.get_mut(backed_by.0).expect("a slice has a channel").into_inner(),
            gpu,
            window_start: clock.window_end.saturating_sub(gpu.round_trip()),
            memory,
            in_flight,
            tallies,
        };
        for packet in packets {
            links.units.post(packet.unit.into(), station.serve(packet));
        }
        Cycles::NEVER
    });
}

impl Station<'_> {
    fn serve(&mut self, packet: &Packet) -> Reply {
        let gpu = self.gpu;
        let access = &self.in_flight.accesses[packet.access];
        let (kind, returns) = (access.kind, access.returns);
        let sectors = gpu.sectors_among(packet.piece.words);
        let [entered, present, executed] = self.time(packet, kind, sectors);
        self.move_words(packet, executed);

        let atomic_latency = if packet.atomics > 0 { gpu.atomic_unit.latency } else { Cycles::ZERO };
        let way_back = gpu.interconnect.latency + gpu.interconnect.jitter.fraction(self.slice.jitter.next_u32());
        for (leg, time) in [
            (Leg::L2Queue, entered - packet.time),
            (Leg::Dram, present - entered),
            (Leg::AtomicUnit, executed - present + atomic_latency),
            (Leg::L2Access, gpu.l2.latency),
            (Leg::Interconnect, way_back),
        ] {
            self.tallies.spend(leg, time, packet.atomics.into());
        }
        let time = executed + atomic_latency + gpu.l2.latency + way_back;
        let allowance =
            self.slice.back_pressure.allowance(packet.unit, entered - packet.time > gpu.interconnect.latency, gpu);
        let flits = if returns { sectors as u8 } else { 0 };
        Reply {
            time,
            access: packet.access,
            fill: packet.fill,
            slice: packet.slice,
            flits,
            atomics: packet.atomics,
            allowance,
        }
    }

    /// When the packet leaves the slice's queue, when its sectors are present, and when it is executed.
    fn time(&mut self, packet: &Packet, kind: AccessKind, sectors: u32) -> [Cycles; 3] {
        let (gpu, slice) = (self.gpu, &mut *self.slice);
        let wanted = whole_blocks(packet.piece.words, gpu.sector_words);
        let (line, evicted) = slice.tags.find_or_add(packet.address >> gpu.line_words.trailing_zeros());
        // A store needs no fetch: the slice keeps a mask of the bytes that were written.
        let missing = if kind == AccessKind::Store { 0 } else { wanted & !line.valid };
        let written_back = evicted.map_or(0, |line| line.dirty);
        let uses_dram = missing | written_back != 0;

        let mut ready = packet.time;
        if packet.atomics > 0 {
            ready = ready.max(self.atomic_unit.queue.room_at());
        }
        if uses_dram {
            ready = ready.max(slice.miss_registers.room_at());
        }
        let busy = gpu.l2.per_sector * sectors;
        let entered = slice.input.book(ready, busy);
        slice.meter.serve(packet.time, entered, busy);
        slice.meter.look_up(entered, wanted & !line.valid == 0);

        if uses_dram {
            let mut transfer = |words| match words {
                0 => entered,
                _ => self.dram.transfer(entered, gpu.sectors_among(words), self.window_start, &gpu.dram),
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
        [entered, present, executed]
    }

    fn move_words(&mut self, packet: &Packet, time: Cycles) {
        let (access, piece) = (&mut self.in_flight.accesses[packet.access], packet.piece);
        let (buffer, locate) = (access.buffer, |word| piece.locate(word));
        if packet.fill.is_none() {
            access.unexecuted &= !piece.lanes;
            self.memory.observe(access, piece);
        }
        match (access.kind, packet.fill) {
            (_, Some(fill)) => self.in_flight.fills[fill] = *self.memory.block(buffer, piece.first_word),
            (AccessKind::Load, _) => access.load(piece.lanes, self.memory.block(buffer, piece.first_word), locate),
            (AccessKind::Store, _) => access.store(piece.lanes, self.memory.block(buffer, piece.first_word), locate),
            (AccessKind::Atomic(op), _) => {
                let target = self.memory.target(buffer, piece.first_word, time);
                access.modify(op, piece.lanes, target, |word| word as usize % BLOCK_WORDS, self.tallies);
                self.tallies.served += u64::from(piece.words.count_ones());
                self.tallies.merged += u64::from(piece.lanes.size() - piece.words.count_ones());
                self.atomic_unit.count(access.site, piece.lanes.size());
            }
        }
    }
}
