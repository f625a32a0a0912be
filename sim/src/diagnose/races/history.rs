//! What is remembered of each word.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::stamp::Stamp;
use super::thread::Knowledge;
use crate::cycles::Cycles;
use crate::machine::Word;

const BLOCK: u32 = 32;

#[derive(Default)]
pub struct History {
    /// The last access that changed the word, and what it left.
    pub write: Option<Stamp>,
    pub value: u32,
    /// One of the writes that atomics have built on since: a reset if there was one, or else another thread's atomic.
    pub older_write: Option<Stamp>,
    /// When the latest of all those was issued.
    pub latest_issue: Cycles,
    /// Two of the reads since then. More would find a few more races in one run, at a cost for every word.
    pub reads: [Option<Stamp>; 2],
    pub carries: Option<Arc<Knowledge>>,
    pub version: u32,
    /// Whether an access has shown the value, as one that a design defers does not.
    is_known: bool,
    /// The last write has been read as synchronisation, so it was no data.
    pub is_signal: bool,
    /// The last store or exchange was by a thread that had not looked at the word.
    pub is_reset: bool,
    /// A loop has waited on it.
    pub is_polled: bool,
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

/// The histories of the words that have been touched. Neighbouring words are found by one look-up.
#[derive(Default)]
pub struct Histories {
    all: Vec<History>,
    /// For each word of a block, one more than its history's position; 0 if it has none.
    blocks: Vec<[u32; BLOCK as usize]>,
    by_first_word: FxHashMap<Word, usize>,
    latest: Option<(Word, usize)>,
}

fn first_of_block(word: Word) -> Word {
    Word { index: word.index / BLOCK * BLOCK, ..word }
}

impl Histories {
    pub fn get(&self, word: Word) -> Option<&History> {
        let block = &self.blocks[*self.by_first_word.get(&first_of_block(word))?];
        self.all.get((block[(word.index % BLOCK) as usize] as usize).checked_sub(1)?)
    }

    /// It is new if the word had none.
    pub fn of(&mut self, word: Word) -> &mut History {
        let first = first_of_block(word);
        let block = self.latest.filter(|latest| latest.0 == first).map(|latest| latest.1).unwrap_or_else(|| {
            *self.by_first_word.entry(first).or_insert_with(|| {
                self.blocks.push(Default::default());
                self.blocks.len() - 1
            })
        });
        self.latest = Some((first, block));
        let number = &mut self.blocks[block][(word.index % BLOCK) as usize];
        if *number == 0 {
            self.all.push(History::default());
            *number = self.all.len() as u32;
        }
        &mut self.all[*number as usize - 1]
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.blocks.clear();
        self.by_first_word.clear();
        self.latest = None;
    }
}
