//! Counts over time, in a fixed number of buckets that widen as the run goes on.

use crate::cycles::Cycles;

const MAX_BUCKETS: usize = 128;
const NARROWEST: Cycles = Cycles::whole(8);

/// `N` sums for each span of time. They wrap, so that a bucket can hold a negative change.
#[derive(Debug, Clone)]
pub struct Timeline<const N: usize> {
    /// A bucket is `2^shift` ticks wide.
    shift: u32,
    buckets: Vec<[u64; N]>,
}

/// The buckets that all the timelines of one run are read in.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    shift: u32,
    end: Cycles,
}

impl Grid {
    pub fn covering(end: Cycles) -> Self {
        let shift = (NARROWEST.ticks().ilog2()..).find(|shift| end.ticks() >> shift < MAX_BUCKETS as u64).unwrap_or(63);
        Self { shift, end }
    }

    /// The last bucket takes in the remainder, since a sliver would give a wild rate.
    pub fn buckets(self) -> usize {
        ((self.end.ticks() + (1 << self.shift) / 2) >> self.shift).max(1) as usize
    }

    /// Each bucket's start and end.
    pub fn spans(self) -> impl Iterator<Item = (Cycles, Cycles)> {
        let edge = move |index| {
            if index == self.buckets() { self.end } else { Cycles::from_ticks((index as u64) << self.shift) }
        };
        (0..self.buckets()).map(move |index| (edge(index), edge(index + 1)))
    }
}

impl<const N: usize> Default for Timeline<N> {
    fn default() -> Self {
        Self { shift: NARROWEST.ticks().ilog2(), buckets: Vec::new() }
    }
}

impl<const N: usize> Timeline<N> {
    #[inline]
    pub fn at(&mut self, time: Cycles) -> &mut [u64; N] {
        if (time.ticks() >> self.shift) as usize >= self.buckets.len() {
            self.reach(time);
        }
        &mut self.buckets[(time.ticks() >> self.shift) as usize]
    }

    #[cold]
    fn reach(&mut self, time: Cycles) {
        while time.ticks() >> self.shift >= MAX_BUCKETS as u64 {
            self.buckets = self.buckets.chunks(2).map(sum).collect();
            self.shift += 1;
        }
        self.buckets.resize((time.ticks() >> self.shift) as usize + 1, [0; N]);
    }

    pub fn on(&self, grid: Grid) -> Vec<[u64; N]> {
        let mut merged = vec![[0; N]; grid.buckets()];
        for (index, bucket) in self.buckets.iter().enumerate() {
            let target = ((((index as u64) << self.shift) >> grid.shift) as usize).min(merged.len() - 1);
            merged[target] = sum(&[merged[target], *bucket]);
        }
        merged
    }
}

fn sum<const N: usize>(buckets: &[[u64; N]]) -> [u64; N] {
    std::array::from_fn(|field| buckets.iter().fold(0, |sum: u64, bucket| sum.wrapping_add(bucket[field])))
}
