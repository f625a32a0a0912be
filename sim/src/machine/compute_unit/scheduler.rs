//! A compute unit's schedulers. Each wave belongs to one, and holds it for a burst of arithmetic at a time.

use std::ops::Range;

use super::arbiter::{Arbiter, Grant};
use super::events::{Event, Events};
use crate::cycles::Cycles;
use crate::gpu::ComputeUnitSpec;
use crate::machine::wavefront::Wavefront;
use crate::measure::Meter;
use crate::random::Random;

#[repr(C)]
pub struct Schedulers {
    each: Box<[Scheduler]>,
    /// One meter serves them all.
    pub meter: Meter,
}

#[derive(Default)]
struct Scheduler {
    free_at: Cycles,
    waiting: Arbiter,
}

impl Schedulers {
    pub fn new(count: u32) -> Self {
        Self { each: (0..count).map(|_| Scheduler::default()).collect(), meter: Meter::default() }
    }

    /// Says whether a wave can have its scheduler now. If not, it waits for a grant.
    #[inline(always)]
    pub fn request(&mut self, wave: &Wavefront, events: &mut Events) -> bool {
        let Scheduler { free_at, waiting } = &mut self.each[usize::from(wave.scheduler)];
        if waiting.is_empty() {
            if *free_at <= events.now() {
                return true;
            }
            events.set(*free_at, Event::SchedulerFree { scheduler: wave.scheduler });
        }
        waiting.add(wave.seat.slot, wave.age, events.now());
        false
    }

    /// Picks one of the waves that wait for a scheduler which has come free.
    pub fn grant(&mut self, scheduler: u16, spec: &ComputeUnitSpec, random: &mut Random) -> Option<Grant> {
        self.each[usize::from(scheduler)].waiting.grant(spec, random)
    }

    /// A wave holds its scheduler from the end of its wait.
    #[inline(always)]
    pub fn occupy(&mut self, wave: &Wavefront, wait: Range<Cycles>, busy: Cycles) {
        self.each[usize::from(wave.scheduler)].free_at = wait.end + busy;
        self.meter.serve(wait.start, wait.end, busy);
    }

    /// Has a scheduler that has been granted choose again when it is free, if any wave still waits.
    pub fn watch_for_turn(&self, scheduler: u16, events: &mut Events) {
        let Scheduler { free_at, waiting } = &self.each[usize::from(scheduler)];
        if !waiting.is_empty() {
            events.set(*free_at, Event::SchedulerFree { scheduler });
        }
    }
}
