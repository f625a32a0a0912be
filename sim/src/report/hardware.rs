//! The figures of the hardware.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The GPU that was simulated.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GpuSummary {
    /// The name of its config.
    pub name: String,
    /// The core clock.
    pub clock_mhz: f64,
    /// How many compute units it has.
    pub compute_units: u32,
    /// The lanes in a wave.
    pub wave_size: u32,
    /// `lockstep` or `independent`.
    pub divergence: String,
    /// `graphics` or `cuda`.
    pub driver: String,
    /// Whether its numbers, as they were simulated, were fitted to measurements of the real part.
    pub calibrated: bool,
}

/// All the parts of one kind. Each list has an entry for each part.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Parts {
    /// Packets or instructions served.
    pub requests: Vec<u64>,
    /// The share of the run for which it was busy.
    pub utilisation: Vec<f64>,
    /// The mean number that were waiting for it.
    pub queue_depth: Vec<f64>,
    /// The share of all these caches' look-ups that hit, if there were any.
    pub hit_rate: Option<f64>,
    /// The same figures for each interval of the [`Timeline`].
    pub over_time: PartsOverTime,
}

/// The load on the parts of one kind, with an entry for each interval of the [`Timeline`]. Empty if they were idle.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PartsOverTime {
    /// Of the one that was busiest in the interval.
    pub utilisation: Vec<f64>,
    /// Summed over the parts.
    pub queue_depth: Vec<f64>,
    /// For caches; none in an interval with no look-up.
    pub hit_rate: Vec<Option<f64>>,
}

/// Counts over time. Each list has an entry for each interval.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Timeline {
    /// The cycle at which it ends. The first starts at 0.
    pub ends: Vec<u64>,
    /// Atomics executed.
    pub atomics: Vec<u64>,
    /// Those of them whose comparison failed.
    pub cas_failures: Vec<u64>,
    /// Operations finished, by name.
    pub operations: IndexMap<String, Vec<u64>>,
}
