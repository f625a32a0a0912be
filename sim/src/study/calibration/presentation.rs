//! A validation as people take it in: a table of errors, charts and a page.

use std::collections::BTreeMap;
use std::path::Path;

use super::fit::Calibration;
use super::measurement::{Measurement, Pattern, Space, Unit};
use super::validation::{Comparison, Validation};
use crate::error::Result;
use crate::figures::{brief, count};
use crate::output::chart::{Axis, Body, Chart, Marks, Panel, Scale, Series};
use crate::output::{Document, Table};
use crate::report::{Errors, to_json};

const WORST_LISTED: usize = 10;
const MOST_CURVES: usize = 6;
/// A curve against thread count needs this many points.
const LEAST_POINTS: usize = 5;

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

impl Validation {
    /// The table that `contend validate` prints.
    pub fn summary(&self) -> String {
        self.error_table().to_string()
    }

    /// The text of `validation.json`.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// Writes `validation.json`, its errors alone as `errors.json`, the charts and `report.html` into a folder.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut charts = vec![("simulated_against_measured".to_owned(), self.scatter())];
        for errors in self.errors.iter().filter(|errors| errors.kind != "latency") {
            let rows = self
                .rows
                .iter()
                .filter(|row| row.measurement.gpu == errors.gpu && row.measurement.pattern.kind() == errors.kind);
            charts.extend(
                curves(&errors.gpu, &errors.kind, rows).map(|chart| (format!("{} {}", errors.gpu, errors.kind), chart)),
            );
        }
        let document = Document {
            title: "The simulator against measurements of real GPUs".into(),
            tables: vec![
                ("Relative error".into(), self.error_table()),
                ("The worst rows".into(), self.worst_table()),
                ("Whole algorithms".into(), self.algorithm_table()),
            ],
            charts,
            files: vec![("validation.json".into(), self.to_json()), ("errors.json".into(), to_json(&self.errors))],
            ..Document::default()
        };
        document.write(folder.as_ref())
    }

    fn error_table(&self) -> Table {
        let figures = |errors: &Errors| {
            [count(errors.count as u64), percent(errors.median), percent(errors.mean), percent(errors.far)]
        };
        let is_of_several = self.errors.iter().any(|errors| errors.gpu != self.errors[0].gpu);
        let rows = self.errors.iter().chain(self.totals.iter().filter(|_| is_of_several)).map(|errors| {
            let (names, worst) = ([errors.gpu.clone(), errors.kind.clone()], format!("{:.1}x", errors.worst_factor));
            let held_out = errors.held_out.as_deref().map(figures).unwrap_or_default();
            names.into_iter().chain(figures(errors)).chain([worst]).chain(held_out).collect()
        });
        let header =
            ["GPU", "benchmark", "figures", "median", "mean", "far", "worst", "held out", "median", "mean", "far"];
        Table::new(&header, 2, rows)
    }

    fn algorithm_table(&self) -> Table {
        let rows = self.algorithms.iter().map(|row| {
            let names = [&row.algorithm.gpu, &row.algorithm.scenario, &row.algorithm.settings, &row.algorithm.unit];
            names.into_iter().cloned().chain([row.measured(), row.simulated].map(brief)).collect()
        });
        Table::new(&["GPU", "algorithm", "settings", "unit", "measured", "simulated"], 4, rows)
    }

    fn worst_table(&self) -> Table {
        let mut worst: Vec<&Comparison> = self.rows.iter().collect();
        worst.sort_by(|a, b| b.error().total_cmp(&a.error()));
        let rows = worst.into_iter().take(WORST_LISTED).map(|row| {
            let Measurement { gpu, groups, threads, sharers, unit, .. } = &row.measurement;
            let what = format!("{}, {groups} x {threads} threads, {sharers} to a word", family(&row.measurement));
            vec![gpu.clone(), what, unit.to_string(), brief(row.measured()), brief(row.simulated), percent(row.error())]
        });
        Table::new(&["GPU", "benchmark", "unit", "measured", "simulated", "error"], 3, rows)
    }

    fn scatter(&self) -> Chart {
        let gpus: indexmap::IndexSet<&str> = self.rows.iter().map(|row| row.measurement.gpu.as_str()).collect();
        let of_gpu = |(colour, gpu): (usize, &str)| {
            let points =
                self.rows.iter().filter(|row| row.measurement.gpu == gpu).map(|row| (row.measured(), row.simulated));
            Series::new(gpu, colour, Marks::Points(points.collect()))
        };
        let whole: Vec<_> = self.algorithms.iter().map(|row| (row.measured(), row.simulated)).collect();
        let values = || self.rows.iter().map(Comparison::measured).chain(whole.iter().map(|point| point.0));
        let algorithms = Series::new("whole algorithms", gpus.len(), Marks::Points(whole.clone()));
        let ends = [values().fold(f64::MAX, f64::min), values().fold(0.0, f64::max)].map(|value| (value, value));
        let series = [Series::new("equal", Series::GREY, Marks::Line(ends.to_vec()))]
            .into_iter()
            .chain(gpus.into_iter().enumerate().map(of_gpu))
            .chain((!whole.is_empty()).then_some(algorithms));
        let axes = ["Measured", "Simulated"].map(|side| Axis::new(format!("{side}, each in its own unit"), Scale::Log));
        Chart {
            title: "Simulated against measured".into(),
            subtitle: format!("{} figures", count((self.rows.len() + whole.len()) as u64)),
            body: Body::Panels(vec![Panel::new(axes, series.collect())]),
        }
    }
}

