//! Whether two threads synchronised between their accesses, fences aside. It tells a missing fence from a plain race.

use rustc_hash::FxHashMap;

use super::stamp::Stamp;
use crate::cycles::Cycles;
use crate::machine::{Owner, Word};
use crate::random::scatter;

/// Some words, as a Bloom filter, and the time of the latest write among them.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    words: u64,
    latest: Cycles,
}

impl Signs {
    pub fn of(word: Word, latest: Cycles) -> Self {
        let buffer = if let Owner::Buffer(index) = word.owner { u64::from(index) + 1 } else { 0 };
        Self { words: 1 << (scatter(buffer << 32 | u64::from(word.index)) % 64), latest }
    }

    pub fn add(&mut self, other: Self) {
        *self = Self { words: self.words | other.words, latest: self.latest.max(other.latest) };
    }

    pub fn is_empty(self) -> bool {
        self.words == 0
    }

    pub fn may_hold(self, word: Word) -> bool {
        self.words & Self::of(word, Cycles::ZERO).words != 0
    }

    pub fn without(self, word: Word) -> Self {
        Self { words: self.words & !Self::of(word, Cycles::ZERO).words, ..self }
    }

    /// Whether these that were sent and those that were heard meet, both later than a time.
    fn meet(self, heard: Self, after: Cycles) -> bool {
        self.words & heard.words != 0 && self.latest.min(heard.latest) > after
    }
}

/// What each thread and each group has written as synchronisation.
pub struct Signals {
    /// As of its last signal before its last fence, and as of its last of all.
    by_thread: FxHashMap<u64, [Sent; 2]>,
    /// Each of these has the time of the barrier that came before it, which all of the group had reached.
    by_group: FxHashMap<u64, Signs>,
    threads_per_group: u64,
}

#[derive(Clone, Copy, Default)]
struct Sent {
    signs: Signs,
    /// The epochs that the thread had fenced by then, for each scope.
    fenced: [u32; 3],
}

/// How an earlier access is linked to a thread.
pub enum Link {
    /// Its own thread signalled, having fenced these epochs.
    Direct([u32; 3]),
    ThroughItsGroup,
}

impl Signals {
    pub fn new(threads_per_group: u32) -> Self {
        Self {
            by_thread: FxHashMap::default(),
            by_group: FxHashMap::default(),
            threads_per_group: threads_per_group.into(),
        }
    }

    pub fn send(&mut self, word: Word, write: Stamp, fenced: [u32; 3], last_barrier: Cycles) {
        let [before, latest] = self.by_thread.entry(write.thread).or_default();
        if latest.fenced != fenced {
            *before = *latest;
        }
        latest.signs.add(Signs::of(word, write.issued));
        latest.fenced = fenced;
        if last_barrier > Cycles::ZERO {
            self.by_group.entry(write.thread / self.threads_per_group).or_default().add(Signs::of(word, last_barrier));
        }
    }

    pub fn forget(&mut self, thread: u64) {
        self.by_thread.remove(&thread);
    }

    pub fn link(&self, earlier: Stamp, heard: Signs) -> Option<Link> {
        let direct = self
            .by_thread
            .get(&earlier.thread)
            .into_iter()
            .flatten()
            .find(|sent| sent.signs.meet(heard, earlier.issued));
        let of_group = || {
            self.by_group
                .get(&(earlier.thread / self.threads_per_group))
                .filter(|signs| signs.meet(heard, earlier.issued))
        };
        direct.map(|sent| Link::Direct(sent.fenced)).or_else(|| of_group().map(|_| Link::ThroughItsGroup))
    }
}
