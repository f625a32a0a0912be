//! The operations that later shader models need for 16-bit and 64-bit numbers.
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
}

/// Hosts differ in the NaN that they make, and a result must not.
const QUIET_NAN: u64 = 0x7ff8 << 48;

pub fn joined([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub fn halves(bits: u64) -> [u32; 2] {
    [bits as u32, (bits >> 32) as u32]
}

impl Wide {
    #[inline(never)]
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
        };
        halves(result)[usize::from(self.gives_high_half())]
    }

    fn gives_high_half(self) -> bool {
        use Wide::*;
        matches!(self, AddHigh | ShlHigh | UDivHigh | DAddHigh | DMulHigh | DMulErrorHigh | DDivHigh)
            || matches!(
                self,
                FloatToDoubleHigh | IntToDoubleHigh | UintToDoubleHigh | DoubleToIntHigh | DoubleToUintHigh
            )
    }

    /// Few GPUs have more than a narrow unit for doubles.
    pub fn is_slow(self) -> bool {
        use Wide::*;
        !matches!(self, AddHigh | ShlHigh | ShrLow | ShrSignedLow | ULt | ILt | RoundToHalf)
    }
}
