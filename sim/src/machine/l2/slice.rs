//! An L2 slice: a sectored, write-back cache with one input and a limited number of misses under way.

use bevy_ecs::prelude::*;
use rand::Rng;

use super::back_pressure::BackPressure;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::atomic_unit::Interlock;
use crate::machine::dram::Transfer;
use crate::machine::memory::{BlockId, Memory};
use crate::machine::packet::Packet;
use crate::machine::queue::{BoundedQueue, Server};
use crate::machine::tags::Tags;
use crate::measure::Meter;
use crate::random::{Random, Stream};

#[derive(Component)]
pub struct L2Slice {
    tags: Tags<Line>,
    input: Server,
    miss_registers: BoundedQueue,
    pub back_pressure: BackPressure,
    jitter: Random,
    /// The meter has counted the loads that queue on a word up to here.
    counted_until: Cycles,
    pub has_evicted: bool,
    pub meter: Meter,
}

/// Only a line's timing is kept here; its words are in [`Memory`].
#[derive(Default)]
pub struct Line {
    /// A bit for each word. Those that are valid are whole sectors.
    valid: u32,
    dirty: u32,
    pub filled_at: Cycles,
    pub interlock: Interlock,
    /// Where its words are, once a packet has looked for them.
    block: Option<BlockId>,
}

impl Line {
    pub fn block(&mut self, step: &MemoryStep, packet: &Packet, memory: &mut Memory) -> BlockId {
        *self.block.get_or_insert_with(|| memory.block_of(step.placement.buffer, packet.transaction.first_word))
    }
}

/// A packet at the head of the slice's queue.
pub struct Lookup<'a> {
    pub packet: &'a Packet,
    pub kind: AccessKind,
    pub line: u64,
    /// When the parts behind the slice can take it.
    pub ready: Cycles,
}

impl L2Slice {
    pub fn new(gpu: &Gpu, seed: u64, number: usize) -> Self {
        Self {
            tags: Tags::new(gpu.l2.sets, gpu.l2.ways),
            input: Server::default(),
            miss_registers: BoundedQueue::new(gpu.l2.miss_registers),
            back_pressure: BackPressure::new(gpu),
            jitter: Stream::Slice.of(seed, number),
            counted_until: Cycles::ZERO,
            has_evicted: false,
            meter: Meter::default(),
        }
    }

    /// Takes a packet from the queue, and returns when that was, with its line. A miss sends for the sectors that the
    /// line lacks, and writes back the line that made way for it.
    ///
    /// `dram` makes a transfer, and says when it has arrived.
    #[inline(always)]
    pub fn look_up(
        &mut self,
        Lookup { packet, kind, line: number, ready }: Lookup<'_>,
        gpu: &Gpu,
        mut dram: impl FnMut(Transfer) -> Cycles,
    ) -> (Cycles, &mut Line) {
        let ((line, evicted), words) = (self.tags.find_or_add(number), packet.transaction.words);
        let busy = gpu.l2.per_sector * packet.sectors.into();
        if kind != AccessKind::Load {
            line.dirty |= words;
        }
        if words & !line.valid == 0 {
            let entered = self.input.book(ready, busy);
            self.meter.serve_lookup(packet.time, entered, busy, true);
            return (entered, line);
        }

        std::hint::cold_path();
        // A store needs no fetch: the slice keeps a mask of the bytes that were written.
        let missing = if kind == AccessKind::Store { 0 } else { gpu.sectors.whole(words) & !line.valid };
        self.has_evicted |= evicted.is_some();
        let (victim, written_back) = evicted.map_or((0, 0), |evicted| (evicted.line, evicted.state.dirty));
        let uses_dram = missing | written_back != 0;
        let entered = self.input.book(if uses_dram { ready.max(self.miss_registers.room_at()) } else { ready }, busy);
        self.meter.serve_lookup(packet.time, entered, busy, false);
        line.valid |= gpu.sectors.whole(words);
        if uses_dram {
            let mut transfer = |line: u64, words| match gpu.sectors.count(words) {
                0 => entered,
                sectors => dram(Transfer { ready: entered, address: line * u64::from(gpu.line_words), sectors }),
            };
            line.filled_at = line.filled_at.max(transfer(number, missing));
            self.miss_registers.hold_until(line.filled_at.max(transfer(victim, written_back)));
        }
        (entered, line)
    }

    /// A load that had to wait for its words, and then held them, keeps the slice busy though its input has gaps.
    pub fn count_queued_load(&mut self, start: Cycles, gpu: &Gpu) {
        let end = start + gpu.atomic_unit.load;
        self.meter.stay_busy(start, end.saturating_sub(self.counted_until.max(start + gpu.l2.per_sector)));
        self.counted_until = self.counted_until.max(end);
    }

    pub fn prefetch(&self, line: u64) {
        self.tags.prefetch(line);
    }

    /// How long the next reply takes to cross.
    pub fn way_back(&mut self, gpu: &Gpu) -> Cycles {
        gpu.interconnect.latency + gpu.interconnect.jitter.fraction(self.jitter.next_u32())
    }
}
