//! Splits text into tokens. It never fails: what is no token matters only if the preprocessor lets it through.

use std::rc::Rc;

use super::span::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Text,
    Character,
    Symbol,
    /// `#pragma pack_matrix`, on its way to the parser.
    Packing {
        row_major: bool,
    },
    UnclosedComment,
    End,
}

#[derive(Debug, Clone)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    pub span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
    /// It names a macro inside that macro's own expansion, and so is never expanded.
    pub is_painted: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    /// Another token in the same place.
    pub fn replaced(&self, kind: Kind, text: &str) -> Self {
        Self { kind, text: text.into(), ..self.clone() }
    }
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [&str; 24] = [
    "<<=", ">>=", "...", "##", "::", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=",
    "/=", "%=", "&=", "|=", "^=", "->",
];

pub fn tokens(text: &str, source: u32) -> Vec<Token> {
    let (mut tokens, mut position) = (Vec::new(), 0);
    let (mut starts_line, mut follows_space) = (true, false);
    while let Some(first) = text[position..].chars().next() {
        let rest = &text[position..];
        if let Some(length) = blank(rest, first) {
            starts_line |= first == '\n';
            follows_space = true;
            position += length;
            continue;
        }
        let (kind, length) = token(rest, first);
        let span = Span { source, start: position as u32, end: (position + length) as u32 };
        tokens.push(Token { kind, text: rest[..length].into(), span, starts_line, follows_space, is_painted: false });
        (starts_line, follows_space) = (false, false);
        position += length;
    }
    tokens
}

/// The length of the space, comment or line continuation that the text starts with.
fn blank(rest: &str, first: char) -> Option<usize> {
    if let Some(comment) = rest.strip_prefix("/*") {
        comment.find("*/").map(|end| end + 4)
    } else if rest.starts_with("//") {
        Some(rest.match_indices('\n').map(|(at, _)| at).find(|&at| !rest[..at].ends_with('\\')).unwrap_or(rest.len()))
    } else if first == '\\' {
        let after = rest[1..].trim_start_matches([' ', '\t']);
        after.starts_with('\n').then(|| rest.len() - after.len() + 1)
    } else {
        // An included file's byte-order mark, and the end-of-file marks of old editors, are space too.
        (first.is_whitespace() || matches!(first, '\u{feff}' | '\0' | '\u{1a}')).then(|| first.len_utf8())
    }
}

fn token(rest: &str, first: char) -> (Kind, usize) {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    if first.is_ascii_digit() || (first == '.' && rest[1..].starts_with(|c: char| c.is_ascii_digit())) {
        (Kind::Number, number_length(rest))
    } else if is_word(first) {
        (Kind::Word, rest.find(|c| !is_word(c)).unwrap_or(rest.len()))
    } else if let Some(length) = matches!(first, '"' | '\'').then(|| quoted_length(rest, first)).flatten() {
        (if first == '"' { Kind::Text } else { Kind::Character }, length)
    } else if rest.starts_with("/*") {
        (Kind::UnclosedComment, rest.len())
    } else {
        (
            Kind::Symbol,
            SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)).map_or(first.len_utf8(), |symbol| symbol.len()),
        )
    }
}

/// A number ends before a swizzle, so that `0.xxx` and `1.0.xx` work.
fn number_length(rest: &str) -> usize {
    let (bytes, is_hex) = (rest.as_bytes(), rest.starts_with("0x") || rest.starts_with("0X"));
    let continues = |at: usize| match bytes[at] {
        b'.' if bytes[..at].contains(&b'.') => false,
        b'.' if is_hex => rest[at + 1..].trim_start_matches(|c: char| c.is_ascii_hexdigit()).starts_with(['p', 'P']),
        b'.' => !bytes.get(at + 1).is_some_and(|next| b"xyzwrgba".contains(next)),
        b'+' | b'-' => bytes[at - 1].to_ascii_lowercase() == if is_hex { b'p' } else { b'e' },
        b'#' => bytes[at - 1] == b'.',
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    (1..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len())
}

fn quoted_length(rest: &str, quote: char) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '\n' => return None,
            _ if character == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// An integer literal's value, and whether its suffix makes it unsigned.
pub fn integer(text: &str) -> Option<(u64, bool)> {
    let lower = text.to_ascii_lowercase();
    let digits = lower.trim_end_matches(['u', 'l']);
    let value = match digits.as_bytes() {
        [b'0', b'x', ..] => u64::from_str_radix(&digits[2..], 16),
        [b'0', b'b', ..] => u64::from_str_radix(&digits[2..], 2),
        [b'0', _, ..] => u64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    Some((value.ok()?, lower.contains('u')))
}

/// A float literal's value, in decimal or in hexadecimal, without its suffix.
pub fn float(text: &str) -> Option<f64> {
    let lower = text.to_ascii_lowercase();
    let plain = lower.trim_end_matches(['f', 'h', 'l']);
    let Some((digits, exponent)) = plain.strip_prefix("0x").and_then(|hex| hex.split_once('p')) else {
        return if lower.starts_with("1.#inf") { Some(f64::INFINITY) } else { plain.parse().ok() };
    };
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    Some(libm::ldexp(mantissa as f64, exponent.parse::<i32>().ok()?.saturating_sub(4 * fraction.len() as i32)))
}

pub fn character(text: &str) -> Option<u32> {
    Some(match &text.as_bytes()[1..text.len() - 1] {
        [plain] | [b'\\', plain @ (b'\\' | b'\'' | b'"')] => (*plain).into(),
        b"\\0" => 0,
        [b'\\', letter] => 7 + b"abtnvfr".iter().position(|known| known == letter)? as u32,
        _ => return None,
    })
}
