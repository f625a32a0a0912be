//! Names a word of any memory.

use super::dispatcher::GroupPlace;
use crate::kernel::Space;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    pub owner: Owner,
    pub index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    Buffer(u32),
    Group(GroupPlace),
}

/// No resource has so many words, so the bits from here up can mark a half of one.
const HALVES: u32 = 30;

impl Word {
    /// The half that a mask picks, as a word of its own.
    pub fn half(self, mask: u32) -> Self {
        Self { index: self.index | 1 << (HALVES + (mask >> 31)), ..self }
    }

    /// A word of a resource, as the group in that place means it.
    pub fn of(space: Space, group: GroupPlace, index: u32) -> Self {
        match space {
            Space::Buffer { index: buffer, .. } => Self { owner: Owner::Buffer(buffer as u32), index },
            Space::Shared { first_word } => Self { owner: Owner::Group(group), index: first_word + index },
        }
    }

    /// Its index in its resource.
    pub fn within(self, space: Space) -> u32 {
        let index = self.index % (1 << HALVES);
        if let Space::Shared { first_word } = space { index - first_word } else { index }
    }
}
