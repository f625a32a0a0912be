//! What a simulation found. A [`Report`] is `result.json`, field for field.
//!
//! Times are in cycles of the GPU's core clock, and counts of requests are counts of lanes' requests.

mod accuracy;
mod atomics;
mod bottleneck;
mod finding;
mod hardware;
mod json;
mod profile;
mod sampled;
mod value;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use self::accuracy::{Accuracy, Errors};
pub use self::atomics::{AtomicInstruction, Atomics, Distribution, Fairness, HotWord, Operation};
pub use self::bottleneck::{Bottleneck, HandOver, PathLine};
pub use self::finding::{CheckResult, Finding, Severity, SourceLine};
pub use self::hardware::{GpuSummary, Parts, PartsOverTime, Timeline};
pub use self::profile::{Holders, LineProfile, Profile, SourceProfile};
pub use self::sampled::Sampled;
pub use self::value::Value;

pub(crate) use self::json::to_json;

/// The version of the result's layout.
pub(crate) const FORMAT: u32 = 1;

/// The result of one simulation. The same inputs and seed give an equal report.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// The scenario's name.
    pub scenario: String,
    /// The scenario's description.
    pub description: String,
    /// The scenario's parameters, after overrides.
    pub params: IndexMap<String, String>,
    /// What was assumed because a bare shader was run.
    pub assumptions: Vec<String>,
    /// How the run ended.
    pub outcome: Outcome,
    /// From the launch until the last memory request landed, or until the limit.
    pub cycles: u64,
    /// The same span in simulated seconds.
    pub seconds: f64,
    /// The fixed cost of launching the passes, which a timer on the host sees on top of `seconds`.
    pub dispatch_seconds: f64,
    /// How much of the run was timed, if it was a fast one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampled: Option<Sampled>,
    /// How far the timings can be trusted.
    pub accuracy: Accuracy,
    /// The seed of all randomness.
    pub seed: u64,
    /// The GPU.
    pub gpu: GpuSummary,
    /// The threads of all passes.
    pub threads: u64,
    /// Instructions executed, each counted once for its wave.
    pub instructions: u64,
    /// Plain loads.
    pub loads: u64,
    /// Plain stores.
    pub stores: u64,
    /// What held the run back.
    pub bottleneck: Bottleneck,
    /// The scenario's checks, in order.
    pub checks: Vec<CheckResult>,
    /// What is wrong with the shader, errors first.
    pub findings: Vec<Finding>,
    /// Atomics, on UAVs and on group-shared memory.
    pub atomics: Atomics,
    /// Named operations and waiting loops, the one in which threads spent longest first.
    pub operations: IndexMap<String, Operation>,
    /// The words that had most atomics, hottest first.
    pub hot_words: Vec<HotWord>,
    /// The load on each kind of hardware part.
    pub parts: IndexMap<String, Parts>,
    /// The counters of each hardware design that is switched on. The JSON leaves it out if none is.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub designs: IndexMap<String, IndexMap<String, u64>>,
    /// Throughput over time.
    pub timeline: Timeline,
    /// The final words of the buffers that were asked for.
    pub buffers: IndexMap<String, Vec<u32>>,
    /// The same as values, for those that have a `type`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub values: IndexMap<String, Vec<Value>>,
    /// The final hidden counters of the same buffers.
    pub counters: IndexMap<String, u32>,
    /// The text of `trace.json`, if it was asked for.
    #[serde(skip)]
    pub trace: Option<String>,
    /// What goes into `profile.json`, if it was asked for.
    #[serde(skip)]
    pub profile: Option<Profile>,
}

/// How a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// Every thread finished.
    #[default]
    Completed,
    /// No thread could go on.
    Hang,
    /// The cycle limit came first.
    Limit,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Completed => "completed",
            Self::Hang => "hang",
            Self::Limit => "limit",
        })
    }
}

impl Report {
    /// Whether all is well: the run completed, its checks held, and no finding is an error.
    pub fn passed(&self) -> bool {
        self.outcome == Outcome::Completed && self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }
}
