//! Starts a wave's memory instructions, and hands it their results.

use std::hint::cold_path;

use super::load_store::Origin;
use super::{Core, Resident};
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Brief};
use crate::machine::access::Layout;
use crate::machine::host::tuned;
use crate::machine::wavefront::{Resolved, Surroundings, Wavefront};

impl Core<'_> {
    /// Starts the memory instruction that the wave came to at `since`.
    #[inline(always)]
    pub(super) fn begin_access(&mut self, wave: &mut Wavefront, index: u32, since: Cycles) -> (u32, Resolved) {
        let (id, access) = self.in_flight.accesses.take();
        access.open(index, (self.unit.index, wave.slot), [since, self.now], Layout::Scattered);
        let (undefined, finished) = (&mut self.unit.undefined, &mut *self.finished);
        let mut surroundings = Surroundings { kernel: self.kernel, tallies: self.tallies, undefined, finished };
        let resolved = wave.begin_access(&self.accesses[index as usize], access, &mut surroundings);
        access.unexecuted = resolved.lanes;
        (id, resolved)
    }

    #[inline(always)]
    pub(super) fn access_buffer(&mut self, wave: &mut Wavefront, brief: &Brief, index: u32, since: Cycles) {
        let step = &self.accesses[index as usize];
        let sent = match step.kind {
            // With its kind spelled out, a lone atomic gets code of its own.
            AccessKind::Atomic(op) => self.send_alone(wave, brief, (index, AccessKind::Atomic(op)), since),
            _ => None,
        };
        if sent.is_none() {
            cold_path();
            let (core, wave) = (&mut *self, &mut *wave);
            tuned(
                #[inline(always)]
                move || {
                    if !step.gist.is_plain_word || core.send_alone(wave, brief, (index, step.kind), since).is_none() {
                        core.send_by_lanes(wave, index, since);
                    }
                },
            );
        }
        wave.memory_ready_at = self.now + step.passage.wave_interval;
    }

    #[inline(always)]
    fn send_alone(
        &mut self,
        wave: &mut Wavefront,
        brief: &Brief,
        (index, kind): (u32, AccessKind),
        since: Cycles,
    ) -> Option<()> {
        // The race detector reads an access by lanes.
        let step = self.memory.detector.is_none().then_some(&self.accesses[index as usize])?;
        let lone = wave.begin_lone_access(step, brief)?;
        self.tallies.loads += u64::from(kind == AccessKind::Load);
        self.tallies.stores += u64::from(kind == AccessKind::Store);
        let (id, access) = self.in_flight.accesses.take();
        let lanes = wave.paths.active;
        access.open(index, (self.unit.index, wave.slot), [since, self.now], Layout::Lone);
        (access.lanes, access.unexecuted, access.unanswered, access.lone) = (lanes, lanes, 1, lone);
        let origin = Origin::of(id, access);
        self.enqueue_lone(step, kind, origin, lone.word, lanes);
        Some(())
    }

    #[inline(always)]
    fn send_by_lanes(&mut self, wave: &mut Wavefront, index: u32, since: Cycles) {
        let step = &self.accesses[index as usize];
        let (id, resolved) = self.begin_access(wave, index, since);
        if resolved.spoils {
            self.memory.scramble(step.passage.buffer);
        }
        let origin = Origin::of(id, &self.in_flight.accesses[id]);
        self.enqueue(step, origin, resolved.lanes);
    }

    /// Counts the answer to one piece of an access. After the last, returns its wave if that was waiting.
    #[inline(always)]
    pub(super) fn answer<'r, 'w>(&mut self, id: u32, waves: &'r mut [Resident<'w>]) -> Option<&'r mut Resident<'w>> {
        let access = &mut self.in_flight.accesses[id];
        access.unanswered -= 1;
        if access.unanswered > 0 {
            cold_path();
            return None;
        }
        let (step, resident) = (&self.accesses[access.step as usize], &mut waves[usize::from(access.wave)]);
        let wave = &mut *resident.0;
        if access.layout == Layout::Lone {
            wave.end_lone_access(step, access);
        } else {
            cold_path();
            let (wave, access, memory) = (&mut *wave, &*access, &mut *self.memory);
            tuned(
                #[inline(always)]
                move || {
                    // A load through the L1 is never executed at L2, so it is shown here.
                    if let (Some(detector), AccessKind::Load) = (&mut memory.detector, step.kind) {
                        detector.observe(step, access, access.unexecuted, |word| (word < step.words).then_some(0));
                    }
                    wave.end_access(step, access);
                },
            );
        }
        self.in_flight.accesses.give_back(id);
        std::mem::take(&mut wave.is_blocked).then_some(resident)
    }
}
