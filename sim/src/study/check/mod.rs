//! Will it work on other GPUs? One scenario, run with the race detector under conditions that Direct3D allows.
//!
//! ```
//! let verdict = contend::Scenario::open("tas-lock").gpu("tiny").set("GROUPS", 2).check(1)?;
//! assert!(verdict.passed());
//! # Ok::<(), contend::Error>(())
//! ```

mod conditions;
mod sarif;
mod verdict;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use self::conditions::Conditions;
pub use self::verdict::{Sighting, Trial, Verdict};
use crate::diagnose::finding;
use crate::error::Result;
use crate::input::File;
use crate::report::{FORMAT, Outcome, Severity};
use crate::scenario::{Acceptance, Scenario, ScenarioBuilder};
use crate::sm5::Detail;

impl ScenarioBuilder {
    /// Hunts for hangs and races over so many seeds, and over schedules, orders of memory, wave sizes, occupancy and
    /// what compilers do to loops. It works on rayon's current thread pool.
    pub fn check(&self, seeds: u32) -> Result<Verdict> {
        let is_fast = self.draft()?.tree.get("fast").is_some();
        let builder = if is_fast { self.clone().set("fast", false) } else { self.clone() }.races();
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
            conditions::all(&scenario, seeds, &first).into_par_iter().with_max_len(1).filter_map(run).collect();

        let (mut trials, mut findings) = (Vec::new(), Vec::new());
        for (conditions, builder, report) in
            [(Conditions::as_given(&scenario), builder.clone(), first)].into_iter().chain(others)
        {
            let kinds: IndexSet<String> = report.findings.iter().map(|finding| finding.kind.clone()).collect();
            trials.push(Trial {
                conditions: conditions.label.clone(),
                outcome: report.outcome,
                kinds: kinds.into_iter().collect(),
            });
            if conditions.is_one_at_a_time() && report.outcome == Outcome::Hang && is_a_handshake(&scenario, &builder) {
                continue;
            }
            let sighting = |finding| Sighting {
                finding: conditions.weigh(finding),
                conditions: conditions.label.clone(),
                replay: builder.command_line(),
            };
            findings.extend(report.findings.into_iter().map(sighting));
        }
        findings.extend(unused_acceptances(&scenario, &findings, &builder));
        findings.sort_by_key(|sighting| sighting.finding.severity);
        let mut told = IndexSet::new();
        findings.retain(|Sighting { finding, .. }| {
            let mut lines: Vec<_> = finding.lines.iter().map(|line| (line.file.clone(), line.line)).collect();
            let is_new_on_its_line = told.insert((finding.kind.clone(), Vec::from_iter(lines.first().cloned())));
            // Another run may meet the same two accesses in the other order.
            lines.sort();
            lines.dedup();
            (lines.len() < 2 || told.insert((finding.kind.clone(), lines))) && is_new_on_its_line
        });

        let sources =
            scenario.workload.passes.iter().flat_map(|pass| &pass.program.sources).map(|source| source.file.clone());
        let on_disk = sources.chain([builder.draft()?.file]).filter(|file| matches!(file, File::Disk(_)));
        let paths: IndexMap<_, _> = on_disk.map(|file| (file.name(), file.path().to_owned())).collect();
        let Scenario { name, assumptions, .. } = scenario;
        Ok(Verdict { format: FORMAT, scenario: name, runs: trials.len(), trials, findings, assumptions, paths })
    }
}

/// Whether groups that hang one at a time wait for each other, across device fences. They are then meant to run side by side,
/// and it is worth a warning only if two at a time are too few.
fn is_a_handshake(scenario: &Scenario, one_at_a_time: &ScenarioBuilder) -> bool {
    let mut instructions = scenario.workload.passes.iter().flat_map(|pass| &pass.program.instructions);
    let last_first = || one_at_a_time.clone().set("gpu.dispatcher.order", "reverse").load()?.simulate();
    instructions.any(|instruction| matches!(instruction.detail, Detail::Sync(flags) if flags.uav_global))
        && last_first().is_ok_and(|report| report.findings.iter().any(|finding| finding.kind == "occupancy_deadlock"))
}

/// An acceptance that has outlived its finding could hide a new one.
fn unused_acceptances(scenario: &Scenario, findings: &[Sighting], builder: &ScenarioBuilder) -> Vec<Sighting> {
    let unused = scenario
        .acceptances
        .iter()
        .filter(|acceptance| !findings.iter().any(|sighting| acceptance.covers(&sighting.finding)));
    let sighting = |acceptance: &Acceptance| Sighting {
        finding: finding(
            "unused_accept",
            Severity::Warning,
            format!("no run had such a `{}`; remove this", acceptance.kind),
        )
        .on_line(&acceptance.place, "accepts nothing"),
        conditions: "in all runs".to_owned(),
        replay: builder.command_line(),
    };
    unused.map(sighting).collect()
}
