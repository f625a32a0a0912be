//! A compute unit's schedulers. Each wave belongs to one, and holds it for a burst of arithmetic at a time.

use super::arbiter::{Arbiter, Grant};
use super::events::{Event, Events};
use crate::cycles::Cycles;
use crate::gpu::ComputeUnitSpec;
use crate::machine::queue::Server;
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
    server: Server,
    waiting: Arbiter,
}

impl Schedulers {
    pub fn new(count: u32) -> Self {
        Self { each: (0..count).map(|_| Scheduler::default()).collect(), meter: Meter::default() }
    }

    /// Says whether a wave can have its scheduler now. If not, it waits for a grant.
    #[inline(always)]
    pub fn request(&mut self, wave: &Wavefront, events: &mut Events) -> bool {
        let Scheduler { server, waiting } = &mut self.each[usize::from(wave.scheduler)];
        if waiting.is_empty() {
            if server.free_at <= events.now() {
                return true;
            }
            events.set(server.free_at, Event::SchedulerFree { scheduler: wave.scheduler });
        }
        waiting.add(wave.seat.slot, wave.age, events.now());
        false
    }

    /// Picks one of the waves that wait for a scheduler which has come free.
    pub fn grant(&mut self, scheduler: u16, spec: &ComputeUnitSpec, random: &mut Random) -> Option<Grant> {
        self.each[usize::from(scheduler)].waiting.grant(spec, random)
    }

    /// A wave that asked at `since` holds its scheduler from now on.
    #[inline(always)]
    pub fn occupy(&mut self, wave: &Wavefront, since: Cycles, busy: Cycles, events: &mut Events) {
        let Scheduler { server, waiting } = &mut self.each[usize::from(wave.scheduler)];
        server.book(events.now(), busy);
        self.meter.serve(since, events.now(), busy);
        if !waiting.is_empty() {
            events.set(server.free_at, Event::SchedulerFree { scheduler: wave.scheduler });
        }
    }
}
