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
        if other.0.is_some() && !self.is_same(other) {
            *self = self.joined(other);
        }
    }

    /// Wherever one of the two has it all, the result shares that one's node.
    fn joined(&self, other: &Self) -> Self {
        let node = match (self.0.as_deref(), other.0.as_deref()) {
            (Some(Node::Leaf(ours)), Some(Node::Leaf(theirs))) if !self.is_same(other) => {
                match std::array::from_fn(|at| ours[at].max(theirs[at])) {
                    epochs if epochs == *theirs => return other.clone(),
                    epochs if epochs == *ours => return self.clone(),
                    epochs => Node::Leaf(epochs),
                }
            }
            (Some(Node::Branch { shift, children: ours }), Some(Node::Branch { children: theirs, .. }))
                if !self.is_same(other) =>
            {
                let children: [Self; BRANCH] = std::array::from_fn(|at| ours[at].joined(&theirs[at]));
                let has_all = |side: &[Self; BRANCH]| side.iter().zip(&children).all(|(a, b)| a.is_same(b));
                match (has_all(theirs), has_all(ours)) {
                    (true, _) => return other.clone(),
                    (_, true) => return self.clone(),
                    _ => Node::Branch { shift: *shift, children },
                }
            }
            (None, _) => return other.clone(),
            _ => return self.clone(),
        };
        Self(Some(Arc::new(node)))
    }
}
