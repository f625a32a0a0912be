//! The types that a number in memory can have, and their bits.

use half::f16;

use crate::input::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberType {
    Uint16,
    Int16,
    Float16,
    Uint,
    Int,
    Float,
    Uint64,
    Int64,
    Double,
}

impl NumberType {
    /// HLSL's name for each comes first.
    pub const NAMES: &[(&str, Self)] = &[
        ("uint16_t", Self::Uint16),
        ("int16_t", Self::Int16),
        ("float16_t", Self::Float16),
        ("uint", Self::Uint),
        ("int", Self::Int),
        ("float", Self::Float),
        ("uint64_t", Self::Uint64),
        ("int64_t", Self::Int64),
        ("double", Self::Double),
        ("u16", Self::Uint16),
        ("i16", Self::Int16),
        ("f16", Self::Float16),
        ("u32", Self::Uint),
        ("i32", Self::Int),
        ("f32", Self::Float),
        ("u64", Self::Uint64),
        ("i64", Self::Int64),
        ("f64", Self::Double),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn bytes(self) -> u32 {
        match self {
            Self::Uint16 | Self::Int16 | Self::Float16 => 2,
            Self::Uint | Self::Int | Self::Float => 4,
            Self::Uint64 | Self::Int64 | Self::Double => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float16 | Self::Float | Self::Double)
    }

    /// The integers that fit, read with either sign.
    pub fn range(self) -> std::ops::RangeInclusive<i128> {
        -(1 << (8 * self.bytes() - 1))..=(1 << (8 * self.bytes())) - 1
    }

    /// A float is rounded, and an integer wraps.
    pub fn bits(self, number: Number) -> u64 {
        match (self, number) {
            (Self::Float16, _) => f16::from_f64(number.real()).to_bits().into(),
            (Self::Float, _) => (number.real() as f32).to_bits().into(),
            (Self::Double, _) => number.real().to_bits(),
            (_, Number::Integer(whole)) => (whole & self.range().end()) as u64,
            (_, Number::Float(real)) => self.bits(Number::Integer(real as i128)),
        }
    }

    pub fn number(self, bits: u64) -> Number {
        match self {
            Self::Float16 => Number::Float(f16::from_bits(bits as u16).to_f64()),
            Self::Float => Number::Float(f32::from_bits(bits as u32).into()),
            Self::Double => Number::Float(f64::from_bits(bits)),
            Self::Int16 => Number::Integer((bits as i16).into()),
            Self::Int => Number::Integer((bits as i32).into()),
            Self::Int64 => Number::Integer((bits as i64).into()),
            Self::Uint16 | Self::Uint | Self::Uint64 => Number::Integer(bits.into()),
        }
    }

    /// A float has the fewest digits that tell it from its neighbours, and a large integer is given in hexadecimal too.
    pub fn show(self, bits: u64) -> String {
        match (self, self.number(bits)) {
            (Self::Float16 | Self::Float, number) => format!("{:?}", number.real() as f32),
            (_, Number::Integer(whole @ 0x0100_0000..)) => {
                format!("{whole} ({whole:#0width$x})", width = 2 + 2 * self.bytes() as usize)
            }
            (_, number) => number.to_string(),
        }
    }

    /// The bits at a byte offset that suits the type; zeros past the end.
    pub fn read(self, words: &[u32], offset: u64) -> u64 {
        let word = |at: u64| words.get(at as usize).map_or(0, |&word| u64::from(word));
        ((word(offset / 4 + 1) << 32 | word(offset / 4)) >> (offset % 4 * 8)) & *self.range().end() as u64
    }

    /// What lies past the end is left out.
    pub fn write(self, words: &mut [u32], offset: u64, bits: u64) {
        let (shift, mask) = (offset % 4 * 8, *self.range().end() as u64);
        for (word, half) in words.iter_mut().skip((offset / 4) as usize).zip([0, 32]) {
            *word = *word & !((mask << shift >> half) as u32) | (bits << shift >> half) as u32;
        }
    }

    /// The values that some words hold.
    pub fn values(self, mut words: impl Iterator<Item = u32>) -> impl Iterator<Item = u64> {
        let pairs =
            std::iter::from_fn(move || Some([words.next()?, if self.bytes() == 8 { words.next()? } else { 0 }]));
        pairs.flat_map(move |pair| (0..4).step_by(self.bytes() as usize).map(move |offset| self.read(&pair, offset)))
    }
}
