//! The words behind L2, which are the only true copy.

use std::ops::Range;

use bevy_ecs::resource::Resource;

use super::address_map::slice_of;
use super::engine::host::prefetch;
use crate::gpu::{Gpu, L2Spec};
use crate::kernel::base_addresses;
use crate::measure::{HotWord, Location, hottest};
use crate::workload::{BLOCK_WORDS, Buffer, BufferSpec};

#[derive(Resource)]
pub struct Memory {
    regions: Vec<Region>,
}

struct Region {
    buffer: Buffer,
    /// The address of its first word. Addresses count words.
    base: u64,
    /// One for each of the buffer's blocks, as far as the last that an atomic has reached.
    heat: Vec<Heat>,
}

/// A block of a buffer that has been touched.
#[derive(Clone, Copy)]
pub struct BlockId {
    buffer: u32,
    place: u32,
}

/// How many atomics each word of a block has had.
#[derive(Clone, Default)]
#[repr(C)]
pub struct Heat {
    /// Those that came to all of its words at once.
    whole: u64,
    words: [u64; BLOCK_WORDS],
}

impl Heat {
    pub fn add(&mut self, position: usize, atomics: u64) {
        self.words[position] += atomics;
    }

    pub fn add_one_each(&mut self, positions: Range<usize>) {
        match positions.len() {
            BLOCK_WORDS => self.whole += 1,
            _ => positions.for_each(|position| self.add(position, 1)),
        }
    }

    pub fn counts(&self) -> [u64; BLOCK_WORDS] {
        self.words.map(|own| own + self.whole)
    }
}

impl Memory {
    pub fn new(buffers: &[BufferSpec], gpu: &Gpu, seed: u64) -> Self {
        let region = |(index, (spec, base))| Region { buffer: Buffer::new(spec, seed, index), base, heat: Vec::new() };
        Self { regions: buffers.iter().zip(base_addresses(buffers, gpu)).enumerate().map(region).collect() }
    }

    pub fn address(&self, buffer: usize, word: u32) -> u64 {
        self.regions[buffer].base + u64::from(word)
    }

    /// The block that holds a word.
    pub fn block_of(&mut self, buffer: usize, word: u32) -> BlockId {
        BlockId { buffer: buffer as u32, place: self.regions[buffer].buffer.place_of(word) as u32 }
    }

    pub fn words(&mut self, block: BlockId) -> &mut [u32; BLOCK_WORDS] {
        self.regions[block.buffer as usize].buffer.block_at(block.place as usize)
    }

    #[inline(always)]
    pub fn words_and_heat(&mut self, block: BlockId) -> (&mut [u32; BLOCK_WORDS], &mut Heat) {
        let (Region { buffer, heat, .. }, place) = (&mut self.regions[block.buffer as usize], block.place as usize);
        if heat.len() <= place {
            heat.resize(place + 1, Heat::default());
        }
        (buffer.block_at(place), &mut heat[place])
    }

    pub fn prefetch(&self, buffer: usize, word: u32) {
        let region = &self.regions[buffer];
        if let Some((place, block)) = region.buffer.block_with(word) {
            [0, BLOCK_WORDS / 2, BLOCK_WORDS - 1].iter().for_each(|&position| prefetch(&block[position]));
            region.heat.get(place).map(prefetch);
        }
    }

    pub fn peek(&self, buffer: usize, word: u32) -> u32 {
        self.regions[buffer].buffer.word(word)
    }

    pub fn touched_words(&self) -> impl Iterator<Item = u32> {
        self.regions.iter().flat_map(|Region { buffer, .. }| {
            buffer.first_words().iter().filter_map(|&first| buffer.block_with(first)).flat_map(|(_, block)| *block)
        })
    }

    pub fn scramble(&mut self, buffer: usize) {
        self.regions[buffer].buffer.scramble();
    }

    /// The hottest words of all, and the hottest of each slice.
    pub fn hot_words(&self, l2: &L2Spec) -> Vec<HotWord> {
        let mut by_slice: Vec<Option<HotWord>> = vec![None; l2.slices as usize];
        let mut hot = hottest(self.heated_words().map(|(index, word, requests)| {
            let slice = slice_of(self.address(index, word), l2);
            let word = HotWord { location: Location::Buffer { index, slice }, word, requests };
            if by_slice[slice].is_none_or(|best| best.requests < requests) {
                by_slice[slice] = Some(word);
            }
            word
        }));
        for word in by_slice.into_iter().flatten() {
            if !hot.iter().any(|known| (known.location, known.word) == (word.location, word.word)) {
                hot.push(word);
            }
        }
        hot
    }

    /// Each word that has had atomics: its buffer, its index, and how many.
    fn heated_words(&self) -> impl Iterator<Item = (usize, u32, u64)> {
        self.regions.iter().enumerate().flat_map(|(buffer, region)| {
            let blocks = region.heat.iter().zip(region.buffer.first_words());
            let words = blocks.flat_map(|(heat, &first)| (first..).zip(heat.counts()));
            words.filter(|&(_, requests)| requests > 0).map(move |(word, requests)| (buffer, word, requests))
        })
    }

    pub fn into_buffers(self) -> Vec<Buffer> {
        self.regions.into_iter().map(|region| region.buffer).collect()
    }
}
