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

/// The bits from here up mark a part of a word. Only a buffer of over 2 GiB could be confused with them.
const PARTS: u32 = 29;

impl Word {
    /// The half or the byte that a mask picks, as a word of its own.
    pub fn part(self, mask: u32) -> Self {
        let byte = mask.trailing_zeros() / 8 % 4;
        let mark = if mask.count_ones() == 8 { 1 + 2 * byte } else { 2 + (byte & 2) };
        Self { index: self.index | mark << PARTS, ..self }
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
        let index = self.index % (1 << PARTS);
        if let Space::Shared { first_word } = space { index - first_word } else { index }
    }
}
