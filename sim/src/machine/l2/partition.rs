//! A packet's way through a memory partition: the slice, DRAM on a miss, the atomic unit, the words, and the reply.

use std::collections::VecDeque;

use super::execute::{execute_atomics, execute_wide_atomics};
use super::slice::{L2Slice, Lookup};
use super::socket::{SliceDesign, SliceSocket};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{AccessKind, Kernel, MemoryStep};
use crate::machine::access::InFlight;
use crate::machine::atomic_unit::{AtomicUnit, Job};
use crate::machine::crossbar::ToUnits;
use crate::machine::dram::DramChannel;
use crate::machine::engine::Arrivals;
use crate::machine::memory::{BlockId, Memory};
use crate::machine::observer::{Service, Watcher};
use crate::machine::packet::{Packet, Reply};
use crate::measure::{Leg, Tallies};
use crate::sm5::AtomicOp;

/// A slice during one window, with the parts behind it and the queue that it answers to.
pub struct Partition<'a> {
    pub slice: &'a mut L2Slice,
    pub atomic_unit: &'a mut AtomicUnit,
    pub channel: &'a mut DramChannel,
    pub memory: &'a mut Memory,
    pub in_flight: &'a mut InFlight,
    pub replies: &'a mut ToUnits,
    pub tallies: &'a mut Tallies,
    pub watcher: &'a mut Watcher,
    pub gpu: &'a Gpu,
    pub kernel: &'a Kernel,
    pub window_start: Cycles,
}

