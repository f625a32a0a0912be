//! Whole algorithms that were timed on real GPUs: their table, and how each of its figures is simulated.

use serde::{Deserialize, Serialize};

use super::benchmark::Simulated;
use crate::error::{Error, Result};
use crate::input::{File, Number, Params, Shelf};
use crate::scenario::Scenario;
use crate::simulation;

/// A row of `configs/measured/algorithms.csv`, whose head explains the columns.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Algorithm {
    pub source: String,
    pub scenario: String,
    pub gpu: String,
    pub settings: String,
    #[serde(skip_serializing)]
    pub of: String,
    #[serde(skip_serializing)]
    pub along: String,
    #[serde(skip_serializing)]
    pub figure: String,
    pub value: f64,
    pub unit: String,
    pub held_out: bool,
}

pub fn published() -> Result<Vec<Algorithm>> {
    let text = File::BuiltIn(Shelf::Configs, "measured/algorithms.csv".into()).bytes()?;
    let rows = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(&text[..]).into_deserialize();
    rows.collect::<Result<_, _>>().map_err(|cause| Error::new(format!("cannot read the built-in algorithms: {cause}")))
}

impl Algorithm {
    fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.split_whitespace().filter_map(|setting| setting.split_once('='))
    }

    /// `gpu` is a name or a path.
    pub fn simulate(&self, gpu: &str) -> Result<Simulated> {
        let mut names = Params::default();
        for (name, value) in self.settings().filter(|(key, _)| !key.contains('.')) {
            names.define(name, names.evaluate(value)?);
        }
        let Simulated { value, leans_on } = self.observe(gpu, None)?;
        names.define("value", Number::Float(value));
        if !self.along.is_empty() {
            let start = names.evaluate(&self.along)?.real();
            names.define("slope", Number::Float((self.observe(gpu, Some(2.0 * start))?.value - value) / start));
        }
        Ok(Simulated { value: names.evaluate(&self.figure)?.real(), leans_on })
    }

    /// The seconds or the final word of one run, perhaps with another value of the parameter `along`.
    fn observe(&self, gpu: &str, along: Option<f64>) -> Result<Simulated> {
        let word = self.of.strip_suffix(']').and_then(|word| word.split_once('['));
        let mut builder = Scenario::open(format!("measured/{}", self.scenario)).gpu(gpu);
        builder = self.settings().fold(builder, |builder, (key, value)| builder.set(key, value));
        builder = along.into_iter().fold(builder, |builder, value| builder.set(&self.along, value));
        let scenario = word.iter().fold(builder, |builder, (buffer, _)| builder.dump(*buffer)).load()?;
        let run = simulation::simulate(&scenario.workload, &scenario.gpu, scenario.settings, &mut |_| {})?;
        let report = scenario.report(&run);
        if let Some(finding) = report.findings.first().filter(|_| !report.passed()) {
            return Err(Error::new(format!("`{}` fails on `{gpu}`: {}", self.scenario, finding.message)));
        }
        let value = match word {
            Some((buffer, index)) => report.buffers[buffer][Params::default().evaluate(index)?.real() as usize].into(),
            None => report.seconds,
        };
        Ok(Simulated { value, leans_on: run.leans_on() })
    }
}
