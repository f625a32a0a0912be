//! What one lane's access to one word does to the word's history, and which hazards it shows.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clock::Depth;
use super::group::Wave;
use super::hazard::{Hazard, HazardKind, Hazards, Lack};
use super::history::History;
use super::links::{Link, Signals, Signs};
use super::roles::{Purpose, Role};
use super::stamp::Stamp;
use super::thread::{Thread, scope_of};
use crate::cycles::Cycles;
use crate::diagnose::party::Party;
use crate::kernel::{AccessKind, Space};
use crate::machine::Word;
use crate::sm5::AtomicOp;

/// One lane's access to one word.
pub struct Visit<'a> {
    pub word: Word,
    pub history: &'a mut History,
    pub thread: &'a mut Thread,
    pub wave: &'a Wave,
    pub stamp: Stamp,
    pub role: &'a Role,
    pub roles: &'a [Role],
    /// The threads for which every UAV is coherent with this one, and when they last met at a barrier.
    pub group: Range<u64>,
    pub last_barrier: Cycles,
    /// Threads that are this far apart draw the same pixel.
    pub threads_per_layer: u64,
    pub signals: &'a mut Signals,
    pub depth: Depth,
    pub hazards: &'a mut Hazards,
    /// Races between stores, which are none if a loop turns out to wait on their word.
    pub unless_polled: &'a mut FxHashMap<Word, Hazard>,
}

/// What an atomic does to one word, or to one half of a 64-bit word.
#[derive(Clone, Copy)]
pub struct Effect {
    pub new: u32,
    /// These two are of the whole.
    pub changes: bool,
    pub fails: bool,
    /// No other half follows.
    pub is_last: bool,
}

