//! Puts what has been posted to a part in the order of its arrival.

use std::ops::Range;

use super::host::tuned;
use crate::cycles::Cycles;

/// Up to this many items are sorted by comparing each with every other.
const FEW: usize = 16;
/// Times within it fit 32 bits.
const LONGEST_KEYED_SPAN: Cycles = Cycles::from_ticks(i32::MAX as u64);

pub trait Timed: Copy {
    fn time(&self) -> Cycles;

    /// Orders items that arrive together. Equals go in the order in which they were posted.
    fn tie_break(&self) -> u32;
}

/// Sorts in about linear time, as times are spread evenly over a short span.
pub struct Sorter<T> {
    starts: Vec<u32>,
    spare: Vec<T>,
}

impl<T: Timed> Sorter<T> {
    pub fn new() -> Self {
        Self { starts: Vec::new(), spare: Vec::new() }
    }

    /// `strays` is how many of the items come after a later one.
    #[inline(always)]
    pub fn sort(&mut self, items: &mut [T], span: Range<Cycles>, strays: usize) {
        if items.len() < 4 {
            insert_each(items, usize::MAX);
        } else {
            tuned(
                #[inline(always)]
                move || self.sort_many(items, span, strays),
            );
        }
    }

    #[inline(always)]
    fn sort_many(&mut self, items: &mut [T], span: Range<Cycles>, strays: usize) {
        if 4 * strays < items.len() && insert_each(items, items.len()) {
            return;
        }
        if items.len() <= FEW && span.end - span.start < LONGEST_KEYED_SPAN && self.sort_few(items, span.start) {
            return;
        }
        if items.len() > FEW && !self.sort_roughly(items, span) {
            return items.sort_by_key(rank);
        }
        insert_each(items, usize::MAX);
    }

    /// Puts each item after as many as are earlier, unless two arrive together. It has no branch for the host to mispredict.
    #[inline(always)]
    fn sort_few(&mut self, items: &mut [T], start: Cycles) -> bool {
        let (mut times, mut places) = ([0; FEW], [0u32; FEW]);
        self.spare.clear();
        self.spare.extend(times.iter_mut().zip(&*items).map(|(time, item)| {
            *time = (item.time() - start).ticks() as i32;
            *item
        }));
        for &other in &times[..items.len()] {
            places = std::array::from_fn(|position| places[position] + u32::from(other < times[position]));
        }
        if places.iter().sum::<u32>() as usize != items.len() * (items.len() - 1) / 2 {
            return false;
        }
        for (item, &place) in self.spare.iter().zip(&places) {
            items[place as usize] = *item;
        }
        true
    }

    /// Deals the items into narrow bins of time, unless too many would share one.
    #[inline(always)]
    fn sort_roughly(&mut self, items: &mut [T], span: Range<Cycles>) -> bool {
        let width = (span.end - span.start).ticks();
        let shift = (width / (2 * items.len() as u64)).max(1).ilog2();
        let bin = |item: &T| ((item.time() - span.start).ticks() >> shift) as usize;
        self.starts.clear();
        self.starts.resize((width >> shift) as usize + 1, 0);
        let starts = &mut self.starts[..];
        self.spare.clear();
        self.spare.extend(items.iter().map(|item| {
            starts[bin(item)] += 1;
            *item
        }));
        if starts.iter().fold(0, |most, &count| count.max(most)) as usize > FEW {
            return false;
        }
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for item in &self.spare {
            let start = &mut starts[bin(item)];
            items[*start as usize] = *item;
            *start += 1;
        }

        true
    }
}

/// Gives up once it has moved items by so many places, and says whether it finished.
#[inline(always)]
fn insert_each<T: Timed>(items: &mut [T], mut moves: usize) -> bool {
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

#[inline(always)]
fn rank(item: &impl Timed) -> (Cycles, u32) {
    (item.time(), item.tie_break())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::scatter;

    impl Timed for (Cycles, u32, u64) {
        fn time(&self) -> Cycles {
            self.0
        }

        fn tie_break(&self) -> u32 {
            self.1
        }
    }

    #[test]
    fn equals_keep_their_order_whether_times_are_spread_or_crowded() {
        for (count, span) in [
            (3, 2),
            (5, 3),
            (16, 1 << 30),
            (16, 1 << 32),
            (16, 1 << 40),
            (200, 100_000),
            (200, 150),
            (200, 2),
            (200, 1),
        ] {
            let item = |number| (Cycles::from_ticks(50 + scatter(number) % span), (number % 3) as u32, number);
            let items: Vec<_> = (0..count).map(item).collect();
            let mut wanted = items.clone();
            wanted.sort();
            for strays in [1, count as usize] {
                let mut items = items.clone();
                Sorter::new().sort(&mut items, Cycles::from_ticks(50)..Cycles::from_ticks(49 + span), strays);
                assert_eq!(items, wanted);
            }
        }
    }
}
