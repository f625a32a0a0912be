//! Which L2 slice an address belongs to.

use crate::gpu::L2Spec;
use crate::random::scatter;

/// A page starts at a hashed group of slices and moves to the next group every `group_words`. Within a group, the
/// slices take turns every `interleave_words`, in an order that the hash may change.
pub fn slice_of(address: u64, l2: &L2Spec) -> usize {
    let within = address as u32 & (l2.page_words - 1);
    let hashed = ((hash(address >> l2.page_words.trailing_zeros(), l2) * u64::from(l2.slices)) >> 32) as u32;
    let (first, turn) =
        (hashed & !(l2.slices_per_group - 1), hashed & (l2.hashed_members.min(l2.slices_per_group) - 1));
    let group = within >> l2.group_words.trailing_zeros();
    let member = (within >> l2.interleave_words.trailing_zeros()) & (l2.slices_per_group - 1);
    ((first + group * l2.slices_per_group + (member ^ turn)) % l2.slices) as usize
}

/// A fraction in 32 bits. The page's number is folded to `hash_bits` by exclusive or, and then shuffled. So a few pages
/// collide as if at random, while 2^`hash_bits` of them, at any stride that is a power of two, spread evenly.
fn hash(page: u64, l2: &L2Spec) -> u64 {
    let (bits, keys) = (l2.hash_bits, scatter(u64::from(l2.hash_seed) + 1));
    let mask = (1 << bits) - 1;
    let digits = std::iter::successors(Some(page), |rest| Some(rest >> bits).filter(|&rest| rest > 0));
    let shuffled = (0..3).fold(digits.fold(0, |folded, rest| folded ^ (rest & mask)), |value, round| {
        let mixed = value.wrapping_add(keys >> (16 * round)).wrapping_mul(0x9e37_79b1) & mask;
        mixed ^ mixed >> bits.div_ceil(2)
    });
    // The low bits keep a number of slices that is no power of two from favouring some.
    shuffled << (32 - bits) | scatter(page >> bits) >> (32 + bits)
}

/// A quick path: remembers the slices of recent addresses, since waves come back to a word again and again.
pub struct SliceMemo(Box<[u64; Self::ENTRIES]>);

impl SliceMemo {
    const ENTRIES: usize = 2048;
    const WORDS_PER_ENTRY: u64 = 32;

    pub fn new() -> Self {
        Self(Box::new([u64::MAX; Self::ENTRIES]))
    }

    pub fn slice_of(&mut self, address: u64, l2: &L2Spec) -> u16 {
        // An entry holds an address above its slice.
        let entry = &mut self.0[(address / Self::WORDS_PER_ENTRY) as usize % Self::ENTRIES];
        if *entry >> u16::BITS != address {
            std::hint::cold_path();
            *entry = address << u16::BITS | slice_of(address, l2) as u64;
        }
        *entry as u16
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::arbitrary::gpu;

    #[test]
    fn every_stride_that_is_a_power_of_two_spreads_evenly() {
        let l2 = gpu("rtx4090").l2;
        for stride in (5..20).map(|bits| 1 << bits) {
            let mut loads = vec![0; l2.slices as usize];
            (0..36 * 1024).for_each(|index| loads[slice_of(index * stride, &l2)] += 1);
            assert!(loads.iter().all(|load| (900..1150).contains(load)), "{stride}: {loads:?}");
        }
    }

    proptest! {
        #[test]
        fn the_memo_equals_the_rule(addresses in prop::collection::vec((0..4u64, 0..200u64), 1..100)) {
            let (l2, mut memo) = (gpu("rtx4090").l2, SliceMemo::new());
            // These meet on the memo's entries.
            for address in addresses.into_iter().map(|(high, low)| high << 16 | low) {
                prop_assert_eq!(usize::from(memo.slice_of(address, &l2)), slice_of(address, &l2));
            }
        }
    }
}
