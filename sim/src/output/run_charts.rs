//! The charts of one run.

use super::chart::{Axis, Body, Chart, Marks, Panel, Scale, Series};
use super::memory_chart;
use super::tables::{setting, spoken};
use crate::figures::{count, percent, with_prefix};
use crate::report::{Distribution, Holders, Report, Sampled};

const MOST_OPERATIONS: usize = 3;
const BINS: u64 = 60;
const NO_ATOMICS: &str = "The shader executed no atomics.";

/// The stems of the charts' files.
pub const NAMES: [&str; 8] = [
    "latency_histogram",
    "latency_percentiles",
    "retries",
    "throughput",
    "queue_depth",
    "l2_slices",
    "memory_system",
    "holders",
];

/// In that order. The last needs a profile.
pub fn all(report: &Report) -> Vec<Chart> {
    let estimated = report.sampled.filter(Sampled::is_estimate).map_or_else(String::new, |sampled| {
        format!(" (estimated: {} timed, ±{})", percent(sampled.timed_share), percent(sampled.margin()))
    });
    let plots = [
        ("Latency", latency_histograms(report)),
        ("Latency by percentile", vec![percentiles(report)]),
        ("Retries per operation", retries(report)),
        ("Throughput over time", throughput(report)),
        ("Queue depth over time", vec![queue_depth(report)]),
        ("Load per L2 slice", slices(report)),
    ];
    let holders =
        report.profile.as_ref().map(|profile| ("Who had each hot word", Body::Panels(holders(&profile.holders))));
    let bodies = plots.into_iter().map(|(what, panels)| (what, Body::Panels(panels)));
    let chart = |(what, body)| Chart {
        title: format!("{what}: {} on {}{estimated}", report.scenario, report.gpu.name),
        subtitle: setting(report),
        body,
    };
    bodies
        .chain([("Requests and load", Body::Diagram(memory_chart::diagram(report)))])
        .chain(holders)
        .map(chart)
        .collect()
}

/// A wave that keeps a lock draws a level line, a queue draws a slope, and a starved wave leaves a gap.
fn holders(words: &[Holders]) -> Vec<Panel> {
    let panel = |series| Panel {
        x: Axis::new("Simulated time (core cycles)", Scale::Linear),
        y: Axis::new("Wave that changed it", Scale::Whole),
        series,
        when_empty: "No word was contended.",
    };
    let series = |(colour, holders): (usize, &Holders)| {
        let dots = holders.waves.iter().map(|&(time, wave)| (time as f64, wave as f64)).collect();
        Series::new(format!("{}, changed {} times", holders.word, count(holders.changes)), colour, Marks::Dots(dots))
    };
    let panels: Vec<Panel> = words.iter().enumerate().map(|word| panel(vec![series(word)])).collect();
    if panels.is_empty() { vec![panel(Vec::new())] } else { panels }
}

/// The latencies of the main operations, then of single atomics.
fn latencies(report: &Report) -> impl Iterator<Item = (&str, &Distribution)> {
    let operations = report.operations.iter().map(|(name, operation)| (name.as_str(), &operation.latency));
    let operations = operations.filter(|(_, latency)| latency.count() > 0).take(MOST_OPERATIONS);
    operations.chain([("single atomics", &report.atomics.latency)])
}

fn latency_histograms(report: &Report) -> Vec<Panel> {
    latencies(report).map(|(name, latency)| histogram(name, latency, "Latency (core cycles)", NO_ATOMICS)).collect()
}

fn retries(report: &Report) -> Vec<Panel> {
    const NONE: &str = "No thread finished a waiting loop or a named operation.";
    let panel = |name: &str, retries: &Distribution| histogram(name, retries, "Retries in one operation", NONE);
    let operations = report.operations.iter().filter(|(_, operation)| operation.count > 0).take(MOST_OPERATIONS);
    let panels: Vec<Panel> =
        operations.map(|(name, operation)| panel(name, &operation.retries_per_operation)).collect();
    if panels.is_empty() { vec![panel("", &Distribution::default())] } else { panels }
}

