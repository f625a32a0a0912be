//! A line's words, divided into aligned blocks of one size. A set of words has a bit for each.

#[derive(Debug, Clone, Copy)]
pub struct Blocks {
    /// The size of one: a power of two.
    pub words: u32,
    /// All but the last word of each block.
    leading: u32,
}

impl Blocks {
    pub fn of(words: u32) -> Self {
        Self { words, leading: (0..u32::BITS).filter(|word| (word + 1) % words != 0).map(|word| 1 << word).sum() }
    }

    /// The last word of each block that holds one of these. A carry finds them all at once.
    fn last_words(self, words: u32) -> u32 {
        (((words & self.leading) + self.leading) | words) & !self.leading
    }

    /// How many blocks hold one of these words.
    pub fn count(self, words: u32) -> u32 {
        self.last_words(words).count_ones()
    }

    /// Widens a set of words to the blocks that hold them.
    pub fn whole(self, words: u32) -> u32 {
        let last = self.last_words(words);
        last | (last - (last >> (self.words - 1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_widen_to_their_blocks() {
        let words = 0x8000_0106;
        let widened = [1, 2, 8, 32].map(|size| (Blocks::of(size).whole(words), Blocks::of(size).count(words)));
        assert_eq!(widened, [(words, 4), (0xc000_030f, 4), (0xff00_ffff, 3), (u32::MAX, 1)]);
    }
}
