//! What each arithmetic operation does to one 32-bit component, by the rules of Direct3D 11.

use half::f16;

use super::wide::Wide;

/// Calls a macro with the name of every 32-bit [`Alu`] operation, so that each can be given a loop of its own.
macro_rules! for_each_alu {
    ($callback:ident) => {
        $callback! {
            Mov Movc And Or Xor Not Shl ShrSigned Shr
            IAdd INeg IMul IMad IMulHigh UMulHigh UDiv URem IMin IMax UMin UMax Carry Borrow Msad
            IEq INe ILt IGe ULt UGe
            CountBits FirstBitHigh FirstBitLow FirstBitSigned ReverseBits ExtractSigned Extract Insert
            Add Mul Mad Div Min Max Neg Abs Saturate Rcp Rsq Sqrt Exp Log Sin Cos
            Frac RoundEven Floor Ceil Trunc Eq Ne Lt Ge
            FloatToInt FloatToUint IntToFloat UintToFloat FloatToHalf HalfToFloat
        }
    };
}
pub(crate) use for_each_alu;

macro_rules! define_alu {
    ($($name:ident)*) => {
        /// An operation on single components. Those with no `I` or `U` in their names that compute, compute on floats.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Alu { $($name,)* Wide(Wide) }
    };
}
for_each_alu!(define_alu);

const SIGN: u32 = 1 << 31;
const EXPONENT: u32 = 0x7f80_0000;
/// Hosts differ in the NaN that they make, and a result must not.
const QUIET_NAN: u32 = 0x7fc0_0000;

impl Alu {
    /// Operands past the operation's own are ignored.
    #[inline(always)]
    pub fn apply(self, [a, b, c, d]: [u32; 4]) -> u32 {
        let (signed_a, signed_b) = (a as i32, b as i32);
        match self {
            Self::Mov => a,
            Self::Movc => {
                if a != 0 {
                    b
                } else {
                    c
                }
            }
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Not => !a,
            Self::Shl => a.wrapping_shl(b),
            Self::ShrSigned => signed_a.wrapping_shr(b) as u32,
            Self::Shr => a.wrapping_shr(b),
            Self::IAdd => a.wrapping_add(b),
            Self::INeg => a.wrapping_neg(),
            Self::IMul => a.wrapping_mul(b),
            Self::IMad => a.wrapping_mul(b).wrapping_add(c),
            Self::IMulHigh => ((i64::from(signed_a) * i64::from(signed_b)) >> 32) as u32,
            Self::UMulHigh => ((u64::from(a) * u64::from(b)) >> 32) as u32,
            Self::UDiv => a.checked_div(b).unwrap_or(u32::MAX),
            Self::URem => a.checked_rem(b).unwrap_or(u32::MAX),
            Self::IMin => signed_a.min(signed_b) as u32,
            Self::IMax => signed_a.max(signed_b) as u32,
            Self::UMin => a.min(b),
            Self::UMax => a.max(b),
            Self::Carry => u32::from(a.overflowing_add(b).1),
            Self::Borrow => u32::from(a < b),
            Self::Msad => masked_sum_of_differences(a, b, c),
            Self::IEq => truth(a == b),
            Self::INe => truth(a != b),
            Self::ILt => truth(signed_a < signed_b),
            Self::IGe => truth(signed_a >= signed_b),
            Self::ULt => truth(a < b),
            Self::UGe => truth(a >= b),
            Self::CountBits => a.count_ones(),
            Self::FirstBitHigh => position(a.leading_zeros()),
            Self::FirstBitLow => position(a.trailing_zeros()),
            Self::FirstBitSigned => position((if signed_a < 0 { !a } else { a }).leading_zeros()),
            Self::ReverseBits => a.reverse_bits(),
            Self::ExtractSigned => extract(a, b, c, |value, shift| (value as i32 >> shift) as u32),
            Self::Extract => extract(a, b, c, |value, shift| value >> shift),
            Self::Insert => {
                let field = ((1 << (a & 31)) - 1u32) << (b & 31);
                (c << (b & 31)) & field | d & !field
            }
            Self::Add => bits(float(a) + float(b)),
            Self::Mul => bits(float(a) * float(b)),
            Self::Mad => bits(float(a) * float(b) + float(c)),
            Self::Div => bits(float(a) / float(b)),
            Self::Min => bits(if float(a) < float(b) || float(b).is_nan() { float(a) } else { float(b) }),
            Self::Max => bits(if float(a) >= float(b) || float(b).is_nan() { float(a) } else { float(b) }),
            Self::Neg => a ^ SIGN,
            Self::Abs => a & !SIGN,
            Self::Saturate => bits(if float(a) > 0.0 { float(a).min(1.0) } else { 0.0 }),
            Self::Rcp => bits(1.0 / float(a)),
            Self::Rsq => bits(1.0 / float(a).sqrt()),
            Self::Sqrt => bits(float(a).sqrt()),
            Self::Exp => bits(libm::exp2f(float(a))),
            Self::Log => bits(libm::log2f(float(a))),
            Self::Sin => bits(libm::sinf(float(a))),
            Self::Cos => bits(libm::cosf(float(a))),
            Self::Frac => bits((float(a) - float(a).floor()).clamp(0.0, 1f32.next_down())),
            Self::RoundEven => bits(float(a).round_ties_even()),
            Self::Floor => bits(float(a).floor()),
            Self::Ceil => bits(float(a).ceil()),
            Self::Trunc => bits(float(a).trunc()),
            Self::Eq => truth(float(a) == float(b)),
            Self::Ne => truth(float(a) != float(b)),
            Self::Lt => truth(float(a) < float(b)),
            Self::Ge => truth(float(a) >= float(b)),
            Self::FloatToInt => float(a) as i32 as u32,
            Self::FloatToUint => float(a) as u32,
            Self::IntToFloat => (signed_a as f32).to_bits(),
            Self::UintToFloat => (a as f32).to_bits(),
            Self::FloatToHalf => half_toward_zero(float(a)),
            Self::HalfToFloat => bits(f16::from_bits(a as u16).to_f32()),
            Self::Wide(op) => op.apply([a, b, c, d]),
        }
    }

