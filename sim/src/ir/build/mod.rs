//! Writes code for the readers of compiled forms: typed arithmetic, memory, and operations across lanes.

mod arithmetic;
mod conversions;
mod functions;
mod memory;
mod scalar;
mod textures;
mod waves;
mod writer;

pub use self::functions::Function;
pub use self::memory::{Memory, Place};
pub use self::scalar::{BOOL, FLOAT, Scalar, U32, U64};
pub use self::textures::Sampling;
pub use self::waves::Scan;
pub use self::writer::{Builder, Register};
