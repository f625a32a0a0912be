//! What each atomic does to its word.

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
            Self::CompareExchange if word != compare => word,
            Self::Exchange | Self::CompareExchange => value,
        }
    }

    /// Whether several lanes' operands can be folded into one before they reach the word.
    pub fn can_merge(self) -> bool {
        !matches!(self, Self::Exchange | Self::CompareExchange)
    }

    /// The words that a request carries for each lane.
    pub fn operands(self) -> u32 {
        if self == Self::CompareExchange { 2 } else { 1 }
    }
}
