//! Evaluates the checks, and puts into words what went wrong in a run.

use crate::figures::{brief, count, percent, plural};
use crate::kernel::Place;
use crate::machine::{Ending, Run};
use crate::measure::FaultKind;
use crate::report::{CheckResult, Finding, Severity};
use crate::scenario::Scenario;

pub fn finding(kind: &str, severity: Severity, place: Option<&Place>, message: String) -> Finding {
    let (file, line) = place.map(|place| (place.file.clone(), place.line)).unzip();
    Finding { kind: kind.to_owned(), severity, file, line, message }
}

pub fn judge(scenario: &Scenario, run: &Run) -> (Vec<CheckResult>, Vec<Finding>) {
    let mut findings: Vec<Finding> =
        [ending(scenario, run), super::races::explain(&run.hazards, &run.catalogue), faults(run)].concat();
    findings.extend(watchdog(scenario, run));
    let mut checks = Vec::new();
    for check in &scenario.checks {
        let verdict = check.evaluate(&run.buffers[check.buffer]);
        // A run that was cut short fails its checks as a matter of course.
        if let (Err(message), Ending::Completed) = (&verdict, &run.ending) {
            findings.push(finding("check_failed", Severity::Error, Some(&check.place), message.clone()));
        }
        checks.push(CheckResult { passed: verdict.is_ok(), message: verdict.unwrap_or_else(|message| message) });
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
    (seconds > TIME_OUT).then(|| finding("watchdog", Severity::Warning, None, message))
}

fn ending(scenario: &Scenario, run: &Run) -> Vec<Finding> {
    match &run.ending {
        Ending::Completed => Vec::new(),
        Ending::Hang { pass, hang } => {
            super::hangs::explain(hang, &scenario.workload.passes[*pass].program, &run.catalogue)
        }
        Ending::Limit { share_done } => {
            let operations = run.catalogue.operations.iter().zip(&run.tallies.operations);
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
            vec![finding("cycle_limit", Severity::Error, fullest.map(|(operation, _)| &operation.place), message)]
        }
    }
}

fn faults(run: &Run) -> Vec<Finding> {
    let mut faults: Vec<_> = run.tallies.faults.iter().collect();
    faults.sort_by_key(|((site, _), _)| *site);
    let describe = |(&(site, kind), fault): (&(_, FaultKind), &crate::measure::Fault)| {
        let steers = run.hazards.steering.contains(&site)
            && matches!(kind, FaultKind::DroppedAtomic | FaultKind::UndefinedValue);
        let use_of_it = if steers { ", which reaches a branch or an address" } else { "" };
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
            "`{}` on `{}` {effect}{use_of_it}: in thread {}, {} ({} in all)",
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
