//! The sentences and tables that the terminal and the page both show.

use super::table::Table;
use crate::figures::{brief, count, percent, plural, quantity, ratio};
use crate::report::{Accuracy, Outcome, Report, Sampled};

/// A key of the result, such as `l2_queue`, in words.
pub fn spoken(key: &str) -> String {
    key.replace("load_store", "load/store")
        .replace('_', " ")
        .replace("l1", "L1")
        .replace("l2", "L2")
        .replace("dram", "DRAM")
}

pub fn headline(report: &Report) -> String {
    let about = if estimate(report).is_some() && report.outcome != Outcome::Limit { "about " } else { "" };
    let span = format!("{about}{} ({})", plural(report.cycles, "cycle"), quantity(report.seconds, "s"));
    let ending = match report.outcome {
        Outcome::Completed => format!("completed in {span}"),
        Outcome::Hang => format!("HUNG after {span}"),
        Outcome::Limit => format!("STOPPED at the limit of {span}"),
    };
    let checks = match (report.checks.len() as u64, report.checks.iter().filter(|check| !check.passed).count()) {
        _ if report.outcome != Outcome::Completed => String::new(),
        (0, _) => String::new(),
        (all, 0) => format!("; {} passed", plural(all, "check")),
        (all, failed) => format!("; {failed} of {} FAILED", plural(all, "check")),
    };
    format!("{} on {}: {ending}{checks}", report.scenario, report.gpu.name)
}

/// What a fast run has estimated, if anything.
pub fn estimate(report: &Report) -> Option<String> {
    let sampled = report.sampled.filter(Sampled::is_estimate)?;
    Some(format!(
        "Times and retries are estimates: {} of the run was timed, in {}. Its length is within {}, at {} confidence.",
        percent(sampled.timed_share),
        plural(sampled.samples, "sample"),
        percent(sampled.margin()),
        percent(sampled.confidence)
    ))
}

/// The threads, parameters and seed.
pub fn setting(report: &Report) -> String {
    let params = report.params.iter().map(|(name, value)| format!("{name}={value}"));
    let parts: Vec<String> =
        [plural(report.threads, "thread")].into_iter().chain(params).chain([format!("seed {}", report.seed)]).collect();
    parts.join(", ")
}

pub fn notes(report: &Report) -> Vec<String> {
    let mut notes = Vec::new();
    if !report.assumptions.is_empty() {
        notes.push(format!("Assumed for a bare shader: {}.", report.assumptions.join("; ")));
    }
    if report.sampled.is_some_and(|sampled| !sampled.is_estimate()) {
        notes.push("All of it was timed, since it is short, has few retries or is never steady.".to_owned());
    }
    if report.dispatch_seconds > 0.0 {
        notes.push(format!("Dispatching takes about {} more.", quantity(report.dispatch_seconds, "s")));
    }
    notes.extend(accuracy(report));
    notes
}

/// The errors against the real GPU, on figures that were held out if there are any, and what they do not cover.
fn accuracy(report: &Report) -> Vec<String> {
    let Accuracy { gpu, errors, not_covered } = &report.accuracy;
    let describe = |(kind, what): (&str, &str)| {
        let all = errors.iter().find(|errors| errors.kind == kind)?;
        let (errors, how) = match all.held_out.as_deref().filter(|_| kind == "throughput") {
            Some(held_out) => (held_out, "held-out "),
            None => (all, ""),
        };
        let (median, far, figures) =
            (percent(errors.median), percent(errors.far), plural(errors.count as u64, &format!("{how}figure")));
        Some(format!("{median} on {figures} of {what}, with {far} off by over 1.5x"))
    };
    let kinds =
        [("throughput", "single operations"), ("algorithms", "whole algorithms"), ("retry loops", "retry loops")];
    let known: Vec<String> = kinds.into_iter().filter_map(describe).collect();
    let sentences = [
        (!report.gpu.calibrated)
            .then(|| format!("This {} is not calibrated: its timings are estimates.", report.gpu.name)),
        (!known.is_empty()).then(|| format!("The median error against a real {gpu} is {}.", known.join("; and "))),
        (!errors.is_empty() && !not_covered.is_empty())
            .then(|| format!("No measurement of it covers {}.", not_covered.join(", or "))),
    ];
    sentences.into_iter().flatten().collect()
}

