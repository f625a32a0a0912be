//! Reads the tokens of one statement, and remembers the last for error messages.

use std::ops::Range;

use crate::error::{Error, Result};

pub struct Cursor<'a> {
    /// The text up to the statement's end.
    text: &'a str,
    position: usize,
    token_start: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, statement: Range<usize>) -> Self {
        Self { text: &text[..statement.end], position: statement.start, token_start: statement.start }
    }

    pub fn last_token(&self) -> Range<usize> {
        self.token_start..self.position
    }

    pub fn rest(&self) -> &'a str {
        self.text[self.position..].trim_start()
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        self.token_start = self.text.len() - self.rest().len();
        self.position = self.token_start + bytes;
        &self.text[self.last_token()]
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.find(|c| !wanted(c)).unwrap_or(rest.len()))
    }

    pub fn skip_rest(&mut self) -> &'a str {
        self.take(self.rest().len())
    }

    pub fn word(&mut self) -> &'a str {
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = self.rest().starts_with(symbol);
        if found {
            self.take(1);
        }
        found
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.rest().is_empty() { Ok(()) } else { Err(self.unexpected("a comma or the end of the line")) }
    }

    /// The text up to a closing bracket, which is passed too.
    pub fn until(&mut self, close: char) -> Result<&'a str> {
        let inside = self.take_while(|c| c != close);
        self.expect(close)?;
        Ok(inside.trim())
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        let found = match self.take_while(|c| !c.is_whitespace()) {
            "" => "the end of the line".to_owned(),
            token => format!("`{token}`"),
        };
        Error::new(format!("expected {wanted}, found {found}")).help("a line reads like `iadd r0.x, r1.y, l(1)`")
    }

    pub fn count(&mut self) -> Result<u32> {
        if !self.rest().starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.unexpected("a number"));
        }
        let digits = self.word();
        super::literal::unsigned(digits).ok_or_else(|| Error::new(format!("`{digits}` is not a 32-bit number")))
    }

    pub fn count_after_comma(&mut self) -> Result<u32> {
        self.expect(',')?;
        self.count()
    }
}
