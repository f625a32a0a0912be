//! The limits that the readers of SPIR-V, DXIL and PTX share.

/// Of calls, types, constants and scopes.
pub const MOST_DEPTH: usize = 64;
pub const MOST_INSTRUCTIONS: usize = 2_000_000;
/// A value with more scalars cannot be held in registers.
pub const MOST_SCALARS: usize = 1 << 16;
/// No more members of a block of constants than this get names.
pub const MOST_CONSTANTS: usize = 4096;
