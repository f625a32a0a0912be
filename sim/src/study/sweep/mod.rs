//! Sweeps: a scenario simulated at every combination of some keys' values.
//!
//! ```
//! let sweep = contend::Scenario::open("cas-counter").gpu("tiny").set("sweep.GROUPS", "[1, 2]").sweep()?;
//! let result = sweep.run(None, |_done| {})?;
//! assert!(result.rows[1].figures.retry_rate > result.rows[0].figures.retry_rate);
//! # Ok::<(), contend::Error>(())
//! ```

mod axes;
mod charts;
mod csv;
mod layout;
mod presentation;
mod ranking;
mod result;
mod store;
mod variant;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use self::axes::Axes;
pub use self::result::{Figures, Plot, Row, SweepResult};
use self::store::{Point, Store};
use crate::error::{Error, Result, Warning};
use crate::scenario::{Scenario, ScenarioBuilder};

/// A sweep whose every point has been validated. Its points are numbered from 0, with the last key changing fastest.
///
/// It works on rayon's current thread pool, and its result is the same for any number of threads.
#[derive(Debug, Clone)]
pub struct Sweep {
    axes: Axes,
    /// For each point, a hash of all that its result depends on.
    keys: Vec<String>,
    warnings: Vec<Warning>,
}

impl ScenarioBuilder {
    /// Reads the scenario's `[sweep]`, and loads every point to see that it can run. An override of a swept key fixes it.
    pub fn sweep(&self) -> Result<Sweep> {
        let axes = Axes::read(self)?;
        let inspect = |scenario: Scenario| {
            (store::key(&scenario), scenario.params.keys().cloned().collect::<Vec<_>>(), scenario.warnings().to_vec())
        };
        let inspected: Vec<_> = (0..axes.points()).into_par_iter().map(|point| axes.load(point).map(inspect)).collect();
        let (mut keys, mut params, mut warnings) = (Vec::new(), indexmap::IndexSet::new(), indexmap::IndexMap::new());
        for point in inspected {
            let (key, own_params, own_warnings) = point?;
            keys.push(key);
            params.extend(own_params);
            warnings.extend(own_warnings.into_iter().map(|warning| (warning.to_string(), warning)));
        }
        axes.check_names(&params)?;
        let warnings = warnings.into_values().collect();
        Ok(Sweep { axes, keys, warnings })
    }
}

impl Sweep {
    /// Its file's name without the extension.
    pub fn name(&self) -> &str {
        &self.axes.name
    }

    /// How many points it has, counting each seed.
    pub fn points(&self) -> usize {
        self.keys.len()
    }

    /// What was accepted in any point but deserves a look.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The points that are not yet stored in an output folder.
    pub fn missing(&self, folder: &Path) -> Vec<usize> {
        let store = Store::at(folder);
        (0..self.points()).filter(|&point| store.get(&self.keys[point]).is_none()).collect()
    }

    /// Simulates every point. With an output folder, it stores each point there as it ends, and skips those that are
    /// stored already. `on_point` is told how many are done.
    pub fn run(&self, folder: Option<&Path>, on_point: impl Fn(usize) + Sync) -> Result<SweepResult> {
        let store = folder.map(Store::create).transpose()?;
        let all: Vec<usize> = (0..self.points()).collect();
        Ok(self.axes.result(self.simulate(&all, store.as_ref(), on_point)?))
    }

    /// Simulates some of the points into an output folder, for [`Self::merge`] to gather.
    pub fn run_part(&self, points: &[usize], folder: &Path, on_point: impl Fn(usize) + Sync) -> Result<()> {
        match points.iter().find(|&&point| point >= self.points()) {
            Some(point) => Err(Error::new(format!("the sweep has {} points, and no point {point}", self.points()))),
            None => self.simulate(points, Some(&Store::create(folder)?), on_point).map(drop),
        }
    }

    /// Gathers the points that are stored in some output folders. It is an error if any is in none.
    pub fn merge(&self, folders: &[&Path]) -> Result<SweepResult> {
        let stores: Vec<Store> = folders.iter().map(|folder| Store::at(folder)).collect();
        let points: Vec<Point> =
            self.keys.iter().filter_map(|key| stores.iter().find_map(|store| store.get(key))).collect();
        if points.len() < self.points() {
            return Err(Error::new(format!(
                "{} of the {} points have not been simulated",
                self.points() - points.len(),
                self.points()
            ))
            .help(
                "run the sweep again to fill them in; a changed input or another build of contend makes new points",
            ));
        }
        Ok(self.axes.result(points))
    }

    fn simulate(&self, points: &[usize], store: Option<&Store>, on_point: impl Fn(usize) + Sync) -> Result<Vec<Point>> {
        let done = AtomicUsize::new(0);
        let one = |point: usize| -> Result<Point> {
            let stored = store.and_then(|store| store.get(&self.keys[point]));
            let result = stored.map_or_else(|| simulate_and_store(&self.axes.load(point)?, store), Ok)?;
            on_point(done.fetch_add(1, Ordering::Relaxed) + 1);
            Ok(result)
        };
        // Values mostly rise, and the cost with them. Taking the last first keeps every thread busy to the end.
        let mut results: Vec<(usize, Point)> =
            points.iter().rev().par_bridge().map(|&point| Ok((point, one(point)?))).collect::<Result<_>>()?;
        results.sort_by_key(|result| result.0);
        Ok(results.into_iter().map(|result| result.1).collect())
    }
}

/// The key is taken afresh, since a file may have been edited since the sweep began.
fn simulate_and_store(scenario: &Scenario, store: Option<&Store>) -> Result<Point> {
    let point = Point::of(scenario);
    store.map_or(Ok(()), |store| store.put(&store::key(scenario), &point)).map(|()| point)
}
