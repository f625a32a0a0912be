//! The registers that resources are bound to.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    Constants,
    Sampler,
    ReadOnly,
    Uav,
    Shared,
}

/// A register that a resource is bound to, such as `u3`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot {
    pub class: Class,
    pub space: u32,
    pub number: u32,
}

impl Slot {
    /// Each type that a shader takes from the descriptor heap is an array in this space, which Direct3D reserves.
    pub const HEAP: u32 = u32::MAX;

    /// All buffers whose address is taken, as one array. The high half of an address is the index, and the low half the offset.
    pub const ADDRESSED: Self = Self { class: Class::Uav, space: u32::MAX - 1, number: 0 };
    pub const ADDRESSED_NAME: &str = "global memory";
    /// A trap is a store to this element of it.
    pub const TRAP: u32 = u32::MAX - 1;

    /// Reads `u3`, `t0`, `g1`, `s0`, `b0` or `cb0`, and `u3_space1` or `u3_heap`, in any case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace("_heap", &format!("_space{}", Self::HEAP));
        let (register, space) = text.split_once("_space").unwrap_or((&text, "0"));
        let (letters, digits) = register.split_at(register.find(|c: char| c.is_ascii_digit())?);
        let class = match letters {
            "b" | "cb" => Class::Constants,
            "s" => Class::Sampler,
            "t" => Class::ReadOnly,
            "u" => Class::Uav,
            "g" => Class::Shared,
            _ => return None,
        };
        Some(Self { class, space: space.parse().ok()?, number: digits.parse().ok()? })
    }

    /// The index by which an instruction names the first element of an array that starts here.
    pub fn first_index(self) -> u32 {
        if self.space == Self::HEAP { 0 } else { self.number }
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.class {
            Class::Constants => 'b',
            Class::Sampler => 's',
            Class::ReadOnly => 't',
            Class::Uav => 'u',
            Class::Shared => 'g',
        };
        write!(f, "{letter}{}", self.number)?;
        match self.space {
            0 => Ok(()),
            Self::HEAP => f.write_str("_heap"),
            space => write!(f, "_space{space}"),
        }
    }
}
