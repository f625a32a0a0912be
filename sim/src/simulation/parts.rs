//! The report's figures for the hardware parts.

use indexmap::IndexMap;

use crate::figures::ratio;
use crate::measure::{Grid, PartKind, PartTally, Reading};
use crate::report::{Parts, PartsOverTime};

pub fn key(kind: PartKind) -> &'static str {
    match kind {
        PartKind::Scheduler => "scheduler",
        PartKind::SharedMemory => "shared_memory",
        PartKind::LoadStoreUnit => "load_store_unit",
        PartKind::L1Slice => "l1_slice",
        PartKind::Port => "port",
        PartKind::L2Slice => "l2_slice",
        PartKind::AtomicUnit => "atomic_unit",
        PartKind::DramChannel => "dram_channel",
    }
}

pub fn summarise(parts: &[PartTally], grid: Grid) -> IndexMap<String, Parts> {
    parts
        .chunk_by(|a, b| a.kind == b.kind)
        .map(|alike| (key(alike[0].kind).to_owned(), of_one_kind(alike, grid)))
        .collect()
}

fn of_one_kind(parts: &[PartTally], grid: Grid) -> Parts {
    let spans: Vec<f64> = grid.spans().map(|(start, end)| (end - start).to_f64()).collect();
    let whole: f64 = spans.iter().sum();
    let readings: Vec<Vec<Reading>> = parts.iter().map(|part| part.meter.readings(grid)).collect();
    let totals: Vec<Reading> = readings.iter().map(|part| part.iter().copied().sum()).collect();
    let all: Reading = totals.iter().copied().sum();

    let utilisation =
        |reading: &Reading, span: f64| rounded(ratio(reading.busy, span * f64::from(parts[0].servers)).min(1.0));
    let queue_depth = |reading: &Reading, span: f64| rounded(ratio(reading.waited, span));
    let hit_rate =
        |reading: &Reading| (reading.lookups > 0).then(|| rounded(reading.hits as f64 / reading.lookups as f64));
    let mut over_time = PartsOverTime::default();
    for (interval, &span) in spans.iter().enumerate().filter(|_| all.requests > 0) {
        let during = || readings.iter().map(|part| part[interval]);
        over_time.utilisation.push(during().map(|reading| utilisation(&reading, span)).fold(0.0, f64::max));
        over_time.queue_depth.push(queue_depth(&during().sum(), span));
        over_time.hit_rate.extend((all.lookups > 0).then(|| hit_rate(&during().sum())));
    }
    Parts {
        requests: totals.iter().map(|total| total.requests).collect(),
        utilisation: totals.iter().map(|total| utilisation(total, whole)).collect(),
        queue_depth: totals.iter().map(|total| queue_depth(total, whole)).collect(),
        hit_rate: hit_rate(&all),
        over_time,
    }
}

/// Thousands of these go into a result, where more digits would only be noise.
fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
