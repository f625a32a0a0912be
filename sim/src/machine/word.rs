//! Names a word of any memory: of a buffer, or of a resident group's shared memory.

use crate::kernel::Space;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word {
    pub owner: Owner,
    pub index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Buffer(u32),
    Group { unit: u16, place: u16 },
}

impl Word {
    /// A word of a resource, as the group in that place of that compute unit means it.
    #[inline]
    pub fn of(space: Space, unit: usize, place: usize, index: u32) -> Self {
        match space {
            Space::Buffer { index: buffer, .. } => Self { owner: Owner::Buffer(buffer as u32), index },
            Space::Shared { first_word } => {
                Self { owner: Owner::Group { unit: unit as u16, place: place as u16 }, index: first_word + index }
            }
        }
    }

    /// Its index in its resource.
    pub fn within(self, space: Space) -> u32 {
        if let Space::Shared { first_word } = space { self.index - first_word } else { self.index }
    }
}
