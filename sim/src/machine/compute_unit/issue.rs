//! Moves a wave on: through its scheduler, the scoreboard, fences and barriers, to its end.

use std::hint::cold_path;

use super::{ComputeUnit, Core, Event};
use crate::cycles::Cycles;
use crate::kernel::{Brief, Gist};

use crate::machine::host::tuned;
use crate::machine::wavefront::{Burst, Surroundings, Wavefront};
use crate::measure::Span;
use crate::sm5::SyncFlags;

impl<'a> Core<'a> {
    /// Takes the wave's steps for as long as they can be taken, and arranges for it to be called for the next.
    #[inline(always)]
    pub(super) fn proceed(&mut self, wave: &mut Wavefront) -> Option<()> {
        let mut brief = self.next_step(wave)?;
        if self.now >= self.limit {
            cold_path();
            return None;
        }
        loop {
            if brief.needs & wave.pending != 0 {
                wave.is_blocked = true;
                return None;
            }
            brief = if brief.gist.is_done_alone() {
                // Asking for the scheduler one slot early saves an event after every memory instruction.
                if wave.ready_at > self.now + self.gpu.compute_unit.issue {
                    cold_path();
                    self.wait_until(wave, wave.ready_at - self.gpu.compute_unit.issue)?;
                }
                self.issue(wave, brief)?
            } else if let Gist::Buffer(index) = brief.gist {
                self.wait_until(wave, wave.ready_at.max(wave.memory_ready_at))?;
                self.request_queue_entry(wave)?;
                self.access_buffer(wave, brief, index, self.now);
                self.pass_access(wave, brief, self.now);
                &self.briefs[wave.paths.step]
            } else {
                cold_path();
                let (core, member) = (&mut *self, &mut *wave);
                tuned(
                    #[inline(always)]
                    move || core.step_within_group(member, brief),
                )?;
                self.next_step(wave)?
            };
        }
    }

    /// Takes the step for which the wave has waited for a scheduler or a queue entry.
    #[inline(always)]
    pub(super) fn use_grant(&mut self, wave: &mut Wavefront, since: Cycles) {
        let brief = &self.briefs[wave.paths.step];
        if let Gist::Buffer(index) = brief.gist {
            self.access_buffer(wave, brief, index, since);
            return self.pass_access(wave, brief, self.now);
        }
        let (burst, _) = self.run_burst(wave, brief);
        self.unit.meter.serve(since, self.now, burst.issue);
        self.unit.schedulers[usize::from(wave.scheduler)].book(self.now, burst.issue);
        if !self.unit.waiting[usize::from(wave.scheduler)].is_empty() {
            self.unit.timers.set(self.now + burst.issue, Event::SchedulerFree, wave.scheduler.into());
        }
    }

    /// There is none while all its lanes are at a barrier or have ended.
    #[inline(always)]
    fn next_step(&mut self, wave: &mut Wavefront) -> Option<&'a Brief> {
        if wave.paths.active.is_empty() {
            cold_path();
            if wave.paths.is_finished() {
                self.retire(wave);
            }
            return None;
        }
        Some(&self.briefs[wave.paths.step])
    }

    #[inline(always)]
    fn step_within_group(&mut self, wave: &mut Wavefront, brief: &Brief) -> Option<()> {
        match brief.gist {
            Gist::Shared(index) => {
                self.wait_until(wave, wave.ready_at.max(wave.memory_ready_at))?;
                let accepted = self.access_shared(wave, index);
                self.pass_access(wave, brief, accepted);
                Some(())
            }
            Gist::Sync(flags) => {
                self.wait_until(wave, wave.ready_at)?;
                self.synchronise(wave, flags).then_some(())
            }
            _ => unreachable!("the other steps do not concern the group"),
        }
    }

    /// Moves on to a time if nothing else happens in the unit until then, and otherwise sets a timer.
    #[inline(always)]
    fn wait_until(&mut self, wave: &Wavefront, time: Cycles) -> Option<()> {
        if time <= self.now {
            return Some(());
        }
        if time >= self.limit {
            cold_path();
            return None;
        }
        if time >= self.horizon || time >= self.unit.timers.next_time() {
            cold_path();
            self.unit.start_wave(wave.slot, time);
            return None;
        }
        self.now = time;
        Some(())
    }

    /// Runs a burst if the wave can have its scheduler now, and returns its next step. If not, it is called when it can.
    #[inline(always)]
    fn issue(&mut self, wave: &mut Wavefront, brief: &'a Brief) -> Option<&'a Brief> {
        let (now, ComputeUnit { schedulers, waiting, timers, .. }) = (self.now, &mut *self.unit);
        let server = schedulers[usize::from(wave.scheduler)];
        // No wave waits past the time at which its scheduler is free.
        if server.free_at >= now {
            cold_path();
            let waiting = &mut waiting[usize::from(wave.scheduler)];
            if server.free_at > now || !waiting.is_empty() {
                if waiting.is_empty() {
                    timers.set(server.free_at, Event::SchedulerFree, wave.scheduler.into());
                }
                waiting.add(wave.slot, wave.age, now);
                return None;
            }
        }
        let (burst, next) = self.run_burst(wave, brief);
        self.unit.schedulers[usize::from(wave.scheduler)].free_at = now + burst.issue;
        self.unit.meter.serve(now, now, burst.issue);
        next.or_else(
            #[inline(always)]
            || self.next_step(wave),
        )
    }

    /// Also returns the wave's next step, if it has come across that.
    #[inline(always)]
    fn run_burst(&mut self, wave: &mut Wavefront, first: &'a Brief) -> (Burst, Option<&'a Brief>) {
        wave.ready_at = wave.ready_at.max(self.now);
        let mut burst = Burst::default();
        let next = wave.run_as_one(first, self.briefs, &mut burst);
        if next.is_none() {
            cold_path();
            let core = &mut *self;
            burst = tuned(
                #[inline(always)]
                move || wave.run_by_lanes(&mut core.surroundings(), burst),
            );
            self.has_records |= !self.finished.is_empty();
        }
        self.instructions += burst.counts.instructions();
        (burst, next)
    }

    #[inline(always)]
    fn surroundings(&mut self) -> Surroundings<'_> {
        Surroundings {
            kernel: self.kernel,
            tallies: self.tallies,
            undefined: &mut self.unit.undefined,
            finished: self.finished,
        }
    }

    #[inline(always)]
    fn pass_access(&mut self, wave: &mut Wavefront, brief: &Brief, accepted: Cycles) {
        self.instructions += brief.counts.instructions();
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
        self.instructions += 1;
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
            (wave.is_running, self.has_records) = (false, true);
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
