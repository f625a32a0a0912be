//! A packet's way through a slice: its queue, a miss, the atomic unit, the words, and the reply.

use std::hint::cold_path;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use rand::Rng;

use super::{Front, Line};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::Access;
use crate::machine::atomic_unit::AtomicUnit;
use crate::machine::dram::DramChannel;
use crate::machine::host::warm_item;
use crate::machine::interconnect::{Answer, Cargo, Packet, Reply};
use crate::machine::lane_mask::LaneMask;
use crate::machine::mailbox::{Arrivals, Mailboxes};
use crate::machine::memory::Block;
use crate::machine::queue::Pool;
use crate::measure::{Executed, Leg, Meter, Tallies};
use crate::sm5::AtomicOp;
use crate::workload::BLOCK_WORDS;

/// A slice with all that it works on during a run of packets that are alike.
pub(super) struct Station<'a, 'w> {
    pub front: &'a mut Front,
    pub meter: &'a mut Meter,
    pub atomic_unit: &'a mut AtomicUnit,
    pub line: &'a mut Line,
    pub line_number: u64,
    /// The dirty words of the line that made way for it, until they are written back.
    pub evicted: u32,
    pub block: Block<'a>,
    pub step: &'a MemoryStep,
    pub executed: Executed,
    pub channel: Entity,
    pub channels: &'a mut EntityHashMap<Mut<'w, DramChannel>>,
    pub gpu: &'a Gpu,
    pub window_start: Cycles,
    pub accesses: &'a mut [Access],
    pub fills: &'a mut Pool<[u32; BLOCK_WORDS]>,
    pub tallies: &'a mut Tallies,
}

impl Station<'_, '_> {
    /// Serves a packet, and those after it that are like it.
    #[inline(always)]
    pub fn serve_run<'p>(
        &mut self,
        first: &'p Packet,
        packets: &mut Arrivals<'p, Packet>,
        units: &mut Mailboxes<Reply>,
        cargo: impl Fn(Cargo) -> Cargo,
    ) {
        let (is_lone, likeness, mut packet) = (cargo(first.cargo).is_lone, first.likeness(), first);
        loop {
            if let Some(next) = packets.ahead() {
                warm_item(self.accesses, next.access as usize);

                if !is_lone {
                    self.accesses[next.access as usize].warm_lanes(next.piece.lanes.first_lane());
                }
            }
            let reply = self.serve(packet, cargo(packet.cargo));
            units.post(packet.unit.into(), reply);
            match packets.next_if(|next| next.likeness() == likeness) {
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
            (access.modify_piece(op, piece, self.block.target()), piece.words.count_ones())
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
        let lone_position = access.lone.word as usize % BLOCK_WORDS;
        match step.kind {
            AccessKind::Load if packet.cargo.is_lone => access.lone.value = self.block.words[lone_position],
            _ if packet.cargo.is_lone => self.block.words[lone_position] = access.lone.value,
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
