//! Counts over time, in a fixed number of buckets that widen as the run goes on.

use crate::cycles::Cycles;

const MAX_BUCKETS: usize = 128;
const NARROWEST: Cycles = Cycles::whole(8);

/// `N` sums for each span of time. They wrap, so that a bucket can hold a negative change.
#[derive(Debug, Clone)]
#[repr(C)]
pub struct Timeline<const N: usize> {
    /// The span that was last counted in. What it has gained since is kept here, where it is cheap to reach.
    open_from: u64,
    /// In ticks, and a power of two.
    width: u64,
    open: [u64; N],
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
        Self { open_from: 0, width: NARROWEST.ticks(), open: [0; N], buckets: Vec::new() }
    }
}

impl<const N: usize> Timeline<N> {
    /// Opens the bucket that holds a time.
    #[inline(always)]
    pub fn at(&mut self, time: Cycles) -> &mut [u64; N] {
        if time.ticks().wrapping_sub(self.open_from) >= self.width {
            self.open_at(time.ticks());
        }
        &mut self.open
    }

    #[inline(always)]
    pub fn open_from(&self) -> Cycles {
        Cycles::from_ticks(self.open_from)
    }

    /// Adds to the bucket that holds a time, which is no later than the open one.
    pub fn add(&mut self, time: Cycles, counts: [u64; N]) {
        let index = (time.ticks() >> self.width.trailing_zeros()) as usize;
        if self.buckets.len() <= index {
            self.buckets.resize(index + 1, [0; N]);
        }
        self.buckets[index] = sum(&[self.buckets[index], counts]);
    }

    #[cold]
    fn open_at(&mut self, ticks: u64) {
        let counts = std::mem::replace(&mut self.open, [0; N]);
        self.add(self.open_from(), counts);
        while ticks >> self.width.trailing_zeros() >= MAX_BUCKETS as u64 {
            let halved = self.buckets.len().div_ceil(2);
            for index in 0..halved {
                self.buckets[index] = sum(&self.buckets[2 * index..self.buckets.len().min(2 * index + 2)]);
            }
            self.buckets.truncate(halved);
            self.width *= 2;
        }
        self.open_from = ticks & !(self.width - 1);
    }

    pub fn on(&self, grid: Grid) -> Vec<[u64; N]> {
        let mut merged = vec![[0; N]; grid.buckets()];
        let closed = (0..).zip(&self.buckets).map(|(index, bucket)| (index * self.width, bucket));
        for (from, bucket) in closed.chain([(self.open_from, &self.open)]) {
            let target = ((from >> grid.shift) as usize).min(merged.len() - 1);
            merged[target] = sum(&[merged[target], *bucket]);
        }
        merged
    }
}

fn sum<const N: usize>(buckets: &[[u64; N]]) -> [u64; N] {
    std::array::from_fn(|field| buckets.iter().fold(0, |sum: u64, bucket| sum.wrapping_add(bucket[field])))
}
