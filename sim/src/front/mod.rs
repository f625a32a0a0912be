//! The shader languages, a folder to each. A compiler ends in [`crate::ir`], and a reader in a program.

mod dxbc;
pub(crate) mod hlsl;
pub(crate) mod listing;
pub(crate) mod shader;
