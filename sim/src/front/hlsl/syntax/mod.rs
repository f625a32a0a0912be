//! The syntax tree, and the parser that builds it.

mod declarations;
mod expressions;
mod parser;
mod recovery;
mod statements;
mod templates;
mod tree;
mod type_names;

pub use self::parser::parse;
pub use self::tree::*;
pub use self::type_names::{BuiltInType, ORDERED, ObjectKind, Scalar, Shape, built_in_type};
