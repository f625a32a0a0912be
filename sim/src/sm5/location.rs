//! Where an instruction or a declaration stands.

/// A line in one of a program's sources.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Location {
    pub source: u32,
    pub line: u32,
}
