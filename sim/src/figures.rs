//! Numbers as people read them.

/// `1234567` as `1,234,567`.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 thread`, `2 threads`.
pub fn plural(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// About three significant digits, and all the digits of a larger number.
pub fn brief(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if size >= 99.95 => format!("{}{}", if value < 0.0 { "-" } else { "" }, count(size.round() as u64)),
        size if size >= 9.995 => format!("{value:.1}"),
        size => format!("{value:.*}", (2.0 - (size * 1.0005).log10().floor()).clamp(2.0, 9.0) as usize),
    }
}

/// A value scaled by a power of 1,000, and that power's prefix.
pub fn with_prefix(value: f64) -> (f64, &'static str) {
    const PREFIXES: [(f64, &str); 8] =
        [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"), (1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")];
    let (scale, prefix) = PREFIXES.into_iter().find(|(scale, _)| value.abs() >= scale * 0.9995).unwrap_or((1.0, ""));
    (value / scale, prefix)
}

/// `5.4e6` and `/s` as `5.40 M/s`.
pub fn quantity(value: f64, unit: &str) -> String {
    let (scaled, prefix) = with_prefix(value);
    format!("{} {prefix}{unit}", brief(scaled))
}

/// A share from 0 to 1. It never rounds to nothing or to everything unless it is so.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        value if value > 0.0 && value < 0.1 => "<0.1%".to_owned(),
        value if value > 99.9 && value < 100.0 => ">99.9%".to_owned(),
        value if (value > 0.0 && value < 1.0) || (value > 99.0 && value < 100.0) => format!("{value:.1}%"),
        value => format!("{value:.0}%"),
    }
}

/// `part / whole`, and 0 of nothing.
pub fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_read_well() {
        assert_eq!([count(0), count(999), count(1_234_567)], ["0", "999", "1,234,567"]);
        assert_eq!([brief(0.012_34), brief(1.0), brief(99.96), brief(12_345.6)], ["0.0123", "1.00", "100", "12,346"]);
        assert_eq!(
            [quantity(5.4e6, "/s"), quantity(4.7e-5, "s"), quantity(999_900.0, "/s")],
            ["5.40 M/s", "47.0 µs", "1.00 M/s"]
        );
        assert_eq!(
            [percent(0.0), percent(1e-5), percent(0.5), percent(0.9999), percent(1.0)],
            ["0%", "<0.1%", "50%", ">99.9%", "100%"]
        );
    }
}
