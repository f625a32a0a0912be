//! The operations that later shader models need for 16-bit and 64-bit numbers, and that other languages need.
//!
//! A 64-bit operand is two words, the low one first. A 64-bit result takes two operations, one for each half.

use half::f16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wide {
    AddHigh,
    /// The three shifts take their count, of six bits, as the third word.
    ShlHigh,
    ShrLow,
    ShrSignedLow,
    ULt,
    ILt,
    UDivLow,
    UDivHigh,
    DAddLow,
    DAddHigh,
    DMulLow,
    DMulHigh,
    /// What rounding takes from a product.
    DMulErrorLow,
    DMulErrorHigh,
    DDivLow,
    DDivHigh,
    DEq,
    DLt,
    DGe,
    FloatToDoubleLow,
    FloatToDoubleHigh,
    IntToDoubleLow,
    IntToDoubleHigh,
    UintToDoubleLow,
    UintToDoubleHigh,
    DoubleToIntLow,
    DoubleToIntHigh,
    DoubleToUintLow,
    DoubleToUintHigh,
    DoubleToFloat,
    IntToFloat,
    UintToFloat,
    /// The float that is the nearest 16-bit float.
    RoundToHalf,
    /// A fused multiply-add of floats, which keeps denormals. The fourth word is a [`Rounding`].
    Fma,
    /// A double to a whole double, by the [`Rounding`] in the third word.
    DRoundLow,
    DRoundHigh,
    DSqrtLow,
    DSqrtHigh,
    Tan,
    Asin,
    Acos,
    Atan2,
    Tanh,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    TowardZero,
    Down,
    Up,
}

impl Rounding {
    fn numbered(word: u32) -> Self {
        [Self::Nearest, Self::TowardZero, Self::Down, Self::Up][word as usize % 4]
    }

    fn whole(self, value: f64) -> f64 {
        [f64::round_ties_even, f64::trunc, f64::floor, f64::ceil][self as usize](value)
    }

    fn multiply_add(self, [a, b, c]: [f32; 3]) -> f32 {
        let (nearest, product, addend) = (libm::fmaf(a, b, c), f64::from(a) * f64::from(b), f64::from(c));
        // The product is exact as a double, and Knuth's two-sum gives what the sum loses.
        let sum = product + addend;
        let lost = (product - (sum - (sum - product))) + (addend - (sum - product));
        let excess = f64::from(nearest) - sum - lost;
        match self {
            Self::Down if excess > 0.0 => nearest.next_down(),
            Self::Up if excess < 0.0 => nearest.next_up(),
            Self::TowardZero => if sum > 0.0 { Self::Down } else { Self::Up }.multiply_add([a, b, c]),
            _ => nearest,
        }
    }
}

/// Hosts differ in the NaN that they make, and a result must not.
const QUIET_NAN: u64 = 0x7ff8 << 48;

pub fn joined([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// Little-endian, with the last word filled up with zeros.
pub fn words_of(bytes: &[u8]) -> Vec<u32> {
    bytes.chunks(4).map(|word| word.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))).collect()
}

pub fn halves(bits: u64) -> [u32; 2] {
    [bits as u32, (bits >> 32) as u32]
}

impl Wide {
    #[inline(always)]
    pub fn apply(self, [a_low, a_high, b_low, b_high]: [u32; 4]) -> u32 {
        use Wide::*;
        let (a, b, count) = (joined([a_low, a_high]), joined([b_low, b_high]), b_low);
        let (x, y, single) = (f64::from_bits(a), f64::from_bits(b), f32::from_bits(a_low));
        let double = |value: f64| if value.is_nan() { QUIET_NAN } else { value.to_bits() };
        let float = |value: f32| u64::from(if value.is_nan() { 0x7fc0_0000 } else { value.to_bits() });
        let truth = |holds: bool| u64::from(holds).wrapping_neg();
        let result = match self {
            AddHigh => a.wrapping_add(b),
            ShlHigh => a.wrapping_shl(count),
            ShrLow => a.wrapping_shr(count),
            ShrSignedLow => (a as i64).wrapping_shr(count) as u64,
            ULt => truth(a < b),
            ILt => truth((a as i64) < b as i64),
            UDivLow | UDivHigh => a.checked_div(b).unwrap_or(u64::MAX),
            DAddLow | DAddHigh => double(x + y),
            DMulLow | DMulHigh => double(x * y),
            DMulErrorLow | DMulErrorHigh => double(libm::fma(x, y, -(x * y))),
            DDivLow | DDivHigh => double(x / y),
            DEq => truth(x == y),
            DLt => truth(x < y),
            DGe => truth(x >= y),
            FloatToDoubleLow | FloatToDoubleHigh => double(single.into()),
            IntToDoubleLow | IntToDoubleHigh => double(a as i64 as f64),
            UintToDoubleLow | UintToDoubleHigh => double(a as f64),
            DoubleToIntLow | DoubleToIntHigh => x as i64 as u64,
            DoubleToUintLow | DoubleToUintHigh => x as u64,
            DoubleToFloat => float(x as f32),
            IntToFloat => float(a as i64 as f32),
            UintToFloat => float(a as f32),
            RoundToHalf => float(f16::from_f32(single).to_f32()),
            Fma => float(Rounding::numbered(b_high).multiply_add([a_low, a_high, b_low].map(f32::from_bits))),
            DRoundLow | DRoundHigh => double(Rounding::numbered(b_low).whole(x)),
            DSqrtLow | DSqrtHigh => double(x.sqrt()),
            Tan => float(libm::tanf(single)),
            Asin => float(libm::asinf(single)),
            Acos => float(libm::acosf(single)),
            Atan2 => float(libm::atan2f(single, f32::from_bits(a_high))),
            Tanh => float(libm::tanhf(single)),
        };
        halves(result)[usize::from(self.gives_high_half())]
    }

    fn gives_high_half(self) -> bool {
        use Wide::*;
        matches!(
            self,
            AddHigh | ShlHigh | UDivHigh | DAddHigh | DMulHigh | DMulErrorHigh | DDivHigh | DRoundHigh | DSqrtHigh
        ) || matches!(self, FloatToDoubleHigh | IntToDoubleHigh | UintToDoubleHigh | DoubleToIntHigh | DoubleToUintHigh)
    }

    /// Few GPUs have more than a narrow unit for doubles.
    pub fn is_slow(self) -> bool {
        use Wide::*;
        !matches!(self, AddHigh | ShlHigh | ShrLow | ShrSignedLow | ULt | ILt | RoundToHalf | Fma)
    }
}
