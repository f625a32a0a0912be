//! Which L2 slice an address belongs to.

use crate::gpu::L2Spec;
use crate::random::scatter;

/// A page starts at a hashed group of slices and moves to the next group every `group_words`. Within a group, the
/// slices take turns every `interleave_words`.
pub fn slice_of(address: u64, l2: &L2Spec) -> usize {
    let page = address >> l2.page_words.trailing_zeros();
    let within = address as u32 & (l2.page_words - 1);
    let first = (((scatter(page + 1) >> 32) * u64::from(l2.slices)) >> 32) as u32 & !(l2.slices_per_group - 1);
    let group = within >> l2.group_words.trailing_zeros();
    let member = (within >> l2.interleave_words.trailing_zeros()) & (l2.slices_per_group - 1);
    ((first + group * l2.slices_per_group + member) % l2.slices) as usize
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
