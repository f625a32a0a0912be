//! A lane: the record of the thread that it runs. Its registers belong to its wavefront.

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use smallvec::SmallVec;

use super::engine::by_number;
use super::lane_mask::LaneMask;
use super::wavefront::{Completions, Finished, Wavefront};
use crate::cycles::Cycles;
use crate::kernel::{Kernel, OperationId};
use crate::measure::{Fairness, Span, Tallies};

#[derive(Component, Default)]
pub struct Lane {
    /// One for each of the kernel's operations, as far as the lane has needed any.
    records: SmallVec<[Record; 1]>,
}

/// A thread's passes through one operation.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Record {
    count: u64,
    spent: Cycles,
    longest: Cycles,
}

/// A wavefront's lanes, which are numbered in a row. A relationship's hooks would make them ten times as dear to spawn.
#[derive(Component)]
pub struct Lanes {
    first: usize,
    /// One for each of the kernel's operations.
    shared: Box<[SharedRecord]>,
}

/// A quick path: lanes that keep finishing an operation together share one record, until they part.
#[derive(Clone, Default)]
struct SharedRecord {
    together: LaneMask,
    common: Record,
    /// The lanes that also have a record of their own.
    apart: LaneMask,
}

/// The operations that lanes have finished, for as long as someone wants them.
#[derive(Resource, Default)]
pub struct ExitLog(pub Option<Vec<Exit>>);

#[derive(Clone, Copy)]
pub struct Exit {
    /// The age of their wave, which no other has.
    pub age: u64,
    /// How many live lanes it has ahead of these.
    pub lanes_before: u32,
    pub finished: Finished,
}

#[derive(SystemParam)]
pub struct Records<'w, 's> {
    members: Query<'w, 's, &'static mut Lanes>,
    lanes: Query<'w, 's, &'static mut Lane>,
}

pub fn record_lanes(
    kernel: Res<Kernel>,
    mut completions: ResMut<Completions>,
    mut waves: Query<&mut Wavefront>,
    mut records: Records,
    (mut tallies, mut log): (ResMut<Tallies>, ResMut<ExitLog>),
) {
    let waves = by_number(&mut waves);
    if let Some(log) = &mut log.0 {
        let exit = |&(number, finished): &(u32, Finished)| {
            let (wave, before) = (&waves[number as usize], LaneMask::first(finished.lanes.first_lane() as u32));
            Exit { age: wave.age, lanes_before: (wave.live() & before).size(), finished }
        };
        log.extend(completions.operations.iter().map(exit));
    }
    records.take(&mut completions, waves, &kernel, &mut tallies);
}

impl Records<'_, '_> {
    /// Adds the operations that lanes have finished to the tallies, and the records of threads that have ended.
    pub fn take(&mut self, completions: &mut Completions, waves: &[Wavefront], kernel: &Kernel, tallies: &mut Tallies) {
        let (members, lanes) = (by_number(&mut self.members), by_number(&mut self.lanes));
        for (number, finished) in completions.operations.drain(..).filter(|(_, finished)| !finished.is_covered) {
            let id = kernel.operations[finished.operation];
            count_operation(id, &finished, &waves[number as usize], tallies);
            // A loop that is expanded twice has one record.
            let operation = kernel.operations.iter().position(|known| *known == id).unwrap_or(finished.operation);
            let Lanes { first, shared } = &mut members[number as usize];
            shared[operation].add(finished.lanes, finished.latency, |lane, record| {
                lanes[*first + lane].record(operation).add(record)
            });
        }
        for (number, end) in completions.waves.drain(..) {
            let wave = &waves[number as usize];
            if let Some(trace) = &mut tallies.trace {
                trace.add(Span { operation: None, start: wave.launched_at, end, ..span_of(wave, 0) });
            }
            members[number as usize].close_records(wave, kernel, lanes, tallies);
        }
    }
}

/// Does the same for the waves that a hang or the cycle limit has stopped, in the order of their first launch.
pub fn record_unfinished(
    kernel: Res<Kernel>,
    mut waves: Query<(&Wavefront, &mut Lanes)>,
    mut lanes: Query<&mut Lane>,
    mut tallies: ResMut<Tallies>,
) {
    let mut stopped: Vec<_> = waves.iter_mut().filter(|(wave, _)| wave.is_running).collect();
    stopped.sort_by_key(|(wave, _)| wave.seat.group.place);
    for (wave, mut members) in stopped {
        wave.operations.count_unfinished(&kernel.operations, &mut tallies);
        members.close_records(wave, &kernel, by_number(&mut lanes), &mut tallies);
    }
}

