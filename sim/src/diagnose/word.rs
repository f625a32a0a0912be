//! Names a word of any memory, and the thread that touched it.

use crate::kernel::{SiteId, Space};
use crate::machine::GroupPlace;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word {
    pub owner: Owner,
    pub index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Buffer(u32),
    Group(GroupPlace),
}

/// A thread, and the instruction with which it touched a word.
#[derive(Debug, Clone, Copy)]
pub struct Party {
    pub site: SiteId,
    pub thread: u64,
}

impl Word {
    /// A word of a resource, as the group in that place means it.
    pub fn of(space: Space, group: GroupPlace, index: u32) -> Self {
        match space {
            Space::Buffer { index: buffer, .. } => Self { owner: Owner::Buffer(buffer as u32), index },
            Space::Shared { first_word } => Self { owner: Owner::Group(group), index: first_word + index },
        }
    }

    /// Its index in its resource.
    pub fn within(self, space: Space) -> u32 {
        if let Space::Shared { first_word } = space { self.index - first_word } else { self.index }
    }
}
