//! The description of a GPU: every number that the timing model uses. `docs/gpus.md` explains the keys.

mod blocks;
mod config;
mod read;
mod spec;

pub(crate) use blocks::Blocks;
pub(crate) use config::GpuConfig;
pub(crate) use spec::*;
