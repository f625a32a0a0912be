//! Places in the files that make up a shader.

use std::sync::Arc;

use crate::error::Error;
use crate::input::Source;
use crate::sm5::Location;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From this span to the end of another, if that follows in the same file.
    pub fn to(self, last: Self) -> Self {
        if last.source == self.source && last.end > self.end { Self { end: last.end, ..self } } else { self }
    }
}

/// The files that have been read, in the order that spans number them.
#[derive(Default)]
pub struct Sources(pub Vec<Arc<Source>>);

impl Sources {
    pub fn add(&mut self, source: Arc<Source>) -> u32 {
        self.0.push(source);
        self.0.len() as u32 - 1
    }

    pub fn get(&self, span: Span) -> &Source {
        &self.0[span.source as usize]
    }

    pub fn place(&self, error: Error, span: Span) -> Error {
        self.get(span).place(error, span.start as usize..span.end as usize)
    }

    pub fn location(&self, span: Span) -> Location {
        Location { source: span.source, line: self.get(span).line_of(span.start as usize), call: 0 }
    }
}

/// The error for valid HLSL that this compiler leaves out.
pub fn unsupported(what: impl std::fmt::Display) -> Error {
    Error::new(format!("{what} is not supported")).help("docs/hlsl.md lists what is and what is not")
}
