//! Will it work on other GPUs? One scenario, run with the race detector under conditions that Direct3D allows.
//!
//! ```
//! let verdict = contend::Scenario::open("tas-lock").gpu("tiny").set("GROUPS", 2).check(1)?;
//! assert!(verdict.passed());
//! # Ok::<(), contend::Error>(())
//! ```

use indexmap::IndexSet;
use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::figures::plural;
use crate::gpu::{Divergence, LaunchOrder, Policy};
use crate::output::{Folder, Table, wrapped};
use crate::report::{FORMAT, Finding, Outcome, Report, Severity};
use crate::scenario::{Scenario, ScenarioBuilder};

const FILE: &str = "check.json";
/// A run under other conditions is given up after so many times the first run's cycles.
const PATIENCE: u64 = 40;
const STARVING_PATIENCE: u64 = 8;
const LEAST_CYCLES: u64 = 5_000_000;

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

struct Conditions {
    label: String,
    settings: Vec<(&'static str, String)>,
    /// Direct3D allows it, but few GPUs do it, so a hang is only a warning.
    is_harsh: bool,
}

fn conditions(scenario: &Scenario, seeds: u32, first: &Report) -> Vec<Conditions> {
    const LOCKSTEP: (&str, &str) = ("gpu.divergence", "lockstep");
    let gpu = &scenario.gpu;
    let mut all = Vec::new();
    let mut add = |label: &str, applies: bool, settings: &[(&'static str, &str)], patience: u64, is_harsh| {
        let limit = first.cycles.saturating_mul(patience).max(LEAST_CYCLES);
        let limit = (first.outcome == Outcome::Completed && limit < scenario.settings.limit.rounded()).then_some(limit);
        let settings = settings
            .iter()
            .map(|&(key, value)| (key, value.to_owned()))
            .chain(limit.map(|limit| ("max_cycles", limit.to_string())));
        all.extend(applies.then(|| Conditions { label: label.to_owned(), settings: settings.collect(), is_harsh }));
    };
    for seed in (1..u64::from(seeds)).map(|more| scenario.settings.seed.wrapping_add(more)) {
        add(&format!("seed {seed}"), true, &[("seed", &seed.to_string())], PATIENCE, false);
    }
    let is_lockstep = gpu.divergence == Divergence::Lockstep;
    add("lanes in lockstep", !is_lockstep, &[LOCKSTEP], PATIENCE, false);
    add("independent lanes", is_lockstep, &[("gpu.divergence", "independent")], PATIENCE, false);
    add("exit blocks after their loops", true, &[LOCKSTEP, ("move_exit_blocks", "true")], PATIENCE, false);
    for size in [8, 16, 32, 64].into_iter().filter(|&size| size != gpu.wave_size) {
        add(
            &format!("waves of {size}, in lockstep"),
            true,
            &[LOCKSTEP, ("gpu.wave_size", &size.to_string())],
            PATIENCE,
            false,
        );
    }
    for (name, policy) in [("round-robin", Policy::RoundRobin), ("random", Policy::Random)] {
        add(
            &format!("{name} scheduler"),
            gpu.compute_unit.policy != policy,
            &[("gpu.compute_unit.policy", name)],
            PATIENCE,
            false,
        );
    }
    for (name, order) in
        [("forward", LaunchOrder::Forward), ("reverse", LaunchOrder::Reverse), ("random", LaunchOrder::Random)]
    {
        add(
            &format!("{name} launch order"),
            gpu.dispatcher.order != order,
            &[("gpu.dispatcher.order", name)],
            PATIENCE,
            false,
        );
    }
    let starving = [
        ("gpu.compute_unit.policy", "oldest-first"),
        ("gpu.compute_unit.fair_turn", "0"),
        ("gpu.lsu.streams_take_turns", "false"),
    ];
    add("a scheduler that starves young waves", true, &starving, STARVING_PATIENCE, true);
    add(
        "two groups at a time",
        true,
        &[("gpu.compute_units", "1"), ("gpu.compute_unit.max_groups", "2")],
        u64::MAX,
        true,
    );
    all
}

impl ScenarioBuilder {
    /// Hunts for hangs and races over so many seeds, and over schedulers, launch orders, wave sizes, occupancy and
    /// divergence models. It works on rayon's current thread pool.
    pub fn check(&self, seeds: u32) -> Result<Verdict> {
        let builder = self.clone().races();
        let scenario = builder.load()?;
        let first = scenario.simulate()?;
        let run = |conditions: Conditions| {
            let builder =
                conditions.settings.iter().fold(builder.clone(), |builder, (key, value)| builder.set(key, value));
            // A wave size may not suit the GPU or the group, and is then left out.
            let report = builder.load().and_then(|scenario| scenario.simulate()).ok()?;
            Some((conditions, builder, report))
        };
        let others: Vec<_> =
            conditions(&scenario, seeds, &first).into_par_iter().with_max_len(1).filter_map(run).collect();
        let as_given =
            Conditions { label: format!("as given, on {}", scenario.gpu.name), settings: Vec::new(), is_harsh: false };

        let (mut trials, mut findings) = (Vec::new(), Vec::new());
        for (conditions, builder, report) in [(as_given, builder.clone(), first)].into_iter().chain(others) {
            let kinds: IndexSet<String> = report.findings.iter().map(|finding| finding.kind.clone()).collect();
            trials.push(Trial {
                conditions: conditions.label.clone(),
                outcome: report.outcome,
                kinds: kinds.into_iter().collect(),
            });
            for finding in report.findings {
                let finding = conditions.weigh(finding);
                findings.push(Sighting {
                    finding,
                    conditions: conditions.label.clone(),
                    replay: builder.command_line(),
                });
            }
        }
        findings.sort_by_key(|sighting| sighting.finding.severity);
        let mut told = IndexSet::new();
        findings
            .retain(|Sighting { finding, .. }| told.insert((finding.kind.clone(), finding.file.clone(), finding.line)));
        Ok(Verdict { format: FORMAT, scenario: scenario.name, runs: trials.len(), trials, findings })
    }
}

impl Conditions {
    fn weigh(&self, finding: Finding) -> Finding {
        let was_given_up =
            finding.kind == "cycle_limit" && self.settings.iter().any(|setting| setting.0 == "max_cycles");
        let is_stall = finding.kind == "cycle_limit" || finding.kind.ends_with("deadlock");
        if was_given_up || (self.is_harsh && is_stall) {
            Finding { severity: Severity::Warning, ..finding }
        } else {
            finding
        }
    }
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
    pub fn write(&self, folder: impl AsRef<std::path::Path>) -> Result<()> {
        Folder::open(folder.as_ref())?.write(FILE, self.to_json().as_bytes())
    }

    /// Sees that [`Self::write`] would succeed, so that a long check is not run in vain.
    pub fn check_folder(folder: impl AsRef<std::path::Path>) -> Result<()> {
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
                wrapped([sighting.finding.to_string()]),
                sighting.conditions,
                sighting.replay
            )
        };
        let findings: String = self.findings.iter().map(describe).collect();
        let caveat = if self.passed() { "\nA pass is evidence, not proof: only these runs were tried.\n" } else { "" };
        let table = Table::new(&["conditions", "result"], 2, self.trials.iter().map(row));
        format!("{}: {errors} and {warnings} in {runs}\n\n{table}{findings}{caveat}", self.scenario)
    }
}
