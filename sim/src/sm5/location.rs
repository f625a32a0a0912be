//! Where an instruction or a declaration stands.

/// A line in one of a program's sources.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Location {
    pub source: u32,
    pub line: u32,
    /// The number, from 1, of the call that it is inside, among the program's; 0 in the entry point.
    pub call: u32,
}
