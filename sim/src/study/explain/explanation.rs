//! What `explain` found, and how it is shown.

use std::path::Path;

use serde::Serialize;

use crate::error::Result;
use crate::figures::{percent, plural};
use crate::output::chart::{Bar, Body, Chart, Ranking};
use crate::output::{Folder, Table, headline, wrapped};
use crate::report::Report;
use crate::scenario::shell_word;

const FILES: [&str; 2] = ["explain.json", "levers.png"];
const NOTHING: &str = "Nothing that was tried gains more than the noise.";
const HEADINGS: [(Owner, &str); 2] =
    [(Owner::Programmer, "What a programmer can change"), (Owner::Architect, "What only an architect can change")];

/// What `contend explain` found.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The version of this layout.
    pub format: u32,
    /// The scenario's name.
    pub scenario: String,
    /// Its length as it stands.
    pub cycles: u64,
    /// How many simulations were run.
    pub runs: usize,
    /// A gain of up to this share may be the luck of the seed.
    pub noise: f64,
    /// The changes that gain more, best first. There are none for a run that fails.
    pub levers: Vec<Lever>,
    /// The names of the others.
    pub no_gain: Vec<String>,
    /// The command that runs the scenario as it stands. A lever's settings go after it.
    pub replay: String,
    /// The report of that run.
    #[serde(skip)]
    pub baseline: Report,
}

/// A change, and what it gains.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Lever {
    /// What is changed.
    pub name: String,
    /// The values for `--set` that replay it.
    pub set: Vec<String>,
    /// The run's cycles as it stands, over its cycles with the change.
    pub speedup: f64,
    /// Who can make it.
    pub owner: Owner,
}

/// Who can make a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Owner {
    /// It is to the launch or the shader.
    Programmer,
    /// It is to the hardware.
    Architect,
}

impl Lever {
    pub(super) fn untried(name: String, owner: Owner, set: Vec<String>) -> Self {
        Self { name, set, speedup: 1.0, owner }
    }

    fn figure(&self) -> String {
        format!("{:.2}x", self.speedup)
    }

    fn flags(&self) -> Vec<String> {
        self.set.iter().map(|setting| format!("--set {}", shell_word(setting))).collect()
    }
}

impl Explanation {
    /// What `contend explain --json` prints.
    pub fn to_json(&self) -> String {
        crate::report::to_json(self)
    }

    /// What `contend explain` prints.
    pub fn summary(&self) -> String {
        if !self.baseline.passed() {
            return format!("{}\nThe run fails as it stands, so nothing was tried.\n", self.baseline.summary());
        }
        let mut text = wrapped([headline(&self.baseline), format!("Bottleneck: {}", self.baseline.bottleneck.message)]);
        for (owner, heading) in HEADINGS {
            let describe = |lever: &Lever| match owner {
                Owner::Programmer => format!("{:>8}  {}\n", lever.figure(), lever.flags().join(" ")),
                _ => format!("{:>8}  {}\n{:10}{}\n", lever.figure(), lever.name, "", lever.flags().join(" ")),
            };
            let levers: String = self.of(owner).map(describe).collect();
            text += &format!("\n{heading}\n{}", if levers.is_empty() { format!("  {NOTHING}\n") } else { levers });
        }
        format!("{text}\n{}To replay one, add its settings to: {}\n", wrapped([self.method()]), self.replay)
    }

    /// Sees that [`Self::write`] would succeed, so that nothing is tried in vain.
    pub fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        Report::check_folder(&folder)?;
        Folder::open(folder.as_ref())?.check_free(FILES)
    }

    /// Writes `explain.json`, `levers.png`, and the files of the run as it stands, whose page then leads with the levers.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut document = self.baseline.document();
        let row = |lever: &Lever| vec![lever.name.clone(), lever.figure(), lever.flags().join(" ")];
        let table = |(owner, heading): (Owner, &str)| {
            (heading.to_owned(), Table::new(&["lever", "speedup", "replay"], 3, self.of(owner).map(row)))
        };
        let bar = |lever: &Lever| Bar { name: lever.name.clone(), length: lever.speedup.ln(), figure: lever.figure() };
        let sections = HEADINGS.map(|(owner, heading)| (heading.to_owned(), self.of(owner).map(bar).collect())).into();
        let chart = Chart {
            title: format!("What would help: {} on {}", self.scenario, self.baseline.gpu.name),
            subtitle: format!("Speedups of over {}, on a log scale from 1x", percent(self.noise)),
            body: Body::Ranking(Ranking { sections, when_empty: NOTHING }),
        };
        document.tables.splice(..0, HEADINGS.map(table));
        document.charts.insert(0, ("levers".to_owned(), chart));
        document.files.push((FILES[0].to_owned(), self.to_json()));
        document.write(folder.as_ref())
    }

    fn of(&self, owner: Owner) -> impl Iterator<Item = &Lever> {
        self.levers.iter().filter(move |lever| lever.owner == owner)
    }

    fn method(&self) -> String {
        format!(
            "From {}, each with as many operations or the same checks. {} gained under {}, which is the noise of seeds.",
            plural(self.runs as u64, "run"),
            plural(self.no_gain.len() as u64, "other change"),
            percent(self.noise)
        )
    }
}
