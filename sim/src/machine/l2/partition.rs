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

/// When a packet left the slice's queue, and when its words had been read or written.
struct Done {
    entered: Cycles,
    at: Cycles,
}

impl Partition<'_> {
    /// Returns when the slice next has work of its own.
    #[inline(never)]
    pub fn serve_all(&mut self, packets: &mut Arrivals<'_, Packet>, designs: &mut [Box<dyn SliceDesign>]) -> Cycles {
        if !designs.is_empty() {
            return self.serve_through(designs, packets);
        }
        for packet in packets {
            self.serve(packet);
        }
        Cycles::NEVER
    }

    #[inline(always)]
    fn serve(&mut self, packet: &Packet) {
        let (gpu, step) = (self.gpu, &self.kernel.accesses[packet.step as usize]);
        let done = match step.kind {
            AccessKind::Atomic(op) => self.serve_atomics(packet, step, op),
            _ => self.serve_load_or_store(packet, step),
        };
        let way_back = self.slice.way_back(gpu);
        self.tallies.packets += 1;
        self.tallies.spend(Leg::L2Access, gpu.l2.latency, packet.atomics.into());
        self.tallies.spend(Leg::Interconnect, way_back, packet.atomics.into());
        let is_backed_up = done.entered - packet.time > gpu.interconnect.latency;
        let allowance = self.slice.back_pressure.allowance(packet.unit, is_backed_up, gpu);
        let &Packet { access, fill, atomics, slice, .. } = packet;
        let (time, flits) =
            (done.at + gpu.l2.latency + way_back, if step.results.is_empty() { 0 } else { packet.sectors });
        self.replies.0.post(packet.unit.into(), Reply { time, access, fill, atomics, slice, allowance, flits });
    }

    #[inline(always)]
    fn serve_atomics(&mut self, packet: &Packet, step: &MemoryStep, op: AtomicOp) -> Done {
        let (gpu, transaction, lanes) = (self.gpu, packet.transaction, packet.atomics.into());
        let number = gpu.line_of(step.placement.address(transaction.first_word));
        let ready = packet.time.max(self.atomic_unit.room_at());
        let lookup = Lookup { packet, kind: AccessKind::Atomic(op), line: number, ready };
        let dram = |transfer| self.channel.transfer(transfer, self.window_start, &gpu.dram);
        let (entered, line) = self.slice.look_up(lookup, gpu, dram);
        let (present, block) = (entered.max(line.filled_at), line.block(step, packet, self.memory));
        self.tallies.spend(Leg::L2Queue, entered - packet.time, lanes);
        self.tallies.spend(Leg::Dram, present - entered, lanes);

        let (words, items) = (transaction.words, step.items_in(transaction.words));
        let (is_float, operand_sectors) = (op == AtomicOp::FloatAdd, u32::from(packet.sectors) * op.operands());
        let job = Job { line: number, words, is_one: items == 1, is_float, operand_sectors, entered, present };
        let executed = self.atomic_unit.schedule(job, &mut line.interlock, &gpu.atomic_unit);
        let done = Done { entered, at: executed + gpu.atomic_unit.latency };
        self.tallies.spend(Leg::AtomicUnit, done.at - present, lanes);
        self.atomic_unit.count(step.site, lanes.max(items));
        self.tell_of_service(packet, block, executed, present - entered);

        let (access, (words, heat)) = (&mut self.in_flight.accesses[packet.access], self.memory.words_and_heat(block));
        access.unexecuted &= !packet.transaction.lanes;
        let outcomes = match step.is_wide() {
            true => execute_wide_atomics(op, access, packet.transaction, words, heat),
            false => execute_atomics(op, access, packet.transaction, words, heat),
        };
        self.tallies.count_atomics(step.site, executed, lanes, items, outcomes);
        done
    }

    #[inline(never)]
    fn serve_load_or_store(&mut self, packet: &Packet, step: &MemoryStep) -> Done {
        let (gpu, transaction) = (self.gpu, packet.transaction);
        let number = gpu.line_of(step.placement.address(transaction.first_word));
        let lookup = Lookup { packet, kind: step.kind, line: number, ready: packet.time };
        let dram = |transfer| self.channel.transfer(transfer, self.window_start, &gpu.dram);
        let (entered, line) = self.slice.look_up(lookup, gpu, dram);
        let (present, block) = (entered.max(line.filled_at), line.block(step, packet, self.memory));
        let holds_its_words = step.kind == AccessKind::Load && gpu.atomic_unit.load > Cycles::ZERO;
        let executed = match holds_its_words {
            true => line.interlock.take(transaction.words, present, gpu.atomic_unit.load, &gpu.atomic_unit),
            false => line.interlock.clear_at(transaction.words, present),
        };
        if holds_its_words && executed > present {
            self.slice.count_queued_load(executed, gpu);
        }
        self.tell_of_service(packet, block, executed, present - entered);

        let (access, words) = (&mut self.in_flight.accesses[packet.access], self.memory.words(block));
        let (lanes, locate) = (transaction.lanes, |word| transaction.locate(word));
        match (packet.fill, step.kind) {
            (Some(fill), _) => self.in_flight.fills[fill] = *words,
            (None, AccessKind::Load) => access.load(step, lanes, words, locate),
            (None, _) => access.store(step, lanes, words, locate),
        }
        if packet.fill.is_none() {
            access.unexecuted &= !lanes;
        }
        Done { entered, at: executed }
    }

    #[inline(always)]
    fn tell_of_service(&mut self, packet: &Packet, block: BlockId, time: Cycles, in_dram: Cycles) {
        for observer in self.watcher.each() {
            let (id, transaction, words) = (packet.access, packet.transaction, *self.memory.words(block));
            let (step, access) = (&self.kernel.accesses[packet.step as usize], &self.in_flight.accesses[id]);
            let (lanes, word_at) =
                (transaction.lanes, &|word| transaction.locate(word).map(|position| words[position]));
            if packet.fill.is_none() {
                observer.executing(step, access, lanes, word_at);
            }
            observer.serving(&Service { id, step, access, lanes, time, in_dram, word_at });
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
