//! Results that were written earlier: to draw again, or to compare.

use std::path::Path;

use crate::error::{Error, Result};
use crate::figures::{brief, quantity, ratio};
use crate::input::File;
use crate::output::Table;
use crate::report::{FORMAT, Profile, Report};
use crate::study::sweep::SweepResult;

/// A `result.json` or a `sweep.json`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Saved {
    /// Of one run.
    Run(Box<Report>),
    /// Of a sweep.
    Sweep(SweepResult),
}

/// Two results side by side.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    /// Each figure that both have.
    pub changes: Vec<Change>,
    /// The runs or points that passed in the first, and fail in the second or are missing from it.
    pub newly_failing: Vec<String>,
}

/// One figure in two results.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    /// What the figure is.
    pub name: String,
    /// Its value in the first.
    pub before: f64,
    /// Its value in the second.
    pub after: f64,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Rate,
    Time,
    /// It explains a change, and is not itself better or worse.
    Context,
}

impl Saved {
    /// Reads a file, or the one that is in an output folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut path = path.as_ref().to_owned();
        if path.is_dir() {
            let modified = |file: &std::path::PathBuf| file.metadata().and_then(|metadata| metadata.modified()).ok();
            let newest = ["result.json", "sweep.json"]
                .map(|name| path.join(name))
                .into_iter()
                .filter(|file| file.is_file())
                .max_by_key(modified);
            path = newest.ok_or_else(|| {
                Error::new(format!("`{}` holds no result.json or sweep.json", path.display()))
                    .help("name an output folder of `run` or `sweep`")
            })?;
        }
        let profile = File::Disk(path.with_file_name("profile.json"));
        let with_profile = |report: Report| {
            let profile = profile.text().ok().and_then(|source| serde_json::from_str::<Profile>(&source.text).ok());
            Self::Run(Box::new(Report { profile: profile.filter(|profile| profile.cycles == report.cycles), ..report }))
        };
        let source = File::Disk(path).text()?;
        let refuse = |message: String, line: usize| {
            source.place_on_line(
                Error::new(message).help("name a result.json or a sweep.json as contend wrote it"),
                line.max(1) as u32,
            )
        };
        let damaged = |cause: serde_json::Error| refuse(format!("this is not a saved result: {cause}"), cause.line());
        let value: serde_json::Value = serde_json::from_str(&source.text).map_err(damaged)?;
        match (value["format"].as_u64(), value.get("outcome"), value.get("keys")) {
            (Some(format), ..) if format > FORMAT.into() => Err(refuse(
                format!("this result has format {format}, and this version of contend reads up to {FORMAT}"),
                1,
            )
            .help("upgrade contend")),
            (Some(_), Some(_), _) => serde_json::from_str(&source.text).map(with_profile).map_err(damaged),
            (Some(_), _, Some(_)) => serde_json::from_str(&source.text).map(Self::Sweep).map_err(damaged),
            _ => Err(refuse("this is not a saved result".into(), 1)),
        }
    }

    /// Sets another result beside this one. Runs are matched by operation, and sweeps by point.
    pub fn compare(&self, after: &Self) -> Result<Comparison> {
        let mut comparison = Comparison { changes: Vec::new(), newly_failing: Vec::new() };
        match (self, after) {
            (Self::Run(before), Self::Run(after)) => comparison.add_runs(before, after),
            (Self::Sweep(before), Self::Sweep(after)) => comparison.add_sweeps(before, after),
            _ => return Err(Error::new("a run cannot be compared with a sweep").help("name two of one kind")),
        }
        Ok(comparison)
    }
}

impl Comparison {
    fn add(&mut self, name: String, kind: Kind, [before, after]: [f64; 2]) {
        self.changes.push(Change { name, before, after, kind });
    }

    fn add_runs(&mut self, before: &Report, after: &Report) {
        let both = [before, after];
        self.newly_failing.extend((before.passed() && !after.passed()).then(|| after.scenario.clone()));
        self.add("run time (µs)".into(), Kind::Time, both.map(|report| 1e6 * report.seconds));
        self.add("cycles".into(), Kind::Context, both.map(|report| report.cycles as f64));
        self.add("atomics".into(), Kind::Context, both.map(|report| report.atomics.total as f64));
        self.add("failed comparisons".into(), Kind::Context, both.map(|report| report.atomics.cas_failures as f64));
        for (name, first) in &before.operations {
            // A loop's name holds its line, which an edit may move.
            let only = after
                .operations
                .first()
                .map(|only| only.1)
                .filter(|_| both.iter().all(|report| report.operations.len() == 1));
            let Some(both) = after.operations.get(name).or(only).map(|second| [first, second]) else { continue };
            self.add(format!("{name}: throughput"), Kind::Rate, both.map(|operation| operation.per_second));
            self.add(
                format!("{name}: retries per operation"),
                Kind::Context,
                both.map(|operation| operation.retries_per_operation.mean),
            );
            self.add(format!("{name}: p50 cycles"), Kind::Context, both.map(|operation| operation.latency.p50 as f64));
            self.add(format!("{name}: p99 cycles"), Kind::Time, both.map(|operation| operation.latency.p99 as f64));
            self.add(format!("{name}: fairness"), Kind::Context, both.map(|operation| operation.fairness.jain));
        }
    }

    fn add_sweeps(&mut self, before: &SweepResult, after: &SweepResult) {
        let later: std::collections::HashMap<String, _> =
            after.rows.iter().map(|row| (row.label(&before.keys), row)).collect();
        for first in before.rows.iter().filter(|row| row.passed) {
            let name = first.label(&before.keys);
            match later.get(&name).filter(|second| second.passed) {
                Some(second) => self.add(
                    format!("{name}: throughput"),
                    Kind::Rate,
                    [first, second].map(|row| row.figures.per_second),
                ),
                None => self.newly_failing.push(name),
            }
        }
    }

    /// The run times, throughputs and p99 latencies that are worse by more than a share, such as 0.05.
    pub fn regressions(&self, tolerance: f64) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| match change.kind {
            Kind::Rate => change.after < change.before * (1.0 - tolerance),
            Kind::Time => change.after > change.before * (1.0 + tolerance),
            Kind::Context => false,
        })
    }

    /// The table that `contend compare` prints.
    pub fn summary(&self) -> String {
        let row = |change: &Change| {
            let shown = |value| if change.kind == Kind::Rate { quantity(value, "/s") } else { brief(value) };
            let share = 100.0 * ratio(change.after - change.before, change.before);
            let difference =
                if change.before == 0.0 && change.after != 0.0 { "new".to_owned() } else { format!("{share:+.1}%") };
            vec![change.name.clone(), shown(change.before), shown(change.after), difference]
        };
        let failures: String =
            self.newly_failing.iter().map(|name| format!("{name} passed in A, and does not in B\n")).collect();
        format!("{}{failures}", Table::new(&["figure", "A", "B", "change"], 1, self.changes.iter().map(row)))
    }
}
