//! What is wrong with a shader.

use serde::{Deserialize, Serialize};

/// A fault in the shader, once for each line that has it.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `out_of_bounds`. `docs/results.md` lists the kinds; later versions add to them.
    pub kind: String,
    /// Whether it fails the run.
    pub severity: Severity,
    /// The file at fault, if there is one.
    pub file: Option<String>,
    /// The line in that file.
    pub line: Option<u32>,
    /// What happened.
    pub message: String,
    /// The lines that it is about, its own first.
    pub lines: Vec<SourceLine>,
    /// The scenario's reason for accepting it, which makes it a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accepted: Option<String>,
}

/// A line of a shader or a scenario, and its part in a finding.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SourceLine {
    /// The name of its file.
    pub file: String,
    /// Its number, from 1.
    pub line: u32,
    /// Its text, without indentation, and cut short if it is very long.
    pub text: String,
    /// What happens there.
    pub label: String,
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        let place =
            self.file.as_ref().zip(self.line).map_or_else(String::new, |(file, line)| format!(" at {file}:{line}"));
        write!(f, "{severity}[{}]{place}: {}", self.kind, self.message)?;
        self.accepted.iter().try_for_each(|reason| write!(f, " (accepted: {reason})"))
    }
}

/// How grave a finding is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The shader is broken.
    #[default]
    Error,
    /// The shader may be doing what its author meant.
    Warning,
}

/// The result of one `[[check]]`.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct CheckResult {
    /// Whether it held.
    pub passed: bool,
    /// What was checked or, if it failed, what was found.
    pub message: String,
}
