//! Turns a graph of blocks and branches into structured code.
//!
//! This decides where lanes reconverge. Lanes that part at a branch meet again at the first block that both can reach, and
//! lanes that leave a loop wait at its end until all have left. A block that can only lead out of a loop is no part of it,
//! and so runs after it, unless the source says where the loop ends, as SPIR-V does.

mod graph;
mod shape;
mod structure;

pub use self::graph::{Exit, Graph};
