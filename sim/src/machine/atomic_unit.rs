//! The atomic unit beside an L2 slice.

use std::hint::cold_path;

use bevy_ecs::prelude::*;

use super::interconnect::Cargo;
use super::queue::{BoundedQueue, Server};
use crate::cycles::Cycles;
use crate::gpu::{AtomicUnitSpec, Gpu};
use crate::kernel::SiteId;
use crate::measure::Meter;
use crate::sm5::AtomicOp;

/// Executes read-modify-writes: pipelined across words, one at a time on a word.
#[derive(Component)]
pub struct AtomicUnit {
    /// When it is full, the slice stops.
    pub queue: BoundedQueue,
    pipeline: Server,
    last_line: u64,
    /// The meter has counted the unit as busy up to here.
    counted_until: Cycles,
    pub meter: Meter,
    pub lanes_by_site: Vec<u64>,
}

#[derive(Component)]
#[relationship(relationship_target = Atomics)]
pub struct Beside(pub Entity);

/// A slice's atomic unit.
#[derive(Component)]
#[relationship_target(relationship = Beside)]
pub struct Atomics(Entity);

/// The words of a line that have atomics under way. While any has, later ones on any of them wait for all.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hazard {
    words: u32,
    until: Cycles,
}

impl Hazard {
    /// When an access to these words, ready at `ready`, can go ahead.
    #[inline(always)]
    pub fn clear_at(self, words: u32, ready: Cycles) -> Cycles {
        if self.words & words == 0 { ready } else { ready.max(self.until) }
    }
}

impl Atomics {
    pub fn entity(&self) -> Entity {
        self.0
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

    /// Takes a packet at `entered` whose line is present from `present`, and returns when it is executed.
    #[inline(always)]
    pub fn execute(
        &mut self,
        (line, words): (u64, u32),
        cargo: Cargo,
        op: AtomicOp,
        [entered, present]: [Cycles; 2],
        hazard: &mut Hazard,
        gpu: &Gpu,
    ) -> Cycles {
        let spec = &gpu.atomic_unit;
        let mut cost = match cargo.is_lone || words.is_power_of_two() {
            true => spec.per_word,
            false => spec.per_header + spec.per_sector * (u32::from(cargo.sectors) * op.operands()),
        };
        if std::mem::replace(&mut self.last_line, line) != line {
            cost += spec.line_switch;
        }
        let ready = self.pipeline.book(entered, cost).max(present);
        let start = hazard.clear_at(words, ready);
        let still_held = if ready < hazard.until { hazard.words } else { 0 };
        *hazard =
            Hazard { words: still_held | spec.conflicts.whole(words), until: hazard.until.max(start + spec.same_word) };
        self.queue.hold_until(start + spec.same_word);

        // A chain on one word keeps the unit busy though its pipeline has gaps.
        let chain = if start > ready {
            (start + spec.same_word).saturating_sub(self.counted_until.max(start))
        } else {
            Cycles::ZERO
        };
        let busy = cost.max(chain);
        self.counted_until = self.counted_until.max(start + busy);
        self.meter.serve(entered, start, busy);
        start
    }

    #[inline(always)]
    pub fn count(&mut self, site: SiteId, lanes: u64) {
        let site = site.0 as usize;
        if self.lanes_by_site.len() <= site {
            cold_path();
            self.lanes_by_site.resize(site + 1, 0);
        }
        self.lanes_by_site[site] += lanes;
    }
}
