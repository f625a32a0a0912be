//! Happens-before, as one thread knows it. A fence and then a write publish what the thread has done; a read of that
//! write and then a fence take it in.

use std::sync::Arc;

use super::clock::{Depth, VectorClock};
use super::hazard::Hazard;
use super::links::Signs;
use crate::cycles::Cycles;
use crate::kernel::Space;
use crate::machine::Word;
use crate::sm5::{Order, SyncFlags};

/// What a fence can order: UAVs for the GPU, UAVs for the group, and shared memory.
const DEVICE: usize = 0;
const GROUP: usize = 1;
const SHARED: usize = 2;
const MOST_PENDING: usize = 4;

#[derive(Clone, Default)]
pub struct Knowledge([VectorClock; 3]);

impl Knowledge {
    pub fn join(&mut self, other: &Self) {
        self.change_each(|a, b| other.0[a].is_same(&other.0[b]), |clock, scope| clock.join(&other.0[scope]));
    }

    /// Most shaders' fences cover several scopes at once. Clocks that are one, and that change alike, stay one.
    fn change_each(&mut self, is_alike: impl Fn(usize, usize) -> bool, change: impl Fn(&mut VectorClock, usize)) {
        let follows = [DEVICE, GROUP, SHARED]
            .map(|scope| scope > DEVICE && is_alike(scope - 1, scope) && self.0[scope - 1].is_same(&self.0[scope]));
        for (scope, follows) in follows.into_iter().enumerate() {
            if follows {
                self.0[scope] = self.0[scope - 1].clone();
            } else {
                change(&mut self.0[scope], scope);
            }
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(ours, theirs)| ours.is_same(theirs))
    }
}

#[derive(Default)]
pub struct Thread {
    pub number: u64,
    /// How many fences it has passed.
    fences: u32,
    /// Its last epoch that each kind of fence has ended.
    pub fenced: [u32; 3],
    /// When it last passed each kind, as one that acquires.
    fenced_at: [Cycles; 3],
    ordered: Knowledge,
    /// What it has read, and will be ordered after once it passes a fence. Joining is put off until then.
    heard: Knowledge,
    pending: Vec<(Word, Arc<Knowledge>)>,
    published: Option<Arc<Knowledge>>,
    pub hearing: Hearing,
    pub has_touched_data: bool,
    /// The word, value and version that its next compare-exchange may rest on.
    pub seed: Option<(Word, u32, u32)>,
    /// Races of speculative loads, which count only if the next compare-exchange succeeds.
    pub suspicions: Vec<Hazard>,
}

/// The words that a thread has read as synchronisation, or has learnt of from its group.
#[derive(Clone, Copy, Default)]
pub struct Hearing {
    pub all: Signs,
    /// Those on which it has branched.
    pub gates: Signs,
}

/// The kind of fence that orders accesses to a space between two threads.
pub fn scope_of(space: Space, is_same_group: bool) -> usize {
    match space {
        Space::Shared { .. } => SHARED,
        _ if is_same_group => GROUP,
        _ => DEVICE,
    }
}

/// What the threads that have come to a barrier, or to a wave intrinsic, know together.
#[derive(Default)]
pub struct Meeting {
    ordered: Knowledge,
    heard: Knowledge,
    hearing: Hearing,
    /// Most threads bring the same as the one before.
    last_joined: [Knowledge; 2],
}

impl Thread {
    pub fn new(number: u64) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn epoch(&self) -> u32 {
        self.fences.saturating_add(1)
    }

    /// Whether another thread's access in that epoch happens before this thread's next.
    pub fn follows(&self, thread: u64, epoch: u32, space: Space, is_same_group: bool) -> bool {
        let knows = |scope: usize| self.ordered.0[scope].get(thread) >= epoch;
        thread == self.number
            || match space {
                Space::Shared { .. } => knows(SHARED),
                Space::Buffer { .. } => knows(DEVICE) || (is_same_group && knows(GROUP)),
            }
    }

