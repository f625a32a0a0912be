//! The load on one hardware part: how busy it was, how long its queue, how often it hit.

use super::{Grid, Timeline};
use crate::cycles::Cycles;

const BUSY: usize = 0;
/// Arrivals less departures, and the same for the sum of their times: together they give the area under the queue.
const QUEUED: usize = 1;
const QUEUED_SINCE: usize = 4;
const REQUESTS: usize = 2;
const HITS: usize = 3;
const LOOKUPS: usize = 5;

#[derive(Debug, Clone, Default)]
#[repr(align(64))]
pub struct Meter(Timeline<6>);

/// What a meter saw in some span of time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reading {
    pub busy: f64,
    pub requests: u64,
    /// The cycles that requests spent queued, summed.
    pub waited: f64,
    pub hits: u64,
    pub lookups: u64,
}

impl Meter {
    /// A request that queued from `arrived` to `started`, then held the part for `busy`.
    pub fn serve(&mut self, arrived: Cycles, started: Cycles, busy: Cycles) {
        self.note(arrived, started, busy, None);
    }

    /// Such a request to a cache.
    pub fn serve_lookup(&mut self, arrived: Cycles, started: Cycles, busy: Cycles, hit: bool) {
        self.note(arrived, started, busy, Some(hit));
    }

    /// More time for a request that has been counted.
    pub fn stay_busy(&mut self, from: Cycles, busy: Cycles) {
        self.0.at(from)[BUSY] += busy.ticks();
    }

    fn note(&mut self, arrived: Cycles, started: Cycles, busy: Cycles, hit: Option<bool>) {
        let Some(bucket) = self.0.open_over(arrived, started) else {
            return self.note_across(arrived, started, busy, hit);
        };
        count(bucket, busy, hit);
        bucket[QUEUED_SINCE] = bucket[QUEUED_SINCE].wrapping_sub((started - arrived).ticks());
    }

    #[cold]
    fn note_across(&mut self, arrived: Cycles, started: Cycles, busy: Cycles, hit: Option<bool>) {
        let bucket = self.0.at(started);
        count(bucket, busy, hit);
        bucket[QUEUED] = bucket[QUEUED].wrapping_sub(1);
        bucket[QUEUED_SINCE] = bucket[QUEUED_SINCE].wrapping_sub(started.ticks());
        let bucket = self.0.at(arrived);
        bucket[QUEUED] = bucket[QUEUED].wrapping_add(1);
        bucket[QUEUED_SINCE] = bucket[QUEUED_SINCE].wrapping_add(arrived.ticks());
    }

    /// Adds a reading so many times over, at a time.
    pub fn add(&mut self, at: Cycles, reading: &Reading, times: f64) {
        let bucket = self.0.at(at);
        bucket[BUSY] += Cycles::from_f64(reading.busy * times).ticks();
        bucket[QUEUED_SINCE] = bucket[QUEUED_SINCE].wrapping_sub(Cycles::from_f64(reading.waited * times).ticks());
        for (field, count) in [(REQUESTS, reading.requests), (HITS, reading.hits), (LOOKUPS, reading.lookups)] {
            bucket[field] += (count as f64 * times).round() as u64;
        }
    }

    pub fn total(&self, end: Cycles) -> Reading {
        self.readings(Grid::covering(end)).into_iter().sum()
    }

    pub fn readings(&self, grid: Grid) -> Vec<Reading> {
        let (mut queued, mut since, mut area_before) = (0u64, 0u64, 0u64);
        let read = |(bucket, (_, end)): ([u64; 6], (Cycles, Cycles))| {
            queued = queued.wrapping_add(bucket[QUEUED]);
            since = since.wrapping_add(bucket[QUEUED_SINCE]);
            let area = queued.wrapping_mul(end.ticks()).wrapping_sub(since);
            let waited = Cycles::from_ticks(area.wrapping_sub(std::mem::replace(&mut area_before, area))).to_f64();
            let busy = Cycles::from_ticks(bucket[BUSY]).to_f64();
            Reading { busy, requests: bucket[REQUESTS], waited, hits: bucket[HITS], lookups: bucket[LOOKUPS] }
        };
        self.0.on(grid).into_iter().zip(grid.spans()).map(read).collect()
    }
}

fn count(bucket: &mut [u64; 6], busy: Cycles, hit: Option<bool>) {
    bucket[BUSY] += busy.ticks();
    bucket[REQUESTS] += 1;
    bucket[HITS] += u64::from(hit == Some(true));
    bucket[LOOKUPS] += u64::from(hit.is_some());
}

impl Reading {
    pub fn since(self, earlier: &Self) -> Self {
        Self {
            busy: self.busy - earlier.busy,
            requests: self.requests - earlier.requests,
            waited: self.waited - earlier.waited,
            hits: self.hits - earlier.hits,
            lookups: self.lookups - earlier.lookups,
        }
    }
}

impl std::iter::Sum for Reading {
    fn sum<I: Iterator<Item = Self>>(readings: I) -> Self {
        readings.fold(Self::default(), |sum, reading| Self {
            busy: sum.busy + reading.busy,
            requests: sum.requests + reading.requests,
            waited: sum.waited + reading.waited,
            hits: sum.hits + reading.hits,
            lookups: sum.lookups + reading.lookups,
        })
    }
}

/// In the order in which a request meets them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PartKind {
    Scheduler,
    SharedMemory,
    LoadStoreUnit,
    L1Slice,
    Port,
    L2Slice,
    AtomicUnit,
    DramChannel,
}

#[derive(Debug, Clone)]
pub struct PartTally {
    pub kind: PartKind,
    pub index: usize,
    /// How many servers share the meter, as a compute unit's schedulers do.
    pub servers: u32,
    pub meter: Meter,
    /// For an atomic unit, the lanes that it served from each site.
    pub lanes_by_site: Vec<u64>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_is_spread_over_the_buckets_that_it_spans() {
        let mut meter = Meter::default();
        meter.serve(Cycles::whole(4), Cycles::whole(20), Cycles::whole(2));
        let readings = meter.readings(Grid::covering(Cycles::whole(24)));
        assert_eq!(readings.iter().map(|reading| reading.waited).collect::<Vec<_>>(), [4.0, 8.0, 4.0]);
        assert_eq!(readings[2].busy, 2.0);
    }

    #[test]
    fn widening_the_buckets_loses_nothing() {
        let mut meter = Meter::default();
        (0..10_000).for_each(|at| meter.serve(Cycles::whole(at * 100), Cycles::whole(at * 100 + 7), Cycles::whole(3)));
        let total: Reading = meter.readings(Grid::covering(Cycles::whole(1_000_000))).into_iter().sum();
        assert_eq!((total.requests, total.busy, total.waited), (10_000, 30_000.0, 70_000.0));
    }
}