fn histogram(name: &str, values: &Distribution, x_label: &str, when_empty: &'static str) -> Panel {
    // A few outliers should not squeeze the bulk into one bar; a broad hump reads best on an even scale.
    let is_skewed = values.max > 12 * values.p50.max(4);
    let scale = match (is_skewed, values.min) {
        (false, _) => Scale::Whole,
        (true, 0) => Scale::LogFromZero,
        (true, _) => Scale::Log,
    };
    let edges = bin_edges(values, is_skewed);
    let mut counts = vec![0; edges.len() - 1];
    for &(value, times) in &values.histogram {
        counts[edges.partition_point(|&edge| edge <= value).clamp(1, edges.len() - 1) - 1] += times;
    }
    let total = values.count();
    let bar = |(edges, count): (&[u64], u64)| {
        (edges[0] as f64 - 0.5, edges[1] as f64 - 0.5, 100.0 * count as f64 / total as f64)
    };
    let rule = |label: &str, colour, value: u64| Series {
        label: format!("{label} = {}", count(value)),
        colour,
        marks: Marks::Rule(value as f64),
    };
    let bars = Series {
        label: format!("{name} (n = {})", count(total)),
        colour: 0,
        marks: Marks::Bars(edges.windows(2).zip(counts).map(bar).collect()),
    };
    let series =
        if total == 0 { Vec::new() } else { vec![bars, rule("p50", 6, values.p50), rule("p99", 1, values.p99)] };
    Panel { x: Axis::new(x_label, scale), y: Axis::new("Share (%)", Scale::Linear), series, when_empty }
}

/// Whole numbers, from at most the least value to past the greatest.
fn bin_edges(values: &Distribution, logarithmic: bool) -> Vec<u64> {
    if logarithmic {
        let (first, last) = (values.min as f64 + 1.0, values.max as f64 + 2.0);
        let mut edges: Vec<u64> =
            (0..=BINS).map(|bin| (first * (last / first).powf(bin as f64 / BINS as f64)).round() as u64 - 1).collect();
        edges.dedup();
        return edges;
    }
    // A bin is a whole number of the histogram's widest buckets, or the bars would show false teeth.
    let bucket = (values.max / 256 + 1).next_power_of_two();
    let width = (values.max - values.min + 1).div_ceil(BINS).next_multiple_of(bucket);
    let padding = 12u64.saturating_sub((values.max - values.min) / width) / 2;
    ((values.min / width).saturating_sub(padding)..=values.max / width + 1 + padding).map(|bin| bin * width).collect()
}

/// Each value against the share of values below it.
pub fn percentile_curve(values: &Distribution) -> Marks {
    let total = values.count() as f64;
    let last = (1.0 - 1.0 / total).clamp(0.5, 0.999_999);
    let (mut points, mut below) = (Vec::new(), 0.0f64);
    for &(value, times) in &values.histogram {
        points.push(((below / total).min(last), value as f64));
        below += times as f64;
        points.push(((below / total).min(last), value as f64));
    }
    Marks::Line(points)
}

fn percentiles(report: &Report) -> Panel {
    let curve = |(colour, (name, latency))| Series::new(name, colour, percentile_curve(latency));
    let shown = || latencies(report).filter(|(_, latency)| latency.count() > 0);
    let scale =
        Scale::suiting(shown().flat_map(|(_, latency)| [latency.min as f64, latency.max as f64]), Scale::Linear);
    let (x, y) = (Axis::new("Percentile", Scale::Percentile), Axis::new("Latency (core cycles)", scale));
    Panel { x, y, series: shown().enumerate().map(curve).collect(), when_empty: NO_ATOMICS }
}

/// The run's intervals, in a unit that suits its length.
struct Intervals {
    spans: Vec<(f64, f64)>,
    seconds_per_unit: f64,
    unit: String,
}

impl Intervals {
    fn of(report: &Report) -> Self {
        let (ends, cycle) = (&report.timeline.ends, 1e-6 / report.gpu.clock_mhz);
        let whole = ends.last().map_or(0.0, |&end| end as f64).max(1.0) * cycle;
        let (scaled, prefix) = with_prefix(whole);
        let seconds_per_unit = whole / scaled;
        let time = |cycles: &u64| *cycles as f64 * cycle / seconds_per_unit;
        let spans = std::iter::once(&0).chain(ends).map(time).zip(ends.iter().map(time)).collect();
        Self { spans, seconds_per_unit, unit: format!("{prefix}s") }
    }

    fn axis(&self) -> Axis {
        Axis::new(format!("Simulated time ({})", self.unit), Scale::Linear)
    }

    /// A line that holds each value through its interval.
    fn steps(&self, values: impl IntoIterator<Item = f64>) -> Marks {
        Marks::Line(
            self.spans.iter().zip(values).flat_map(|(&(start, end), value)| [(start, value), (end, value)]).collect(),
        )
    }

