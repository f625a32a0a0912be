//! What one lane's access to one word does to the word's history, and which hazards it shows.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clock::Depth;
use super::hazard::{Hazard, HazardKind, Hazards};
use super::roles::Role;
use super::thread::{Knowledge, Thread};
use crate::cycles::Cycles;
use crate::diagnose::word::{Owner, Party, Word};
use crate::kernel::{AccessKind, Space};
use crate::random::scatter;
use crate::sm5::AtomicOp;

#[derive(Clone, Copy)]
pub struct Stamp {
    pub thread: u64,
    pub issued: Cycles,
    pub epoch: std::num::NonZeroU32,
    pub access: u32,
}

#[derive(Default)]
pub struct History {
    /// The last access that changed the word, and what it left.
    pub write: Option<Stamp>,
    pub value: u32,
    /// Whether an access has shown the value, as one that a design defers does not.
    is_known: bool,
    version: u32,
    /// That write has been read as synchronisation, so it was no data.
    is_signal: bool,
    /// Two of the reads since then. More would find a few more races in one run, at a cost for every word.
    reads: [Option<Stamp>; 2],
    carries: Option<Arc<Knowledge>>,
}

impl History {
    /// An access is about to be executed, and finds this value. Once the word has a history, that knows better, since
    /// the lanes of one access change it one after another.
    pub fn find(&mut self, value: u32) {
        if self.write.is_none() || !self.is_known {
            (self.value, self.is_known) = (value, true);
        }
    }

    pub fn set_value(&mut self, value: u32) {
        self.version = self.version.wrapping_add((value != self.value).into());
        self.value = value;
    }
}

/// When a thread last wrote a word as synchronisation, and a Bloom filter of all such words.
pub type Signals = FxHashMap<u64, (Cycles, u64)>;

/// One lane's access to one word.
pub struct Visit<'a> {
    pub word: Word,
    pub history: &'a mut History,
    pub thread: &'a mut Thread,
    pub stamp: Stamp,
    pub role: &'a Role,
    pub roles: &'a [Role],
    /// The threads of its group, and when they last met at a barrier.
    pub group: std::ops::Range<u64>,
    pub last_barrier: Cycles,
    pub signals: Option<&'a mut Signals>,
    pub depth: Depth,
    pub hazards: &'a mut Hazards,
}

