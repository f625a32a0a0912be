//! What the race detector finds: the first case for each pair of instructions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::diagnose::word::Party;
use crate::kernel::SiteId;

/// Of two kinds on one pair of lines, the earlier here is the more specific.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HazardKind {
    StaleRead,
    MissingFence,
    StoreBesideAtomic,
    DataRace,
    StaleRetry,
    Aba,
    UndefinedValue,
    HoistedLoad,
}

#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub kind: HazardKind,
    /// The word's index in its resource.
    pub word: u32,
    pub later: Party,
    pub earlier: Option<Party>,
}

#[derive(Debug, Clone, Default)]
pub struct Hazards {
    found: IndexMap<(HazardKind, SiteId, Option<SiteId>), Hazard, FxBuildHasher>,
    /// The accesses whose results reach a branch or an address.
    pub steering: Vec<SiteId>,
}

impl Hazards {
    pub fn add(&mut self, hazard: Hazard) {
        self.found.entry((hazard.kind, hazard.later.site, hazard.earlier.map(|party| party.site))).or_insert(hazard);
    }

    pub fn merge(&mut self, other: Self) {
        other.found.into_values().for_each(|hazard| self.add(hazard));
        self.steering.extend(other.steering);
    }

    pub fn all(&self) -> Vec<Hazard> {
        self.found.values().copied().collect()
    }
}
