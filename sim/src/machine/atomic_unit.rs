//! The atomic unit beside an L2 slice: pipelined across words, and one at a time on a word.

use bevy_ecs::prelude::*;

use super::queue::{BoundedQueue, Server};
use crate::cycles::Cycles;
use crate::gpu::AtomicUnitSpec;
use crate::kernel::SiteId;
use crate::measure::Meter;

#[derive(Component)]
pub struct AtomicUnit {
    queue: BoundedQueue,
    pipeline: Server,
    last_line: u64,
    /// The meter has counted the unit as busy up to here.
    counted_until: Cycles,
    pub meter: Meter,
    pub lanes_by_site: Vec<u64>,
}

/// A packet's atomics, as the unit sees them.
pub struct Job {
    pub line: u64,
    /// A bit for each word.
    pub words: u32,
    /// It is for one word, of 32 bits or of 64.
    pub is_one: bool,
    pub is_float: bool,
    pub operand_sectors: u32,
    /// When it entered the unit's queue.
    pub entered: Cycles,
    /// When its line is in the cache.
    pub present: Cycles,
}

/// The words of a line that have atomics or loads under way. While any has, later accesses to any of them wait for all.
#[derive(Debug, Clone, Copy, Default)]
pub struct Interlock {
    words: u32,
    until: Cycles,
}

impl Interlock {
    /// When an access to these words, ready at `ready`, can go ahead.
    pub fn clear_at(self, words: u32, ready: Cycles) -> Cycles {
        if self.words & words == 0 { ready } else { ready.max(self.until) }
    }

    /// The same for an access that then holds the words for a time.
    pub fn take(&mut self, words: u32, ready: Cycles, hold: Cycles, spec: &AtomicUnitSpec) -> Cycles {
        let (start, still_held) = (self.clear_at(words, ready), if ready < self.until { self.words } else { 0 });
        *self = Self { words: still_held | spec.conflicts.whole(words), until: self.until.max(start + hold) };
        start
    }
}

impl AtomicUnit {
    pub fn new(spec: &AtomicUnitSpec) -> Self {
        Self {
            queue: BoundedQueue::new(spec.queue_depth),
            pipeline: Server::default(),
            last_line: 0,
            counted_until: Cycles::ZERO,
            meter: Meter::default(),
            lanes_by_site: Vec::new(),
        }
    }

    /// When its queue can take another job. Until then the slice stops.
    pub fn room_at(&self) -> Cycles {
        self.queue.room_at()
    }

    /// Returns when the job is executed.
    #[inline(always)]
    pub fn schedule(&mut self, job: Job, interlock: &mut Interlock, spec: &AtomicUnitSpec) -> Cycles {
        let mut cost = match job.is_one {
            true => spec.per_word,
            false => spec.per_header + spec.per_sector * job.operand_sectors,
        };
        let mut hold = spec.same_word;
        if job.is_float {
            hold = hold.max(spec.float_same_word);
            cost = if job.is_one { cost } else { cost.max(spec.float_per_sector * job.operand_sectors) };
        }
        if std::mem::replace(&mut self.last_line, job.line) != job.line {
            cost += spec.line_switch;
        }
        let ready = self.pipeline.book(job.entered, cost).max(job.present);
        let start = interlock.take(job.words, ready, hold, spec);
        let end = start + hold;
        self.queue.hold_until(end);

        // A chain on one word keeps the unit busy though its pipeline has gaps.
        let chain = if start > ready { end.saturating_sub(self.counted_until.max(start)) } else { Cycles::ZERO };
        let busy = cost.max(chain);
        self.counted_until = self.counted_until.max(start + busy);
        self.meter.serve(job.entered, start, busy);
        start
    }

    pub fn count(&mut self, site: SiteId, lanes: u32) {
        let site = site.index as usize;
        if self.lanes_by_site.len() <= site {
            self.lanes_by_site.resize(site + 1, 0);
        }
        self.lanes_by_site[site] += u64::from(lanes);
    }
}
