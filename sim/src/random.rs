//! All randomness: a ChaCha stream for each part, derived from the seed, so that no part's draws disturb another's.

use rand::SeedableRng;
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

/// Scatters a number, for address hashes and tables. These are the constants of SplitMix64's finaliser.
pub fn scatter(number: u64) -> u64 {
    let mixed = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}
