//! Compares the simulator with measurements of real GPUs, and fits a GPU's config to them.
//!
//! `docs/accuracy.md` describes the measurements' format and the method.

mod benchmark;
mod fit;
mod measurement;
mod presentation;
mod table;

use rayon::prelude::*;
use serde::Serialize;

pub use self::fit::{Calibration, CalibrationBuilder};
use self::measurement::Measurement;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, GpuConfig};
use crate::input::{File, Params, Shelf};

/// Timings of microbenchmarks on real GPUs.
#[derive(Debug, Clone)]
pub struct Measurements(Vec<Measurement>);

/// How the simulator did on some measurements.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// The version of this layout.
    pub format: u32,
    /// The errors on each GPU, for each kind of benchmark.
    pub errors: Vec<Errors>,
    /// Every measurement, beside what was simulated.
    pub rows: Vec<Comparison>,
}

/// The relative errors of one kind of benchmark on one GPU, as shares of the measured values.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// The GPU's name.
    pub gpu: String,
    /// `throughput`, `latency` or `retry loops`.
    pub kind: String,
    /// How many measurements there are.
    pub count: usize,
    /// The median error.
    pub median: f64,
    /// The mean error.
    pub mean: f64,
    /// The greatest error.
    pub worst: f64,
}

/// One measurement and its simulation.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    #[serde(flatten)]
    measurement: Measurement,
    /// In the measurement's unit.
    pub simulated: f64,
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
}

impl Measurements {
    /// Whose measurements the published ones are.
    pub const CREDIT: &str = "Measured by Burtchell and Burtscher (IISWC 2024), ucsc-chpl/epiphron, ptheywood/atomicAddBench,\n\
                              RRZE-HPC/gpu-benches and others; docs/accuracy.md gives the sources.";

    /// The selection of published measurements that is built in.
    pub fn published() -> Result<Self> {
        table::read(&File::BuiltIn(Shelf::Configs, "measurements.csv".into()).text()?).map(Self)
    }

    /// Reads a CSV file, as spreadsheets save it. A row that cannot be read is an error.
    pub fn read(path: impl AsRef<std::path::Path>) -> Result<Self> {
        table::read(&File::Disk(path.as_ref().to_owned()).text()?).map(Self)
    }

    /// Simulates each on the GPU that it names. Given a GPU, it simulates on that alone: see [`Self::calibrate`] for which.
    pub fn validate(&self, gpu: Option<&str>) -> Result<Validation> {
        let mut rows = Vec::new();
        for name in gpu.map_or_else(|| self.gpus(), |name| vec![name]) {
            let config = GpuConfig::open(name)?;
            rows.extend(compare(&self.about(&config)?, &config.build(&Params::default())?)?);
        }
        Ok(Validation::of(rows))
    }

    /// Prepares to fit a GPU's config: a built-in name or a path. If the measurements are of several GPUs, only
    /// those of this one count, or else those of the nearest of its bases.
    pub fn calibrate(&self, base: &str) -> CalibrationBuilder {
        CalibrationBuilder::new(self.clone(), base)
    }

    fn gpus(&self) -> Vec<&str> {
        self.0.iter().map(|row| row.gpu.as_str()).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    fn about(&self, config: &GpuConfig) -> Result<Vec<Measurement>> {
        let gpus = self.gpus();
        let measured = |name: &String| gpus.iter().find(|gpu| gpu.eq_ignore_ascii_case(name));
        let chosen =
            config.lineage().iter().find_map(measured).or(gpus.first().filter(|_| gpus.len() == 1)).ok_or_else(
                || {
                    Error::new(format!("there are no measurements of `{}`", config.name()))
                        .help(format!("there are some of {}", gpus.join(", ")))
                },
            )?;
        Ok(self.0.iter().filter(|row| row.gpu == *chosen).cloned().collect())
    }
}

fn compare(rows: &[Measurement], gpu: &Gpu) -> Result<Vec<Comparison>> {
    let simulate = |row: &Measurement| {
        let simulated = benchmark::simulate(row, gpu).map_err(|error| row.place(error))?;
        Ok(Comparison { measurement: Measurement { gpu: gpu.name.clone(), ..row.clone() }, simulated })
    };
    rows.par_iter().with_max_len(1).map(simulate).collect()
}

impl Validation {
    fn of(rows: Vec<Comparison>) -> Self {
        let mut groups: indexmap::IndexMap<(&str, &str), Vec<f64>> = indexmap::IndexMap::new();
        rows.iter().for_each(|row| {
            groups.entry((&row.measurement.gpu, row.measurement.pattern.kind())).or_default().push(row.error())
        });
        let summarise = |((gpu, kind), mut errors): ((&str, &str), Vec<f64>)| {
            errors.sort_by(f64::total_cmp);
            let count = errors.len();
            let (median, mean) =
                ((errors[(count - 1) / 2] + errors[count / 2]) / 2.0, errors.iter().sum::<f64>() / count as f64);
            Errors { gpu: gpu.to_owned(), kind: kind.to_owned(), count, median, mean, worst: errors[count - 1] }
        };
        Self { format: crate::report::FORMAT, errors: groups.into_iter().map(summarise).collect(), rows }
    }
}
