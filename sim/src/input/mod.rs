//! What all inputs share: where files lie, how their text is decoded, and TOML that remembers its lines.

mod expression;
mod field;
mod file;
mod source;
mod tree;

pub(crate) use expression::{Number, Params};
pub(crate) use field::{Field, Table};
pub(crate) use file::{File, Shelf};
pub(crate) use source::Source;
pub(crate) use tree::{Node, Value};
