//! How much of a fast run is estimated.

use serde::{Deserialize, Serialize};

/// The run was timed only in samples. Its values are real, and so are its counts of operations; its times, its retries and
/// its other counts are estimates.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sampled {
    /// The share of its cycles that were simulated in full. At 1, the run is exact.
    pub timed_share: f64,
    /// How many samples the rest is estimated from.
    pub samples: u64,
    /// The chance that the exact simulation's `cycles` lie between these two.
    pub confidence: f64,
    /// The low end of that interval.
    pub cycles_low: u64,
    /// Its high end.
    pub cycles_high: u64,
}

impl Sampled {
    /// Half the width of the interval, as a share of its middle.
    pub fn margin(&self) -> f64 {
        crate::figures::ratio(
            (self.cycles_high.saturating_sub(self.cycles_low)) as f64,
            self.cycles_high as f64 + self.cycles_low as f64,
        )
    }

    /// Whether any of the run was fast-forwarded.
    pub fn is_estimate(&self) -> bool {
        self.samples > 0
    }
}
