//! Parameters, and the C-like arithmetic that may stand wherever a number does.

use std::fmt;

use indexmap::IndexMap;

use crate::error::{Error, Result};

const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    Integer(i128),
    Float(f64),
}

impl Number {
    pub fn real(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Float(value) => value,
        }
    }

    /// The value if it has no fraction, so that `1e6` serves as an integer.
    pub fn whole(self) -> Option<i128> {
        match self {
            Self::Integer(value) => Some(value),
            Self::Float(value) => (value.fract() == 0.0 && value.abs() < 1e30).then_some(value as i128),
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.replace('_', "").to_ascii_lowercase();
        let integer = match text.strip_prefix("0x") {
            Some(digits) => i128::from_str_radix(digits, 16),
            None => text.parse(),
        };
        integer.map(Self::Integer).ok().or_else(|| text.parse().ok().map(Self::Float))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
        }
    }
}

/// A scenario's numeric parameters.
#[derive(Debug, Clone, Default)]
pub struct Params(IndexMap<String, Number>);

impl Params {
    pub fn define(&mut self, name: &str, value: Number) {
        self.0.insert(name.to_owned(), value);
    }

    pub fn evaluate(&self, expression: &str) -> Result<Number> {
        let mut parser = Parser { rest: expression, params: self, depth: 0 };
        let value = parser.binary(0)?;
        if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected("an operator")) }
    }
}

/// Operators with their precedence; the longer spelling comes before its prefix.
const OPERATORS: [(&str, u8); 10] =
    [("|", 1), ("^", 2), ("&", 3), ("<<", 4), (">>", 4), ("+", 5), ("-", 5), ("*", 6), ("/", 6), ("%", 6)];

struct Parser<'a> {
    rest: &'a str,
    params: &'a Params,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = match self.rest.trim() {
            "" => "its end".to_owned(),
            rest => format!("`{rest}`"),
        };
        Error::new(format!("the expression needs {wanted} at {found}"))
            .help("use numbers, parameters, + - * / % << >> & | ^, brackets, min(a, b) and max(a, b)")
    }

    fn binary(&mut self, above: u8) -> Result<Number> {
        let mut left = self.unary()?;
        while let Some(&(operator, level)) = OPERATORS.iter().find(|&&(token, level)| level > above && self.eat(token))
        {
            left = apply(operator, left, self.binary(level)?)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Number> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::new(format!("the expression nests more than {MAX_DEPTH} deep")));
        }
        let value = if self.eat("-") {
            apply("*", Number::Integer(-1), self.unary()?)?
        } else if self.eat("(") {
            let inner = self.binary(0)?;
            self.expect(")")?;
            inner
        } else {
            self.atom()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_decimal = text.starts_with(|c: char| c.is_ascii_digit()) && !text.to_lowercase().starts_with("0x");
        let continues = |&(at, c): &(usize, char)| {
            let is_exponent_sign = is_decimal && matches!(c, '+' | '-') && text[..at].ends_with(['e', 'E']);
            c.is_alphanumeric() || matches!(c, '_' | '.') || is_exponent_sign
        };
        let end = text.char_indices().find(|next| !continues(next)).map_or(text.len(), |(at, _)| at);
        self.rest = &text[end..];
        &text[..end]
    }

    fn atom(&mut self) -> Result<Number> {
        match self.word() {
            "" => Err(self.unexpected("a number or a parameter")),
            function @ ("min" | "max") if self.eat("(") => {
                let first = self.binary(0)?;
                self.expect(",")?;
                let second = self.binary(0)?;
                self.expect(")")?;
                Ok(if (first.real() < second.real()) == (function == "min") { first } else { second })
            }
            digits if digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
                Number::parse(digits).ok_or_else(|| Error::new(format!("`{digits}` is not a number")))
            }
            name => self.params.0.get(name).copied().ok_or_else(|| {
                Error::new(format!("`{name}` is not a numeric parameter"))
                    .help("define it under [params], above any parameter that uses it")
                    .suggest(name, self.params.0.keys())
            }),
        }
    }
}

fn apply(operator: &str, left: Number, right: Number) -> Result<Number> {
    if matches!(operator, "/" | "%") && right.real() == 0.0 {
        return Err(Error::new("the expression divides by zero"));
    }
    let (Number::Integer(a), Number::Integer(b)) = (left, right) else {
        let (a, b) = (left.real(), right.real());
        return Ok(Number::Float(match operator {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "%" => a % b,
            _ => return Err(Error::new(format!("`{operator}` takes whole numbers, not {left} and {right}"))),
        }));
    };
    let shift = u32::try_from(b).ok().filter(|&bits| bits < 127);
    let value = match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        "<<" => shift.and_then(|bits| a.checked_mul(1 << bits)),
        ">>" => shift.map(|bits| a >> bits),
        "&" => Some(a & b),
        "^" => Some(a ^ b),
        _ => Some(a | b),
    };
    value.map(Number::Integer).ok_or_else(|| Error::new(format!("{a} {operator} {b} is out of range")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn evaluate(expression: &str) -> Result<Number> {
        let mut params = Params::default();
        params.define("N", Number::Integer(12));
        params.evaluate(expression)
    }

    #[test]
    fn follows_the_precedence_of_c() {
        for (expression, value) in [
            ("N * (N - 1) / 2 + 7", 73),
            ("1 << 2 + 1", 8),
            ("10 - 3 - 2", 5),
            ("-N % 5", -2),
            ("0x1e + 1_000", 1030),
            ("max(N, 3) | min(1, 2)", 13),
        ] {
            assert_eq!(evaluate(expression).unwrap(), Number::Integer(value), "{expression}");
        }
        assert_eq!(evaluate("N * 2.5e-1").unwrap(), Number::Float(3.0));
    }

    #[test]
    fn names_what_is_wrong() {
        for (expression, cause) in [
            ("N / 0", "divides by zero"),
            ("M", "`M` is not a numeric parameter"),
            ("(N", "needs `)`"),
            ("N N", "needs an operator"),
            ("1 << 200", "out of range"),
            (&"(".repeat(1000), "nests"),
        ] {
            assert!(evaluate(expression).unwrap_err().message().contains(cause), "{expression}");
        }
    }
}
