//! What the fast-forwards of a run add to its counters, and how sure its length is.

use std::ops::Range;

use super::sample::Sample;
use crate::cycles::Cycles;
use crate::figures::ratio;
use crate::machine::{Measurements, Stretch};
use crate::measure::{Counts, Grid};
use crate::report::Sampled;

const CONFIDENCE: f64 = 0.95;
/// Student's t at that confidence, for the seven degrees of freedom of one sample.
const STANDARD_ERRORS: f64 = 2.36;
/// A fast-forward leaves the waves in a state that is only like a timed one. This allows for that, as a share of its cycles.
const STATE_ERROR: f64 = 0.02;

#[derive(Default)]
pub struct Estimate {
    /// Each half of a stretch, with the gains of the nearer sample.
    halves: Vec<(Range<Cycles>, Counts)>,
    samples: u64,
    /// The variance of the run's length, and the standard error from the latest sample, which may yet serve another stretch.
    variance: f64,
    latest_error: Option<f64>,
    /// The first stretch that was followed by a burst of successes, which may have been due at any time in it.
    pub burst_after: Option<Range<Cycles>>,
}

impl Estimate {
    pub fn add(&mut self, Stretch { span, successes, .. }: &Stretch, samples: [&Sample; 2]) {
        let middle = span.start + (span.end - span.start).fraction(1 << 31);
        self.halves
            .extend([span.start..middle, middle..span.end].into_iter().zip(samples.map(|sample| sample.gains.clone())));
        let [before, after] = samples.map(|sample| *successes as f64 / 2.0 * sample.cycles().each());
        self.samples += if self.latest_error.is_some() { 1 } else { 2 };
        self.variance += (self.latest_error.unwrap_or(0.0) + before * samples[0].error).powi(2);
        self.latest_error = Some(after * samples[1].error);
        // The cost may have changed in one step, anywhere in the stretch.
        self.variance += (after - before).powi(2) / 3.0;
    }

    /// The latest sample serves no further stretch.
    pub fn end_series(&mut self) {
        self.variance += self.latest_error.take().unwrap_or(0.0).powi(2);
    }

    pub fn end_pass(&mut self, unpaid_cycles: f64, slow_end: f64) {
        self.end_series();
        self.variance += unpaid_cycles.powi(2) + slow_end.powi(2);
    }

    /// Adds the untimed stretches to what was measured.
    pub fn apply(self, measured: &mut Measurements) -> Sampled {
        let Measurements { end, tallies, parts, designs, hot_words, .. } = measured;
        let timed_atomics: u64 = tallies.sites.iter().map(|site| site.latency.distribution().count()).sum();
        for (span, gains) in &self.halves {
            gains.extend(span.clone(), Grid::covering(*end), tallies, parts, designs);
        }
        let times = ratio((tallies.served + tallies.merged) as f64, timed_atomics as f64);
        let by_word = hot_words.iter_mut().map(|hot| &mut hot.requests);
        for count in
            by_word.chain(parts.iter_mut().flat_map(|part| &mut part.lanes_by_site)).filter(|_| self.samples > 0)
        {
            *count = (*count as f64 * times) as u64;
        }
        let (cycles, untimed) =
            (end.to_f64(), self.halves.iter().map(|(span, _)| (span.end - span.start).to_f64()).sum::<f64>());
        let margin = STANDARD_ERRORS * (self.variance + (STATE_ERROR * untimed).powi(2)).sqrt();
        Sampled {
            timed_share: 1.0 - ratio(untimed, cycles),
            samples: self.samples,
            confidence: CONFIDENCE,
            cycles_low: (cycles - margin.min(untimed)).round() as u64,
            cycles_high: (cycles + margin).round() as u64,
        }
    }
}
