//! A buffer's words, kept in small blocks that are made when first touched.

use super::{Contents, Generator};
use crate::random::{Random, Stream};
use crate::sm5::NumberType;

/// No cache line is longer, so a line lies within one block.
pub const BLOCK_WORDS: usize = 32;
/// All that a 32-bit byte offset can reach.
pub const MAX_WORDS: u32 = 1 << 30;
const BLOCKS_PER_PAGE: usize = 256;
const ABSENT: u32 = u32::MAX;

#[derive(Debug, Clone)]
pub struct BufferSpec {
    pub name: String,
    pub words: u32,
    /// A texture's width, height, and depth or layers.
    pub extent: Option<[u32; 3]>,
    pub contents: Contents,
    pub counter: u32,
    /// The type in which its values are written and shown.
    pub ty: Option<NumberType>,
}

impl BufferSpec {
    /// The hidden counter lives in a block of its own, after the words.
    pub fn counter_word(&self) -> u32 {
        self.words.next_multiple_of(BLOCK_WORDS as u32)
    }
}

pub struct Buffer {
    pub spec: BufferSpec,
    /// For each block, its place in `blocks`.
    pages: Vec<Option<Box<[u32; BLOCKS_PER_PAGE]>>>,
    blocks: Vec<[u32; BLOCK_WORDS]>,
    first_words: Vec<u32>,
    random: Random,
}

impl Buffer {
    pub fn new(spec: &BufferSpec, seed: u64, index: usize) -> Self {
        Self {
            spec: spec.clone(),
            pages: Vec::new(),
            blocks: Vec::new(),
            first_words: Vec::new(),
            random: Stream::Buffer.of(seed, index),
        }
    }

    /// The place of the block that holds a word. Places are dense, so tallies can be kept beside the blocks.
    pub fn place_of(&mut self, word: u32) -> usize {
        self.find(word).unwrap_or_else(|| self.add_block(word))
    }

    pub fn block_at(&mut self, place: usize) -> &mut [u32; BLOCK_WORDS] {
        &mut self.blocks[place]
    }

    /// Of the blocks, by place.
    pub fn first_words(&self) -> &[u32] {
        &self.first_words
    }

    /// The block that holds a word, with its place, if it has been touched.
    pub fn block_with(&self, word: u32) -> Option<(usize, &[u32; BLOCK_WORDS])> {
        self.find(word).map(|place| (place, &self.blocks[place]))
    }

    fn find(&self, word: u32) -> Option<usize> {
        let block = word as usize / BLOCK_WORDS;
        let place = self.pages.get(block / BLOCKS_PER_PAGE)?.as_ref()?[block % BLOCKS_PER_PAGE];
        (place != ABSENT).then_some(place as usize)
    }

    #[cold]
    fn add_block(&mut self, word: u32) -> usize {
        let block = word as usize / BLOCK_WORDS;
        if self.pages.len() <= block / BLOCKS_PER_PAGE {
            self.pages.resize(block / BLOCKS_PER_PAGE + 1, None);
        }
        let page = self.pages[block / BLOCKS_PER_PAGE].get_or_insert_with(|| Box::new([ABSENT; BLOCKS_PER_PAGE]));
        page[block % BLOCKS_PER_PAGE] = self.blocks.len() as u32;
        self.first_words.push((block * BLOCK_WORDS) as u32);
        self.blocks.push(initial_block(&self.spec, word, &mut self.random));
        self.blocks.len() - 1
    }

    /// The words from `first` to the end, read without keeping those that were never touched.
    pub fn words_from(&self, first: u32) -> impl Iterator<Item = u32> {
        let mut random = self.random.clone();
        let skipped = first as usize % BLOCK_WORDS;
        (first - skipped as u32..self.spec.words)
            .step_by(BLOCK_WORDS)
            .flat_map(move |word| match self.find(word) {
                Some(place) => self.blocks[place],
                None => initial_block(&self.spec, word, &mut random),
            })
            .skip(skipped)
            .take(self.spec.words.saturating_sub(first) as usize)
    }

    /// One word, read without keeping its block.
    pub fn word(&self, word: u32) -> u32 {
        let position = word as usize % BLOCK_WORDS;
        self.find(word).map_or_else(
            || initial_block(&self.spec, word, &mut self.random.clone())[position],
            |place| self.blocks[place][position],
        )
    }

    pub fn counter(&self) -> u32 {
        self.find(self.spec.counter_word()).map_or(self.spec.counter, |place| self.blocks[place][0])
    }

    /// Makes every word undefined, once: to do it again would show nothing new.
    pub fn scramble(&mut self) {
        if !matches!(self.spec.contents.rest, Generator::Garbage) {
            self.spec.contents = Contents { leading: [].into(), rest: Generator::Garbage };
            self.spec.contents.make(0, self.blocks.as_flattened_mut(), &mut self.random);
        }
    }
}

fn initial_block(spec: &BufferSpec, word: u32, random: &mut Random) -> [u32; BLOCK_WORDS] {
    let mut block = [spec.counter; BLOCK_WORDS];
    if word < spec.counter_word() {
        spec.contents.make(word - word % BLOCK_WORDS as u32, &mut block, random);
    }
    block
}
