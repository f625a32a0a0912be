//! A closer look at a run, for its page. A [`Profile`] is `profile.json`, field for field.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The shader's source with each line's figures, and who had the hot words. Of a fast run, it covers what was timed.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Profile {
    /// Those of the run that it belongs to.
    pub cycles: u64,
    /// Each file of which a line ran.
    pub sources: Vec<SourceProfile>,
    /// The contended words that changed most often.
    pub holders: Vec<Holders>,
}

/// One file of a shader.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SourceProfile {
    /// Its name.
    pub file: String,
    /// All its lines or, if it is long, those near the ones that ran.
    pub lines: Vec<LineProfile>,
}

/// One line of a shader.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LineProfile {
    /// Its number, from 1.
    pub line: u32,
    /// Cut short if it is very long.
    pub text: String,
    /// How often a wave ran it.
    pub executions: u64,
    /// The cycles for which waves stalled at it or waited for its answer, by cause, summed over the waves.
    pub stalls: IndexMap<String, u64>,
    /// Lanes' atomics.
    pub atomics: u64,
    /// Those whose comparison failed.
    pub failures: u64,
}

/// Who changed a word, over time.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Holders {
    /// Such as `lock[0]`.
    pub word: String,
    /// How often a request changed it.
    pub changes: u64,
    /// The cycle of each change, or of a random few thousand, and the number of its wave in its pass.
    pub waves: Vec<(u64, u64)>,
}
