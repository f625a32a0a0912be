//! What a fast-forward is told, and what it answers.

use std::ops::Range;

use crate::cycles::Cycles;
use crate::kernel::SiteId;
use crate::random::Random;

/// So many of the latest winners are told apart from all the other waves.
pub const RECENT_WINNERS: usize = 16;

pub struct Plan {
    /// It ends after so many successes, or once the lanes in a loop have changed by this share.
    pub successes: u64,
    pub most_change: f64,
    /// How many atomics changed their word in the sample, for each success.
    pub changes: f64,
    pub hallmarks: Vec<Hallmark>,
    pub cycles: Pace,
    /// One for each of the kernel's operations.
    pub retries: Vec<Pace>,
    /// The sample's successes, to be imitated in turn and over again.
    pub wins: Vec<Win>,
    /// Where its winners stood among the waves, of those that were no recent winners.
    pub standings: Vec<Standing>,
    pub short_waits: ShortWaits,
    pub random: Random,
}

/// An atomic that a loop waits on, and that changed its word in the sample once for each success of that loop.
#[derive(Debug, Clone, Copy)]
pub struct Hallmark {
    pub operation: usize,
    pub site: SiteId,
}

/// What one success costs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pace {
    pub each: f64,
    /// The share by which that changes, for each share by which the waiting lanes do.
    pub slope: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Win {
    /// The waiting loop that was left.
    pub operation: usize,
    /// How many other waves had won since this one did; none if it was no recent winner.
    pub recency: Option<usize>,
    /// How many live lanes of the wave came before the one that won.
    pub lanes_before: u32,
}

/// What may make a wave likely to win: its age, its waiting lanes, and those of its compute unit. A fourth that never
/// differs makes it one of the host's vectors.
#[derive(Debug, Clone, Copy)]
pub struct Traits([i32; 4]);

/// For each trait, the share of the waves that have less of it. Equals count as half.
#[derive(Debug, Clone, Copy)]
pub struct Standing([f32; 4]);

/// A sample knows waits that are much shorter than itself better than a fast-forward can, so those are drawn from it.
#[derive(Default)]
pub struct ShortWaits {
    pub below: Cycles,
    /// The latency and the retries of some lanes, for each of the kernel's operations.
    pub seen: Vec<Vec<(Cycles, u64)>>,
    /// The least latency of each so far, since a turn takes no time.
    pub least: Vec<Cycles>,
}

pub struct Stretch {
    pub span: Range<Cycles>,
    /// Those that were like the sample's and were charged as such, and the others.
    pub successes: u64,
    pub uncharged: u64,
    /// It ended because waves were left, and none could succeed.
    pub is_stuck: bool,
}

impl Pace {
    /// `change` is the share by which the waiting lanes have grown.
    pub fn at(self, change: f64) -> f64 {
        self.each * (1.0 + self.slope * change).max(0.1)
    }
}

impl Traits {
    pub fn new(age: u64, lanes: u32, lanes_of_unit: u32) -> Self {
        Self([age as i32, lanes as i32, lanes_of_unit as i32, 0])
    }

    pub fn standing_among(self, others: &[Self]) -> Standing {
        let mut halves = [0; 4];
        for other in others {
            for ((halves, own), other) in halves.iter_mut().zip(self.0).zip(other.0) {
                *halves += i32::from(own > other) + i32::from(own >= other);
            }
        }
        Standing(halves.map(|halves| halves as f32 / (2 * others.len()) as f32))
    }
}

impl Standing {
    pub fn distance_to(self, other: Self) -> f32 {
        self.0.iter().zip(other.0).map(|(own, other)| (own - other).powi(2)).sum()
    }
}
