//! What the compilers share: a structured form of code, its optimiser, and the back end that makes a program of it.

mod code;
mod emit;
mod optimise;
pub(crate) mod wide;

pub(crate) use self::code::*;
pub(crate) use self::emit::emit;
pub(crate) use self::optimise::{evaluate, optimise};
