//! The figures of atomics and of the operations that are built from them.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// All atomics of a run. Inactive and helper lanes do not count, and `total = served + merged + dropped`.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Atomics {
    /// Requests issued, before any merging.
    pub total: u64,
    /// Those that were executed on their word.
    pub served: u64,
    /// Those that were folded into another lane's request.
    pub merged: u64,
    /// Those whose address was out of bounds.
    pub dropped: u64,
    /// Requests of `atomic_cmp_store` and `imm_atomic_cmp_exch`.
    pub cas_attempts: u64,
    /// Those of them whose comparison failed.
    pub cas_failures: u64,
    /// Requests per simulated second.
    pub per_second: f64,
    /// Cycles from a wave reaching the instruction until the answer is back.
    pub latency: Distribution,
    /// The mean latency, split by where it was spent.
    pub latency_parts: IndexMap<String, f64>,
    /// Each atomic instruction, in the shader's order.
    pub instructions: Vec<AtomicInstruction>,
}

/// The atomics of one kind, on one resource, on one line of the shader.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AtomicInstruction {
    /// The shader's file name.
    pub file: String,
    /// The line in that file.
    pub line: u32,
    /// Its name in Shader Model 5.
    pub instruction: String,
    /// The resource's name, or else its register.
    pub resource: String,
    /// Requests issued.
    pub requests: u64,
    /// Those whose comparison failed.
    pub compare_failures: u64,
    /// Those that wrote the value that was already there, as an exchange on a held lock does.
    pub unchanged: u64,
    /// In cycles, without the histogram.
    pub latency: Distribution,
}

/// A stretch of the shader that threads pass through: one that it names, or a loop that waits on memory.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Operation {
    /// The shader's file name.
    pub file: String,
    /// The line on which it begins.
    pub line: u32,
    /// How often a thread got through it.
    pub count: u64,
    /// Attempts after the first, over all those.
    pub retries: u64,
    /// The share of attempts that were retries, from 0 to 1, those of unfinished operations included.
    pub retry_rate: f64,
    /// Threads that were still in it when the run was stopped.
    pub unfinished: u64,
    /// `count` per simulated second.
    pub per_second: f64,
    /// Cycles from a thread's entry to its exit.
    pub latency: Distribution,
    /// The retries that each took.
    pub retries_per_operation: Distribution,
    /// How evenly threads were served.
    pub fairness: Fairness,
}

/// How evenly an operation served its threads.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Fairness {
    /// Jain's index of the threads' operations per cycle spent in them: 1 if all are equal, 1/n if one of n gets all.
    pub jain: f64,
    /// The longest that any one operation took, in cycles.
    pub longest_wait: u64,
    /// The thread that waited so long, counted through the groups in order.
    pub longest_waiter: u64,
}

/// A distribution. The mean and the extremes are exact, and percentiles are within 1%.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Distribution {
    /// The mean.
    pub mean: f64,
    /// The least value.
    pub min: u64,
    /// The median.
    pub p50: u64,
    /// The 90th percentile.
    pub p90: u64,
    /// The 99th percentile.
    pub p99: u64,
    /// The greatest value.
    pub max: u64,
    /// Each bucket's highest value and its count, in rising order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub histogram: Vec<(u64, u64)>,
}

impl Distribution {
    pub(crate) fn count(&self) -> u64 {
        self.histogram.iter().map(|bucket| bucket.1).sum()
    }
}

/// A word that many atomics went to.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HotWord {
    /// Such as `lock[0]`.
    pub name: String,
    /// Its position in its buffer, in words.
    pub word: u32,
    /// The L2 slice that holds it; none for group-shared memory, whose requests are summed over the groups.
    pub slice: Option<usize>,
    /// The atomics that it had.
    pub requests: u64,
}
