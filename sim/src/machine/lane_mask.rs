//! A set of a wave's lanes.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not, Range};

pub const MAX_LANES: usize = 64;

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

    pub fn first_lane(self) -> usize {
        self.0.trailing_zeros() as usize % MAX_LANES
    }

    pub fn last_lane(self) -> usize {
        self.0.checked_ilog2().unwrap_or(0) as usize
    }

    /// Its lanes in each aligned run of this many.
    pub fn in_runs_of(self, length: u32) -> impl Iterator<Item = Self> {
        let runs = (0..MAX_LANES).step_by(length as usize).map(move |first| Self(Self::first(length).0 << first));
        runs.map(move |run| self & run).filter(|lanes| !lanes.is_empty())
    }

    /// Its lane, if it has just one.
    pub fn single(self) -> Option<usize> {
        self.0.is_power_of_two().then_some(self.first_lane())
    }

    pub fn has(self, lane: usize) -> bool {
        self.covers(Self::only(lane))
    }

    pub fn covers(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// Whether it has no more than three lanes, so that a loop over them beats vector code.
    pub fn is_few(self) -> bool {
        (0..3).fold(self.0, |left, _| left & left.wrapping_sub(1)) == 0
    }

    /// Its lanes, if there are many and no gap between them. Loops over such a range become vector code.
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
