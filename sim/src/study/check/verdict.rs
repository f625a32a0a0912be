//! What a check found, and how it is shown.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use crate::error::Result;
use crate::figures::plural;
use crate::output::{Folder, Table, with_lines, wrapped};
use crate::report::{Finding, Outcome, Severity};

const FILE: &str = "check.json";

/// What `contend check` found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The version of this layout.
    pub format: u32,
    /// The scenario's name.
    pub scenario: String,
    /// How many simulations were run.
    pub runs: usize,
    /// Each of them.
    pub trials: Vec<Trial>,
    /// Each fault once, errors first.
    pub findings: Vec<Sighting>,
    /// What was assumed because a bare shader was checked.
    pub assumptions: Vec<String>,
    /// Where the files that findings name lie, from the working directory.
    #[serde(skip)]
    pub(super) paths: IndexMap<String, PathBuf>,
}

/// One simulation.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// How it differs from the scenario as given.
    pub conditions: String,
    /// How it ended.
    pub outcome: Outcome,
    /// The kinds of its findings.
    pub kinds: Vec<String>,
}

/// A fault, and how to see it again.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Sighting {
    /// The fault.
    #[serde(flatten)]
    pub finding: Finding,
    /// The conditions under which it was first seen.
    pub conditions: String,
    /// A command line that shows it again.
    pub replay: String,
}

impl Verdict {
    /// Whether no finding is an error.
    pub fn passed(&self) -> bool {
        self.findings.iter().all(|sighting| sighting.finding.severity != Severity::Error)
    }

    /// What `contend check --json` prints.
    pub fn to_json(&self) -> String {
        crate::report::to_json(self)
    }

    /// Writes that into a folder as `check.json`.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        Folder::open(folder.as_ref())?.write(FILE, self.to_json().as_bytes())
    }

    /// Sees that [`Self::write`] would succeed, so that a long check is not run in vain.
    pub fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        Folder::open(folder.as_ref())?.check_free([FILE])
    }

    /// What `contend check` prints.
    pub fn summary(&self) -> String {
        let errors = self.findings.iter().filter(|sighting| sighting.finding.severity == Severity::Error).count();
        let [runs, errors, warnings] =
            [(self.runs, "run"), (errors, "error"), (self.findings.len() - errors, "warning")]
                .map(|(count, noun)| plural(count as u64, noun));
        let row = |trial: &Trial| {
            vec![
                trial.conditions.clone(),
                if trial.kinds.is_empty() { "held".to_owned() } else { trial.kinds.join(", ") },
            ]
        };
        let describe = |sighting: &Sighting| {
            format!(
                "\n{}  seen: {}\n  replay: {}\n",
                with_lines(&sighting.finding),
                sighting.conditions,
                sighting.replay
            )
        };
        let findings: String = self.findings.iter().map(describe).collect();
        let caveat = if self.passed() { "\nA pass is evidence, not proof: only these runs were tried.\n" } else { "" };
        let assumed = match self.assumptions.join("; ") {
            none if none.is_empty() => none,
            assumptions => format!("\n{}", wrapped([format!("Assumed for a bare shader: {assumptions}.")])),
        };
        let table = Table::new(&["conditions", "result"], 2, self.trials.iter().map(row));
        format!("{}: {errors} and {warnings} in {runs}\n\n{table}{findings}{assumed}{caveat}", self.scenario)
    }
}
