//! Counts over time, in a fixed number of buckets that widen as the run goes on.

use std::ops::Range;

use crate::cycles::Cycles;

const MAX_BUCKETS: usize = 128;
const NARROWEST: Cycles = Cycles::whole(8);

/// `N` sums for each span of time. They wrap, so that a bucket can hold a negative change.
#[derive(Debug, Clone)]
#[repr(C)]
pub struct Timeline<const N: usize> {
    /// The latest bucket is kept here, where it is cheap to reach.
    open_span: Range<Cycles>,
    open: [u64; N],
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
        Self { open_span: Cycles::ZERO..NARROWEST, open: [0; N], shift: NARROWEST.ticks().ilog2(), buckets: Vec::new() }
    }
}

impl<const N: usize> Timeline<N> {
    /// The bucket that holds a time.
    pub fn at(&mut self, time: Cycles) -> &mut [u64; N] {
        if time < self.open_span.start {
            return &mut self.buckets[(time.ticks() >> self.shift) as usize];
        }
        if time >= self.open_span.end {
            return self.open_later(time);
        }
        &mut self.open
    }

    /// The open bucket, if it holds both times.
    pub fn open_over(&mut self, earlier: Cycles, later: Cycles) -> Option<&mut [u64; N]> {
        if earlier < self.open_span.start || later >= self.open_span.end {
            return None;
        }
        Some(&mut self.open)
    }

    #[cold]
    fn open_later(&mut self, time: Cycles) -> &mut [u64; N] {
        self.buckets.push(std::mem::replace(&mut self.open, [0; N]));
        while time.ticks() >> self.shift >= MAX_BUCKETS as u64 {
            self.widen();
        }
        let index = time.ticks() >> self.shift;
        if self.buckets.len() > index as usize {
            // Widening has joined it to the one before.
            self.open = self.buckets.pop().unwrap_or([0; N]);
        } else if self.buckets.len() < index as usize {
            self.buckets.resize(index as usize, [0; N]);
        }
        self.open_span = Cycles::from_ticks(index << self.shift)..Cycles::from_ticks((index + 1) << self.shift);
        &mut self.open
    }

    #[inline(never)]
    fn widen(&mut self) {
        let halved = self.buckets.len().div_ceil(2);
        self.buckets.resize(2 * halved, [0; N]);
        for index in 0..halved {
            self.buckets[index] = sum(self.buckets[2 * index], self.buckets[2 * index + 1]);
        }
        self.buckets.truncate(halved);
        self.shift += 1;
    }

    pub fn on(&self, grid: Grid) -> Vec<[u64; N]> {
        let mut merged = vec![[0; N]; grid.buckets()];
        for (index, bucket) in (0u64..).zip(self.buckets.iter().chain([&self.open])) {
            let target = (((index << self.shift) >> grid.shift) as usize).min(merged.len() - 1);
            merged[target] = sum(merged[target], *bucket);
        }
        merged
    }
}

fn sum<const N: usize>(a: [u64; N], b: [u64; N]) -> [u64; N] {
    std::array::from_fn(|field| a[field].wrapping_add(b[field]))
}
