//! Evaluates the checks, and puts into words what went wrong in a run.

use super::run::{Ending, Run};
use crate::diagnose::{describe_faults, describe_hang, describe_hazards, describe_unset, finding, in_dialect};
use crate::figures::{brief, count, percent, plural};
use crate::report::{CheckResult, Finding, Severity};
use crate::scenario::Scenario;

pub fn judge(scenario: &Scenario, run: &Run) -> (Vec<CheckResult>, Vec<Finding>) {
    let language = scenario.workload.passes.first().map(|pass| pass.program.interface.language).unwrap_or_default();
    let mut findings: Vec<Finding> = [
        ending(scenario, run),
        describe_hazards(&run.hazards, &run.catalogue),
        describe_faults(&run.measured.tallies, &run.hazards, &run.catalogue, scenario.settings.finds_races, language),
    ]
    .concat();
    let is_explained = findings
        .iter()
        .any(|finding| finding.kind.starts_with("undefined") || finding.message.contains("undefined value"));
    let unset = run
        .unset_write
        .filter(|_| !is_explained)
        .map(|write| describe_unset(write, run.hazards.first_unset, &run.catalogue));
    findings.extend([unset, run.idle.clone(), watchdog(scenario, run)].into_iter().flatten());
    findings.iter_mut().for_each(|finding| finding.message = in_dialect(&finding.message, language));
    let mut checks = Vec::new();
    for check in &scenario.checks {
        let verdict = check.evaluate(&run.measured.buffers[check.buffer]);
        // A run that was cut short fails its checks as a matter of course.
        if let (Err(message), Ending::Completed) = (&verdict, &run.ending) {
            findings
                .push(finding("check_failed", Severity::Error, message.clone()).on_line(&check.place, "does not hold"));
        }
        checks.push(CheckResult { passed: verdict.is_ok(), message: verdict.unwrap_or_else(|message| message) });
    }
    for finding in &mut findings {
        if let Some(acceptance) = scenario.acceptances.iter().find(|acceptance| acceptance.covers(finding)) {
            (finding.severity, finding.accepted) = (Severity::Warning, Some(acceptance.reason.clone()));
        }
    }
    findings.sort_by_key(|finding| finding.severity);
    (checks, findings)
}

/// Windows resets a GPU on which one dispatch runs for this many seconds.
const TIME_OUT: f64 = 2.0;

fn watchdog(scenario: &Scenario, run: &Run) -> Option<Finding> {
    let seconds = run.longest_pass.to_f64() / (scenario.gpu.clock_mhz * 1e6);
    let (seconds, verb) = match run.ending {
        Ending::Limit { share_done } if share_done > 0.0 => (seconds / share_done, "would at this rate take"),
        Ending::Limit { .. } => (seconds, "takes more than"),
        _ => (seconds, "takes"),
    };
    let message = format!(
        "a dispatch {verb} {} s, and Windows resets the GPU after {TIME_OUT} s; split the work into several",
        brief(seconds)
    );
    (seconds > TIME_OUT).then(|| finding("watchdog", Severity::Warning, message))
}

fn ending(scenario: &Scenario, run: &Run) -> Vec<Finding> {
    match &run.ending {
        Ending::Completed => Vec::new(),
        Ending::Hang { pass, hang } => describe_hang(hang, &scenario.workload.passes[*pass].program, &run.catalogue),
        Ending::Limit { share_done } => {
            let operations = run.catalogue.operations.iter().zip(&run.measured.tallies.operations);
            let fullest =
                operations.filter(|(_, tally)| tally.unfinished > 0).max_by_key(|(_, tally)| tally.unfinished);
            let doing = fullest.map_or_else(String::new, |(operation, tally)| {
                format!(", with {} still in `{}`", plural(tally.unfinished, "thread"), operation.name)
            });
            let limit = count(scenario.settings.limit.rounded());
            let message = format!(
                "stopped at the limit of {limit} cycles{doing}, and {} of the groups done. No hang could be established; if it is only slow, raise `max_cycles`",
                percent(*share_done)
            );
            let found = finding("cycle_limit", Severity::Error, message);
            vec![
                fullest
                    .into_iter()
                    .fold(found, |found, (operation, _)| found.on_line(&operation.place, "threads are still in this")),
            ]
        }
    }
}
