//! The types of single values, and how a value of each is held.

use crate::sm5::NumberType;

/// A truth is all ones or all zeros. A narrow integer is held with zeros above it, a 16-bit float as the 32-bit float of the
/// same value, and 64 bits as a pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    Int(u32),
    Float(u32),
}

pub const BOOL: Scalar = Scalar::Bool;
pub const U32: Scalar = Scalar::Int(32);
pub const U64: Scalar = Scalar::Int(64);
pub const FLOAT: Scalar = Scalar::Float(32);

impl Scalar {
    /// None for a width that is not executed.
    pub fn new(is_float: bool, bits: u32) -> Option<Self> {
        match (is_float, bits) {
            (false, 1) => Some(Self::Bool),
            (false, 8 | 16 | 32 | 64) => Some(Self::Int(bits)),
            (true, 16 | 32 | 64) => Some(Self::Float(bits)),
            _ => None,
        }
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Bool => 32,
            Self::Int(bits) | Self::Float(bits) => bits,
        }
    }

    pub fn bytes(self) -> u32 {
        self.bits() / 8
    }

    pub fn is_wide(self) -> bool {
        self.bits() == 64
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float(_))
    }

    /// None for a byte.
    pub fn number_type(self, is_signed: bool) -> Option<NumberType> {
        use NumberType::*;
        let [unsigned, signed, float] = match self.bits() {
            16 => [Uint16, Int16, Float16],
            32 => [Uint, Int, Float],
            64 => [Uint64, Int64, Double],
            _ => return None,
        };
        Some(if self.is_float() { float } else { [unsigned, signed][usize::from(is_signed)] })
    }
}
