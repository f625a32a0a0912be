//! All randomness: a ChaCha stream for each part, derived from the seed, so that no part's draws disturb another's.

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub type Random = ChaCha8Rng;

#[derive(Debug, Clone, Copy)]
pub enum Stream {
    Dispatcher,
    Arbitration,
    Slice,
    /// What registers and shared memory hold before they are written.
    Undefined,
    Buffer,
    Stress,
    FastForward,
}

impl Stream {
    pub fn of(self, seed: u64, index: usize) -> Random {
        let mut key = [0; 32];
        for (bytes, word) in key.chunks_mut(8).zip([seed, self as u64, index as u64]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Random::from_seed(key)
    }
}

/// What is found where nothing is defined: seeded garbage or, to see whether that matters, zeros.
#[derive(Clone, Default)]
pub struct Garbage(Option<Random>);

impl Garbage {
    pub fn seeded(seed: u64, index: usize) -> Self {
        Self(Some(Stream::Undefined.of(seed, index)))
    }

    pub fn word(&mut self) -> u32 {
        self.0.as_mut().map_or(0, Random::next_u32)
    }

    pub fn fill(&mut self, words: &mut [u32]) {
        match &mut self.0 {
            Some(random) => random.fill(words),
            None => words.fill(0),
        }
    }
}

/// Scatters a number, for address hashes and tables. These are the constants of SplitMix64's finaliser.
pub fn scatter(number: u64) -> u64 {
    let mixed = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}
