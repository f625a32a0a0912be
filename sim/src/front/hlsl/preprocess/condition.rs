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
        None => Ok(value.ok_or_else(|| Error::new("the condition divides by zero"))? != 0),
    }
}

/// `None` is a division by zero, which is harmless in an operand that is not needed.
type Value = Option<i64>;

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
        Ok(test.and_then(|test| if test != 0 { yes } else { no }))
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
            ("-", _) => self.nested(Self::unary)?.map(i64::wrapping_neg),
            ("~", _) => self.nested(Self::unary)?.map(|value| !value),
            ("!", _) => self.nested(Self::unary)?.map(|value| (value == 0).into()),
            (text, Kind::Number) => Some(token::integer(text).ok_or_else(invalid)?.0 as i64),
            (text, Kind::Character) => Some(token::character(text).ok_or_else(invalid)?.into()),
            (word, Kind::Word) => Some((word == "true").into()),
            _ => return Err(invalid()),
        })
    }
}

fn apply(op: Binary, left: Value, right: Value) -> Value {
    use Binary::*;
    let a = left?;
    if (op == And && a == 0) || (op == Or && a != 0) {
        return Some((a != 0).into());
    }
    let b = right?;
    Some(match op {
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        Divide => a.checked_div(b)?,
        Remainder => a.checked_rem(b)?,
        ShiftLeft => a.wrapping_shl(b as u32),
        ShiftRight => a.wrapping_shr(b as u32),
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        Less => (a < b).into(),
        LessOrEqual => (a <= b).into(),
        Greater => (a > b).into(),
        GreaterOrEqual => (a >= b).into(),
        Equal => (a == b).into(),
        NotEqual => (a != b).into(),
        And | Or => (b != 0).into(),
    })
}
