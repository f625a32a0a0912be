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
    Access(Manner),
    /// How often a hull shader's phase runs for each patch.
    Instances(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct SyncFlags {
    pub uav_global: bool,
    pub uav_group: bool,
    pub shared: bool,
    pub threads: bool,
    pub order: Order,
    /// As in PTX and Vulkan's memory model: it passes on all that the thread has been shown, and what it acquires is seen
    /// by plain loads too, since it empties the L1.
    pub is_causal: bool,
}

/// Which way a fence orders. An access with an order has a release fence before it, or an acquire fence after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Order {
    #[default]
    Both,
    Acquire,
    Release,
}

/// The threads for which an access is atomic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Group,
    Device,
}

/// What later languages can say of one access.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Manner {
    /// A raw or structured access is to one or two bytes, at any offset that suits them.
    pub part_bytes: Option<u8>,
    /// It goes past the L1, whatever its resource.
    pub is_coherent: bool,
    /// With one, a load or a store is atomic too.
    pub scope: Option<Scope>,
    /// An atomic is on its buffer's hidden counter.
    pub is_on_counter: bool,
}

impl SyncFlags {
    pub fn empties_l1(self) -> bool {
        self.is_causal && self.uav_global && self.order != Order::Release
    }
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

    pub fn manner(&self) -> Manner {
        if let Detail::Access(manner) = self.detail { manner } else { Manner::default() }
    }

    pub fn texel_offset(&self) -> [i8; 3] {
        match self.detail {
            Detail::TexelOffset(offset) => offset,
            _ => [0; 3],
        }
    }
}
