//! A histogram of cycles or retries, exact in its mean and extremes and within 1% elsewhere.

use std::collections::BTreeMap;

use hdrhistogram::Histogram;

const SIGNIFICANT_DIGITS: u8 = 2;
/// Values below this are only counted while a run goes on, and go into the histogram together at its end.
const COUNTED_BELOW: u64 = 4096;

/// The values of a [`Distribution`], as they come in.
#[derive(Debug, Clone, Default)]
pub struct Samples {
    counts: Vec<u64>,
    large: Distribution,
}

impl Samples {
    pub fn record(&mut self, value: u64, times: u64) {
        match self.counts.get_mut(value as usize) {
            Some(count) => *count += times,
            None => self.record_beyond(value, times),
        }
    }

    #[cold]
    fn record_beyond(&mut self, value: u64, times: u64) {
        if value >= COUNTED_BELOW {
            return self.large.record(value, times);
        }
        self.counts.resize(value as usize, 0);
        self.counts.push(times);
    }

    pub fn distribution(&self) -> Distribution {
        let mut all = self.large.clone();
        (0..).zip(&self.counts).filter(|(_, times)| **times > 0).for_each(|(value, &times)| all.record(value, times));
        all
    }
}

#[derive(Debug, Clone)]
pub struct Distribution {
    histogram: Histogram<u64>,
    sum: u128,
    least: u64,
    greatest: u64,
}

impl Default for Distribution {
    fn default() -> Self {
        let histogram = Histogram::new(SIGNIFICANT_DIGITS).expect("the precision is valid");
        Self { histogram, sum: 0, least: u64::MAX, greatest: 0 }
    }
}

impl Distribution {
    fn record(&mut self, value: u64, times: u64) {
        self.histogram.record_n(value, times).expect("the histogram grows as needed");
        self.sum += u128::from(value) * u128::from(times);
        self.least = self.least.min(value);
        self.greatest = self.greatest.max(value);
    }

    pub fn add(&mut self, other: &Self) {
        self.histogram.add(&other.histogram).expect("the histogram grows as needed");
        self.sum += other.sum;
        self.least = self.least.min(other.least);
        self.greatest = self.greatest.max(other.greatest);
    }

    pub fn count(&self) -> u64 {
        self.histogram.len()
    }

    pub fn sum(&self) -> u128 {
        self.sum
    }

    pub fn min(&self) -> u64 {
        self.least.min(self.greatest)
    }

    pub fn max(&self) -> u64 {
        self.greatest
    }

    pub fn quantile(&self, quantile: f64) -> u64 {
        self.histogram.value_at_quantile(quantile).min(self.greatest)
    }

    /// The middle of each bucket that is not empty, with its count.
    pub fn by_median(&self) -> BTreeMap<u64, u64> {
        let buckets = self.histogram.iter_recorded();
        buckets
            .map(|bucket| (self.histogram.median_equivalent(bucket.value_iterated_to()), bucket.count_at_value()))
            .collect()
    }

    /// The highest value of each bucket that is not empty, with its count.
    pub fn buckets(&self) -> Vec<(u64, u64)> {
        self.histogram
            .iter_recorded()
            .map(|bucket| (bucket.value_iterated_to().min(self.greatest), bucket.count_at_value()))
            .collect()
    }
}
