//! What each atomic does to its word.

use super::{Alu, Wide, halves, joined};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AtomicOp {
    Add,
    And,
    Or,
    Xor,
    IMin,
    IMax,
    UMin,
    UMax,
    FloatAdd,
    FloatMin,
    FloatMax,
    /// CUDA's counters, which wrap between zero and the operand.
    Increment,
    Decrement,
    Exchange,
    CompareExchange,
}

impl AtomicOp {
    /// The word's new value. Only a compare-exchange looks at `compare`.
    #[inline(always)]
    pub fn apply(self, word: u32, value: u32, compare: u32) -> u32 {
        match self {
            Self::Add => word.wrapping_add(value),
            Self::And => word & value,
            Self::Or => word | value,
            Self::Xor => word ^ value,
            Self::IMin => (word as i32).min(value as i32) as u32,
            Self::IMax => (word as i32).max(value as i32) as u32,
            Self::UMin => word.min(value),
            Self::UMax => word.max(value),
            Self::FloatAdd => Alu::Add.apply([word, value, 0, 0]),
            Self::FloatMin => Alu::Min.apply([word, value, 0, 0]),
            Self::FloatMax => Alu::Max.apply([word, value, 0, 0]),
            Self::Increment if word >= value => 0,
            Self::Increment => word + 1,
            Self::Decrement => word.wrapping_sub(1).min(value),
            Self::CompareExchange if word != compare => word,
            Self::Exchange | Self::CompareExchange => value,
        }
    }

    /// The same for a 64-bit word.
    pub fn apply_wide(self, word: u64, value: u64, compare: u64) -> u64 {
        match self {
            Self::Add => word.wrapping_add(value),
            Self::And => word & value,
            Self::Or => word | value,
            Self::Xor => word ^ value,
            Self::IMin => (word as i64).min(value as i64) as u64,
            Self::IMax => (word as i64).max(value as i64) as u64,
            Self::UMin => word.min(value),
            Self::UMax => word.max(value),
            Self::FloatAdd => joined([Wide::DAddLow, Wide::DAddHigh].map(|half| {
                let ([a, b], [c, d]) = (halves(word), halves(value));
                half.apply([a, b, c, d])
            })),
            Self::FloatMin | Self::FloatMax | Self::Increment | Self::Decrement => {
                unreachable!("it has no 64-bit form")
            }
            Self::CompareExchange if word != compare => word,
            Self::Exchange | Self::CompareExchange => value,
        }
    }

    /// Whether it builds on the word's value, and does not replace it.
    pub fn accumulates(self) -> bool {
        !matches!(self, Self::Exchange | Self::CompareExchange)
    }

    /// Whether several lanes' operands can be folded into one before they reach the word.
    pub fn can_merge(self) -> bool {
        self.accumulates() && !self.takes_floats() && !matches!(self, Self::Increment | Self::Decrement)
    }

    pub fn takes_floats(self) -> bool {
        matches!(self, Self::FloatAdd | Self::FloatMin | Self::FloatMax)
    }

    /// The operands that a request carries for each lane.
    pub fn operands(self) -> u32 {
        if self == Self::CompareExchange { 2 } else { 1 }
    }
}
