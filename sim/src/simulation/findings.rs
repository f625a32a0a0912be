//! Evaluates the checks, and puts into words what went wrong in a run.

use crate::figures::{count, plural};
use crate::kernel::Place;
use crate::machine::{Ending, Run};
use crate::measure::FaultKind;
use crate::report::{CheckResult, Finding, Severity};
use crate::scenario::Scenario;

fn finding(kind: &str, severity: Severity, place: Option<&Place>, message: String) -> Finding {
    let (file, line) = place.map(|place| (place.file.clone(), place.line)).unzip();
    Finding { kind: kind.to_owned(), severity, file, line, message }
}

pub fn judge(scenario: &Scenario, run: &Run) -> (Vec<CheckResult>, Vec<Finding>) {
    let mut findings: Vec<Finding> = ending(scenario, run).into_iter().chain(faults(run)).collect();
    let mut checks = Vec::new();
    for check in &scenario.checks {
        let verdict = check.evaluate(&run.buffers[check.buffer]);
        // A run that was cut short fails its checks as a matter of course.
        if let (Err(message), Ending::Completed) = (&verdict, run.ending) {
            findings.push(finding("check_failed", Severity::Error, Some(&check.place), message.clone()));
        }
        checks.push(CheckResult { passed: verdict.is_ok(), message: verdict.unwrap_or_else(|message| message) });
    }
    findings.sort_by_key(|finding| finding.severity);
    (checks, findings)
}

fn ending(scenario: &Scenario, run: &Run) -> Option<Finding> {
    match run.ending {
        Ending::Completed => None,
        Ending::StuckAtBarrier { pass, at } => {
            let place = Place::of(&scenario.workload.passes[pass].program, at);
            let message = "threads wait at this barrier for others of their group that have ended without reaching it; \
                           every thread of a group must pass every barrier";
            Some(finding("deadlock", Severity::Error, Some(&place), message.to_owned()))
        }
        Ending::Limit => {
            let operations = run.catalogue.operations.iter().zip(&run.tallies.operations);
            let fullest =
                operations.filter(|(_, tally)| tally.unfinished > 0).max_by_key(|(_, tally)| tally.unfinished);
            let doing = fullest.map_or_else(String::new, |(operation, tally)| {
                format!(", with {} still in `{}`", plural(tally.unfinished, "thread"), operation.name)
            });
            let limit = count(scenario.max_cycles.rounded());
            let message =
                format!("stopped at the limit of {limit} cycles{doing}; if it is only slow, raise `max_cycles`");
            Some(finding("cycle_limit", Severity::Error, fullest.map(|(operation, _)| &operation.place), message))
        }
    }
}

fn faults(run: &Run) -> Vec<Finding> {
    let mut faults: Vec<_> = run.tallies.faults.iter().collect();
    faults.sort_by_key(|((site, _), _)| *site);
    let describe = |(&(site, kind), fault): (&(_, FaultKind), &crate::measure::Fault)| {
        let site = &run.catalogue[site];
        let (kind, severity, effect) = match kind {
            FaultKind::DroppedWrite => ("out_of_bounds", Severity::Warning, "is dropped"),
            FaultKind::DroppedAtomic => {
                ("out_of_bounds", Severity::Warning, "is dropped and returns an undefined value")
            }
            FaultKind::UndefinedValue => ("out_of_bounds", Severity::Warning, "returns an undefined value"),
            FaultKind::UndefinedBuffer => ("undefined_memory", Severity::Error, "makes the whole UAV undefined"),
            FaultKind::UndefinedSharedMemory => {
                ("undefined_memory", Severity::Error, "makes all shared memory undefined")
            }
        };
        let message = format!(
            "`{}` on `{}` {effect}: in thread {}, {} ({} in all)",
            site.opcode.name(),
            site.resource,
            fault.thread,
            fault.cause,
            plural(fault.count, "time")
        );
        finding(kind, severity, Some(&site.place), message)
    };
    faults.into_iter().map(describe).collect()
}
