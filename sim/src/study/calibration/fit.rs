//! Fits some keys of a GPU's config to measurements, by the Nelder-Mead method.

use std::cell::RefCell;
use std::collections::HashMap;

use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;

use super::collection::Measurements;
use super::measurement::Measurement;
use super::validation::{Comparison, Validation, compare};
use crate::error::{Error, Result};
use crate::gpu::GpuConfig;
use crate::input::{Node, Number, Params, Shelf};

/// The keys that set the rates of atomics.
const USUAL_KEYS: [&str; 6] = [
    "l2.clock_mhz",
    "atomic_unit.word_cycles",
    "atomic_unit.sector_cycles",
    "lsu.packet_cycles",
    "lsu.bytes_per_cycle",
    "interconnect.port_bytes_per_cycle",
];
const STEPS_PER_KEY: u64 = 20;
/// The search is over logarithms, and starts this far from each key's value.
const FIRST_STEP: f64 = 0.35;
/// The cost of a config that cannot work.
const UNUSABLE: f64 = 1e6;

/// What to fit.
#[derive(Debug, Clone)]
#[must_use]
pub struct CalibrationBuilder {
    measurements: Measurements,
    base: String,
    keys: Vec<String>,
    steps: Option<u64>,
}

/// A fitted config, and its errors before and after.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Calibration {
    /// The GPU that it started from, as it was named.
    pub base: String,
    /// Each key, with its value before and after.
    pub values: Vec<(String, f64, f64)>,
    /// The errors of the base.
    pub before: Validation,
    /// The errors of the fitted config.
    pub after: Validation,
}

impl Measurements {
    /// Prepares to fit a GPU's config: a built-in name or a path. If the measurements are of several GPUs, only
    /// those of this one count, or else those of the nearest of its bases. Those that are held out are only reported.
    pub fn calibrate(&self, base: &str) -> CalibrationBuilder {
        CalibrationBuilder { measurements: self.clone(), base: base.to_owned(), keys: Vec::new(), steps: None }
    }
}

impl CalibrationBuilder {
    /// Adds a numeric key to fit, such as `l2.clock_mhz`. With none, those that set the rates of atomics are fitted.
    pub fn key(mut self, key: &str) -> Self {
        let key = key.trim().trim_start_matches("gpu.").to_owned();
        self.keys.extend((!self.keys.contains(&key)).then_some(key));
        self
    }

    /// The most steps of the search; 20 for each key by default. A step simulates every measurement once or twice.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Minimises the mean relative error. `on_progress` is told the configs tried and the least mean error so far.
    pub fn fit(&self, on_progress: impl FnMut(usize, f64)) -> Result<Calibration> {
        let config = GpuConfig::open(&self.base)?;
        let keys = if self.keys.is_empty() { USUAL_KEYS.map(str::to_owned).to_vec() } else { self.keys.clone() };
        let start: Vec<f64> = keys.iter().map(|key| config.number(key).map(Number::real)).collect::<Result<_>>()?;
        let all = self.measurements.about(&config)?.rows;
        let rows: Vec<_> = all.iter().filter(|row| !row.held_out).cloned().collect();
        if rows.is_empty() {
            return Err(
                Error::new("no measurement is left to fit").help("give some of type `u32` that are not held out")
            );
        }
        let before = compare(&all, &config.build(&Params::default())?)?;
        let tried =
            RefCell::new(Tried { costs: HashMap::new(), best: (mean_error(&before), start.clone()), on_progress });
        let search = Search { config: &config, keys: &keys, start: &start, rows: &rows, tried: &tried };

        let corner = |moved: usize| (0..keys.len()).map(|axis| if axis == moved { FIRST_STEP } else { 0.0 }).collect();
        let steps = self.steps.unwrap_or(STEPS_PER_KEY * keys.len() as u64);
        NelderMead::new((0..=keys.len()).map(corner).collect())
            .with_sd_tolerance(1e-5)
            .and_then(|solver| Executor::new(search, solver).configure(|state| state.max_iters(steps)).run())
            .map_err(|cause| Error::new(format!("the fit failed: {cause}")))?;

        let best = tried.borrow().best.1.clone();
        let after = Search { config: &config, keys: &keys, start: &start, rows: &all, tried: &tried }.compare(&best)?;
        let [before, after] = [before, after].map(|rows| Validation::of(rows, Vec::new()));
        let values = keys.into_iter().zip(start).zip(best).map(|((key, old), new)| (key, old, new)).collect();
        Ok(Calibration { base: self.base.clone(), values, before, after })
    }
}

