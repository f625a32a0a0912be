//! The tags of a set-associative cache, which replaces the least recently used line.

use super::engine::host::prefetch;
use crate::random::scatter;

pub struct Tags<T> {
    /// Empty until the first line arrives, so that an unused cache costs nothing.
    sets: Vec<Vec<Way<T>>>,
    set_count: u32,
    ways: usize,
    uses: u64,
    /// A quick path: the line that `find_or_add` gave last, with its set and way, since contended requests come back to it.
    latest: Option<(u64, usize, usize)>,
}

#[repr(C)]
struct Way<T> {
    line: u64,
    last_use: u64,
    state: T,
}

impl<T: Default> Tags<T> {
    pub fn new(sets: u32, ways: u32) -> Self {
        Self { set_count: sets, ways: ways as usize, sets: Vec::new(), uses: 0, latest: None }
    }

    pub fn clear(&mut self) {
        self.sets.clear();
        self.latest = None;
    }

    fn set_of(&self, line: u64) -> usize {
        (((scatter(line) >> 32) * u64::from(self.set_count)) >> 32) as usize
    }

    pub fn find(&mut self, line: u64) -> Option<&mut T> {
        let set = self.set_of(line);
        let way = self.sets.get_mut(set)?.iter_mut().find(|way| way.line == line)?;
        self.uses += 1;
        way.last_use = self.uses;
        Some(&mut way.state)
    }

    pub fn prefetch(&self, line: u64) {
        self.sets.get(self.set_of(line)).and_then(|ways| ways.first()).map(prefetch);
    }

    /// Looks without counting as a use.
    pub fn peek(&self, line: u64) -> Option<&T> {
        self.sets.get(self.set_of(line))?.iter().find(|way| way.line == line).map(|way| &way.state)
    }

    /// The line's state, new if it was absent, and the state of the line that made way for it.
    #[inline(always)]
    pub fn find_or_add(&mut self, line: u64) -> (&mut T, Option<T>) {
        let (set, position, evicted) = match self.latest {
            Some((latest, set, position)) if latest == line => (set, position, None),
            _ => {
                let set = self.set_of(line);
                let found = self.sets.get(set).and_then(|ways| ways.iter().position(|way| way.line == line));
                let (position, evicted) = found.map_or_else(|| self.add(line, set), |position| (position, None));
                self.latest = Some((line, set, position));
                (set, position, evicted)
            }
        };
        self.uses += 1;
        let way = &mut self.sets[set][position];
        way.last_use = self.uses;
        (&mut way.state, evicted)
    }

    #[inline(never)]
    fn add(&mut self, line: u64, set: usize) -> (usize, Option<T>) {
        if self.sets.is_empty() {
            self.sets.resize_with(self.set_count as usize, Vec::new);
        }
        let ways = &mut self.sets[set];
        let oldest = (ways.len() == self.ways).then(|| (0..ways.len()).min_by_key(|&way| ways[way].last_use)).flatten();
        let evicted = oldest.map(|oldest| ways.swap_remove(oldest).state);
        ways.push(Way { line, last_use: 0, state: T::default() });
        (ways.len() - 1, evicted)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_set_is_a_list_in_order_of_use(lines in prop::collection::vec(0..6u64, 1..100)) {
            let (mut tags, mut by_use) = (Tags::<u64>::new(1, 4), Vec::new());
            for line in lines {
                by_use.retain(|&other| other != line);
                by_use.push(line);
                let (state, evicted) = tags.find_or_add(line);
                *state = line;
                prop_assert_eq!(evicted, (by_use.len() > 4).then(|| by_use.remove(0)));
            }
        }
    }
}
