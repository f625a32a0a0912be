//! The counts that belong to the shader and not to one hardware part.

use bevy_ecs::resource::Resource;
use indexmap::IndexMap;

use super::{BadAddress, Fault, FaultKind, Samples, Timeline, Trace, Uses};
use crate::cycles::Cycles;
use crate::kernel::{Catalogue, Kernel, SiteId};

#[derive(Debug, Clone, Default, Resource)]
pub struct Tallies {
    pub sites: Vec<SiteTally>,
    pub operations: Vec<OperationTally>,
    /// An instruction counts once for its wave.
    pub instructions: u64,
    /// Those that have reached L2.
    pub packets: u64,
    pub loads: u64,
    pub stores: u64,
    /// Lanes' atomics that reached a word, that were folded into another lane's, and that were out of bounds.
    pub served: u64,
    pub merged: u64,
    pub dropped: u64,
    /// Lanes' atomics, and those of them whose comparison failed, by when they were executed.
    pub atomics_over_time: Timeline<2>,
    /// Ticks times lanes, for each [`Leg`].
    pub(super) legs: [u128; Leg::ALL.len()],
    pub faults: IndexMap<(SiteId, FaultKind), Fault>,
    pub trace: Option<Trace>,
    pub uses: Uses,
}

/// The figures of one atomic instruction, in lanes' requests.
#[derive(Debug, Clone, Default)]
pub struct SiteTally {
    pub requests: u64,
    /// Those that have reached their word, whether or not they have been answered.
    executed: u64,
    pub compare_failures: u64,
    /// Those that wrote back the value that they found.
    pub unchanged: u64,
    pub latency: Samples,
}

/// Of the lanes of one request, those whose comparison failed, and those that wrote back the value that they found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Outcomes {
    pub compare_failures: u32,
    pub unchanged: u32,
}

impl SiteTally {
    /// The requests that have changed their word.
    pub fn changes(&self) -> u64 {
        self.executed.saturating_sub(self.compare_failures + self.unchanged)
    }

    /// Every request that reaches a word is answered, even in a run that is stopped.
    pub fn count_answers(&mut self, latency: Cycles, lanes: u32) {
        self.requests += u64::from(lanes);
        self.latency.record(latency.rounded(), lanes.into());
    }
}

#[derive(Debug, Clone, Default)]
pub struct OperationTally {
    /// A fast-forward leaves it out, as it does failed tries.
    pub is_pretest: bool,
    pub count: u64,
    pub latency: Samples,
    pub retries: Samples,
    /// Those that were under way when the run was stopped, and their retries until then.
    pub unfinished: u64,
    pub unfinished_retries: u64,
    pub over_time: Timeline<1>,
    pub fairness: Fairness,
}

/// The sums for Jain's index, over each thread's operations per cycle spent in them.
#[derive(Debug, Clone, Copy, Default)]
pub struct Fairness {
    pub threads: u64,
    pub rate_sum: f64,
    pub rate_square_sum: f64,
    pub longest_wait: Cycles,
    pub longest_waiter: u64,
}

/// A stretch of an atomic's journey.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Leg {
    IssueStall,
    LoadStoreUnit,
    SharedMemory,
    Interconnect,
    L2Queue,
    L2Access,
    AtomicUnit,
    Dram,
}

impl Leg {
    pub const ALL: [Self; 8] = [
        Self::IssueStall,
        Self::LoadStoreUnit,
        Self::SharedMemory,
        Self::Interconnect,
        Self::L2Queue,
        Self::L2Access,
        Self::AtomicUnit,
        Self::Dram,
    ];
}

impl Tallies {
    pub fn new(catalogue: &Catalogue, traces: bool) -> Self {
        Self {
            trace: traces.then(Trace::default),
            sites: vec![SiteTally::default(); catalogue.sites.len()],
            operations: vec![OperationTally::default(); catalogue.operations.len()],
            ..Self::default()
        }
    }

    pub fn note_kernel(&mut self, kernel: &Kernel) {
        self.uses.note_kernel(kernel);
        kernel.pretests.iter().for_each(|&operation| self.operations[kernel.operations[operation].0].is_pretest = true);
    }

    /// What the simulation has cost the host, in about the time of a packet. Unlike a clock, it repeats exactly.
    pub fn work(&self) -> u64 {
        self.packets + self.instructions / 4
    }

    pub fn site(&mut self, id: SiteId) -> &mut SiteTally {
        &mut self.sites[id.index as usize]
    }

    /// So many lanes' atomics were executed at a time, as operations on so many words. A design may count the lanes first
    /// and the words later.
    #[inline(always)]
    pub fn count_atomics(&mut self, site: SiteId, time: Cycles, lanes: u32, words: u32, outcomes: Outcomes) {
        let site = self.site(site);
        site.executed += u64::from(lanes);
        site.compare_failures += u64::from(outcomes.compare_failures);
        site.unchanged += u64::from(outcomes.unchanged);
        self.served += u64::from(words);
        self.merged = self.merged + u64::from(lanes) - u64::from(words);
        let [all, failed] = self.atomics_over_time.at(time);
        *all += u64::from(lanes);
        *failed += u64::from(outcomes.compare_failures);
    }

    pub fn count_dropped(&mut self, site: SiteId) {
        self.site(site).requests += 1;
        self.dropped += 1;
    }

    pub fn spend(&mut self, leg: Leg, time: Cycles, lanes: u32) {
        self.legs[leg as usize] += u128::from(time.ticks() * u64::from(lanes));
    }

    /// The cycles that all lanes' atomics together spent on a leg.
    pub fn spent(&self, leg: Leg) -> f64 {
        self.legs[leg as usize] as f64 * Cycles::from_ticks(1).to_f64()
    }

    pub fn fault(&mut self, site: SiteId, kind: FaultKind, thread: u64, cause: BadAddress) {
        self.faults.entry((site, kind)).or_insert_with(|| Fault { count: 0, thread, cause }).count += 1;
    }
}
