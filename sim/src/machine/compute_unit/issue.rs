//! Moves a wave on: through its scheduler, the scoreboard, fences and barriers, to its end.

use std::hint::cold_path;

use super::load_store::Origin;
use super::{ComputeUnit, Core, Event, Scheduler, Turn};
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Brief, Gist};
use crate::machine::access::Layout;
use crate::machine::host::tuned;
use crate::machine::wavefront::{Burst, Resolved, Surroundings, Wavefront};
use crate::measure::Span;
use crate::sm5::SyncFlags;

impl Core<'_> {
    #[inline(always)]
    pub(super) fn take_turn(&mut self, wave: &mut Wavefront, turn: Turn) {
        // What a wave has been granted, it has waited for since then.
        let mut granted = None;
        match turn {
            Turn::Proceed => {}
            Turn::LeaveBarrier => wave.paths.leave_barrier(),
            Turn::Granted { since } => granted = Some(since),
            Turn::Complete { access } => {
                self.complete(wave, access);
                if !std::mem::take(&mut wave.is_blocked) {
                    return;
                }
            }
        }
        while self.proceed(wave, granted.take()).is_some() {}
    }

    #[inline(always)]
    fn complete(&mut self, wave: &mut Wavefront, id: u32) {
        let access = &self.in_flight.accesses[id];
        let step = &self.kernel.accesses[access.step];
        if access.layout == Layout::Lone {
            wave.end_lone_atomic(step, access);
        } else {
            tuned(
                #[inline(always)]
                || {
                    // A load through the L1 is never executed at L2, so it is shown here.
                    if let (Some(detector), AccessKind::Load) = (&mut self.memory.detector, step.kind) {
                        detector.observe(step, access, access.unexecuted, |word| (word < step.words).then_some(0));
                    }
                    wave.end_access(step, access);
                },
            );
        }
        self.in_flight.accesses.give_back(id);
    }

    /// Takes the wave's next step if it can be taken now. Otherwise arranges for the wave to be called.
    #[inline(always)]
    fn proceed(&mut self, wave: &mut Wavefront, granted: Option<Cycles>) -> Option<()> {
        if wave.paths.active.is_empty() {
            cold_path();
            if wave.paths.is_finished() {
                self.retire(wave);
            }
            return None;
        }
        let brief = &self.kernel.briefs[wave.paths.step];
        if brief.needs & wave.pending != 0 {
            wave.is_blocked = true;
            return None;
        }
        match brief.gist {
            Gist::Buffer(index) => {
                if granted.is_none() {
                    self.wait_until(wave, wave.ready_at.max(wave.memory_ready_at))?;
                    self.request_queue_entry(wave).then_some(())?;
                }
                self.access_buffer(wave, index, granted.unwrap_or(self.now));
                self.pass_access(wave, brief, self.now);
            }
            Gist::Shared(index) => {
                cold_path();
                self.wait_until(wave, wave.ready_at.max(wave.memory_ready_at))?;
                let accepted = tuned(
                    #[inline(always)]
                    || self.access_shared(wave, index),
                );
                self.pass_access(wave, brief, accepted);
            }
            Gist::Sync(flags) => {
                cold_path();
                self.wait_until(wave, wave.ready_at)?;
                self.synchronise(wave, flags).then_some(())?;
            }
            Gist::Compute { .. } | Gist::Branch { .. } | Gist::Repeat { .. } | Gist::Other => {
                if granted.is_none() {
                    // Asking for the scheduler one slot early saves an event after every memory instruction.
                    self.wait_until(wave, wave.ready_at.saturating_sub(self.gpu.compute_unit.issue))?;
                }
                self.issue(wave, granted)?;
            }
        }
        Some(())
    }

    /// Moves on to a time if nothing else happens in the unit until then, and otherwise sets a timer.
    #[inline(always)]
    fn wait_until(&mut self, wave: &Wavefront, time: Cycles) -> Option<()> {
        let time = time.max(self.now);
        if time >= self.limit {
            cold_path();
            return None;
        }
        if (time >= self.horizon || time >= self.unit.timers.next_time()) && time > self.now {
            self.unit.start_wave(wave.slot, time);
            return None;
        }
        self.now = time;
        Some(())
    }

    /// Runs a burst if the wave can have its scheduler now. If not, it is called when it can.
    #[inline(always)]
    fn issue(&mut self, wave: &mut Wavefront, granted: Option<Cycles>) -> Option<()> {
        let (now, kernel, ComputeUnit { schedulers, timers, meter, undefined, .. }) =
            (self.now, self.kernel, &mut *self.unit);
        let Scheduler { server, waiting } = &mut schedulers[usize::from(wave.scheduler)];
        if granted.is_none() && (server.free_at > now || !waiting.is_empty()) {
            cold_path();
            if waiting.is_empty() {
                timers.set(server.free_at, Event::SchedulerFree, wave.scheduler.into());
            }
            waiting.add(wave.slot, wave.age, now);
            return None;
        }
        wave.ready_at = wave.ready_at.max(now);
        let mut burst = Burst::default();
        if !wave.run_as_one(&kernel.briefs, &mut burst) {
            cold_path();
            let (tallies, finished) = (&mut *self.tallies, &mut *self.finished);
            let (wave, so_far) = (&mut *wave, burst);
            burst = tuned(
                #[inline(always)]
                move || wave.run_by_lanes(&mut Surroundings { kernel, tallies, undefined, finished }, so_far),
            );
        }
        self.tallies.instructions += burst.counts.instructions();
        meter.serve(granted.unwrap_or(now), now, burst.issue);
        server.book(now, burst.issue);
        if granted.is_some() && !waiting.is_empty() {
            timers.set(now + burst.issue, Event::SchedulerFree, wave.scheduler.into());
        }
        Some(())
    }

    /// Starts the memory instruction that the wave came to at `since`.
    #[inline(always)]
    pub(super) fn begin_access(&mut self, wave: &mut Wavefront, index: u32, since: Cycles) -> (u32, Resolved) {
        let (id, access) = self.in_flight.accesses.take();
        (access.step, access.unit, access.wave) = (index as usize, self.unit.index, wave.slot);
        (access.reached, access.admitted, access.layout) = (since, self.now, Layout::Scattered);
        let (undefined, finished) = (&mut self.unit.undefined, &mut *self.finished);
        let mut surroundings = Surroundings { kernel: self.kernel, tallies: self.tallies, undefined, finished };
        let resolved = wave.begin_access(&self.kernel.accesses[index as usize], access, &mut surroundings);
        access.unexecuted = resolved.lanes;
        (id, resolved)
    }

    #[inline(always)]
    fn access_buffer(&mut self, wave: &mut Wavefront, index: u32, since: Cycles) {
        let step = &self.kernel.accesses[index as usize];
        // The race detector reads an access by lanes.
        if let (AccessKind::Atomic(op), None) = (step.kind, &self.memory.detector)
            && let Some(lone) = wave.begin_lone_atomic(step, self.tallies)
        {
            let (id, access) = self.in_flight.accesses.take();
            let (lanes, admitted) = (wave.paths.active, self.now);
            (access.step, access.unit, access.wave) = (index as usize, self.unit.index, wave.slot);
            (access.reached, access.admitted, access.layout) = (since, admitted, Layout::Lone);
            (access.lanes, access.unexecuted, access.unanswered, access.lone) = (lanes, lanes, 1, lone);
            let origin = Origin { access: id, step: index, wave: wave.slot as u16, reached: since, admitted };
            self.enqueue_lone(step, op, origin, lone.word, lanes);
        } else {
            cold_path();
            let wave = &mut *wave;
            tuned(
                #[inline(always)]
                || {
                    let (id, resolved) = self.begin_access(wave, index, since);
                    if resolved.spoils {
                        self.memory.scramble(step.passage.buffer);
                    }
                    let origin =
                        Origin { access: id, step: index, wave: wave.slot as u16, reached: since, admitted: self.now };
                    self.enqueue(step, origin, resolved.lanes);
                },
            );
        }
        wave.memory_ready_at = self.now + step.passage.wave_interval;
    }

    #[inline(always)]
    fn pass_access(&mut self, wave: &mut Wavefront, brief: &Brief, accepted: Cycles) {
        self.tallies.instructions += brief.counts.instructions();
        wave.ready_at = accepted + brief.delay;
        wave.paths.advance();
    }

    /// A fence waits until the wave's earlier accesses have landed, and then costs a fixed time.
    #[inline(never)]
    fn synchronise(&mut self, wave: &mut Wavefront, flags: SyncFlags) -> bool {
        if ((flags.uav_global || flags.uav_group) && wave.in_buffers > 0) || (flags.shared && wave.in_shared > 0) {
            wave.is_blocked = true;
            return false;
        }
        self.tallies.instructions += 1;
        let cost = if flags.uav_global { self.gpu.fence.device } else { self.gpu.fence.group };
        wave.ready_at = self.now + cost.max(self.gpu.compute_unit.issue);
        if let Some(detector) = &mut self.memory.detector {
            detector.fence(self.unit.index.into(), wave, flags);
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
                detector.open_barrier(self.unit.index.into(), wave.group, self.now);
            }
            let first = wave.group as u32 * group.waves;
            (first..first + group.waves).for_each(|slot| self.unit.timers.set(wave.ready_at, Event::BarrierOpen, slot));
        }
        true
    }

    /// A wave keeps its slot until its last access has landed.
    #[inline(never)]
    fn retire(&mut self, wave: &mut Wavefront) {
        if wave.in_buffers + wave.in_shared > 0 {
            wave.is_blocked = true;
        } else if wave.ready_at > self.now {
            self.unit.start_wave(wave.slot, wave.ready_at);
        } else {
            wave.is_running = false;
            if let Some(trace) = &mut self.tallies.trace {
                let (unit, thread) = (self.unit.index.into(), wave.thread(0));
                trace.add(Span {
                    unit,
                    slot: wave.slot as usize,
                    thread,
                    operation: None,
                    start: wave.launched_at,
                    end: self.now,
                });
            }
            let group = &mut self.unit.groups[wave.group];
            group.running_waves -= 1;
            if group.running_waves == 0 {
                self.dispatcher.group_finished(self.now, self.unit.index.into(), wave.group, self.gpu);
            }
        }
    }
}
