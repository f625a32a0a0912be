//! The waves that cannot succeed until a word changes. They are woken one at a time, the longest waiting first, since
//! to wake them all would cost what a fast-forward is there to save.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Bound;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::cycles::Cycles;
use crate::machine::word::Word;

/// Since when a wave has waited, and its number.
type Rank = (Cycles, usize);

#[derive(Default)]
pub struct Sleepers {
    queues: BTreeSet<(Word, Rank)>,
    /// For each wave, its rank and the words that it sleeps on.
    watching: Vec<(Cycles, Vec<Word>)>,
    /// The words that have changed, each with the last of its sleepers to have been woken since.
    changed: FxHashMap<Word, Option<Rank>>,
    /// Those words take turns, so that no chain of hand-overs runs ahead of the others.
    turns: VecDeque<Word>,
    /// The words with sleepers that this turn has written: their first value, and their last.
    written: IndexMap<Word, [u32; 2], FxBuildHasher>,
}

impl Sleepers {
    pub fn has(&self, wave: usize) -> bool {
        self.watching.get(wave).is_some_and(|(_, words)| !words.is_empty())
    }

    pub fn add(&mut self, wave: usize, since: Cycles, words: &[Word]) {
        self.remove(wave);
        self.watching.resize(self.watching.len().max(wave + 1), Default::default());
        let (rank, own) = &mut self.watching[wave];
        *rank = since;
        own.extend(words.iter().filter(|&&word| self.queues.insert((word, (since, wave)))));
    }

    pub fn remove(&mut self, wave: usize) {
        if let Some((since, words)) = self.watching.get_mut(wave) {
            words.drain(..).for_each(|word| _ = self.queues.remove(&(word, (*since, wave))));
        }
    }

    pub fn note_write(&mut self, word: Word, old: u32, new: u32) {
        if self.next_on(word, None).is_some() {
            self.written.entry(word).or_insert([old; 2])[1] = new;
        }
    }

    /// A word that a turn has changed and changed back wakes nobody.
    pub fn end_turn(&mut self) {
        for (word, _) in self.written.drain(..).filter(|(_, [first, last])| first != last) {
            if self.changed.insert(word, None).is_none() {
                self.turns.push_back(word);
            }
        }
    }

    /// A sleeper that has not seen its word's latest value. It stays a sleeper until it is removed.
    pub fn wake_one(&mut self) -> Option<usize> {
        loop {
            let word = self.turns.pop_front()?;
            let last = self.changed.remove(&word).flatten();
            if let Some(rank) = self.next_on(word, last) {
                self.changed.insert(word, Some(rank));
                self.turns.push_back(word);
                return Some(rank.1);
            }
        }
    }

    fn next_on(&self, word: Word, after: Option<Rank>) -> Option<Rank> {
        let start = after.map_or(Bound::Included((word, Rank::default())), |rank| Bound::Excluded((word, rank)));
        self.queues.range((start, Bound::Unbounded)).next().filter(|next| next.0 == word).map(|next| next.1)
    }
}
