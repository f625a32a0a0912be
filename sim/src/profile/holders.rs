//! Which wave changed each contended word, and when.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cycles::Cycles;
use crate::kernel::{Kernel, SiteId, Space};
use crate::machine::{GroupPlace, Observer, Service, Word};
use crate::random::scatter;

/// It follows the first so many words to change, and keeps so many changes of each.
const MOST_WORDS: usize = 1024;
const MOST_CHANGES: usize = 4096;

pub struct Holders {
    /// The resources that a loop waits on or, if there is no such loop, those that have atomics.
    contended: Vec<Space>,
    waves_per_group: u16,
    groups: FxHashMap<GroupPlace, u64>,
    words: IndexMap<Word, Holdings, FxBuildHasher>,
}

#[derive(Debug, Clone)]
pub struct Holdings {
    pub site: SiteId,
    pub word: u32,
    pub changes: u64,
    /// A time, a wave's number in its pass, and a hash by which it is kept or dropped.
    pub kept: Vec<(Cycles, u64, u64)>,
    /// One change in two to this power is kept.
    thinning: u32,
}

impl Holders {
    pub fn new(kernel: &Kernel, waves_per_group: u32) -> Self {
        let has_loops = kernel.accesses.iter().any(|step| !step.awaited_by.is_empty());
        let contended = kernel
            .accesses
            .iter()
            .filter(|step| if has_loops { !step.awaited_by.is_empty() } else { step.is_atomic() });
        let (contended, (groups, words)) = (contended.map(|step| step.space.resource()).collect(), Default::default());
        Self { contended, waves_per_group: waves_per_group as u16, groups, words }
    }

    pub fn finish(self) -> impl Iterator<Item = Holdings> {
        self.words.into_values()
    }
}

impl Observer for Holders {
    fn group_started(&mut self, at: GroupPlace, group: u64) {
        self.groups.insert(at, group);
    }

    fn serving(&mut self, service: &Service<'_>) {
        let &Service { step, access, time, .. } = service;
        let Some(slot) = access.slot().filter(|_| self.contended.contains(&step.space.resource())) else { return };
        let Some(word) = service.changed_words().next() else { return };
        let at = GroupPlace { unit: access.unit, place: slot / self.waves_per_group };
        let key = Word::of(step.space, at, word);
        if self.words.len() < MOST_WORDS || self.words.contains_key(&key) {
            let first = self.groups.get(&at).map_or(0, |group| group * u64::from(self.waves_per_group));
            let new = || Holdings { site: step.site, word, changes: 0, kept: Vec::new(), thinning: 0 };
            self.words.entry(key).or_insert_with(new).add(time, first + u64::from(slot % self.waves_per_group));
        }
    }
}

impl Holdings {
    /// Changes are thinned by a hash, since every second one might be all the releases.
    fn add(&mut self, time: Cycles, wave: u64) {
        self.changes += 1;
        let hash = scatter(self.changes);
        self.kept.extend((hash.leading_zeros() >= self.thinning).then_some((time, wave, hash)));
        if self.kept.len() > MOST_CHANGES {
            self.thinning += 1;
            self.kept.retain(|kept| kept.2.leading_zeros() >= self.thinning);
        }
    }
}