    /// Whether a fence of this thread's would put that access before its next.
    pub fn has_heard_of(&self, thread: u64, epoch: u32, scope: usize) -> bool {
        let mut known = self.pending.iter().map(|(_, news)| &**news).chain([&self.heard]);
        known.any(|knowledge| knowledge.0[scope].get(thread) >= epoch)
    }

    pub fn has_fenced_since(&self, time: Cycles, scope: usize) -> bool {
        self.fenced_at[scope] > time
    }

    /// Atomics only ever add to what a word carries, so a later reading replaces an earlier.
    pub fn hear(&mut self, word: Word, news: &Arc<Knowledge>, replaces: bool) {
        match self.pending.iter_mut().rfind(|pending| pending.0 == word) {
            Some(pending) if Arc::ptr_eq(&pending.1, news) => {}
            Some(pending) if replaces => pending.1 = news.clone(),
            _ => self.pending.push((word, news.clone())),
        }
        if self.pending.len() > MOST_PENDING {
            self.digest();
        }
    }

    fn digest(&mut self) {
        self.pending.drain(..).for_each(|(_, news)| self.heard.join(&news));
    }

    pub fn fence(&mut self, flags: SyncFlags, time: Cycles) {
        let covered = [flags.uav_global, flags.uav_global || flags.uav_group, flags.shared];
        if flags.order != Order::Release {
            self.acquire(covered, flags);
        }
        if flags.order != Order::Acquire {
            for scope in [DEVICE, GROUP, SHARED].into_iter().filter(|&scope| covered[scope]) {
                self.fenced[scope] = self.epoch();
            }
            if flags.is_causal && flags.uav_global {
                let of_its_group = self.ordered.0[GROUP].clone();
                self.ordered.0[DEVICE].join(&of_its_group);
            }
        }
        for scope in
            [DEVICE, GROUP, SHARED].into_iter().filter(|&scope| covered[scope] && flags.order != Order::Release)
        {
            self.fenced_at[scope] = time;
        }
        (self.fences, self.published) = (self.epoch(), None);
    }

    fn acquire(&mut self, covered: [bool; 3], flags: SyncFlags) {
        let was_level = self.ordered.is_same(&self.heard);
        self.digest();
        let mut taken = Knowledge(
            [DEVICE, GROUP, SHARED]
                .map(|scope| if covered[scope] { &self.heard.0[scope] } else { &self.ordered.0[scope] }.clone()),
        );
        if flags.uav_group {
            taken.0[GROUP].join(&self.heard.0[DEVICE]);
        }
        if was_level && !flags.is_causal {
            self.ordered = taken;
        } else {
            self.ordered.join(&taken);
        }
    }

    fn add_own(&self, knowledge: &mut Knowledge, depth: Depth) {
        let set = |clock: &mut VectorClock, scope: usize| {
            if self.fenced[scope] > 0 {
                clock.set(self.number, self.fenced[scope], depth);
            }
        };
        knowledge.change_each(|a, b| self.fenced[a] == self.fenced[b], set);
    }

    /// What a write of this thread tells those who read it.
    pub fn publish(&mut self, depth: Depth) -> Option<&Arc<Knowledge>> {
        if self.published.is_none() && (self.fences > 0 || !self.ordered.is_same(&Knowledge::default())) {
            let mut knowledge = self.ordered.clone();
            self.add_own(&mut knowledge, depth);
            self.published = Some(Arc::new(knowledge));
        }
        self.published.as_ref()
    }

    pub fn arrive(&mut self, meeting: &mut Meeting, depth: Depth) {
        self.digest();
        meeting.hearing.all.add(self.hearing.all);
        meeting.hearing.gates.add(self.hearing.gates);
        let sums = [&mut meeting.ordered, &mut meeting.heard];
        for ((sum, own), last) in sums.into_iter().zip([&self.ordered, &self.heard]).zip(&mut meeting.last_joined) {
            if !last.is_same(own) {
                sum.join(own);
                *last = own.clone();
            }
        }
        self.add_own(&mut meeting.ordered, depth);
    }

    pub fn depart(&mut self, meeting: &Meeting) {
        (self.ordered, self.heard, self.published) = (meeting.ordered.clone(), meeting.heard.clone(), None);
        self.hearing = meeting.hearing;
    }
}
