//! What the compilers share: a structured form of code, ways to build it, its optimiser, and the back end that makes a
//! program of it.

pub(crate) mod build;
mod code;
mod emit;
pub(crate) mod flow;
mod optimise;
pub(crate) mod wide;

pub(crate) use self::code::*;
pub(crate) use self::emit::emit;
pub(crate) use self::optimise::{evaluate, optimise};