fn count_operation(id: OperationId, finished: &Finished, wave: &Wavefront, tallies: &mut Tallies) {
    let &Finished { lanes, time, latency, retries, .. } = finished;
    let (tally, count) = (&mut tallies.operations[id.0], u64::from(lanes.size()));
    tally.count += count;
    tally.latency.record(latency.rounded(), count);
    tally.retries.record(retries, count);
    tally.over_time.at(time)[0] += count;
    if let Some(trace) = &mut tallies.trace {
        for lane in lanes.lanes() {
            trace.add(Span {
                operation: Some((id, lane, retries)),
                start: time.saturating_sub(latency),
                end: time,
                ..span_of(wave, lane)
            });
        }
    }
}

/// A span of no length, on a lane's track.
fn span_of(wave: &Wavefront, lane: usize) -> Span {
    let (unit, slot) = (wave.seat.group.unit.into(), wave.seat.slot.into());
    Span { unit, slot, thread: wave.thread(lane), operation: None, start: Cycles::ZERO, end: Cycles::ZERO }
}

impl Lane {
    fn record(&mut self, operation: usize) -> &mut Record {
        if self.records.len() <= operation {
            self.records.resize(operation + 1, Record::default());
        }
        &mut self.records[operation]
    }
}

impl Lanes {
    pub fn new(first: usize, operations: usize) -> Self {
        Self { first, shared: vec![SharedRecord::default(); operations].into() }
    }

    /// Adds the threads' records to the figures for fairness, and leaves the lanes ready for other threads.
    fn close_records(&mut self, wave: &Wavefront, kernel: &Kernel, lanes: &mut [Lane], tallies: &mut Tallies) {
        for (operation, (shared, id)) in self.shared.iter_mut().zip(&kernel.operations).enumerate() {
            let take_own = |lane: usize| std::mem::take(lanes[self.first + lane].record(operation));
            for (lane, record) in std::mem::take(shared).into_records(take_own) {
                record.count_towards(&mut tallies.operations[id.0].fairness, wave.thread(lane));
            }
        }
    }
}

impl Record {
    fn of(latency: Cycles) -> Self {
        Self { count: 1, spent: latency, longest: latency }
    }

    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.spent += other.spent;
        self.longest = self.longest.max(other.longest);
    }

    fn count_towards(self, fairness: &mut Fairness, thread: u64) {
        let rate = self.count as f64 / self.spent.to_f64().max(1.0);
        fairness.threads += 1;
        fairness.rate_sum += rate;
        fairness.rate_square_sum += rate * rate;
        if self.longest > fairness.longest_wait {
            (fairness.longest_wait, fairness.longest_waiter) = (self.longest, thread);
        }
    }
}

impl SharedRecord {
    fn add(&mut self, lanes: LaneMask, latency: Cycles, mut add_to_own: impl FnMut(usize, Record)) {
        if lanes != self.together {
            self.together.lanes().for_each(|lane| add_to_own(lane, self.common));
            *self = Self { together: lanes, common: Record::default(), apart: self.apart | self.together };
        }
        self.common.add(Record::of(latency));
    }

    /// The whole record of each lane that has any.
    fn into_records(self, mut take_own: impl FnMut(usize) -> Record) -> impl Iterator<Item = (usize, Record)> {
        (self.together | self.apart).lanes().map(move |lane| {
            let mut record = if self.together.has(lane) { self.common } else { Record::default() };
            if self.apart.has(lane) {
                record.add(take_own(lane));
            }
            (lane, record)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn sharing_a_record_equals_a_record_for_each_lane(passes in prop::collection::vec((1..8u64, 0..999u64), 0..30)) {
            let (mut shared, mut own, mut wanted) = (SharedRecord::default(), [Record::default(); 3], [Record::default(); 3]);
            for (lanes, latency) in passes.into_iter().map(|(lanes, cycles)| (LaneMask(lanes), Cycles::whole(cycles))) {
                shared.add(lanes, latency, |lane, record| own[lane].add(record));
                lanes.lanes().for_each(|lane| wanted[lane].add(Record::of(latency)));
            }
            let wanted: Vec<_> = wanted.into_iter().enumerate().filter(|(_, record)| record.count > 0).collect();
            prop_assert_eq!(shared.into_records(|lane| own[lane]).collect::<Vec<_>>(), wanted);
        }
    }
}
