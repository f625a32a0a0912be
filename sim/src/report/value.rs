//! A value of a buffer that has a type.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One number from a buffer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// An integer that is not negative.
    Unsigned(u64),
    /// A negative one.
    Signed(i64),
    /// A finite float.
    Float(f64),
    /// `NaN`, `inf` or `-inf`, for which JSON has no number.
    Other(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(value) => write!(f, "{value}"),
            Self::Signed(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Other(name) => f.write_str(name),
        }
    }
}
