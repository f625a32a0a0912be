//! A lane: which thread it runs, and that thread's own tallies. Its registers belong to its wavefront.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Range};

use bevy_ecs::prelude::*;

use crate::cycles::Cycles;
use crate::kernel::OperationId;
use crate::measure::Tallies;

pub const MAX_LANES: usize = 64;

#[derive(Component, Default)]
pub struct Lane {
    pub thread: u64,
    operations: Vec<Record>,
}

#[derive(Clone, Copy, Default)]
struct Record {
    count: u64,
    spent: Cycles,
    longest: Cycles,
}

#[derive(Component)]
#[relationship(relationship_target = Lanes)]
pub struct LaneOf(pub Entity);

/// A wavefront's lanes, in order.
#[derive(Component)]
#[relationship_target(relationship = LaneOf, linked_spawn)]
pub struct Lanes(Vec<Entity>);

impl Lane {
    pub fn finish_operation(&mut self, id: OperationId, latency: Cycles) {
        if self.operations.len() <= id.0 {
            self.operations.resize(id.0 + 1, Record::default());
        }
        let record = &mut self.operations[id.0];
        *record =
            Record { count: record.count + 1, spent: record.spent + latency, longest: record.longest.max(latency) };
    }
}

impl Lanes {
    pub fn get<'a>(&self, lane: usize, lanes: &'a mut Query<&mut Lane>) -> &'a mut Lane {
        lanes.get_mut(self.0[lane]).expect("a wave's lanes live as long as it does").into_inner()
    }

    /// Adds the threads' tallies to the figures for fairness, and leaves the lanes ready for other threads.
    pub fn hand_in(&self, lanes: &mut Query<&mut Lane>, tallies: &mut Tallies) {
        for index in 0..self.0.len() {
            let lane = self.get(index, lanes);
            for (record, tally) in
                lane.operations.drain(..).zip(&mut tallies.operations).filter(|pair| pair.0.count > 0)
            {
                let (fairness, rate) = (&mut tally.fairness, record.count as f64 / record.spent.to_f64().max(1.0));
                fairness.threads += 1;
                fairness.rate_sum += rate;
                fairness.rate_square_sum += rate * rate;
                if record.longest > fairness.longest_wait {
                    (fairness.longest_wait, fairness.longest_waiter) = (record.longest, lane.thread);
                }
            }
        }
    }
}

/// A set of a wave's lanes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct LaneMask(pub u64);

impl LaneMask {
    pub const NONE: Self = Self(0);

    pub fn first(count: u32) -> Self {
        Self(u64::MAX.checked_shr(64 - count).unwrap_or(0))
    }

    pub fn only(lane: usize) -> Self {
        Self(1 << lane)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn size(self) -> u32 {
        self.0.count_ones()
    }

    /// Whether it has no more than three lanes, so that a loop over them beats vector code.
    #[inline]
    pub fn is_few(self) -> bool {
        (0..3).fold(self.0, |left, _| left & left.wrapping_sub(1)) == 0
    }

    /// Its lanes, if there are many and no gap between them. Loops over such a range become vector code.
    #[inline]
    pub fn as_range(self) -> Option<Range<usize>> {
        let first = self.0.trailing_zeros() % 64;
        let shifted = self.0 >> first;
        (shifted > 7 && shifted & shifted.wrapping_add(1) == 0)
            .then(|| first as usize..(64 - self.0.leading_zeros()) as usize)
    }

    pub fn lanes(self) -> impl Iterator<Item = usize> + Clone {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let lane = (left != 0).then_some(left.trailing_zeros() as usize % MAX_LANES)?;
            left &= left - 1;
            Some(lane)
        })
    }

    /// Those of its lanes that pass a test.
    pub fn those(self, mut passes: impl FnMut(usize) -> bool) -> Self {
        Self(self.lanes().fold(0, |mask, lane| mask | u64::from(passes(lane)) << lane))
    }
}

impl BitAnd for LaneMask {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for LaneMask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for LaneMask {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl BitAndAssign for LaneMask {
    fn bitand_assign(&mut self, other: Self) {
        self.0 &= other.0;
    }
}

impl BitOrAssign for LaneMask {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
