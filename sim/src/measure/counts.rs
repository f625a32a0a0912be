//! The counters that a fast-forward does not keep. They go on at the rates of a timed sample.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{DesignCounts, Grid, Leg, PartTally, Reading, Tallies};
use crate::cycles::Cycles;

/// The counters at some time, or what they gained in some time.
#[derive(Debug, Clone)]
pub struct Counts {
    pub time: Cycles,
    /// The atomics that have changed their word.
    pub changes: u64,
    /// Instructions, loads and stores.
    plain: [u64; 3],
    legs: [u128; Leg::ALL.len()],
    sites: Vec<SiteCounts>,
    parts: Vec<Reading>,
    designs: DesignCounts,
}

#[derive(Debug, Clone)]
struct SiteCounts {
    compare_failures: u64,
    unchanged: u64,
    latencies: BTreeMap<u64, u64>,
}

impl Counts {
    pub fn new(time: Cycles, tallies: &Tallies, parts: &[PartTally], designs: DesignCounts) -> Self {
        let sites = tallies.sites.iter().map(|site| SiteCounts {
            compare_failures: site.compare_failures,
            unchanged: site.unchanged,
            latencies: if site.requests == 0 { BTreeMap::new() } else { site.latency.distribution().by_median() },
        });
        let parts = parts.iter().map(|part| part.meter.total(time)).collect();
        let plain = [tallies.instructions, tallies.loads, tallies.stores];
        Self { time, changes: tallies.changes(), plain, legs: tallies.legs, sites: sites.collect(), parts, designs }
    }

    pub fn since(mut self, earlier: &Self) -> Self {
        (self.time, self.changes) = (self.time - earlier.time, self.changes.saturating_sub(earlier.changes));
        self.plain.iter_mut().zip(earlier.plain).for_each(|(count, before)| *count -= before);
        self.legs.iter_mut().zip(earlier.legs).for_each(|(count, before)| *count -= before);
        self.parts.iter_mut().zip(&earlier.parts).for_each(|(part, before)| *part = part.since(before));
        for (site, before) in self.sites.iter_mut().zip(&earlier.sites) {
            (site.compare_failures, site.unchanged) =
                (site.compare_failures - before.compare_failures, site.unchanged - before.unchanged);
            site.latencies
                .iter_mut()
                .for_each(|(latency, count)| *count -= before.latencies.get(latency).unwrap_or(&0));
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
            let latencies = gains.latencies.iter().map(|(&latency, &count)| (latency, scaled(count, &span)));
            latencies.filter(|&(_, count)| count > 0).for_each(|(latency, count)| site.latency.record(latency, count));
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