pub fn operations(report: &Report) -> Table {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (name, operation) in &report.operations {
        let if_any = |text: String| if operation.count > 0 { text } else { "-".to_owned() };
        rows.push(vec![
            name.clone(),
            count(operation.count),
            quantity(operation.per_second, "/s"),
            percent(operation.retry_rate),
            if_any(brief(operation.retries_per_operation.mean)),
            if_any(count(operation.latency.p50)),
            if_any(count(operation.latency.p99)),
            if_any(format!("{:.2}", operation.fairness.jain)),
        ]);
    }
    let atomics = &report.atomics;
    let (total, rate) = (count(atomics.total), quantity(atomics.per_second, "/s"));
    let (p50, p99, none) = (count(atomics.latency.p50), count(atomics.latency.p99), || "-".to_owned());
    rows.push(vec!["all atomics".to_owned(), total, rate, none(), none(), p50, p99, none()]);
    let header =
        ["operation", "count", "throughput", "retry rate", "retries/op", "p50 cycles", "p99 cycles", "fairness"];
    Table::new(&header, 1, rows)
}

/// Each cause, with the lines that have most of it.
pub fn critical_path(report: &Report) -> Table {
    let rows = report.bottleneck.causes.iter().map(|(cause, &share)| {
        let lines = report.bottleneck.lines.iter().filter(|line| line.cause == *cause);
        let lines: Vec<_> = lines.map(|line| format!("{}:{} {}", line.file, line.line, percent(line.share))).collect();
        vec![spoken(cause), lines.join(", "), percent(share)]
    });
    Table::new(&["cause", "mostly at", "share"], 2, rows)
}

/// The busiest first.
pub fn instructions(report: &Report) -> Table {
    let mut instructions: Vec<_> = report.atomics.instructions.iter().collect();
    instructions.sort_by_key(|instruction| std::cmp::Reverse(instruction.requests));
    let rows = instructions.into_iter().map(|instruction| {
        let share = |part: u64| percent(ratio(part as f64, instruction.requests as f64));
        vec![
            format!("{}:{}", instruction.file, instruction.line),
            format!("{} {}", instruction.instruction, instruction.resource),
            count(instruction.requests),
            if instruction.instruction.contains("cmp") { share(instruction.compare_failures) } else { "-".to_owned() },
            share(instruction.unchanged),
            count(instruction.latency.p50),
        ]
    });
    Table::new(&["line", "atomic", "requests", "failed", "no change", "p50 cycles"], 2, rows)
}

/// Each stretch of an atomic's way that took any time, the longest first, with its cycles and its share.
pub fn latency_parts(report: &Report) -> Table {
    let mut parts: Vec<_> = report.atomics.latency_parts.iter().filter(|part| *part.1 > 0.0).collect();
    parts.sort_by(|a, b| b.1.total_cmp(a.1));
    let whole: f64 = parts.iter().map(|part| part.1).sum();
    let rows = parts.into_iter().map(|(key, &cycles)| vec![spoken(key), brief(cycles), percent(cycles / whole)]);
    Table::new(&["where", "mean cycles", "share"], 1, rows)
}

pub fn hot_words(report: &Report) -> Table {
    let rows = report.hot_words.iter().map(|hot| {
        let home = hot.slice.map_or_else(|| "shared memory".to_owned(), |slice| format!("L2 slice {slice}"));
        vec![
            hot.name.clone(),
            home,
            count(hot.requests),
            percent(ratio(hot.requests as f64, report.atomics.total as f64)),
        ]
    });
    Table::new(&["word", "in", "atomics", "share"], 2, rows)
}

pub fn parts(report: &Report) -> Table {
    let rows = report.parts.iter().map(|(key, parts)| {
        let greatest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        vec![
            spoken(key),
            count(parts.requests.len() as u64),
            count(parts.requests.iter().sum()),
            percent(ratio(parts.utilisation.iter().sum(), parts.utilisation.len() as f64)),
            percent(greatest(&parts.utilisation)),
            brief(greatest(&parts.queue_depth)),
            parts.hit_rate.map_or_else(|| "-".to_owned(), percent),
        ]
    });
    let header = ["part", "number", "requests", "mean load", "highest load", "longest mean queue", "hit rate"];
    Table::new(&header, 1, rows)
}

/// Each design that is switched on, with its counters.
pub fn designs(report: &Report) -> Table {
    let rows = report.designs.iter().map(|(design, counters)| {
        let counters: Vec<_> =
            counters.iter().map(|(name, &value)| format!("{} {}", spoken(name), count(value))).collect();
        vec![spoken(design), counters.join("; ")]
    });
    Table::new(&["design", "counters"], 2, rows)
}