    /// What a reduction of no values gives.
    pub fn identity(self) -> u32 {
        match self {
            Self::And | Self::UMin => u32::MAX,
            Self::IMul => 1,
            Self::IMin => i32::MAX as u32,
            Self::IMax => i32::MIN as u32,
            Self::Mul => 1f32.to_bits(),
            Self::Min => f32::INFINITY.to_bits(),
            Self::Max => f32::NEG_INFINITY.to_bits(),
            _ => 0,
        }
    }

    pub fn takes_floats(self) -> bool {
        use Alu::*;
        matches!(self, Add | Mul | Mad | Div | Min | Max | Eq | Ne | Lt | Ge)
    }

    pub fn compares(self) -> bool {
        use Alu::*;
        matches!(self, IEq | INe | ILt | IGe | ULt | UGe | Eq | Ne | Lt | Ge)
    }

    /// Whether GPUs leave it to a narrow special-function unit or to a sequence of instructions.
    pub fn is_slow(self) -> bool {
        use Alu::*;
        matches!(self, UDiv | URem | Div | Rcp | Rsq | Sqrt | Exp | Log | Sin | Cos)
            || matches!(self, Wide(op) if op.is_slow())
    }
}

#[inline(always)]
fn truth(holds: bool) -> u32 {
    u32::from(holds).wrapping_neg()
}

#[inline(always)]
fn position(zeros: u32) -> u32 {
    if zeros == 32 { u32::MAX } else { zeros }
}

/// Arithmetic sees a denormal as a zero of the same sign.
#[inline(always)]
fn float(word: u32) -> f32 {
    f32::from_bits(if word & EXPONENT == 0 { word & SIGN } else { word })
}

#[inline(always)]
fn bits(value: f32) -> u32 {
    if value.is_nan() { QUIET_NAN } else { float(value.to_bits()).to_bits() }
}

#[inline(always)]
fn extract(width: u32, offset: u32, value: u32, shift_right: impl Fn(u32, u32) -> u32) -> u32 {
    match (width & 31, offset & 31) {
        (0, _) => 0,
        (width, offset) if width + offset < 32 => shift_right(value << (32 - width - offset), 32 - width),
        (_, offset) => shift_right(value, offset),
    }
}

fn masked_sum_of_differences(reference: u32, source: u32, sum: u32) -> u32 {
    let bytes = reference.to_le_bytes().into_iter().zip(source.to_le_bytes());
    bytes.filter(|&(wanted, _)| wanted != 0).fold(sum, |sum, (a, b)| sum.saturating_add(a.abs_diff(b).into()))
}

fn half_toward_zero(value: f32) -> u32 {
    let nearest = f16::from_f32(value);
    u32::from(nearest.to_bits()) - u32::from(nearest.to_f32().abs() > value.abs())
}

#[cfg(test)]
mod tests {
    use super::Alu::*;

    #[test]
    fn edge_cases_follow_direct3d() {
        let f = f32::to_bits;
        let nan = f(f32::NAN);
        for (op, operands, wanted) in [
            (UDiv, [7, 0, 0, 0], u32::MAX),
            (URem, [7, 0, 0, 0], u32::MAX),
            (Shl, [1, 33, 0, 0], 2),
            (FirstBitHigh, [0, 0, 0, 0], u32::MAX),
            (FirstBitHigh, [1, 0, 0, 0], 31),
            (FirstBitSigned, [u32::MAX, 0, 0, 0], u32::MAX),
            (ExtractSigned, [4, 4, 0xf0, 0], u32::MAX),
            (Extract, [8, 28, 0xf000_0000, 0], 15),
            (Insert, [4, 8, 0xff, 0x1001], 0x1f01),
            (Msad, [0x0005_0a00, 0x0907_0409, 1, 0], 9),
            (Min, [nan, f(2.0), 0, 0], f(2.0)),
            (Max, [f(2.0), nan, 0, 0], f(2.0)),
            (Saturate, [nan, 0, 0, 0], 0),
            (Add, [1, 1, 0, 0], 0),
            (Ne, [nan, nan, 0, 0], u32::MAX),
            (RoundEven, [f(2.5), 0, 0, 0], f(2.0)),
            (FloatToInt, [nan, 0, 0, 0], 0),
            (FloatToInt, [f(-3e9), 0, 0, 0], 0x8000_0000),
            (FloatToUint, [f(-1.0), 0, 0, 0], 0),
            (FloatToHalf, [f(1e6), 0, 0, 0], 0x7bff),
            (FloatToHalf, [f(1.0009), 0, 0, 0], 0x3c00),
        ] {
            assert_eq!(op.apply(operands), wanted, "{op:?} {operands:x?}");
        }
    }
}
