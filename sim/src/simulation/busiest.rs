//! Names the part that a queue forms at, and the word and the line that load it.

use super::atomics::hot_word;
use super::parts::key;
use super::run::Run;
use crate::figures::{percent, ratio};
use crate::measure::{Location, PartKind, PartTally};
use crate::profile::Cause;
use crate::report::{Bottleneck, Report};
use crate::workload::Workload;

/// Of parts that are equally busy, the one furthest from the threads is the cause, and the others back up behind it.
pub fn busiest(queue: Cause, report: &Report, run: &Run, workload: &Workload) -> Bottleneck {
    let utilisation = |part: &PartTally| report.parts[key(part.kind)].utilisation[part.index];
    let candidates = run.measured.parts.iter().filter(|part| match part.kind {
        PartKind::Scheduler => queue == Cause::SchedulerQueue,
        PartKind::SharedMemory => queue == Cause::SharedQueue,
        PartKind::L1Slice => false,
        _ => queue == Cause::MemoryQueue,
    });
    let Some(part) = candidates
        .max_by(|a, b| utilisation(a).total_cmp(&utilisation(b)).then(a.kind.cmp(&b.kind)).then(b.index.cmp(&a.index)))
    else {
        return Bottleneck::default();
    };
    let message =
        format!("{} busy {} of the time{}", subject(part), percent(utilisation(part)), cause(part, run, workload));
    Bottleneck {
        part: key(part.kind).to_owned(),
        index: part.index,
        utilisation: utilisation(part),
        message,
        ..Bottleneck::default()
    }
}

fn subject(part: &PartTally) -> String {
    let index = part.index;
    match part.kind {
        PartKind::Scheduler => format!("the schedulers of compute unit {index} were"),
        PartKind::SharedMemory => format!("the shared memory of compute unit {index} was"),
        PartKind::LoadStoreUnit => format!("the load/store unit of compute unit {index} was"),
        PartKind::L1Slice => format!("L1 slice {index} was"),
        PartKind::Port => format!("interconnect port {index} was"),
        PartKind::L2Slice => format!("L2 slice {index} was"),
        PartKind::AtomicUnit => format!("atomic unit {index} was"),
        PartKind::DramChannel => format!("DRAM channel {index} was"),
    }
}

/// The word, and the line, that most of a part's atomics were for.
fn cause(part: &PartTally, run: &Run, workload: &Workload) -> String {
    let all_sites = || run.measured.tallies.sites.iter().map(|site| site.requests).collect();
    let (by_site, hottest): (Vec<u64>, _) = match part.kind {
        PartKind::AtomicUnit => {
            let is_here = |location| matches!(location, Location::Buffer { slice, .. } if slice == part.index);
            (part.lanes_by_site.clone(), run.measured.hot_words.iter().find(|hot| is_here(hot.location)))
        }
        PartKind::SharedMemory | PartKind::LoadStoreUnit | PartKind::Port => {
            let is_shared = |location| matches!(location, Location::Shared { .. });
            (
                all_sites(),
                run.measured
                    .hot_words
                    .first()
                    .filter(|hot| is_shared(hot.location) == (part.kind == PartKind::SharedMemory)),
            )
        }
        _ => return String::new(),
    };
    let (Some(hot), Some(site)) = (hottest, (0..by_site.len()).max_by_key(|&site| by_site[site])) else {
        return String::new();
    };
    let (name, line) = (hot_word(hot, workload).name, run.catalogue.sites[site].place.line);
    let whose = if part.kind == PartKind::AtomicUnit { "" } else { "with atomics " };
    match ratio(hot.requests as f64, by_site.iter().sum::<u64>() as f64) {
        0.9.. => format!(", {whose}nearly all on `{name}` (line {line})"),
        share @ 0.2.. => format!(", {whose}{} on `{name}` (line {line})", percent(share)),
        _ => format!(", {whose}spread over many words (line {line})"),
    }
}
