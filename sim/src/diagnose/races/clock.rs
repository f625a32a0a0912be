//! Vector clocks for very many threads. Clocks share their unchanged parts, so a copy costs nothing and a join costs
//! only what differs.

use std::sync::Arc;

const LEAF_BITS: u32 = 5;
const BRANCH_BITS: u32 = 3;
const LEAF: usize = 1 << LEAF_BITS;
const BRANCH: usize = 1 << BRANCH_BITS;

/// For each thread, the last of its epochs that is known to have happened; 0 if none is.
#[derive(Clone, Default)]
pub struct VectorClock(Option<Arc<Node>>);

#[derive(Clone)]
enum Node {
    Leaf([u32; LEAF]),
    Branch { shift: u32, children: [VectorClock; BRANCH] },
}

/// How many bits of a thread's number a tree covers. Clocks that are joined have the same.
#[derive(Clone, Copy)]
pub struct Depth(u32);

impl Depth {
    pub fn for_threads(threads: u64) -> Self {
        let bits = u64::BITS - threads.leading_zeros();
        Self(LEAF_BITS + bits.saturating_sub(LEAF_BITS).next_multiple_of(BRANCH_BITS))
    }
}

impl VectorClock {
    pub fn get(&self, thread: u64) -> u32 {
        match self.0.as_deref() {
            None => 0,
            Some(Node::Leaf(epochs)) => epochs[thread as usize % LEAF],
            Some(Node::Branch { shift, children }) => children[(thread >> shift) as usize % BRANCH].get(thread),
        }
    }

    pub fn set(&mut self, thread: u64, epoch: u32, Depth(bits): Depth) {
        let empty = || match bits {
            LEAF_BITS => Node::Leaf([0; LEAF]),
            _ => Node::Branch { shift: bits - BRANCH_BITS, children: Default::default() },
        };
        match Arc::make_mut(self.0.get_or_insert_with(|| Arc::new(empty()))) {
            Node::Leaf(epochs) => epochs[thread as usize % LEAF] = epoch,
            Node::Branch { shift, children } => {
                children[(thread >> *shift) as usize % BRANCH].set(thread, epoch, Depth(*shift))
            }
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    pub fn join(&mut self, other: &Self) {
        match self.joined(other) {
            Joined::Ours => {}
            Joined::Same | Joined::Theirs => self.clone_from(other),
            Joined::New(node) => self.0 = Some(node),
        }
    }

    /// Wherever one of the two has it all, the result shares that one's node.
    fn joined(&self, other: &Self) -> Joined {
        match (self.0.as_deref(), other.0.as_deref()) {
            _ if self.is_same(other) => Joined::Same,
            (Some(Node::Leaf(ours)), Some(Node::Leaf(theirs))) => {
                let exceeds =
                    |a: &[u32; LEAF], b: &[u32; LEAF]| a.iter().zip(b).fold(false, |any, (a, b)| any | (a > b));
                Joined::by_news(exceeds(ours, theirs), exceeds(theirs, ours), || {
                    Node::Leaf(std::array::from_fn(|at| ours[at].max(theirs[at])))
                })
            }
            (Some(Node::Branch { shift, children: ours }), Some(Node::Branch { children: theirs, .. })) => {
                let parts: [Joined; BRANCH] = std::array::from_fn(|at| ours[at].joined(&theirs[at]));
                let ours_adds = parts.iter().any(|part| matches!(part, Joined::Ours | Joined::New(_)));
                let theirs_adds = parts.iter().any(|part| matches!(part, Joined::Theirs | Joined::New(_)));
                Joined::by_news(ours_adds, theirs_adds, || {
                    let mut parts = parts.into_iter();
                    let children = std::array::from_fn(|at| match parts.next() {
                        Some(Joined::New(node)) => Self(Some(node)),
                        Some(Joined::Ours) => ours[at].clone(),
                        _ => theirs[at].clone(),
                    });
                    Node::Branch { shift: *shift, children }
                })
            }
            (None, _) => Joined::Theirs,
            _ => Joined::Ours,
        }
    }
}

/// Which of two clocks has all that both know, if either has.
enum Joined {
    Same,
    Ours,
    Theirs,
    New(Arc<Node>),
}

impl Joined {
    fn by_news(ours_adds: bool, theirs_adds: bool, merged: impl FnOnce() -> Node) -> Self {
        match (ours_adds, theirs_adds) {
            (false, false) => Self::Same,
            (true, false) => Self::Ours,
            (false, true) => Self::Theirs,
            (true, true) => Self::New(Arc::new(merged())),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_join_has_the_later_epoch_of_each_thread(entries in prop::collection::vec((0..3usize, 0..600u64, 1..4u32), 0..60)) {
            let (mut clocks, depth) = (<[VectorClock; 2]>::default(), Depth::for_threads(600));
            for (side, thread, epoch) in entries {
                match clocks.get_mut(side) {
                    Some(clock) => clock.set(thread, epoch, depth),
                    None => clocks[1] = clocks[0].clone(),
                }
            }
            let mut both = clocks[0].clone();
            both.join(&clocks[1]);
            prop_assert!((0..600).all(|thread| both.get(thread) == clocks[0].get(thread).max(clocks[1].get(thread))));
        }
    }
}
