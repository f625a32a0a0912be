//! The words that have had most atomics.

const HOT_WORDS_KEPT: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Location {
    Buffer {
        index: usize,
        slice: usize,
    },
    /// The same word of every group's shared memory.
    Shared {
        pass: usize,
    },
}

#[derive(Debug, Clone, Copy)]
pub struct HotWord {
    pub location: Location,
    pub word: u32,
    pub requests: u64,
}

/// The few hottest of these, hottest first.
pub fn hottest(words: impl Iterator<Item = HotWord>) -> Vec<HotWord> {
    let mut best: Vec<HotWord> = Vec::new();
    for word in words.filter(|word| word.requests > 0) {
        if best.len() < HOT_WORDS_KEPT || best[HOT_WORDS_KEPT - 1].requests < word.requests {
            best.insert(best.partition_point(|known| known.requests >= word.requests), word);
            best.truncate(HOT_WORDS_KEPT);
        }
    }
    best
}
