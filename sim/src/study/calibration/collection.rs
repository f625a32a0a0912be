//! A set of measurements, and which of them belong to a GPU.

use indexmap::IndexSet;

use super::algorithms::{self, Algorithm};
use super::measurement::Measurement;
use super::table;
use super::validation::{Validation, compare, compare_algorithms};
use crate::error::{Error, Result};
use crate::gpu::GpuConfig;
use crate::input::{File, Params, Shelf};

/// The selection has one in so many of the throughputs. It is prime, so that it falls into step with no series.
const SELECTED: usize = 13;
/// A GPU that was measured, described as its sibling with another specification, and so held out whole.
const BY_SPECIFICATION: &str = "measured/by-specification/rtx4070";

/// Timings of microbenchmarks, and perhaps of whole algorithms, on real GPUs.
#[derive(Debug, Clone)]
pub struct Measurements {
    pub(super) rows: Vec<Measurement>,
    algorithms: Vec<Algorithm>,
}

impl Measurements {
    /// Whose measurements the published ones are.
    pub const CREDIT: &str = "Measured by Burtchell and Burtscher (IISWC 2024), ucsc-chpl/epiphron, ptheywood/atomicAddBench,\n\
                              RRZE-HPC/gpu-benches and others; docs/accuracy.md gives the sources.";

    /// A selection of the published measurements of single operations, which is quick to simulate.
    pub fn published() -> Result<Self> {
        let selected = Self::all_published()?
            .rows
            .into_iter()
            .enumerate()
            .filter(|(at, row)| at % SELECTED == 0 || row.pattern.kind() != "throughput");
        Ok(Self { rows: selected.map(|(_, row)| row).collect(), algorithms: Vec::new() })
    }

    /// All the published measurements that are built in, with those of whole algorithms.
    pub fn all_published() -> Result<Self> {
        let rows = table::read(&File::BuiltIn(Shelf::Configs, "measurements.csv".into()).text()?)?;
        Ok(Self { rows, algorithms: algorithms::published()? })
    }

    /// Reads a CSV file, as spreadsheets save it. A row that cannot be read is an error.
    pub fn read(path: impl AsRef<std::path::Path>) -> Result<Self> {
        Ok(Self { rows: table::read(&File::Disk(path.as_ref().to_owned()).text()?)?, algorithms: Vec::new() })
    }

    /// Simulates each on the GPU that it names. Given a GPU, it simulates on that alone: see [`Self::calibrate`] for which.
    pub fn validate(&self, gpu: Option<&str>) -> Result<Validation> {
        let (mut rows, mut algorithms) = (Vec::new(), Vec::new());
        for name in gpu.map_or_else(|| self.gpus(), |name| vec![name]) {
            let config = GpuConfig::open(name)?;
            let (own, gpu) = (self.about(&config)?, config.build(&Params::default())?);
            rows.extend(compare(&own.rows, &gpu)?);
            algorithms.extend(compare_algorithms(&own.algorithms, name, &gpu)?);
        }
        let mut validation = Validation::of(rows, algorithms);
        if gpu.is_none() && !self.algorithms.is_empty() {
            let config = GpuConfig::open(BY_SPECIFICATION)?;
            validation.add_by_specification(&compare(&self.about(&config)?.rows, &config.build(&Params::default())?)?);
        }
        Ok(validation)
    }

    fn gpus(&self) -> Vec<&str> {
        let names = self.rows.iter().map(|row| &row.gpu).chain(self.algorithms.iter().map(|row| &row.gpu));
        names.map(String::as_str).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// Those of a GPU, or else of the nearest of its bases.
    pub(super) fn about(&self, config: &GpuConfig) -> Result<Self> {
        let gpus = self.gpus();
        let measured = |name: &String| gpus.iter().find(|gpu| gpu.eq_ignore_ascii_case(name));
        let Some(chosen) = config.lineage().iter().find_map(measured).or(gpus.first().filter(|_| gpus.len() == 1))
        else {
            let error = Error::new(format!("there are no measurements of `{}`", config.name()));
            return Err(error.help(format!("there are some of {}", gpus.join(", "))));
        };
        Ok(Self {
            rows: self.rows.iter().filter(|row| row.gpu == *chosen).cloned().collect(),
            algorithms: self.algorithms.iter().filter(|row| row.gpu == *chosen).cloned().collect(),
        })
    }
}
