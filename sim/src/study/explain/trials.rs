//! Runs changed copies of a scenario, and holds them against the scenario as it is.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::explanation::Lever;
use crate::cycles::Cycles;
use crate::report::{Outcome, Report};
use crate::scenario::{Scenario, ScenarioBuilder};

pub struct Trials<'a> {
    builder: &'a ScenarioBuilder,
    pub baseline: &'a Report,
    done: AtomicUsize,
    on_run: &'a (dyn Fn(usize) + Sync),
}

impl<'a> Trials<'a> {
    pub fn new(builder: &'a ScenarioBuilder, baseline: &'a Report, on_run: &'a (dyn Fn(usize) + Sync)) -> Self {
        Self { builder, baseline, done: AtomicUsize::new(0), on_run }
    }

    pub fn done(&self) -> usize {
        self.done.load(Ordering::Relaxed)
    }

    /// None if the scenario refuses the settings.
    pub fn load(&self, set: &[String]) -> Option<Scenario> {
        let pairs = set.iter().filter_map(|setting| setting.split_once('='));
        let mut scenario =
            pairs.fold(self.builder.clone(), |builder, (key, value)| builder.set(key, value)).load().ok()?;
        scenario.settings.profiles = false;
        Some(scenario)
    }

    /// It is stopped at so many times the baseline's length.
    pub fn run(&self, mut scenario: Scenario, patience: u32) -> Option<Report> {
        scenario.settings.limit = scenario.settings.limit.min(Cycles::whole(self.baseline.cycles + 1) * patience);
        let report = scenario.simulate().ok();
        (self.on_run)(self.done.fetch_add(1, Ordering::Relaxed) + 1);
        report
    }

    /// The share by which each other seed's run, on the same inputs, is longer or shorter.
    pub fn other_seeds(&self, count: u64) -> Vec<f64> {
        let reports = (1..=count).into_par_iter().filter_map(|number| {
            let mut scenario = self.load(&[])?;
            scenario.settings.seed ^= number << 8;
            self.run(scenario, 4)
        });
        reports.map(|report| (report.cycles as f64 / self.baseline.cycles as f64 - 1.0).abs()).collect()
    }

    pub fn speedups(&self, levers: Vec<Lever>, is_fair: impl Fn(&Report) -> bool + Sync) -> Vec<Lever> {
        let measure = |lever: Lever| self.judge(&self.run(self.load(&lever.set)?, 1)?, lever, &is_fair);
        levers.into_par_iter().with_max_len(1).filter_map(measure).collect()
    }

    /// A lever that is no faster gets a speedup of at most 1. One that breaks the run, or shirks work, is dropped.
    pub fn judge(&self, report: &Report, lever: Lever, is_fair: impl Fn(&Report) -> bool) -> Option<Lever> {
        let speedup = (1e3 * self.baseline.cycles as f64 / report.cycles.max(1) as f64).round() / 1e3;
        let counts = report.outcome == Outcome::Limit || (report.passed() && is_fair(report));
        counts.then_some(Lever { speedup: if report.passed() { speedup } else { 0.0 }, ..lever })
    }
}