fn family(row: &Measurement) -> String {
    let space = if row.space == Space::Global { String::new() } else { format!(" in {}", row.space) };
    match row.pattern {
        Pattern::Barrier => row.pattern.to_string(),
        Pattern::Retry | Pattern::Reload | Pattern::Chain | Pattern::Fence | Pattern::Random => {
            format!("{} {}{space}", row.pattern, row.op)
        }
        _ => format!("{}{space}, stride {}", row.op, row.stride_words),
    }
}

/// Lines through what was simulated and points for what was measured, against the threads or the threads on a word.
fn curves<'a>(gpu: &str, kind: &str, rows: impl Iterator<Item = &'a Comparison>) -> Option<Chart> {
    let mut families: BTreeMap<_, Vec<(f64, &Comparison)>> = BTreeMap::new();
    for row in rows {
        let measurement = &row.measurement;
        let (by_sharers, x, label) = match measurement.pattern {
            Pattern::Neighbours | Pattern::Interleaved | Pattern::Branched | Pattern::Random => {
                (true, measurement.sharers.into(), family(measurement))
            }
            Pattern::Strided => (
                false,
                measurement.all_threads(),
                format!("{}, {}", family(measurement), crate::figures::plural(measurement.groups.into(), "group")),
            ),
            _ => (false, measurement.all_threads(), family(measurement)),
        };
        families.entry((measurement.unit, by_sharers, label)).or_default().push((x as f64, row));
    }
    families.retain(|_, points| points.len() >= LEAST_POINTS);
    let &(unit, by_sharers, _) = families.keys().next()?;
    let mut chosen: Vec<_> = families.into_iter().filter(|(key, _)| (key.0, key.1) == (unit, by_sharers)).collect();
    chosen.sort_by_key(|(_, points)| std::cmp::Reverse(points.len()));
    let mut series = Vec::new();
    for (colour, ((.., label), mut points)) in chosen.into_iter().take(MOST_CURVES).enumerate() {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        series.push(Series::new(
            label,
            colour,
            Marks::Line(points.iter().map(|&(x, row)| (x, row.simulated)).collect()),
        ));
        series.push(Series::new(
            "",
            colour,
            Marks::Points(points.iter().map(|&(x, row)| (x, row.measured())).collect()),
        ));
    }
    let y = match unit {
        Unit::Cycles | Unit::CyclesPerRound => "Core cycles for every thread to do one",
        Unit::OpsPerMicrosecond => "Atomics per µs",
        Unit::NanosecondsPerSuccess => "Time per success (ns)",
    };
    let axes = [
        Axis::new(if by_sharers { "Threads on each word" } else { "Threads" }, Scale::Doubling),
        Axis::new(y, Scale::Log),
    ];
    Some(Chart {
        title: format!("{gpu}: {kind} against thread count"),
        subtitle: "Lines are simulated, and points are measured".into(),
        body: Body::Panels(vec![Panel::new(axes, series)]),
    })
}

impl Calibration {
    /// The tables that `contend calibrate` prints.
    pub fn summary(&self) -> String {
        let values = self.values.iter().map(|(key, old, new)| vec![key.clone(), old.to_string(), new.to_string()]);
        let errors = self.before.errors.iter().zip(&self.after.errors).map(|(before, after)| {
            let shares = [before.median, after.median, before.mean, after.mean].map(percent);
            [before.kind.clone(), count(before.count as u64)].into_iter().chain(shares).collect()
        });
        let header = ["benchmark", "figures", "median before", "after", "mean before", "after"];
        format!("{}\n{}", Table::new(&["key", "before", "after"], 1, values), Table::new(&header, 1, errors))
    }
}