impl Partition<'_> {
    /// Returns when the slice next has work of its own.
    #[inline(never)]
    pub fn serve_all(&mut self, packets: &mut Arrivals<'_, Packet>, designs: &mut [Box<dyn SliceDesign>]) -> Cycles {
        if !designs.is_empty() {
            return self.serve_through(designs, packets);
        }
        packets.for_each(|packet| self.serve(packet));
        Cycles::NEVER
    }

    #[inline(always)]
    fn serve(&mut self, packet: &Packet) {
        let (gpu, step) = (self.gpu, &self.kernel.accesses[packet.step as usize]);
        let (transaction, weight) = (packet.transaction, packet.atomics.into());

        let number = gpu.line_of(step.placement.address(transaction.first_word));
        let ready = if step.is_atomic() { packet.time.max(self.atomic_unit.room_at()) } else { packet.time };
        let dram = |transfer| self.channel.transfer(transfer, self.window_start, &gpu.dram);
        let (entered, line) = self.slice.look_up(Lookup { packet, kind: step.kind, line: number, ready }, gpu, dram);
        let present = entered.max(line.filled_at);
        let block =
            *line.block.get_or_insert_with(|| self.memory.block_of(step.placement.buffer, transaction.first_word));

        let (executed, done) = if step.is_atomic() {
            let operand_sectors = u32::from(packet.sectors) * step.kind.operands();
            let (words, is_float) = (transaction.words, step.kind == AccessKind::Atomic(AtomicOp::FloatAdd));
            let job = Job {
                line: number,
                words,
                is_one: step.is_one_item(words),
                is_float,
                operand_sectors,
                entered,
                present,
            };
            let executed = self.atomic_unit.schedule(job, &mut line.interlock, &gpu.atomic_unit);
            (executed, executed + gpu.atomic_unit.latency)
        } else if step.kind == AccessKind::Load && gpu.atomic_unit.load > Cycles::ZERO {
            let executed = line.interlock.take(transaction.words, present, gpu.atomic_unit.load, &gpu.atomic_unit);
            if executed > present {
                self.slice.count_queued_load(executed, gpu);
            }
            (executed, executed)
        } else {
            let executed = line.interlock.clear_at(transaction.words, present);
            (executed, executed)
        };
        for observer in self.watcher.each() {
            let (id, lanes, words) = (packet.access, transaction.lanes, *self.memory.words(block));
            let word_at = &|word| transaction.locate(word).map(|position| words[position]);
            let (access, in_dram) = (&self.in_flight.accesses[id], present - entered);
            if packet.fill.is_none() {
                observer.executing(step, access, lanes, word_at);
            }
            observer.serving(&Service { id, step, access, lanes, time: executed, in_dram, word_at });
        }
        self.execute(packet, step, block, executed);

        let is_backed_up = entered - packet.time > gpu.interconnect.latency;
        let allowance = self.slice.back_pressure.allowance(packet.unit, is_backed_up, gpu);
        let way_back = self.slice.way_back(gpu);
        let &Packet { access, fill, atomics, slice, .. } = packet;
        let flits = if step.results.is_empty() { 0 } else { packet.sectors };
        let reply = Reply { time: done + gpu.l2.latency + way_back, access, fill, atomics, slice, allowance, flits };
        self.replies.0.post(packet.unit.into(), reply);

        let tallies = &mut *self.tallies;
        tallies.packets += 1;
        tallies.spend(Leg::L2Queue, entered - packet.time, weight);
        tallies.spend(Leg::Dram, present - entered, weight);
        tallies.spend(Leg::AtomicUnit, done - present, weight);
        tallies.spend(Leg::L2Access, gpu.l2.latency, weight);
        tallies.spend(Leg::Interconnect, way_back, weight);
    }

    /// Reads and writes the words.
    #[inline(always)]
    fn execute(&mut self, packet: &Packet, step: &MemoryStep, block: BlockId, time: Cycles) {
        if let Some(fill) = packet.fill {
            self.in_flight.fills[fill] = *self.memory.words(block);
            return;
        }
        let (access, transaction) = (&mut self.in_flight.accesses[packet.access], packet.transaction);
        let (lanes, locate) = (transaction.lanes, |word| transaction.locate(word));
        access.unexecuted &= !lanes;
        match step.kind {
            AccessKind::Load => access.load(step, lanes, self.memory.words(block), locate),
            AccessKind::Store => access.store(step, lanes, self.memory.words(block), locate),
            AccessKind::Atomic(op) => {
                let (words, heat) = self.memory.words_and_heat(block);
                let outcomes = match step.is_wide() {
                    true => execute_wide_atomics(op, access, transaction, words, heat),
                    false => execute_atomics(op, access, transaction, words, heat),
                };
                let (lanes, words) = (packet.atomics.into(), step.items_in(transaction.words));
                self.tallies.count_atomics(step.site, time, lanes, words, outcomes);
                self.atomic_unit.count(step.site, lanes.max(words));
            }
        }
    }

    /// Passes each arrival through the designs in turn, and serves what the last lets go. Returns their next alarm.
    #[inline(never)]
    fn serve_through(&mut self, designs: &mut [Box<dyn SliceDesign>], packets: &mut Arrivals<'_, Packet>) -> Cycles {
        // Each packet waits here with the number of designs that it has passed.
        let mut passing = VecDeque::new();
        loop {
            let alarm = designs.iter().map(|design| design.next_alarm()).min().unwrap_or(Cycles::NEVER);
            let now = alarm.min(packets.next_time());
            if alarm < packets.next_time() {
                for (stage, design) in designs.iter_mut().enumerate().filter(|(_, design)| design.next_alarm() == now) {
                    design.alarm(&mut self.socket(now, stage, &mut passing));
                }
            } else {
                let Some(&packet) = packets.next() else { return alarm };
                passing.push_back((0, packet));
            }
            while let Some((stage, packet)) = passing.pop_front() {
                if let Some(design) = designs.get_mut(stage) {
                    design.arrived(packet, &mut self.socket(now, stage, &mut passing));
                    continue;
                }
                self.tallies.spend(Leg::L2Queue, now - packet.time, packet.atomics.into());
                self.serve(&Packet { time: now, ..packet });
                for (stage, design) in designs.iter_mut().enumerate() {
                    design.served(&packet, &mut self.socket(now, stage, &mut passing));
                }
            }
        }
    }

    fn socket<'s>(&'s self, now: Cycles, stage: usize, passing: &'s mut VecDeque<(usize, Packet)>) -> SliceSocket<'s> {
        SliceSocket {
            now,
            kernel: self.kernel,
            accesses: &self.in_flight.accesses,
            memory: self.memory,
            stage,
            passing,
        }
    }
}