impl Visit<'_> {
    pub fn load(&mut self, is_exact: bool) {
        let role = self.role;
        self.thread.has_touched_data |= !role.is_synchronisation();
        self.history.is_polled |= role.polls;
        self.check_defined();
        self.check_scope();
        if let Some(write) = self.history.write {
            let is_plain = self.kind_of(write) == AccessKind::Store;
            let is_cached = matches!(role.space, Space::Buffer { coherent: false, .. })
                && role.may_be_stale
                && !self.group.contains(&write.thread);
            let is_needed =
                || role.polls || self.follows(write) || (is_plain && (role.decides || self.lack(write).is_some()));
            if is_cached && !role.seeds && is_needed() {
                self.report(HazardKind::StaleRead, Some(write));
            } else if is_cached && role.decides {
                self.report(HazardKind::StaleRetry, Some(write));
            } else if is_plain {
                self.check_read_of_store(write);
            } else if role.purpose == Purpose::Data {
                [Some(write), self.history.older_write]
                    .into_iter()
                    .flatten()
                    .for_each(|write| self.check_read_of_atomic(write));
            }
            if role.is_synchronisation() || !is_plain {
                self.listen(write);
            }
        }
        if role.seeds {
            self.thread.seed = is_exact.then_some((self.word, self.history.value, self.history.version));
        }
        if matches!(role.purpose, Purpose::Data | Purpose::Peek) && !role.is_speculative {
            self.note_read();
        }
    }

    fn check_read_of_store(&mut self, write: Stamp) {
        let lack = || self.lack(write).filter(|_| !self.follows(write));
        let kind = match self.role.purpose {
            Purpose::Data | Purpose::Peek if !self.history.is_signal => return self.check_order(write),
            Purpose::Validated => lack().map(HazardKind::MissingFence),
            Purpose::Walk => lack().map(|lack| {
                if lack == Lack::Acquire { HazardKind::DoubtfulFence(lack) } else { HazardKind::MissingFence(lack) }
            }),
            Purpose::Flag if !self.history.is_signal => {
                lack().filter(|&lack| lack != Lack::Acquire).map(HazardKind::DoubtfulFence)
            }
            _ => None,
        };
        kind.into_iter().for_each(|kind| self.report(kind, Some(write)));
    }

    /// An atomic's word is data if the reader came by way of a gate: another word, on which it branched.
    fn check_read_of_atomic(&mut self, write: Stamp) {
        if !self.follows(write) && self.kind_of(write) != AccessKind::Store {
            let early = if self.is_shared() { HazardKind::StoreBesideAtomic } else { HazardKind::EarlyRead };
            let unlinked = self.roles[write.access as usize].accumulates.then_some(early);
            let lack = self.lack_by(write, self.thread.hearing.gates.without(self.word));
            lack.map(HazardKind::MissingFence).or(unlinked).into_iter().for_each(|kind| self.report(kind, Some(write)));
        }
    }

    pub fn store(&mut self, value: u32) {
        self.thread.has_touched_data = true;
        // Many threads that raise one flag do no harm.
        if self.history.write.is_some() && self.history.value == value {
            return;
        }
        match self.history.write {
            Some(write) if self.kind_of(write) == AccessKind::Store => self.check_store_over_store(write),
            Some(write) if self.is_shared() => self.check_order(write),
            _ => self.check_reset_of_atomics(),
        }
        std::mem::take(&mut self.history.reads).into_iter().flatten().for_each(|read| self.check_order(read));
        self.change(value);
        self.history.carries = self.thread.publish(self.depth).cloned();
        if self.role.may_signal {
            self.signal();
        }
    }

    fn check_store_over_store(&mut self, write: Stamp) {
        let Some(kind) = self.conflict(write).filter(|_| !(self.history.is_signal && self.history.is_polled)) else {
            return;
        };
        // Peterson's `turn` is written by rivals alike. One that resets a word for another to set needs its fence.
        let other = &self.roles[write.access as usize];
        let are_alike = write.access == self.stamp.access || (self.role.has_fixed_address && other.has_fixed_address);
        if self.role.is_blind && other.is_blind && (are_alike || kind == HazardKind::DataRace) {
            self.unless_polled.insert(self.word, self.hazard(kind, Some(write)));
        } else {
            self.report(kind, Some(write));
        }
    }

    /// A thread that has synchronised with nobody overwrites what others have accumulated.
    fn check_reset_of_atomics(&mut self) {
        let mut writes = [self.history.write, self.history.older_write].into_iter().flatten();
        if self.thread.hearing.all.is_empty()
            && let Some(lost) =
                writes.find(|&write| self.roles[write.access as usize].accumulates && !self.follows(write))
        {
            self.report_reset(self.role.kind, lost);
        }
    }

    /// A thread accumulates into a word that another has just reset.
    fn check_reset(&mut self) {
        let mut writes = [self.history.write, self.history.older_write].into_iter().flatten();
        if let Some(reset) = writes.find(|&write| self.roles[write.access as usize].overwrites)
            && !self.follows(reset)
            && self.signals.link(reset, self.thread.hearing.all).is_none()
        {
            self.report_reset(self.kind_of(reset), reset);
        }
    }

    fn report_reset(&mut self, by: AccessKind, earlier: Stamp) {
        let kind = match by {
            AccessKind::Store if self.is_across_a_barrier(earlier) => HazardKind::MissingFence(Lack::Barrier),
            AccessKind::Store => HazardKind::ResetByStore,
            _ => HazardKind::ResetByExchange,
        };
        self.report(kind, Some(earlier));
    }

    pub fn atomic(&mut self, op: AtomicOp, effect: Effect, returns: bool) {
        self.history.is_polled |= self.role.polls;
        self.check_defined();
        self.check_scope();
        match self.history.write {
            Some(write) if self.is_shared() && self.kind_of(write) == AccessKind::Store => self.check_order(write),
            Some(_) if self.role.accumulates && self.history.is_reset && effect.changes => self.check_reset(),
            Some(_) if self.role.overwrites => self.check_reset_of_atomics(),
            _ => {}
        }
        if let Some(write) = self.history.write.filter(|_| returns) {
            self.listen(write);
        } else if returns {
            self.thread.hearing.all.add(Signs::of(self.word, Cycles::ZERO));
        }
        if self.is_shared() {
            self.note_read();
        }
        if op == AtomicOp::CompareExchange && effect.is_last {
            self.judge_comparison(!effect.fails);
        }
        if effect.changes || (op == AtomicOp::Exchange && self.history.write.is_none()) {
            // Where only the other half changes, this one has a new version too.
            self.history.version = self.history.version.wrapping_add(effect.changes.into());
            self.release(effect.new);
        }
        if self.role.seeds && effect.is_last {
            self.thread.seed = Some((self.word, effect.new, self.history.version));
        }
    }

    /// An atomic that a design keeps for later orders all that it would. Its value reaches the word with the design's access.
    pub fn deferred_atomic(&mut self) {
        self.release(self.history.value);
    }

    /// An atomic adds what its thread has published to what the word carries.
    fn release(&mut self, value: u32) {
        self.thread.has_touched_data |= self.role.is_read_as_data;
        self.change(value);
        if self.role.may_signal {
            self.signal();
        }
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
        let (history, overwrites) = (&mut *self.history, |write: Stamp| self.roles[write.access as usize].overwrites);
        let replaced = history.write.replace(self.stamp);
        if self.role.overwrites {
            (history.older_write, history.latest_issue) = (None, Cycles::ZERO);
            history.is_reset = !self.thread.hearing.all.may_hold(self.word);
        } else if replaced.is_some_and(|write| write.thread != self.stamp.thread || overwrites(write))
            && !(history.is_reset && history.older_write.is_some_and(overwrites))
        {
            history.older_write = replaced;
        }
        history.set_value(value);
        (history.latest_issue, history.is_signal) = (history.latest_issue.max(self.stamp.issued), false);
    }

    fn note_read(&mut self) {
        let is_superseded = self.history.reads[0].is_none_or(|read| self.follows(read));
        let is_own = |read: Stamp| read.thread == self.stamp.thread;
        let place = usize::from(!is_superseded || self.history.reads[1].is_some_and(is_own));
        self.history.reads[place] = Some(self.stamp);
    }

    fn listen(&mut self, write: Stamp) {
        let (is_plain, signs) =
            (self.kind_of(write) == AccessKind::Store, Signs::of(self.word, self.history.latest_issue));
        if self.role.kind != AccessKind::Load || self.role.purpose != Purpose::Data {
            self.thread.hearing.all.add(signs);
        }
        if self.role.gates {
            self.thread.hearing.gates.add(signs);
        }
        self.history.is_signal |= is_plain;
        self.history.is_polled |= self.role.decides || self.role.seeds;
        if let Some(news) = &self.history.carries {
            self.thread.hear(self.word, news, !is_plain);
        }
    }

    fn signal(&mut self) {
        self.signals.send(self.word, self.stamp, self.thread.fenced, self.last_barrier);
    }

    fn check_defined(&mut self) {
        if self.is_shared() && self.history.write.is_none() && !self.role.overwrites {
            self.hazards.first_unset.get_or_insert(self.role.site);
            if self.role.steers {
                self.report(HazardKind::UndefinedValue, None);
            }
        }
    }

    fn check_scope(&mut self) {
        if let Some(write) =
            self.history.write.filter(|write| self.role.is_atomic && !self.group.contains(&write.thread))
            && let other = &self.roles[write.access as usize]
            && other.is_atomic
            && (self.role.is_narrow || other.is_narrow)
            && !self.follows(write)
        {
            self.report(HazardKind::NarrowScope, Some(write));
        }
    }

    fn check_order(&mut self, earlier: Stamp) {
        self.conflict(earlier).into_iter().for_each(|kind| self.report(kind, Some(earlier)));
    }

    fn conflict(&self, earlier: Stamp) -> Option<HazardKind> {
        let has_atomic =
            [self.role.kind, self.kind_of(earlier)].iter().any(|kind| matches!(kind, AccessKind::Atomic(_)));
        (!self.follows(earlier)).then(|| match self.lack(earlier) {
            Some(Lack::Barrier) => HazardKind::MissingFence(Lack::Barrier),
            _ if has_atomic => HazardKind::StoreBesideAtomic,
            lack => lack.map_or(HazardKind::DataRace, HazardKind::MissingFence),
        })
    }

    fn follows(&self, earlier: Stamp) -> bool {
        self.thread.follows(earlier.thread, earlier.epoch.get(), self.role.space, self.group.contains(&earlier.thread))
            || self.wave.orders(earlier, self.stamp)
            || (self.role.is_ordered
                && earlier.thread.abs_diff(self.stamp.thread).is_multiple_of(self.threads_per_layer))
    }

    /// For an access that is not ordered before this: if the threads did synchronise in between, which fence is wanting.
    fn lack(&self, earlier: Stamp) -> Option<Lack> {
        self.lack_by(earlier, self.thread.hearing.all)
    }

    fn lack_by(&self, earlier: Stamp, heard: Signs) -> Option<Lack> {
        let (scope, epoch) = (scope_of(self.role.space, self.group.contains(&earlier.thread)), earlier.epoch.get());
        match self.signals.link(earlier, heard) {
            Some(_) if self.thread.has_heard_of(earlier.thread, epoch, scope) => Some(Lack::Acquire),
            _ if self.is_across_a_barrier(earlier) => Some(Lack::Barrier),
            // It has its fence, so its signal cannot be the one that was heard.
            Some(Link::Direct(fenced)) if fenced[scope] >= epoch => None,
            Some(_) if self.thread.has_fenced_since(earlier.issued, scope) => Some(Lack::Release),
            link => link.map(|_| Lack::Both),
        }
    }

    fn is_across_a_barrier(&self, earlier: Stamp) -> bool {
        self.group.contains(&earlier.thread)
            && self.last_barrier > earlier.issued
            && self.stamp.issued > self.last_barrier
    }

    fn kind_of(&self, stamp: Stamp) -> AccessKind {
        self.roles[stamp.access as usize].kind
    }

    fn is_shared(&self) -> bool {
        matches!(self.role.space, Space::Shared { .. })
    }

    fn hazard(&self, kind: HazardKind, earlier: Option<Stamp>) -> Hazard {
        let party = |stamp: Stamp| Party { site: self.roles[stamp.access as usize].site, thread: stamp.thread };
        let (word, is_shared) = (self.word.within(self.role.space), self.is_shared());
        let is_within_a_wave = earlier.is_some_and(|earlier| self.wave.lane_of(earlier).is_some());
        Hazard { kind, word, is_shared, is_within_a_wave, later: party(self.stamp), earlier: earlier.map(party) }
    }

    fn report(&mut self, kind: HazardKind, earlier: Option<Stamp>) {
        let hazard = self.hazard(kind, earlier);
        if self.role.is_speculative && self.role.kind == AccessKind::Load && !self.role.decides {
            self.thread.suspicions.retain(|suspicion| suspicion.later.site != hazard.later.site);
            self.thread.suspicions.push(hazard);
        } else {
            self.hazards.add(hazard);
        }
    }
}
