//! How far a result can be trusted.

use serde::{Deserialize, Serialize};

/// What is known of the errors of a run's timings.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Accuracy {
    /// The built-in GPU that the run's GPU is, or starts from.
    pub gpu: String,
    /// That GPU's errors against the real part, as `contend validate --full` gives them. Empty if it was never measured.
    pub errors: Vec<Errors>,
    /// What the run leans on that none of those measurements covers, such as `shared-memory atomics`.
    pub not_covered: Vec<String>,
}

/// The relative errors of one kind of benchmark on one GPU, as shares of the measured values.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Errors {
    /// The GPU's name.
    pub gpu: String,
    /// `throughput`, `latency`, `retry loops`, `algorithms` or `by specification`.
    pub kind: String,
    /// How many measurements there are.
    pub count: usize,
    /// The median error.
    pub median: f64,
    /// The mean error.
    pub mean: f64,
    /// The greatest error.
    pub worst: f64,
    /// The share of the measurements that are far: off by more than 1.5 times, either way.
    pub far: f64,
    /// The greatest factor by which one is off, either way.
    pub worst_factor: f64,
    /// The same for the measurements to which no number was fitted, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_out: Option<Box<Errors>>,
    /// What these measurements lean on, in the words of [`Accuracy::not_covered`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub covers: Vec<String>,
}