    fn rates(&self, y_label: &str, counts: Vec<(&str, &Vec<u64>)>) -> Panel {
        let series = |(colour, (label, counts)): (usize, (&str, &Vec<u64>))| {
            let rate = |(&count, (start, end)): (&u64, &(f64, f64))| {
                crate::figures::ratio(count as f64, (end - start) * self.seconds_per_unit)
            };
            Series { label: label.to_owned(), colour, marks: self.steps(counts.iter().zip(&self.spans).map(rate)) }
        };
        let series = counts
            .into_iter()
            .filter(|(_, counts)| counts.iter().any(|&count| count > 0))
            .enumerate()
            .map(series)
            .collect();
        Panel { x: self.axis(), y: Axis::new(y_label, Scale::Linear), series, when_empty: NO_ATOMICS }
    }
}

fn throughput(report: &Report) -> Vec<Panel> {
    let (intervals, timeline) = (Intervals::of(report), &report.timeline);
    let operations = timeline.operations.iter().take(MOST_OPERATIONS).map(|(name, counts)| (name.as_str(), counts));
    let operations = intervals.rates("Operations per second", operations.collect());
    let others =
        timeline.atomics.iter().zip(&timeline.cas_failures).map(|(all, failed)| all.saturating_sub(*failed)).collect();
    let label = if report.atomics.cas_failures > 0 { "all other atomics" } else { "all atomics" };
    let atomics =
        intervals.rates("Atomics per second", vec![(label, &others), ("failed comparisons", &timeline.cas_failures)]);
    if operations.series.is_empty() { vec![atomics] } else { vec![operations, atomics] }
}

fn queue_depth(report: &Report) -> Panel {
    const NEGLIGIBLE: f64 = 0.05;
    let intervals = Intervals::of(report);
    let peak = |depths: &[f64]| depths.iter().copied().fold(0.0, f64::max);
    let queues = report.parts.iter().map(|(key, parts)| (key, &parts.over_time.queue_depth)).enumerate();
    // Colours go from the far end, so that the queues that matter most get the strongest.
    let queues: Vec<_> = queues.filter(|(_, (_, depths))| peak(depths) > NEGLIGIBLE).rev().collect();
    let is_wide =
        Scale::suiting(queues.iter().map(|(_, (_, depths))| peak(depths).max(1.0)), Scale::Linear) == Scale::Log;
    let series = queues.iter().enumerate().map(|(colour, (_, (key, depths)))| Series {
        label: format!("at {}s", spoken(key)).replace("memorys", "memories"),
        colour,
        marks: intervals.steps(depths.iter().copied()),
    });
    let y = Axis::new("Requests waiting, whole GPU", if is_wide { Scale::LogFromZero } else { Scale::Linear });
    Panel { x: intervals.axis(), y, series: series.collect(), when_empty: "No request had to queue." }
}

fn slices(report: &Report) -> Vec<Panel> {
    let (Some(slices), Some(units)) = (report.parts.get("l2_slice"), report.parts.get("atomic_unit")) else {
        return Vec::new();
    };
    let bars = |label: &str, colour, [left, right]: [f64; 2], heights: Vec<f64>| {
        let bars =
            heights.into_iter().enumerate().map(|(slice, height)| (slice as f64 + left, slice as f64 + right, height));
        Series { label: label.to_owned(), colour, marks: Marks::Bars(bars.collect()) }
    };
    let percent = |shares: &[f64]| shares.iter().map(|share| 100.0 * share).collect();
    let busy = vec![
        bars("atomic unit", 0, [-0.45, 0.0], percent(&units.utilisation)),
        bars("slice", 1, [0.0, 0.45], percent(&slices.utilisation)),
    ];
    let packets: Vec<f64> = slices.requests.iter().map(|&requests| requests as f64).collect();
    let scale = if Scale::suiting(packets.iter().copied(), Scale::Linear) == Scale::Log {
        Scale::LogFromZero
    } else {
        Scale::Linear
    };
    let panel = |y, series| Panel { x: Axis::new("L2 slice", Scale::Whole), y, series, when_empty: "" };
    vec![
        panel(Axis::new("Busy (% of the run)", Scale::Linear), busy),
        panel(Axis::new("Packets", scale), vec![bars("loads, stores and atomics", 2, [-0.45, 0.45], packets)]),
    ]
}
