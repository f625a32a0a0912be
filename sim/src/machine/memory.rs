//! The words behind L2, which are the only true copy, and the map from their addresses to slices.

use std::hint::cold_path;

use bevy_ecs::resource::Resource;

use super::access::{Access, Piece, Target};
use super::host::{warm, warm_item};
use super::races::Detector;
use crate::gpu::{Gpu, L2Spec};
use crate::kernel::{MemoryStep, base_addresses};
use crate::measure::{HotWord, Location};
use crate::random::scatter;
use crate::workload::{BLOCK_WORDS, Buffer, BufferSpec};

const HOT_WORDS_KEPT: usize = 10;

#[derive(Resource)]
pub struct Memory {
    regions: Vec<Region>,
    /// Stands in for that of the other blocks, and stays zero.
    no_heat: Heat,

    /// It is shown every access to any memory, if races are looked for.
    pub detector: Option<Detector>,
}

struct Region {
    buffer: Buffer,
    /// The address of its first word. Addresses count words.
    base: u64,
    /// Beside each of the buffer's blocks.
    heat: Vec<Heat>,
}

/// How many atomics a block's words have had: all of them at once, and each besides.
#[derive(Clone, Default)]
#[repr(C)]
struct Heat {
    whole: u64,
    words: [u64; BLOCK_WORDS],
}

/// One block of a buffer, as a slice works on it.
pub struct Block<'a> {
    pub words: &'a mut [u32; BLOCK_WORDS],
    heat: &'a mut Heat,
    detector: Option<&'a mut Detector>,
}

impl Block<'_> {
    #[inline(always)]
    pub fn target(&mut self) -> Target<'_> {
        let Heat { whole, words } = self.heat;
        Target { memory: self.words, heat: words, whole_heat: Some(whole) }
    }

    /// Shows the race detector a piece that is about to be executed.
    #[inline(always)]
    pub fn observe(&mut self, step: &MemoryStep, access: &Access, piece: Piece) {
        if let Some(detector) = &mut self.detector {
            cold_path();
            let words = &*self.words;
            detector.observe(step, access, piece.lanes, |word| piece.locate(word).map(|position| words[position]));
        }
    }
}

impl Memory {
    pub fn new(buffers: &[BufferSpec], gpu: &Gpu, seed: u64) -> Self {
        let region = |(index, (spec, base))| Region { buffer: Buffer::new(spec, seed, index), base, heat: Vec::new() };
        let regions = buffers.iter().zip(base_addresses(buffers, gpu)).enumerate().map(region).collect();
        Self { regions, no_heat: Heat::default(), detector: None }
    }

    pub fn address(&self, buffer: usize, word: u32) -> u64 {
        self.regions[buffer].base + u64::from(word)
    }

    /// The place of the block that holds a word.
    #[inline(never)]
    pub fn place_of(&mut self, buffer: usize, word: u32) -> u32 {
        self.regions[buffer].buffer.place_of(word) as u32
    }

    /// Heat is kept only for blocks that atomics reach.
    #[inline(always)]
    pub fn block(&mut self, buffer: usize, place: u32, is_for_atomics: bool) -> Block<'_> {
        let (Region { buffer, heat, .. }, place) = (&mut self.regions[buffer], place as usize);
        if is_for_atomics && heat.len() <= place {
            cold_path();
            heat.resize(place + 1, Heat::default());
        }
        let heat = heat.get_mut(place).unwrap_or(&mut self.no_heat);
        Block { words: buffer.block_at(place), heat, detector: self.detector.as_mut() }
    }

    #[inline(always)]
    pub fn warm(&self, buffer: usize, piece: Piece) {
        let region = &self.regions[buffer];
        if let Some((place, block)) = region.buffer.block_with(piece.first_word) {
            warm(&block[piece.words.trailing_zeros() as usize % BLOCK_WORDS]);
            warm(&block[BLOCK_WORDS - 1]);
            warm_item(&region.heat, place);
        }
    }

    pub fn peek(&self, buffer: usize, word: u32) -> u32 {
        self.regions[buffer].buffer.word(word)
    }

    pub fn scramble(&mut self, buffer: usize) {
        self.regions[buffer].buffer.scramble();
    }

    /// The hottest words of all, and the hottest of each slice.
    pub fn hot_words(&self, l2: &L2Spec) -> Vec<HotWord> {
        let words = || {
            self.regions.iter().enumerate().flat_map(move |(index, region)| {
                let words = region
                    .heat
                    .iter()
                    .zip(region.buffer.first_words())
                    .flat_map(|(heat, &first)| (first..).zip(heat.words.map(|own| own + heat.whole)));
                words.filter(|&(_, requests)| requests > 0).map(move |(word, requests)| {
                    let slice = slice_of(self.address(index, word), l2);
                    (slice, HotWord { location: Location::Buffer { index, slice }, word, requests })
                })
            })
        };
        let mut by_slice: Vec<Option<HotWord>> = vec![None; l2.slices as usize];
        let mut hot = hottest(words().map(|(slice, word)| {
            if by_slice[slice].is_none_or(|best| best.requests < word.requests) {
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

    pub fn into_buffers(self) -> Vec<Buffer> {
        self.regions.into_iter().map(|region| region.buffer).collect()
    }
}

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

/// A page starts at a hashed group of slices and moves to the next group every `group_words`. Within a group, the
/// slices take turns every `interleave_words`.
#[inline(always)]
pub fn slice_of(address: u64, l2: &L2Spec) -> usize {
    let page = address >> l2.page_words.trailing_zeros();
    let within = address as u32 & (l2.page_words - 1);
    let first = (((scatter(page + 1) >> 32) * u64::from(l2.slices)) >> 32) as u32 & !(l2.slices_per_group - 1);
    let group = within >> l2.group_words.trailing_zeros();
    let member = (within >> l2.interleave_words.trailing_zeros()) & (l2.slices_per_group - 1);
    ((first + group * l2.slices_per_group + member) % l2.slices) as usize
}