/// Of the rows that are not held out.
fn mean_error(rows: &[Comparison]) -> f64 {
    let fitted = || rows.iter().filter(|row| !row.measurement.held_out);
    fitted().map(Comparison::error).sum::<f64>() / fitted().count() as f64
}

struct Tried<F> {
    /// Rounding makes many points the same config.
    costs: HashMap<Vec<u64>, f64>,
    best: (f64, Vec<f64>),
    on_progress: F,
}

struct Search<'a, F> {
    config: &'a GpuConfig,
    keys: &'a [String],
    start: &'a [f64],
    rows: &'a [Measurement],
    tried: &'a RefCell<Tried<F>>,
}

impl<F> Search<'_, F> {
    fn with<'k>(&self, values: impl IntoIterator<Item = (&'k String, &'k f64)>) -> Result<crate::gpu::Gpu> {
        let mut config = self.config.clone();
        values
            .into_iter()
            .try_for_each(|(key, value)| config.set(key, Node::from_argument("--fit", key, &value.to_string())))?;
        config.build(&Params::default())
    }

    fn compare(&self, values: &[f64]) -> Result<Vec<Comparison>> {
        compare(self.rows, &self.with(self.keys.iter().zip(values))?)
    }

    /// The nearest value that the key takes: to four digits, whole, or a power of two.
    fn value(&self, key: &String, start: f64, offset: f64) -> f64 {
        // A key that starts at zero moves in even steps.
        let exact = if start == 0.0 { offset.max(0.0) } else { start * offset.exp() };
        let short = format!("{exact:.3e}").parse().unwrap_or(exact);
        [short, exact.round(), exact.log2().round().exp2()]
            .into_iter()
            .find(|value| self.with([(key, value)]).is_ok())
            .unwrap_or(short)
    }
}

impl<F: FnMut(usize, f64)> CostFunction for Search<'_, F> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, offsets: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let values: Vec<f64> = self
            .keys
            .iter()
            .zip(self.start)
            .zip(offsets)
            .map(|((key, &start), &offset)| self.value(key, start, offset))
            .collect();
        let Tried { costs, best, on_progress } = &mut *self.tried.borrow_mut();
        let cost = *costs
            .entry(values.iter().map(|value| value.to_bits()).collect())
            .or_insert_with(|| self.compare(&values).map_or(UNUSABLE, |rows| mean_error(&rows)));
        if cost < best.0 {
            *best = (cost, values);
        }
        on_progress(costs.len(), best.0);
        Ok(cost)
    }
}

impl Calibration {
    /// The text of a config that starts from the base and sets the fitted keys. A base that is a file is named by its
    /// full path.
    pub fn config(&self) -> String {
        let base = match Shelf::Configs.find(&self.base) {
            Some(_) => self.base.clone(),
            None => {
                std::path::absolute(&self.base).map_or_else(|_| self.base.clone(), |path| path.display().to_string())
            }
        };
        let errors = self.before.errors.iter().zip(&self.after.errors).map(|(before, after)| {
            let [a, b, c, d] =
                [before.median, after.median, before.mean, after.mean].map(|share| format!("{:.1}%", 100.0 * share));
            format!(
                "# Error on {} measurements of {}: median {a} before and {b} after, mean {c} before and {d} after.\n",
                before.count, before.kind
            )
        });
        let values = self
            .values
            .iter()
            .map(|(key, old, new)| format!("{:44} # fitted: it was {old}\n", format!("{key} = {new}")));
        errors.chain([format!("base = {}\ncalibrated = true\n\n", toml::Value::from(base))]).chain(values).collect()
    }
}
