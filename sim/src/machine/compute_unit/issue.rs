//! Moves a wave on: through its scheduler, the scoreboard, fences and barriers, to its end.

use super::{Core, Timer, Turn};
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Action, MemoryStep, Space};
use crate::machine::wavefront::{Surroundings, Wavefront};
use crate::measure::Span;
use crate::sm5::{AtomicOp, SyncFlags};

impl Core<'_> {
    #[inline]
    pub(super) fn take_turn(&mut self, wave: &mut Wavefront, turn: Turn) {
        match turn {
            Turn::Proceed => {}
            Turn::LeaveBarrier => wave.paths.leave_barrier(),
            Turn::Issue { since } => self.issue(wave, since),
            Turn::Access { since } => self.access(wave, since),
            Turn::Complete { access } => {
                let finished = &self.in_flight.accesses[access];
                let step = &self.kernel.accesses[finished.step];
                // A load through the L1 is never executed at L2, so it is shown here.
                if let (Some(detector), AccessKind::Load) = (&mut self.memory.detector, step.kind) {
                    detector.observe(finished, finished.unexecuted, |word| (word < step.words).then_some(0));
                }
                wave.end_access(step, finished);
                self.in_flight.accesses.give_back(access);
                if !std::mem::take(&mut wave.is_blocked) {
                    return;
                }
            }
        }
        while self.proceed(wave) {}
    }

    /// Takes the wave's next step if it can be taken now, and says so. Otherwise arranges for the wave to be called.
    #[inline]
    fn proceed(&mut self, wave: &mut Wavefront) -> bool {
        if wave.paths.active.is_empty() {
            if wave.paths.is_finished() {
                self.retire(wave);
            }
            return false;
        }
        let step = &self.kernel.steps[wave.paths.step];
        if step.needs & wave.pending != 0 {
            wave.is_blocked = true;
            return false;
        }
        let earliest = match step.action {
            Action::Memory(_) => wave.ready_at.max(wave.memory_ready_at),
            Action::Sync(_) => wave.ready_at,
            // Asking for the scheduler one slot early saves an event after every memory instruction.
            _ => wave.ready_at.saturating_sub(self.gpu.compute_unit.issue),
        };
        if earliest.max(self.now) >= self.clock.limit {
            return false;
        }
        if earliest > self.now {
            self.unit.start_wave(wave.slot, earliest);
            return false;
        }
        match step.action {
            Action::Memory(index) => self.request_access(wave, &self.kernel.accesses[index]),
            Action::Sync(flags) => self.synchronise(wave, flags),
            _ => self.request_scheduler(wave),
        }
    }

    #[inline]
    fn request_scheduler(&mut self, wave: &mut Wavefront) -> bool {
        let index = wave.scheduler;
        let scheduler = &mut self.unit.schedulers[index];
        let (is_first, free_at) = (scheduler.waiting.is_empty(), scheduler.server.free_at);
        if is_first && free_at <= self.now {
            self.issue(wave, self.now);
            return true;
        }
        scheduler.waiting.add(wave.slot, wave.age, self.now);
        if is_first {
            self.unit.set_timer(free_at, Timer::SchedulerFree { scheduler: index as u32 });
        }
        false
    }

    #[inline]
    fn issue(&mut self, wave: &mut Wavefront, since: Cycles) {
        wave.ready_at = wave.ready_at.max(self.now);
        let unit = &mut *self.unit;
        let (undefined, finished) = (&mut unit.undefined, &mut unit.finished);
        let busy = wave.burst(&mut Surroundings { kernel: self.kernel, tallies: self.tallies, undefined, finished });
        unit.meter.serve(since, self.now, busy);
        let index = wave.scheduler;
        let scheduler = &mut unit.schedulers[index];
        scheduler.server.book(self.now, busy);
        if !scheduler.waiting.is_empty() {
            unit.set_timer(self.now + busy, Timer::SchedulerFree { scheduler: index as u32 });
        }
    }

    #[inline]
    fn request_access(&mut self, wave: &mut Wavefront, step: &MemoryStep) -> bool {
        let can_start = matches!(step.space, Space::Shared { .. }) || self.request_queue_entry(wave);
        if can_start {
            self.access(wave, self.now);
        }
        can_start
    }

    /// Starts the memory instruction that the wave came to at `since`.
    #[inline]
    fn access(&mut self, wave: &mut Wavefront, since: Cycles) {
        let step = &self.kernel.steps[wave.paths.step];
        let Action::Memory(index) = step.action else { unreachable!("only a memory step asks for access") };
        let memory_step = &self.kernel.accesses[index];
        let id = self.in_flight.accesses.take();
        let access = &mut self.in_flight.accesses[id];
        (access.kind, access.step, access.site, access.wave) = (memory_step.kind, index, memory_step.site, wave.slot);
        (access.offsets, access.returns) = (memory_step.offsets.clone(), !memory_step.results.is_empty());
        access.is_consecutive = false;
        (access.unit, access.reached, access.admitted) = (self.unit.index, since, self.now);
        let (undefined, finished) = (&mut self.unit.undefined, &mut self.unit.finished);
        let resolved = wave.begin_access(
            memory_step,
            access,
            &mut Surroundings { kernel: self.kernel, tallies: self.tallies, undefined, finished },
        );

        let mut accepted = self.now;
        match memory_step.space {
            Space::Shared { first_word } => {
                accepted = self.access_shared(id, wave.group, first_word, resolved.lanes, resolved.spoils)
            }
            Space::Buffer { index: buffer, coherent } => {
                if resolved.spoils {
                    self.memory.scramble(buffer);
                }
                (access.buffer, access.unexecuted) = (buffer, resolved.lanes);
                self.enqueue(id, memory_step.words, coherent, resolved.lanes);
                let is_cas = memory_step.kind == AccessKind::Atomic(AtomicOp::CompareExchange);
                wave.memory_ready_at =
                    self.now + if is_cas { self.gpu.lsu.cas_wave_interval } else { self.gpu.lsu.wave_interval };
            }
        }
        self.tallies.instructions += u64::from(step.starts_instruction);
        wave.ready_at = accepted + step.delay;
        wave.paths.advance();
    }

    /// A fence waits until the wave's earlier accesses have landed, and then costs a fixed time.
    fn synchronise(&mut self, wave: &mut Wavefront, flags: SyncFlags) -> bool {
        if ((flags.uav_global || flags.uav_group) && wave.in_buffers > 0) || (flags.shared && wave.in_shared > 0) {
            wave.is_blocked = true;
            return false;
        }
        self.tallies.instructions += 1;
        let cost = if flags.uav_global { self.gpu.fence.device } else { self.gpu.fence.group };
        wave.ready_at = self.now + cost.max(self.gpu.compute_unit.issue);
        if let Some(detector) = &mut self.memory.detector {
            detector.fence(self.unit.index, wave, flags);
        }
        if !flags.threads {
            wave.paths.advance();
            return true;
        }
        let group = &mut self.unit.groups[wave.group];
        group.threads_at_barrier += wave.paths.active.size();
        wave.paths.wait_at_barrier();
        if group.threads_at_barrier == group.threads {
            group.threads_at_barrier = 0;
            if let Some(detector) = &mut self.memory.detector {
                detector.open_barrier(self.unit.index, wave.group, self.now);
            }
            let first = wave.group as u32 * group.waves;
            (first..first + group.waves)
                .for_each(|slot| self.unit.set_timer(wave.ready_at, Timer::BarrierOpen { slot }));
        }
        true
    }

    /// A wave keeps its slot until its last access has landed.
    fn retire(&mut self, wave: &mut Wavefront) {
        if wave.in_buffers + wave.in_shared > 0 {
            wave.is_blocked = true;
        } else if wave.ready_at > self.now {
            self.unit.start_wave(wave.slot, wave.ready_at);
        } else {
            wave.is_running = false;
            if let Some(trace) = &mut self.tallies.trace {
                let (unit, thread) = (self.unit.index, wave.thread(0));
                trace.add(Span {
                    unit,
                    slot: wave.slot,
                    thread,
                    operation: None,
                    start: wave.launched_at,
                    end: self.now,
                });
            }
            let group = &mut self.unit.groups[wave.group];
            group.running_waves -= 1;
            if group.running_waves == 0 {
                self.dispatcher.group_finished(self.now, self.unit.index, wave.group, self.gpu);
            }
        }
    }
}
