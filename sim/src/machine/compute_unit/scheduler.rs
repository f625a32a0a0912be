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
    free_at: Box<[Cycles]>,
    /// A bit for each that is due to choose among waiting waves.
    wanted: u64,
    waiting: Box<[Arbiter]>,
    /// One meter serves them all.
    pub meter: Meter,
}

impl Schedulers {
    pub fn new(count: u32) -> Self {
        let (free_at, waiting): (Vec<_>, Vec<_>) = (0..count).map(|_| (Cycles::ZERO, Arbiter::default())).unzip();
        Self { free_at: free_at.into(), wanted: 0, waiting: waiting.into(), meter: Meter::default() }
    }

    /// Says whether a wave can have its scheduler now. If not, it waits for a grant.
    #[inline(always)]
    pub fn request(&mut self, wave: &Wavefront, events: &mut Events) -> bool {
        let is_free = !self.is_wanted(wave.scheduler) && self.free_at[usize::from(wave.scheduler)] <= events.now();
        if !is_free {
            self.enqueue(wave, events);
        }
        is_free
    }

    #[inline(never)]
    fn enqueue(&mut self, wave: &Wavefront, events: &mut Events) {
        self.waiting[usize::from(wave.scheduler)].add(wave.seat.slot, wave.age, events.now());
        self.watch_for_turn(wave.scheduler, events);
    }

    /// Picks one of the waves that wait for a scheduler which has come free.
    pub fn grant(&mut self, scheduler: u16, spec: &ComputeUnitSpec, random: &mut Random) -> Option<Grant> {
        self.wanted &= !(1 << scheduler);
        self.waiting[usize::from(scheduler)].grant(spec, random)
    }

    /// A wave holds its scheduler from the end of its wait.
    #[inline(always)]
    pub fn occupy(&mut self, wave: &Wavefront, wait: Range<Cycles>, busy: Cycles) {
        self.free_at[usize::from(wave.scheduler)] = wait.end + busy;
        self.meter.serve(wait.start, wait.end, busy);
    }

    /// Has a scheduler choose when it is next free, if any wave waits for it.
    pub fn watch_for_turn(&mut self, scheduler: u16, events: &mut Events) {
        if !self.is_wanted(scheduler) && !self.waiting[usize::from(scheduler)].is_empty() {
            self.wanted |= 1 << scheduler;
            events.set(self.free_at[usize::from(scheduler)], Event::SchedulerFree { scheduler });
        }
    }

    fn is_wanted(&self, scheduler: u16) -> bool {
        self.wanted >> scheduler & 1 == 1
    }
}
