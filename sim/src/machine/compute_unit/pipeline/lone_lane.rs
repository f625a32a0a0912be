//! A quick path for most of what a lock or a retry loop sends: one lane's access to one word.

use rand::Rng;

use super::Pipeline;
use crate::kernel::MicroOp;
use crate::machine::compute_unit::coalescer::Reach;
use crate::machine::packet::Packet;
use crate::machine::wavefront::Wavefront;
use crate::measure::Leg;

impl Pipeline<'_> {
    /// An access that nothing holds up goes straight from the wave into its packet. Any other is left untouched.
    #[inline(always)]
    pub(super) fn send_lone_lane(&mut self, wave: &mut Wavefront, op: &MicroOp, index: u32) -> Option<()> {
        let (step, gpu, now) = (&self.kernel.accesses[index as usize], self.gpu, self.unit.events.now());
        let lone = (step.placement.is_direct && self.unit.designs.is_empty()).then(|| wave.lone_lane(step))??;
        let slice = self.to_ports.routes.slice_of(step.placement.address(lone.word), &gpu.l2);
        let flits = step.operands.len().max(1) as u8;
        let busy = gpu.lsu.per_packet.max(step.least_busy).max(gpu.lsu.per_flit * flits.into());
        let time = self.load_store.take_at_once(slice, now, busy)? + gpu.l1.latency;

        let ((id, access), atomics) = (self.in_flight.accesses.take(), u8::from(step.is_atomic()));
        self.to_ports.post(Packet {
            time,
            transaction: Reach::narrow(step, gpu).transaction(lone.word, wave.paths.active),
            access: id,
            step: index,
            fill: None,
            hint: None,
            tie_break: self.unit.arbitration.next_u32(),
            unit: self.unit.number,
            port: self.unit.port,
            slice,
            sectors: 1,
            flits,
            atomics,
        });
        self.tallies.spend(Leg::LoadStoreUnit, time - now, atomics.into());
        access.open(index, self.unit.number, Some(wave.seat.slot), now);
        access.unanswered = 1;
        wave.begin_lone_access(step, access, lone, self.tallies);
        wave.memory_ready_at = now + step.interval;
        self.pass_access(wave, op, now);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cycles::Cycles;
    use crate::kernel::{Action, Address, Kernel, Placement, Step, Value};
    use crate::machine::access::InFlight;
    use crate::machine::arbitrary::{gpu, kind, step};
    use crate::machine::compute_unit::{ComputeUnit, LoadStoreUnit, SharedMemory};
    use crate::machine::crossbar::ToPorts;
    use crate::machine::l1::L1Slice;
    use crate::machine::lane_mask::LaneMask;
    use crate::machine::wavefront::rig::Rig;
    use crate::workload::Settings;

    /// Sends each of a kernel's accesses after a pause, with no replies. Describes all that has come of it.
    fn send_all(kernel: &Kernel, pauses: &[u64], lane: usize, credits: u32, is_quick: bool) -> (String, usize) {
        let (mut gpu, Rig { mut wave, mut tallies, .. }) = (gpu("titanv"), Rig::new(Vec::new(), LaneMask::only(lane)));
        (gpu.interconnect.credits, gpu.lsu.queue_depth) = (credits, 2);
        let (mut unit, mut load_store) =
            (ComputeUnit::new(&gpu, &Settings::default(), 3, Vec::new()), LoadStoreUnit::new(&gpu));
        let (mut in_flight, mut to_ports, mut sent_quickly) = (InFlight::default(), ToPorts::default(), 0);
        let mut pipeline = Pipeline {
            unit: &mut unit,
            coalescer: &mut Default::default(),
            load_store: &mut load_store,
            l1: &mut L1Slice::new(&gpu.l1),
            shared: &mut SharedMemory::new(&gpu.shared),
            in_flight: &mut in_flight,
            to_ports: &mut to_ports,
            completions: &mut Default::default(),
            finished_groups: &mut Default::default(),
            tallies: &mut tallies,
            watcher: &mut Default::default(),
            gpu: &gpu,
            kernel,
            counts_steps: false,
        };
        for (index, (op, &pause)) in (0..).zip(kernel.micro_ops.iter().zip(pauses)) {
            let events = &mut pipeline.unit.events;
            events.horizon = events.now() + Cycles::whole(pause);
            events.reach_horizon(Cycles::NEVER);
            if is_quick && pipeline.send_lone_lane(&mut wave, op, index).is_some() {
                sent_quickly += 1;
            } else {
                pipeline.ask_for_queue(&mut wave, op, index);
            }
        }
        let accesses = in_flight.accesses.all().iter().map(|access| {
            let lanes = (access.lanes, access.unexecuted, access.word(lane), access.operands(lane));
            (
                access.step,
                access.unit,
                access.slot(),
                access.shape,
                access.unanswered,
                access.reached,
                access.admitted,
                lanes,
            )
        });
        let wave = (wave.ready_at, wave.memory_ready_at, wave.pending, wave.in_buffers, wave.paths.step);
        let parts = (to_ports.posted(), load_store.meter, unit.events.next_time());
        (format!("{:?}", (Vec::from_iter(accesses), wave, parts, tallies)), sent_quickly)
    }

    proptest! {
        #[test]
        fn a_lone_lane_is_sent_as_by_the_rule(
            accesses in prop::collection::vec((kind(), 0..1000u32, 0..9u64, 0..9u64), 1..8),
            (lane, credits) in (0..64usize, 1..8u32),
        ) {
            let mut kernel = Kernel::default();
            for (index, &(kind, word, least_busy, _)) in accesses.iter().enumerate() {
                let step = kernel.accesses.push_mut(step(kind));
                step.address = Address::Raw { offset: Value::Constant(4 * word) };
                step.placement = Placement { base: 1 << 20, is_direct: true, ..step.placement };
                (step.least_busy, step.interval, step.marks) = (Cycles::whole(least_busy), Cycles::whole(5), 1 << index);
                kernel.steps.push(Step::new(Action::Memory(index), Default::default()));
            }
            kernel.micro_ops = MicroOp::all(&kernel);
            let pauses = Vec::from_iter(accesses.iter().map(|access| access.3));
            let [quick, plain] = [true, false].map(|is_quick| send_all(&kernel, &pauses, lane, credits, is_quick));
            prop_assert!(quick.1 > 0);
            prop_assert_eq!(quick.0, plain.0);
        }
    }
}
