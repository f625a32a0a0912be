//! The tags of a set-associative cache, which replaces the least recently used line.
//!
//! A line whose home set is full may go to a second set. That stands for the hashes of real caches,
//! which spread any stride so evenly that lines are evicted only once the cache is nearly full.

use super::engine::host::prefetch;
use crate::random::scatter;

pub struct Tags<T> {
    /// Empty until the first line arrives, so that an unused cache costs nothing.
    sets: Vec<Vec<Way<T>>>,
    set_count: u32,
    ways: usize,
    uses: u64,
    /// A quick path: the line that `find_or_add` gave last, with its place, since contended requests come back to it.
    latest: Option<(u64, Place)>,
}

#[derive(Clone, Copy)]
struct Place {
    set: usize,
    way: usize,
}

pub struct Evicted<T> {
    pub line: u64,
    pub state: T,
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

    /// Its home set, and its second.
    fn sets_of(&self, line: u64) -> [usize; 2] {
        let hash = scatter(line);
        [hash >> 32, hash & u64::from(u32::MAX)].map(|half| ((half * u64::from(self.set_count)) >> 32) as usize)
    }

    /// No set ever loses a way, so a line can be in its second only if its home is full.
    fn place_of(&self, line: u64) -> Option<Place> {
        let [home, second] = self.sets_of(line);
        let search =
            |set: usize| Some(Place { set, way: self.sets.get(set)?.iter().position(|way| way.line == line)? });
        search(home).or_else(|| self.sets.get(home).filter(|ways| ways.len() == self.ways).and_then(|_| search(second)))
    }

    fn touch(&mut self, Place { set, way }: Place) -> &mut T {
        self.uses += 1;
        let way = &mut self.sets[set][way];
        way.last_use = self.uses;
        &mut way.state
    }

    pub fn find(&mut self, line: u64) -> Option<&mut T> {
        self.place_of(line).map(|place| self.touch(place))
    }

    pub fn prefetch(&self, line: u64) {
        self.sets.get(self.sets_of(line)[0]).and_then(|ways| ways.first()).map(prefetch);
    }

    /// Looks without counting as a use.
    pub fn peek(&self, line: u64) -> Option<&T> {
        self.place_of(line).map(|Place { set, way }| &self.sets[set][way].state)
    }

    /// The line's state, new if it was absent, and the line that made way for it.
    #[inline(always)]
    pub fn find_or_add(&mut self, line: u64) -> (&mut T, Option<Evicted<T>>) {
        let (place, evicted) = match self.latest {
            Some((latest, place)) if latest == line => (place, None),
            _ => {
                let found = self.place_of(line).map_or_else(|| self.add(line), |place| (place, None));
                self.latest = Some((line, found.0));
                found
            }
        };
        (self.touch(place), evicted)
    }

    #[inline(never)]
    fn add(&mut self, line: u64) -> (Place, Option<Evicted<T>>) {
        self.sets.resize_with(self.set_count as usize, Vec::new);
        let (sets, new) = (self.sets_of(line), Way { line, last_use: 0, state: T::default() });
        if let Some(set) = sets.into_iter().find(|&set| self.sets[set].len() < self.ways) {
            self.sets[set].push(new);
            return (Place { set, way: self.sets[set].len() - 1 }, None);
        }
        let places = sets.into_iter().flat_map(|set| (0..self.ways).map(move |way| Place { set, way }));
        let oldest = places.min_by_key(|place| self.sets[place.set][place.way].last_use).expect("a set has a way");
        let Way { line, state, .. } = std::mem::replace(&mut self.sets[oldest.set][oldest.way], new);
        (oldest, Some(Evicted { line, state }))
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
                prop_assert_eq!(evicted.map(|evicted| evicted.state), (by_use.len() > 4).then(|| by_use.remove(0)));
            }
        }
    }
}
