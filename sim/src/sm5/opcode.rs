//! The instructions, and what their operands are for.

use super::{Alu, AtomicOp};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opcode {
    /// One operation on each component of the destination.
    Alu(Alu),
    /// Two destinations from the same sources, such as `udiv`'s quotient and remainder.
    Pair(Alu, Alu),
    SubtractWithBorrow,
    Swap,
    Dot(u8),
    Derivative {
        vertical: bool,
        fine: bool,
    },
    Wave(WaveOp),

    If,
    Else,
    EndIf,
    Loop,
    EndLoop,
    Break,
    BreakIf,
    Continue,
    ContinueIf,
    Switch,
    Case,
    Default,
    EndSwitch,
    Call,
    CallIf,
    Label,
    Return,
    ReturnIf,
    Discard,
    ControlPointPhase,
    PatchConstantPhase,
    /// `nop`, and the geometry shader's output instructions, since outputs are discarded.
    Nothing(&'static str),

    LoadRaw,
    LoadStructured,
    LoadTyped,
    LoadTexel,
    LoadSample,
    StoreRaw,
    StoreStructured,
    StoreTyped,
    Atomic {
        op: AtomicOp,
        returns: bool,
        /// It works on 64 bits.
        is_wide: bool,
    },
    Alloc,
    Consume,
    BufferSize,
    TextureSize,
    /// Every `sample` form reads the top level, so only the comparison sets them apart.
    Sample {
        compares: bool,
        form: &'static str,
    },
    Gather {
        compares: bool,
        offset: bool,
    },
    Sync,

    Begin,
    End,
    Sleep,
    SleepNanoseconds,
}

/// Shader Model 6's operations across the active lanes of a wave.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum WaveOp {
    ReadFirst,
    ReadLane,
    Ballot,
    Active(Alu),
    Prefix(Alu),
    /// A prefix among the lanes that agree on the second operand.
    MultiPrefix(Alu),
    /// A ballot of the lanes that have this one's value.
    Match,
    /// It reads one of the four lanes of its quad, though that be a helper.
    ReadQuad,
    IsHelper,
    /// The running lanes wait for the others of a mask, which its two operands give.
    Meet,
    Read(Reading),
}

/// What a wave can learn of the machine that runs it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// The halves of the cycles since the launch.
    ClockLow,
    ClockHigh,
    /// A cycle's length, in 65,536ths of a nanosecond.
    CycleTime,
    /// The number of its compute unit, and how many there are.
    Unit,
    Units,
}

/// What an operand is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Destination,
    Float,
    Integer,
    /// Copied and not interpreted.
    Bits,
    /// One integer component.
    Scalar,
    /// The two halves of a 64-bit integer.
    Pair,
    /// As many integer components as the resource needs.
    Address,
    /// As many float components as the resource or the instruction needs.
    Vector,
    ReadView,
    WriteView,
    Sampler,
    Label,
    Stream,
    Name,
}

impl Opcode {
    /// Whether its name ends in `_z` or `_nz`.
    pub fn is_conditional(self) -> bool {
        matches!(self, Self::If | Self::BreakIf | Self::ContinueIf | Self::CallIf | Self::ReturnIf | Self::Discard)
    }

    pub fn is_atomic(self) -> bool {
        matches!(self, Self::Atomic { .. } | Self::Alloc | Self::Consume)
    }

    /// Whether it ends the main program or the subroutine before it.
    pub fn starts_routine(self) -> bool {
        matches!(self, Self::Label | Self::ControlPointPhase | Self::PatchConstantPhase)
    }
}

impl WaveOp {
    /// Whether it gives a bit for each lane, in the first two components.
    pub fn gives_a_mask(self) -> bool {
        matches!(self, Self::Ballot | Self::Match)
    }
}

impl Role {
    pub fn is_source(self) -> bool {
        matches!(
            self,
            Self::Float | Self::Integer | Self::Bits | Self::Scalar | Self::Pair | Self::Address | Self::Vector
        )
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Vector)
    }
}
