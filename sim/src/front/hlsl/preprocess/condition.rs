//! Evaluates the condition of an `#if`, after its macros have been expanded.

use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Binary;
use crate::front::hlsl::token::{self, Kind, Token};

const MAX_DEPTH: usize = 256;

pub fn holds(tokens: &[Token]) -> Result<bool> {
    let mut parser = Parser { rest: tokens, depth: 0 };
    let value = parser.choice()?;
    match parser.rest.first() {
        Some(extra) => {
            Err(Error::new(format!("the condition goes on with `{}`, where an operator is needed", extra.text)))
        }
        None => Ok(value.ok_or_else(|| Error::new("the condition divides by zero"))?.bits != 0),
    }
}

/// `None` is a division by zero, which is harmless in an operand that is not needed.
type Value = Option<Integer>;

#[derive(Clone, Copy)]
struct Integer {
    bits: i64,
    is_unsigned: bool,
}

fn signed(bits: impl Into<i64>) -> Integer {
    Integer { bits: bits.into(), is_unsigned: false }
}

struct Parser<'a> {
    rest: &'a [Token],
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.first().is_some_and(|token| token.is(symbol));
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(Error::new(format!("the condition lacks a `{symbol}`"))) }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Value>) -> Result<Value> {
        if self.depth == MAX_DEPTH {
            return Err(Error::new(format!("the condition nests more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let value = parse(self);
        self.depth -= 1;
        value
    }

    fn choice(&mut self) -> Result<Value> {
        let test = self.binary(0)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let yes = self.nested(Self::choice)?;
        self.expect(":")?;
        let no = self.nested(Self::choice)?;
        Ok(test.and_then(|test| if test.bits != 0 { yes } else { no }))
    }

    fn binary(&mut self, above: u8) -> Result<Value> {
        let mut left = self.unary()?;
        while let Some((op, level)) =
            self.rest.first().and_then(|token| Binary::spelled(&token.text)).filter(|found| found.1 > above)
        {
            self.rest = &self.rest[1..];
            left = apply(op, left, self.binary(level)?);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Value> {
        let (token, rest) =
            self.rest.split_first().ok_or_else(|| Error::new("the condition ends where a value is needed"))?;
        self.rest = rest;
        let invalid = || Error::new(format!("`{}` cannot stand in a condition, which takes whole numbers", token.text));
        Ok(match (&*token.text, token.kind) {
            ("(", _) => {
                let inner = self.nested(Self::choice)?;
                self.expect(")")?;
                inner
            }
            ("+", _) => self.nested(Self::unary)?,
            ("-", _) => self.nested(Self::unary)?.map(|value| Integer { bits: value.bits.wrapping_neg(), ..value }),
            ("~", _) => self.nested(Self::unary)?.map(|value| Integer { bits: !value.bits, ..value }),
            ("!", _) => self.nested(Self::unary)?.map(|value| signed(value.bits == 0)),
            (text, Kind::Number) => {
                let (bits, is_unsigned) = token::integer(text).ok_or_else(invalid)?;
                Some(Integer { bits: bits as i64, is_unsigned: is_unsigned || bits > i64::MAX as u64 })
            }
            (text, Kind::Character) => Some(signed(token::character(text).ok_or_else(invalid)?)),
            (word, Kind::Word) => Some(signed(word == "true")),
            _ => return Err(invalid()),
        })
    }
}

fn apply(op: Binary, left: Value, right: Value) -> Value {
    use Binary::*;
    let left = left?;
    if (op == And && left.bits == 0) || (op == Or && left.bits != 0) {
        return Some(signed(left.bits != 0));
    }
    let right = right?;
    let is_unsigned = left.is_unsigned || (right.is_unsigned && !matches!(op, ShiftLeft | ShiftRight));
    let [a, b] = [left, right].map(|value| if is_unsigned { i128::from(value.bits as u64) } else { value.bits.into() });
    let whole = |result: i128| Integer { bits: result as i64, is_unsigned };
    Some(match op {
        Add => whole(a + b),
        Subtract => whole(a - b),
        Multiply => whole(a.wrapping_mul(b)),
        Divide => whole(a.checked_div(b)?),
        Remainder => whole(a.checked_rem(b)?),
        ShiftLeft => whole(a << (b & 63)),
        ShiftRight => whole(a >> (b & 63)),
        BitAnd => whole(a & b),
        BitOr => whole(a | b),
        BitXor => whole(a ^ b),
        Less => signed(a < b),
        LessOrEqual => signed(a <= b),
        Greater => signed(a > b),
        GreaterOrEqual => signed(a >= b),
        Equal => signed(a == b),
        NotEqual => signed(a != b),
        And | Or => signed(b != 0),
    })
}
