//! The numbers inside `l(...)`, read and printed without losing a bit.

use crate::error::{Error, Result};
use crate::sm5::Role;

pub fn unsigned(text: &str) -> Option<u32> {
    let text = text.replace('_', "").to_ascii_lowercase();
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

/// Hexadecimal is always bits. A decimal with no point is an integer, unless the instruction takes a float.
pub fn parse(text: &str, takes_float: bool) -> Result<u32> {
    let lower = text.trim().to_ascii_lowercase();
    let negative = lower.starts_with('-');
    let magnitude = lower.strip_prefix(['-', '+']).unwrap_or(&lower);
    let is_hex = magnitude.starts_with("0x");
    let is_integer = is_hex || (!takes_float && magnitude.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_'));
    let word = if is_integer {
        unsigned(magnitude)
            .filter(|&value| !negative || value <= 1 << 31)
            .map(|value| if negative { value.wrapping_neg() } else { value })
    } else {
        float(magnitude).map(|value| value.to_bits() | u32::from(negative) << 31)
    };
    word.ok_or_else(|| {
        Error::new(format!("`{}` is not a 32-bit number", text.trim())).help("write it as 7, -1, 0xff or 1.5")
    })
}

/// Whether six decimals, as fxc prints, stand for several floats, and seem not to be a round number's. It prints a true
/// zero as `0`.
pub fn may_be_rounded(text: &str) -> bool {
    let Some((decimals, value)) = text.split_once('.').map(|parts| parts.1).zip(text.parse::<f32>().ok()) else {
        return false;
    };
    let is_ambiguous = [value.next_up(), value.next_down()].iter().any(|other| format!("{other:.6}") == text);
    decimals.len() == 6 && is_ambiguous && (value == 0.0 || !decimals.ends_with("00"))
}

fn float(magnitude: &str) -> Option<f32> {
    match magnitude.strip_prefix("1.#") {
        Some(special) if special.starts_with("inf") => Some(f32::INFINITY),
        Some(_) => Some(f32::NAN),
        None if magnitude.starts_with(['-', '+']) => None,
        None => magnitude.parse().or_else(|_| magnitude.trim_end_matches('f').parse()).ok(),
    }
}

pub fn print(word: u32, role: Role) -> String {
    let value = f32::from_bits(word);
    let looks_like_a_float = (1e-4..1e7).contains(&value.abs());
    if role.is_float() && (value.is_normal() || word == 0) || role == Role::Bits && looks_like_a_float {
        format!("{value:?}")
    } else if !role.is_float() && (word as i32).unsigned_abs() <= 1_000_000 {
        (word as i32).to_string()
    } else {
        format!("{word:#010x}")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_word_survives_printing(word: u32, role in prop::sample::select(vec![Role::Float, Role::Integer, Role::Bits])) {
            prop_assert_eq!(parse(&print(word, role), role.is_float()).unwrap(), word);
        }
    }

    #[test]
    fn reads_the_forms_that_fxc_and_people_write() {
        for (text, takes_float, word) in [
            ("-1.#INF00", true, 0xff80_0000),
            ("1.#QNAN0", true, 0x7fc0_0000),
            ("-0.000000", false, 0x8000_0000),
            ("2", true, 0x4000_0000),
            ("0x2", true, 2),
            ("1.5f", false, 0x3fc0_0000),
            ("-2147483648", false, 0x8000_0000),
            ("4294967295", false, u32::MAX),
        ] {
            assert_eq!(parse(text, takes_float).unwrap(), word, "{text}");
        }
        assert!(parse("4294967296", false).is_err());
    }
}
