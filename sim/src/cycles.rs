//! Simulated time.

use std::ops::{Add, AddAssign, Mul, Sub};

/// A moment or a span, in cycles of the core clock.
///
/// It is held in fixed point, since other clocks and link rates make fractions of a cycle, and sums must be exact.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Hash)]
pub struct Cycles(u64);

impl Cycles {
    const TICKS: u64 = 1024;
    pub const ZERO: Self = Self(0);
    pub const NEVER: Self = Self(u64::MAX);

    pub const fn whole(cycles: u64) -> Self {
        Self(cycles * Self::TICKS)
    }

    pub fn from_f64(cycles: f64) -> Self {
        Self((cycles * Self::TICKS as f64).round() as u64)
    }

    pub const fn from_ticks(ticks: u64) -> Self {
        Self(ticks)
    }

    pub const fn ticks(self) -> u64 {
        self.0
    }

    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::TICKS as f64
    }

    pub fn rounded(self) -> u64 {
        (self.0 + Self::TICKS / 2) / Self::TICKS
    }

    pub fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The share `random / 2^32` of this span.
    pub fn fraction(self, random: u32) -> Self {
        Self(((u128::from(self.0) * u128::from(random)) >> 32) as u64)
    }
}

impl Add for Cycles {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Cycles {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Cycles {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<u32> for Cycles {
    type Output = Self;

    fn mul(self, times: u32) -> Self {
        Self(self.0 * u64::from(times))
    }
}
