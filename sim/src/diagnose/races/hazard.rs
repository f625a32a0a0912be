//! What the race detector finds: the first case for each pair of instructions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::diagnose::party::Party;
use crate::kernel::SiteId;
use crate::sm5::Compiler;

/// Of two kinds on one pair of lines, the earlier here is the more specific.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HazardKind {
    NarrowScope,
    StaleRead,
    MissingFence(Lack),
    StoreBesideAtomic,
    ResetByStore,
    DataRace,
    /// The rest are warnings, but for the last two. These four may be synchronisation of a kind that is not understood.
    DoubtfulFence(Lack),
    ResetByExchange,
    EarlyRead,
    StaleRetry,
    Aba,
    UndefinedValue,
    HoistedLoad(Compiler),
    DivergentBarrier,
    WrongMask,
}

/// Which of two threads that synchronise has no fence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lack {
    Both,
    Release,
    Acquire,
    /// They meet at a barrier that fences other memory.
    Barrier,
}

#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub kind: HazardKind,
    /// The word's index in its resource.
    pub word: u32,
    pub is_shared: bool,
    pub is_within_a_wave: bool,
    pub later: Party,
    pub earlier: Option<Party>,
}

#[derive(Debug, Clone, Default)]
pub struct Hazards {
    found: IndexMap<(HazardKind, SiteId, Option<SiteId>), Hazard, FxBuildHasher>,
    /// The accesses whose results reach a branch or an address.
    pub steering: Vec<SiteId>,
    /// The first access that found a word of shared memory unset.
    pub first_unset: Option<SiteId>,
}

impl Hazard {
    /// One that is about an instruction, and no word.
    pub fn of(kind: HazardKind, later: Party) -> Self {
        Self { kind, word: 0, is_shared: false, is_within_a_wave: false, later, earlier: None }
    }
}

impl Hazards {
    pub fn add(&mut self, hazard: Hazard) {
        self.found.entry((hazard.kind, hazard.later.site, hazard.earlier.map(|party| party.site))).or_insert(hazard);
    }

    pub fn merge(&mut self, other: Self) {
        other.found.into_values().for_each(|hazard| self.add(hazard));
        self.steering.extend(other.steering);
        self.first_unset = self.first_unset.or(other.first_unset);
    }

    pub fn all(&self) -> Vec<Hazard> {
        self.found.values().copied().collect()
    }
}
