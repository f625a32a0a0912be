//! Simulated figures beside measured ones, and the errors that they add up to.

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use serde::Serialize;

use super::algorithms::Algorithm;
use super::benchmark::{self, Simulated};
use super::measurement::Measurement;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::report::Errors;

/// A figure is far if it is off by more than this factor.
const FAR: f64 = 1.5;
pub const BY_SPECIFICATION: &str = "by specification";

/// How the simulator did on some measurements.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// The version of this layout.
    pub format: u32,
    /// The errors on each GPU, for each kind of benchmark.
    pub errors: Vec<Errors>,
    /// The errors of throughputs and of algorithms over all the GPUs, whose name here is `all`.
    pub totals: Vec<Errors>,
    /// Every measurement of a single operation, beside what was simulated.
    pub rows: Vec<Comparison>,
    /// The same for whole algorithms.
    pub algorithms: Vec<AlgorithmComparison>,
    /// How many measurements were passed over: none, since every kind can be simulated.
    pub skipped: usize,
}

/// One measurement and its simulation.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    #[serde(flatten)]
    pub(super) measurement: Measurement,
    /// In the measurement's unit.
    pub simulated: f64,
    #[serde(skip)]
    leans_on: Vec<&'static str>,
}

/// One figure of a whole algorithm and its simulation.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AlgorithmComparison {
    #[serde(flatten)]
    pub(super) algorithm: Algorithm,
    /// In the figure's unit.
    pub simulated: f64,
    #[serde(skip)]
    leans_on: Vec<&'static str>,
}

/// What the errors need of either kind of comparison.
#[derive(Clone, Copy)]
struct Sample<'a> {
    gpu: &'a str,
    kind: &'a str,
    ratio: f64,
    held_out: bool,
    leans_on: &'a [&'static str],
}

impl Comparison {
    /// What was measured.
    pub fn measured(&self) -> f64 {
        self.measurement.value
    }

    /// The size of the error, as a share of what was measured.
    pub fn error(&self) -> f64 {
        (self.simulated / self.measured() - 1.0).abs()
    }

    fn sample(&self) -> Sample<'_> {
        let Measurement { gpu, pattern, held_out, value, .. } = &self.measurement;
        Sample {
            gpu,
            kind: pattern.kind(),
            ratio: self.simulated / value,
            held_out: *held_out,
            leans_on: &self.leans_on,
        }
    }
}

impl AlgorithmComparison {
    /// What was measured.
    pub fn measured(&self) -> f64 {
        self.algorithm.value
    }

    fn sample(&self) -> Sample<'_> {
        let Algorithm { gpu, held_out, value, .. } = &self.algorithm;
        Sample { gpu, kind: "algorithms", ratio: self.simulated / value, held_out: *held_out, leans_on: &self.leans_on }
    }
}

pub fn compare(rows: &[Measurement], gpu: &Gpu) -> Result<Vec<Comparison>> {
    let simulate = |row: &Measurement| {
        let Simulated { value, leans_on } = benchmark::simulate(row, gpu).map_err(|error| row.place(error))?;
        Ok(Comparison { measurement: Measurement { gpu: gpu.name.clone(), ..row.clone() }, simulated: value, leans_on })
    };
    rows.par_iter().with_max_len(1).map(simulate).collect()
}

/// `config` is the name or the path of `gpu`.
pub fn compare_algorithms(rows: &[Algorithm], config: &str, gpu: &Gpu) -> Result<Vec<AlgorithmComparison>> {
    let simulate = |row: &Algorithm| {
        let Simulated { value, leans_on } = row.simulate(config)?;
        Ok(AlgorithmComparison {
            algorithm: Algorithm { gpu: gpu.name.clone(), ..row.clone() },
            simulated: value,
            leans_on,
        })
    };
    rows.par_iter().with_max_len(1).map(simulate).collect()
}

impl Validation {
    pub(super) fn of(rows: Vec<Comparison>, algorithms: Vec<AlgorithmComparison>) -> Self {
        let samples = || rows.iter().map(Comparison::sample).chain(algorithms.iter().map(AlgorithmComparison::sample));
        let headline = samples().filter(|sample| ["throughput", "algorithms"].contains(&sample.kind));
        let (errors, totals) = (by_group(samples()), by_group(headline.map(|sample| Sample { gpu: "all", ..sample })));
        Self { format: crate::report::FORMAT, errors, totals, rows, algorithms, skipped: 0 }
    }

    /// Adds the errors of a GPU's config that has no number of its own but for its specification.
    pub(super) fn add_by_specification(&mut self, rows: &[Comparison]) {
        let held_out = |sample| Sample { kind: BY_SPECIFICATION, held_out: true, leans_on: &[], ..sample };
        self.errors.extend(by_group(rows.iter().map(Comparison::sample).map(held_out)));
    }
}

fn by_group<'a>(samples: impl Iterator<Item = Sample<'a>>) -> Vec<Errors> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    samples.for_each(|sample| groups.entry((sample.gpu, sample.kind)).or_default().push(sample));
    let summarise = |samples: Vec<Sample<'_>>| {
        let held_out: Vec<_> = samples.iter().copied().filter(|sample| sample.held_out).collect();
        let covers: IndexSet<_> = samples.iter().flat_map(|sample| sample.leans_on).collect();
        Errors {
            held_out: (!held_out.is_empty()).then(|| Box::new(errors_of(&held_out))),
            covers: covers.into_iter().map(|name| (*name).to_owned()).collect(),
            ..errors_of(&samples)
        }
    };
    groups.into_values().map(summarise).collect()
}

fn errors_of(samples: &[Sample<'_>]) -> Errors {
    let mut errors: Vec<f64> = samples.iter().map(|sample| (sample.ratio - 1.0).abs()).collect();
    errors.sort_by(f64::total_cmp);
    let (count, factors) = (errors.len(), samples.iter().map(|sample| sample.ratio.max(sample.ratio.recip().abs())));
    Errors {
        gpu: samples[0].gpu.to_owned(),
        kind: samples[0].kind.to_owned(),
        count,
        median: (errors[(count - 1) / 2] + errors[count / 2]) / 2.0,
        mean: errors.iter().sum::<f64>() / count as f64,
        worst: errors[count - 1],
        far: factors.clone().filter(|&factor| factor > FAR).count() as f64 / count as f64,
        worst_factor: factors.fold(1.0, f64::max),
        ..Errors::default()
    }
}
