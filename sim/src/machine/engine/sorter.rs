//! Puts what has been posted to a part in the order of its arrival.
//!
//! The rule is a stable sort by time and then by tie-break. A window's times lie in a short span and are often nearly
//! in order already, so the quick paths here do that in about linear time.

use std::ops::Range;

use crate::cycles::Cycles;

/// Up to this many items are sorted by insertion alone.
const FEW: usize = 16;

pub trait Timed: Copy {
    fn time(&self) -> Cycles;

    /// Orders items that arrive together. Equals go in the order in which they were posted.
    fn tie_break(&self) -> u32;
}

fn rank(item: &impl Timed) -> (Cycles, u32) {
    (item.time(), item.tie_break())
}

pub struct Sorter<T> {
    bin_starts: Vec<u32>,
    spare: Vec<T>,
}

impl<T: Timed> Sorter<T> {
    pub fn new() -> Self {
        Self { bin_starts: Vec::new(), spare: Vec::new() }
    }

    /// All times lie in `span`, its end included. `strays` is about how many items come after a later one.
    pub fn sort(&mut self, items: &mut [T], span: Range<Cycles>, strays: usize) {
        if 4 * strays < items.len() && sort_by_insertion(items, items.len()) {
            return;
        }
        if items.len() <= FEW || self.deal_into_bins(items, span) {
            sort_by_insertion(items, usize::MAX);
        } else {
            items.sort_by_key(rank);
        }
    }

    /// Orders the items by narrow bins of time, unless too many would share one.
    fn deal_into_bins(&mut self, items: &mut [T], span: Range<Cycles>) -> bool {
        let width = (span.end - span.start).ticks();
        let shift = (width / (2 * items.len() as u64)).max(1).ilog2();
        let bin = |item: &T| ((item.time() - span.start).ticks() >> shift) as usize;
        self.bin_starts.clear();
        self.bin_starts.resize((width >> shift) as usize + 1, 0);
        let starts = &mut self.bin_starts[..];
        items.iter().for_each(|item| starts[bin(item)] += 1);
        if starts.iter().fold(0, |most, &count| count.max(most)) as usize > FEW {
            return false;
        }
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.spare.clear();
        self.spare.extend_from_slice(items);
        for item in &self.spare {
            let start = &mut starts[bin(item)];
            items[*start as usize] = *item;
            *start += 1;
        }
        true
    }
}

/// Gives up once it has moved items by so many places, and says whether it finished.
fn sort_by_insertion<T: Timed>(items: &mut [T], mut moves: usize) -> bool {
    for next in 1..items.len() {
        if items[next].time() <= items[next - 1].time() {
            let (item, mut place) = (items[next], next);
            while place > 0 && rank(&item) < rank(&items[place - 1]) {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
            let Some(left) = moves.checked_sub(next - place) else { return false };
            moves = left;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The last field tells equals apart.
    impl Timed for (Cycles, u32, usize) {
        fn time(&self) -> Cycles {
            self.0
        }

        fn tie_break(&self) -> u32 {
            self.1
        }
    }

    proptest! {
        #[test]
        fn the_quick_paths_give_a_stable_sort(
            draws in prop::collection::vec(any::<(u64, bool)>(), 0..200),
            span_bits in 0..40u32,
            strays in 0..200usize,
        ) {
            let item = |(number, &(time, tie))| (Cycles::from_ticks(50u64 + time % (1u64 << span_bits)), u32::from(tie), number);
            let mut items: Vec<_> = draws.iter().enumerate().map(item).collect();
            let mut wanted = items.clone();
            wanted.sort_by_key(rank);
            Sorter::new().sort(&mut items, Cycles::from_ticks(50)..Cycles::from_ticks(49u64 + (1u64 << span_bits)), strays);
            prop_assert_eq!(items, wanted);
        }
    }
}
