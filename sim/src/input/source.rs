//! The text of a file, whatever it was encoded in, and errors that point into it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::File;
use crate::error::{Error, Excerpt, Result};

#[derive(Debug)]
pub struct Source {
    pub file: File,
    /// Lines end in `\n` alone.
    pub text: String,
    line_starts: Vec<usize>,
}

impl File {
    pub fn text(&self) -> Result<Arc<Source>> {
        Ok(Source::decode(self.clone(), &self.bytes()?))
    }
}

impl Source {
    pub fn new(file: File, text: &str) -> Arc<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Arc::new(Self { file, text, line_starts })
    }

    pub fn decode(file: File, bytes: &[u8]) -> Arc<Self> {
        Self::new(file, &decode(bytes))
    }

    /// The line, counted from 1, that holds a byte.
    pub fn line_of(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    fn line_span(&self, line: u32) -> Range<usize> {
        let start_of = |index: usize| self.line_starts.get(index).copied();
        let start = start_of(line.saturating_sub(1) as usize).unwrap_or(self.text.len());
        start..start_of(line.max(1) as usize).map_or(self.text.len(), |next| next - 1)
    }

    pub fn line(&self, line: u32) -> &str {
        &self.text[self.line_span(line)]
    }

    /// Points the error at these bytes, or at their first line.
    pub fn place(&self, error: Error, span: Range<usize>) -> Error {
        let line = self.line_of(span.start);
        let (text, line_start) = (self.line(line), self.line_span(line).start);
        let column = |offset: usize| text.floor_char_boundary(offset.saturating_sub(line_start));
        let span = column(span.start)..column(span.end.max(span.start));
        let error = match text.get(span.start..).and_then(|rest| rest.chars().next()).and_then(look_alike) {
            Some(what) => error.help(format!("this is {what}, as in text that is copied from a page; type it again")),
            None => error,
        };
        error.or_at(Excerpt { file: self.file.path().display().to_string(), line, text: text.to_owned(), span })
    }

    pub fn place_on_line(&self, error: Error, line: u32) -> Error {
        let (text, start) = (self.line(line), self.line_span(line).start);
        self.place(error, start + text.len() - text.trim_start().len()..start + text.trim_end().len())
    }
}

/// Characters that cannot be told from a plain one on the screen.
fn look_alike(character: char) -> Option<&'static str> {
    match character {
        '\u{200b}' | '\u{feff}' => Some("an invisible character"),
        '‘' | '’' | '“' | '”' => Some("a typographic quote"),
        '–' | '—' | '−' => Some("a typographic dash"),
        _ => (character.is_whitespace() && !character.is_ascii()).then_some("a no-break or other special space"),
    }
}

fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        (None, _) => match std::str::from_utf8(bytes) {
            Ok(text) => return text.into(),
            Err(_) if is_damaged_utf8(bytes) => UTF_8,
            Err(_) => legacy_encoding(bytes),
        },
    };
    encoding.decode(bytes).0
}

/// Text in a code page is seldom valid UTF-8 for long, so here a stray byte is the likelier story.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid > 3 * bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>()
}

/// It matters even in a comment: in Shift-JIS a character's second byte may be a backslash, which would join two lines.
fn legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    // A few accented letters are too little to tell one Western code page from another.
    Some(detector.guess(None, Utf8Detection::Deny)).filter(|guess| !guess.is_single_byte()).unwrap_or(WINDOWS_1252)
}
