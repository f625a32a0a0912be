//! What a run's length depends on.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What held a run back, from its critical path: the chain of waits that leads to its end.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Bottleneck {
    /// A key of the report's `parts`, if requests queue at that kind of part. Otherwise `hand_over`, `hang`, `none`, or the
    /// first key of `causes`.
    pub part: String,
    /// Which of those parts; 0 if it is no part.
    pub index: usize,
    /// The share of the run for which it was busy; 0 if it is no part.
    pub utilisation: f64,
    /// The diagnosis, in words.
    pub message: String,
    /// The share of the path that each cause takes, the greatest first. `docs/results.md` lists them.
    pub causes: IndexMap<String, f64>,
    /// The lines that take most of it.
    pub lines: Vec<PathLine>,
    /// If the path goes from wave to wave through a lock or a retry loop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hand_over: Option<HandOver>,
}

/// What one cause takes of the critical path, on one line of the shader.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PathLine {
    /// The shader's file name.
    pub file: String,
    /// The line in that file.
    pub line: u32,
    /// A key of the bottleneck's `causes`.
    pub cause: String,
    /// From 0 to 1.
    pub share: f64,
}

/// The mean step from one winner to the next: `cycles = held + free + queued`.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HandOver {
    /// The word that is handed over or, if there are many, their resource.
    pub word: String,
    /// From one winner's write to the next's.
    pub cycles: f64,
    /// From the winner's try reaching the word until its write does, had nothing queued.
    pub held: f64,
    /// From that write until the next winner's try.
    pub free: f64,
    /// In queues, mostly behind tries that fail.
    pub queued: f64,
}
