//! A lane: the tallies of the thread that it runs. Its registers belong to its wavefront.

use bevy_ecs::prelude::*;

use super::lane_mask::LaneMask;
use crate::cycles::Cycles;
use crate::measure::Fairness;

#[derive(Component, Default)]
pub struct Lane {
    /// By the kernel's operations.
    records: Vec<Record>,
}

#[derive(Clone, Copy, Default)]
struct Record {
    count: u64,
    spent: Cycles,
    longest: Cycles,
}

/// A wavefront's lanes, in order. A relationship's hooks would make them ten times as dear to spawn.
#[derive(Component)]
pub struct Lanes(pub Box<[Entity]>);

/// A wave's account of one operation. Lanes that keep finishing it together share one record, until they part.
#[derive(Clone, Default)]
pub struct Ledger {
    together: LaneMask,
    common: Record,
    /// The lanes that have a record of their own.
    apart: LaneMask,
}

/// The way to each lane's own record of one operation.
pub struct Records<'a, 'w, 's> {
    pub operation: usize,
    pub members: &'a Lanes,
    pub lanes: &'a mut Query<'w, 's, &'static mut Lane>,
}

impl Record {
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.spent += other.spent;
        self.longest = self.longest.max(other.longest);
    }
}

impl Records<'_, '_, '_> {
    fn of(&mut self, lane: usize) -> &mut Record {
        let lane = self.lanes.get_mut(self.members.0[lane]).expect("a wave's lanes live as long as it does");
        let records = &mut lane.into_inner().records;
        if records.len() <= self.operation {
            records.resize(self.operation + 1, Record::default());
        }
        &mut records[self.operation]
    }
}

impl Ledger {
    pub fn note(&mut self, finishers: LaneMask, latency: Cycles, mut records: Records<'_, '_, '_>) {
        if finishers != self.together {
            self.together.lanes().for_each(|lane| records.of(lane).add(self.common));
            *self = Self { together: finishers, common: Record::default(), apart: self.apart | self.together };
        }
        self.common.add(Record { count: 1, spent: latency, longest: latency });
    }

    /// Adds the threads' records to the figures for fairness, and leaves the lanes ready for other threads.
    pub fn hand_in(&mut self, first_thread: u64, fairness: &mut Fairness, mut records: Records<'_, '_, '_>) {
        let Self { together, common, apart } = std::mem::take(self);
        for lane in (together | apart).lanes() {
            let mut record = if together.covers(LaneMask::only(lane)) { common } else { Record::default() };
            if apart.covers(LaneMask::only(lane)) {
                record.add(std::mem::take(records.of(lane)));
            }
            let rate = record.count as f64 / record.spent.to_f64().max(1.0);
            fairness.threads += 1;
            fairness.rate_sum += rate;
            fairness.rate_square_sum += rate * rate;
            if record.longest > fairness.longest_wait {
                (fairness.longest_wait, fairness.longest_waiter) = (record.longest, first_thread + lane as u64);
            }
        }
    }
}
