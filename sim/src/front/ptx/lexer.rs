//! Cuts PTX into words, strings and marks.

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: u32,
}

pub struct Tokens<'a> {
    rest: &'a str,
    line: u32,
    /// Its text is empty at the end.
    pub next: Token<'a>,
}

pub fn is_word(text: &str) -> bool {
    text.starts_with(is_in_a_word)
}

fn is_in_a_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_$%.".contains(character)
}

/// A word runs on over the `::` of a modifier, and over the sign in a number's exponent.
fn word_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].find(|character| !is_in_a_word(character)).unwrap_or(text.len() - length);
        let (word, rest) = text.split_at(length);
        let is_exponent =
            word.ends_with(['e', 'E']) && word[..length - 1].parse::<f64>().is_ok() && rest.starts_with(['+', '-']);
        length += match (rest.starts_with("::"), is_exponent) {
            (true, _) => 2,
            (_, true) => 1,
            _ => return length,
        };
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self { rest: text, line: 1, next: Token { text: "", line: 1 } };
        tokens.take();
        tokens
    }

    fn skip(&mut self, length: usize) -> &'a str {
        let (skipped, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + skipped.matches('\n').count() as u32);
        skipped
    }

    pub fn take(&mut self) -> &'a str {
        loop {
            self.skip(self.rest.len() - self.rest.trim_start().len());
            let Some((_, end)) =
                [("//", "\n"), ("/*", "*/")].into_iter().find(|(start, _)| self.rest.starts_with(start))
            else {
                break;
            };
            self.skip(self.rest[2..].find(end).map_or(self.rest.len(), |at| at + 2 + end.len()));
        }
        let (line, length) = match self.rest.chars().next() {
            None => (self.next.line, 0),
            Some('"') => (self.line, self.rest[1..].find('"').map_or(self.rest.len(), |at| at + 2)),
            Some(first) => (self.line, if is_in_a_word(first) { word_length(self.rest) } else { first.len_utf8() }),
        };
        let next = Token { text: self.skip(length), line };
        std::mem::replace(&mut self.next, next).text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.next.text == text;
        if is_next {
            self.take();
        }
        is_next
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn word(&mut self) -> Result<&'a str> {
        if is_word(self.next.text) { Ok(self.take()) } else { Err(self.unexpected("a name")) }
    }

    pub fn count(&mut self) -> Result<u32> {
        let count = integer(self.next.text)
            .and_then(|count| count.try_into().ok())
            .ok_or_else(|| self.unexpected("a count"))?;
        self.take();
        Ok(count)
    }

    /// The tokens that are left on a line.
    pub fn rest_of_line(&mut self, line: u32) -> Vec<&'a str> {
        std::iter::from_fn(|| (self.next.line == line && !self.next.text.is_empty()).then(|| self.take())).collect()
    }

    /// Passes over everything up to a mark, and that too.
    pub fn skip_past(&mut self, mark: &str) -> Result<()> {
        while !self.next.text.is_empty() && self.next.text != mark {
            self.take();
        }
        self.expect(mark)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = if self.next.text.is_empty() {
            "the end of the file".to_owned()
        } else {
            format!("`{}`", self.next.text.chars().take(60).collect::<String>())
        };
        Error::new(format!("expected {wanted}, and found {found}")).help("pass PTX as a compiler wrote it")
    }
}

pub fn integer(text: &str) -> Option<u64> {
    let text = text.trim_end_matches('U');
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16),
        [b'0', b'b' | b'B', ..] => u64::from_str_radix(&text[2..], 2),
        [b'0', _, ..] => u64::from_str_radix(text, 8),
        _ => text.parse(),
    }
    .ok()
}
