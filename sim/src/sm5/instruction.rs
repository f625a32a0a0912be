//! One instruction of a program.

use super::{Location, Opcode, Operand, Role, Slot};

#[derive(Debug, Clone, PartialEq)]
pub struct Instruction {
    pub opcode: Opcode,
    pub detail: Detail,
    pub saturate: bool,
    pub operands: Vec<Operand>,
    pub at: Location,
}

/// What a listing spells in the suffixes of an instruction's name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    None,
    /// A conditional instruction acts on a zero, or else on anything but.
    Test {
        on_zero: bool,
    },
    Sync(SyncFlags),
    Size(SizeFormat),
    TexelOffset([i8; 3]),
    /// A raw or structured access is to 16 bits, at any even offset.
    HalfWord,
    /// How often a hull shader's phase runs for each patch.
    Instances(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct SyncFlags {
    pub uav_global: bool,
    pub uav_group: bool,
    pub shared: bool,
    pub threads: bool,
}

/// How `resinfo` gives a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SizeFormat {
    Float,
    Reciprocal,
    Uint,
}

impl Instruction {
    pub fn operands_with_roles(&self) -> impl Iterator<Item = (&Operand, Role)> {
        self.operands.iter().zip(self.opcode.roles())
    }

    /// The operand that names the resource which it reads or writes.
    pub fn view(&self) -> Option<&Operand> {
        let is_view = |role| matches!(role, Role::ReadView | Role::WriteView);
        self.operands_with_roles().find(|&(_, role)| is_view(role)).map(|(operand, _)| operand)
    }

    pub fn view_slot(&self) -> Option<Slot> {
        self.view()?.slot()
    }

    pub fn texel_offset(&self) -> [i8; 3] {
        match self.detail {
            Detail::TexelOffset(offset) => offset,
            _ => [0; 3],
        }
    }
}