impl Visit<'_> {
    pub fn load(&mut self, is_exact: bool) {
        let role = self.role;
        let is_synchronisation = role.decides || role.seeds;
        self.thread.has_touched_data |= !is_synchronisation;
        self.check_defined();
        if let Some(write) = self.history.write {
            let is_plain = self.kind_of(write) == AccessKind::Store;
            let is_cached =
                matches!(role.space, Space::Buffer { coherent: false, .. }) && !self.group.contains(&write.thread);
            let is_needed =
                || role.polls || self.follows(write) || (is_plain && (role.decides || self.is_linked(write)));
            if is_cached && !role.seeds && is_needed() {
                self.report(HazardKind::StaleRead, Some(write));
            } else if is_cached && role.decides {
                self.report(HazardKind::StaleRetry, Some(write));
            } else if is_plain && !is_synchronisation && !self.history.is_signal {
                self.check_order(write);
            }
            if is_synchronisation || !is_plain {
                self.listen(write);
            }
        }
        if role.seeds {
            self.thread.seed = is_exact.then_some((self.word, self.history.value, self.history.version));
        }
        if !is_synchronisation && !role.is_speculative {
            self.note_read();
        }
    }

    pub fn store(&mut self, value: u32) {
        self.thread.has_touched_data = true;
        // Many threads that raise one flag do no harm.
        if self.history.write.is_some() && self.history.value == value {
            return;
        }
        let conflicts = |write: &Stamp| match self.kind_of(*write) {
            AccessKind::Store => !self.history.is_signal,
            _ => self.is_shared(),
        };
        let write = self.history.write.filter(conflicts);
        let [first, second] = std::mem::take(&mut self.history.reads);
        [write, first, second].into_iter().flatten().for_each(|earlier| self.check_order(earlier));
        self.change(value);
        self.history.carries = self.thread.publish(self.depth).cloned();
    }

    pub fn atomic(&mut self, op: AtomicOp, [operand, comparand]: [u32; 2], returns: bool) {
        let old = self.history.value;
        self.check_defined();
        if let Some(write) = self.history.write {
            if self.is_shared() && self.kind_of(write) == AccessKind::Store {
                self.check_order(write);
            }
            if returns {
                self.listen(write);
            }
        }
        if self.is_shared() {
            self.note_read();
        }
        if op == AtomicOp::CompareExchange {
            self.judge_comparison(old == comparand);
        }
        let new = op.apply(old, operand, comparand);
        if new != old || (op == AtomicOp::Exchange && self.history.write.is_none()) {
            self.release(new);
        }
        if self.role.seeds {
            self.thread.seed = Some((self.word, new, self.history.version));
        }
    }

    /// An atomic that a design keeps for later orders all that it would. Its value reaches the word with the design's access.
    pub fn deferred_atomic(&mut self) {
        self.release(self.history.value);
    }

    /// An atomic adds what its thread has published to what the word carries.
    fn release(&mut self, value: u32) {
        self.change(value);
        self.signal(self.stamp);
        match (self.thread.publish(self.depth), &mut self.history.carries) {
            (Some(news), Some(carried)) => Arc::make_mut(carried).join(news),
            (Some(news), carried) => *carried = Some(news.clone()),
            (None, _) => {}
        }
    }

    fn judge_comparison(&mut self, succeeded: bool) {
        self.thread.suspicions.drain(..).filter(|_| succeeded).for_each(|hazard| self.hazards.add(hazard));
        let is_back = |(word, value, version)| {
            (word, value) == (self.word, self.history.value) && version != self.history.version
        };
        let is_aba = self.thread.seed.is_some_and(is_back);
        if succeeded && self.role.compares_a_read && is_aba {
            self.report(HazardKind::Aba, self.history.write);
        }
        self.thread.seed.take_if(|seed| seed.0 == self.word);
    }

    fn change(&mut self, value: u32) {
        self.history.set_value(value);
        (self.history.write, self.history.is_signal) = (Some(self.stamp), false);
    }

    fn note_read(&mut self) {
        let is_superseded = self.history.reads[0].is_none_or(|read| self.follows(read));
        let is_own = |read: Stamp| read.thread == self.stamp.thread;
        let place = usize::from(!is_superseded || self.history.reads[1].is_some_and(is_own));
        self.history.reads[place] = Some(self.stamp);
    }

    fn listen(&mut self, write: Stamp) {
        let is_plain = self.kind_of(write) == AccessKind::Store;
        self.thread.listened_to |= self.filter_bit();
        if is_plain && !std::mem::replace(&mut self.history.is_signal, true) {
            self.signal(write);
        }
        if let Some(news) = &self.history.carries {
            self.thread.hear(self.word, news, !is_plain);
        }
    }

    fn signal(&mut self, write: Stamp) {
        let bit = self.filter_bit();
        if let Some(signals) = &mut self.signals {
            let (time, words) = signals.entry(write.thread).or_default();
            (*time, *words) = (write.issued.max(*time), *words | bit);
        }
    }

    fn filter_bit(&self) -> u64 {
        let buffer = if let Owner::Buffer(index) = self.word.owner { u64::from(index) + 1 } else { 0 };
        1 << (scatter(buffer << 32 | u64::from(self.word.index)) % 64)
    }

    fn check_defined(&mut self) {
        if self.is_shared() && self.role.steers && self.history.write.is_none() {
            self.report(HazardKind::UndefinedValue, None);
        }
    }

    fn check_order(&mut self, earlier: Stamp) {
        if self.follows(earlier) {
            return;
        }
        let has_atomic =
            [self.role.kind, self.kind_of(earlier)].iter().any(|kind| matches!(kind, AccessKind::Atomic(_)));
        let kind = match () {
            () if has_atomic => HazardKind::StoreBesideAtomic,
            () if self.is_linked(earlier) => HazardKind::MissingFence,
            () => HazardKind::DataRace,
        };
        self.report(kind, Some(earlier));
    }

    fn follows(&self, earlier: Stamp) -> bool {
        self.thread.follows(earlier.thread, earlier.epoch.get(), self.role.space, self.group.contains(&earlier.thread))
    }

    /// Whether the threads did synchronise in between, so that only a fence is wanting.
    fn is_linked(&self, earlier: Stamp) -> bool {
        let signal = self.signals.as_ref().and_then(|signals| signals.get(&earlier.thread));
        signal.is_some_and(|&(time, words)| time > earlier.issued && words & self.thread.listened_to != 0)
            || (self.group.contains(&earlier.thread) && self.last_barrier > earlier.issued)
    }

    fn kind_of(&self, stamp: Stamp) -> AccessKind {
        self.roles[stamp.access as usize].kind
    }

    fn is_shared(&self) -> bool {
        matches!(self.role.space, Space::Shared { .. })
    }

    fn report(&mut self, kind: HazardKind, earlier: Option<Stamp>) {
        let party = |stamp: Stamp| Party { site: self.roles[stamp.access as usize].site, thread: stamp.thread };
        let hazard = Hazard {
            kind,
            word: self.word.within(self.role.space),
            later: party(self.stamp),
            earlier: earlier.map(party),
        };
        if self.role.is_speculative && self.role.kind == AccessKind::Load && !self.role.decides {
            self.thread.suspicions.retain(|suspicion| suspicion.later.site != hazard.later.site);
            self.thread.suspicions.push(hazard);
        } else {
            self.hazards.add(hazard);
        }
    }
}
