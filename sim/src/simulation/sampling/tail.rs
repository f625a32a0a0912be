//! The end of a pass, in which successes may get slower though fewer lanes wait.
//!
//! A fast-forward may leave the work unevenly among the waves, and then the last few finish slowly. So the time that is
//! lost there is in doubt, even where it is simulated exactly.

use super::account::Cost;
use crate::cycles::Cycles;

pub struct Tail {
    /// The sample that it began after.
    first: Cost,
    /// When the latest success came, and when it would have at that sample's rate.
    latest: Cycles,
    due: f64,
}

impl Tail {
    pub fn new(first: Cost, start: Cycles) -> Self {
        Self { first, latest: start, due: start.to_f64() }
    }

    pub fn includes(&self, sample: Cost) -> bool {
        sample.each() > self.first.each() && sample.waiting < self.first.waiting
    }

    /// Time that is gained does not make up for what is lost later.
    pub fn add(&mut self, successes: u64, until: Cycles) {
        self.latest = self.latest.max(until);
        self.due = self.latest.to_f64().min(self.due + self.first.each() * successes as f64);
    }

    pub fn cycles_in_doubt(&self) -> f64 {
        self.latest.to_f64() - self.due
    }
}
