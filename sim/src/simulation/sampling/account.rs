//! What successes cost, in cycles or in retries. A stretch should cost the mean of the samples before and after it, but the
//! second is known too late. So the difference is owed, and the next stretch pays it.

use crate::machine::Pace;

/// The slope is learnt only from samples whose waiting lanes differ by this share.
const LEAST_CHANGE: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default)]
pub struct Account {
    pub owed: f64,
    slope: f64,
    steepest: f64,
}

/// One sample of a cost. Each pair is at its start and at its end.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub total: [f64; 2],
    pub successes: [f64; 2],
    pub waiting: f64,
}

impl Cost {
    pub fn each(&self) -> f64 {
        (self.total[1] - self.total[0]) / (self.successes[1] - self.successes[0])
    }
}

impl Account {
    /// The cost of a success is taken to grow at most as this power of the waiting lanes.
    pub fn new(steepest: f64) -> Self {
        Self { owed: 0.0, slope: steepest / 2.0, steepest }
    }

    /// So many of the successes between the samples were of a kind that costs nothing.
    pub fn settle(&mut self, before: Cost, after: Cost, free: u64) {
        let due = (after.successes[0] - before.successes[1] - free as f64) * (before.each() + after.each()) / 2.0;
        self.owed += due - (after.total[0] - before.total[1]);
        let change = before.waiting / after.waiting - 1.0;
        if change.abs() > LEAST_CHANGE && change.is_finite() && after.each() > 0.0 {
            let slope = (before.each() / after.each() - 1.0) / change;
            self.slope = f64::midpoint(self.slope, slope.clamp(0.0, self.steepest));
        }
    }

    /// The pace for a stretch of so many successes.
    pub fn pace(&self, sample: Cost, successes: f64) -> Pace {
        let each = sample.each();
        Pace { each: (each + self.owed / successes).clamp(each / 2.0, each * 2.0), slope: self.slope }
    }
}
