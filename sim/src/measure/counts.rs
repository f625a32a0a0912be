//! The counters that a fast-forward does not keep. They go on at the rates of a timed sample.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{DesignCounts, Grid, Leg, OperationTally, PartTally, Reading, Samples, SiteTally, Tallies};
use crate::cycles::Cycles;

/// The counters at some time, or what they gained in some time.
#[derive(Debug, Clone)]
pub struct Counts {
    pub time: Cycles,
    /// The atomics that have changed their word, by site.
    pub changes: Vec<u64>,
    /// Instructions, loads and stores.
    plain: [u64; 3],
    legs: [u128; Leg::ALL.len()],
    sites: Vec<SiteCounts>,
    /// The latencies and the retries of each operation; none unless it is a pretest.
    pretests: Vec<[Histogram; 2]>,
    parts: Vec<Reading>,
    designs: DesignCounts,
}

#[derive(Debug, Clone)]
struct SiteCounts {
    compare_failures: u64,
    unchanged: u64,
    latencies: Histogram,
}

/// How often each value has come.
#[derive(Debug, Clone, Default)]
struct Histogram(BTreeMap<u64, u64>);

impl Histogram {
    fn of(samples: &Samples, is_wanted: bool) -> Self {
        if is_wanted { Self(samples.distribution().by_median()) } else { Self::default() }
    }

    fn subtract(&mut self, earlier: &Self) {
        self.0.iter_mut().for_each(|(value, count)| *count -= earlier.0.get(value).unwrap_or(&0));
    }

    /// Returns how many it has added.
    fn add_to(&self, samples: &mut Samples, scaled: impl Fn(u64) -> u64) -> u64 {
        let counts = self.0.iter().map(|(&value, &count)| (value, scaled(count))).filter(|&(_, count)| count > 0);
        counts.inspect(|&(value, count)| samples.record(value, count)).map(|(_, count)| count).sum()
    }
}

impl Counts {
    pub fn new(time: Cycles, tallies: &Tallies, parts: &[PartTally], designs: DesignCounts) -> Self {
        let sites = tallies.sites.iter().map(|site| SiteCounts {
            compare_failures: site.compare_failures,
            unchanged: site.unchanged,
            latencies: Histogram::of(&site.latency, site.requests > 0),
        });
        let of_pretest = |tally: &OperationTally| {
            [&tally.latency, &tally.retries].map(|samples| Histogram::of(samples, tally.is_pretest))
        };
        let pretests = tallies.operations.iter().map(of_pretest).collect();
        let parts = parts.iter().map(|part| part.meter.total(time)).collect();
        let plain = [tallies.instructions, tallies.loads, tallies.stores];
        Self {
            time,
            changes: tallies.sites.iter().map(SiteTally::changes).collect(),
            plain,
            legs: tallies.legs,
            sites: sites.collect(),
            pretests,
            parts,
            designs,
        }
    }

    pub fn since(mut self, earlier: &Self) -> Self {
        self.time = self.time - earlier.time;
        self.changes
            .iter_mut()
            .zip(&earlier.changes)
            .for_each(|(count, &before)| *count = count.saturating_sub(before));
        self.plain.iter_mut().zip(earlier.plain).for_each(|(count, before)| *count -= before);
        self.legs.iter_mut().zip(earlier.legs).for_each(|(count, before)| *count -= before);
        self.parts.iter_mut().zip(&earlier.parts).for_each(|(part, before)| *part = part.since(before));
        for (site, before) in self.sites.iter_mut().zip(&earlier.sites) {
            (site.compare_failures, site.unchanged) =
                (site.compare_failures - before.compare_failures, site.unchanged - before.unchanged);
            site.latencies.subtract(&before.latencies);
        }
        for (values, before) in self.pretests.iter_mut().flatten().zip(earlier.pretests.iter().flatten()) {
            values.subtract(before);
        }
        self.designs.counters().zip(earlier.designs.clone().counters()).for_each(|(count, before)| *count -= *before);
        self
    }

    /// Adds what they would gain in a span at this rate. `grid` is that of the whole run.
    pub fn extend(
        &self,
        span: Range<Cycles>,
        grid: Grid,
        tallies: &mut Tallies,
        parts: &mut [PartTally],
        designs: &mut DesignCounts,
    ) {
        let times = |span: &Range<Cycles>| (span.end - span.start).to_f64() / self.time.to_f64();
        let scaled = |count: u64, span: &Range<Cycles>| (count as f64 * times(span)).round() as u64;
        for (count, gain) in
            [&mut tallies.instructions, &mut tallies.loads, &mut tallies.stores].into_iter().zip(self.plain)
        {
            *count += scaled(gain, &span);
        }
        tallies.legs.iter_mut().zip(self.legs).for_each(|(ticks, gain)| *ticks += (gain as f64 * times(&span)) as u128);
        designs
            .counters()
            .zip(self.designs.clone().counters())
            .for_each(|(count, gain)| *count += scaled(*gain, &span));
        for (site, gains) in tallies.sites.iter_mut().zip(&self.sites) {
            gains.latencies.add_to(&mut site.latency, |count| scaled(count, &span));
        }
        for (tally, [latencies, retries]) in tallies.operations.iter_mut().zip(&self.pretests) {
            latencies.add_to(&mut tally.latency, |count| scaled(count, &span));
            let count = retries.add_to(&mut tally.retries, |count| scaled(count, &span));
            tally.count += count;
            tally.over_time.at(span.start + (span.end - span.start).fraction(1 << 31))[0] += count;
        }
        for piece in
            grid.spans().map(|(start, end)| start.max(span.start)..end.min(span.end)).filter(|piece| !piece.is_empty())
        {
            parts.iter_mut().zip(&self.parts).for_each(|(part, gain)| part.meter.add(piece.start, gain, times(&piece)));
            for (site, gains) in tallies.sites.iter_mut().zip(&self.sites) {
                let [failed, unchanged] = [gains.compare_failures, gains.unchanged].map(|gain| scaled(gain, &piece));
                (site.compare_failures, site.unchanged) = (site.compare_failures + failed, site.unchanged + unchanged);
                (site.requests, tallies.served) =
                    (site.requests + failed + unchanged, tallies.served + failed + unchanged);
                let [all, failures] = tallies.atomics_over_time.at(piece.start);
                (*all, *failures) = (*all + failed + unchanged, *failures + failed);
            }
        }
    }
}
