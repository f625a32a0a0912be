//! What a sweep found. A [`SweepResult`] is `sweep.json`, field for field.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use super::store::Point;
use crate::error::{Error, Result};
use crate::figures::{percent, plural, ratio};
use crate::report::{Distribution, Report, Sampled};

/// The result of a sweep.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SweepResult {
    /// The version of this layout.
    pub format: u32,
    /// The sweep's name.
    pub name: String,
    /// The sweep's description.
    pub description: String,
    /// The keys that were swept.
    pub keys: Vec<String>,
    /// How to draw it.
    pub plot: Plot,
    /// One for each point and seed.
    pub rows: Vec<Row>,
}

/// The choices of a scenario's `[plot]`.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plot {
    /// The swept key along the x axis, or a parameter that follows from it.
    pub x: Option<String>,
    /// The swept keys that tell the lines apart. Any others get charts of their own.
    pub series: Vec<String>,
    /// The operation that the figures are of.
    pub operation: Option<String>,
    /// Whether to also draw each series' throughput as a multiple of the first's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub speedup: bool,
}

/// One point of a sweep, with one seed.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Row {
    /// The value of each swept key.
    pub point: IndexMap<String, serde_json::Value>,
    /// The scenario's parameters at this point.
    pub params: IndexMap<String, String>,
    /// `completed`, `hang` or `limit`; or `error` if it could not be simulated.
    pub outcome: String,
    /// Core cycles.
    pub cycles: u64,
    /// Simulated seconds.
    pub seconds: f64,
    /// How much of it was timed, if it was a fast run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampled: Option<Sampled>,
    /// Whether it completed with no finding that is an error.
    pub passed: bool,
    /// The seed.
    pub seed: u64,
    /// The GPU's name.
    pub gpu: String,
    /// All lanes' atomics.
    pub atomics: u64,
    /// Those whose comparison failed.
    pub cas_failures: u64,
    /// The figures of the plotted operation, or else of the first in the shader, or else of single atomics.
    pub figures: Figures,
    /// What held it back.
    pub bottleneck: String,
    /// Its findings, in words.
    pub findings: Vec<String>,
}

/// The figures of one operation.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Figures {
    /// The operation's name.
    pub operation: String,
    /// How often a thread got through it.
    pub count: u64,
    /// That count per simulated second.
    pub per_second: f64,
    /// The share of attempts that were retries; for single atomics, of comparisons that failed.
    pub retry_rate: f64,
    /// The mean number of retries.
    pub retries_per_operation: f64,
    /// In cycles.
    pub latency: Distribution,
    /// Jain's index; none for single atomics.
    pub fairness: Option<f64>,
}

impl Figures {
    fn of(report: &Report, wanted: Option<&str>) -> Self {
        let first = || report.operations.iter().min_by_key(|(_, operation)| (&operation.file, operation.line));
        let Some((name, operation)) = wanted.and_then(|name| report.operations.get_key_value(name)).or_else(first)
        else {
            let atomics = &report.atomics;
            let retry_rate = ratio(atomics.cas_failures as f64, atomics.cas_attempts as f64);
            let (count, per_second, latency) = (atomics.total, atomics.per_second, atomics.latency.clone());
            return Self { operation: "atomics".into(), count, per_second, retry_rate, latency, ..Self::default() };
        };
        Self {
            operation: name.clone(),
            count: operation.count,
            per_second: operation.per_second,
            retry_rate: operation.retry_rate,
            retries_per_operation: operation.retries_per_operation.mean,
            latency: operation.latency.clone(),
            fairness: Some(operation.fairness.jain),
        }
    }
}

impl Row {
    pub(super) fn new(
        point: IndexMap<String, serde_json::Value>,
        Point { report, error }: Point,
        operation: Option<&str>,
    ) -> Self {
        Self {
            point,
            outcome: if error.is_some() { "error".into() } else { report.outcome.to_string() },
            cycles: report.cycles,
            seconds: report.seconds,
            sampled: report.sampled,
            passed: error.is_none() && report.passed(),
            seed: report.seed,
            atomics: report.atomics.total,
            cas_failures: report.atomics.cas_failures,
            figures: Figures::of(&report, operation),
            findings: error.into_iter().chain(report.findings.iter().map(ToString::to_string)).collect(),
            gpu: report.gpu.name,
            bottleneck: report.bottleneck.message,
            params: report.params,
        }
    }

    /// The value of a swept key or of a parameter.
    pub(crate) fn text(&self, key: &str) -> String {
        match self.point.get(key) {
            Some(serde_json::Value::String(text)) => text.clone(),
            Some(other) => other.to_string(),
            None => self.params.get(key).cloned().unwrap_or_default(),
        }
    }

    /// Some keys' values, with the key's name before any that does not explain itself.
    pub(crate) fn label<'a>(&self, keys: impl IntoIterator<Item = &'a String>) -> String {
        let part = |key: &String| {
            if ["scenario", "shader", "gpu"].contains(&key.as_str()) {
                self.text(key)
            } else {
                format!("{}={}", key.strip_prefix("gpu.").unwrap_or(key), self.text(key))
            }
        };
        keys.into_iter().map(part).collect::<Vec<_>>().join(", ")
    }
}

impl Plot {
    pub(super) fn check(&self, keys: &[String], params: &IndexSet<String>) -> Result<()> {
        let unknown =
            self.x.iter().filter(|x| !params.contains(*x)).chain(&self.series).find(|name| !keys.contains(name));
        unknown.map_or(Ok(()), |name| {
            Err(Error::new(format!("`{name}` cannot be plotted, since it is not swept")).suggest(name, keys))
        })
    }
}

impl SweepResult {
    /// Whether every point passed.
    pub fn passed(&self) -> bool {
        self.rows.iter().all(|row| row.passed)
    }

    /// Chooses another key for the x axis, or others for the series.
    pub fn replot(&mut self, x: Option<String>, series: Vec<String>) -> Result<()> {
        let chosen = Plot { x, series, ..Plot::default() };
        chosen.check(&self.keys, &self.rows.iter().flat_map(|row| row.params.keys().cloned()).collect())?;
        if chosen != Plot::default() {
            self.plot =
                Plot { x: chosen.x.or(self.plot.x.take()), series: chosen.series, ..std::mem::take(&mut self.plot) };
        }
        Ok(())
    }
}

/// How many of some rows are estimates, and how wide the widest interval is.
pub(super) fn estimates<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<String> {
    let margins: Vec<f64> =
        rows.filter_map(|row| row.sampled.filter(Sampled::is_estimate)).map(|sampled| sampled.margin()).collect();
    let widest = margins.iter().copied().reduce(f64::max)?;
    Some(format!("{} estimated from samples, within {}", plural(margins.len() as u64, "point"), percent(widest)))
}
