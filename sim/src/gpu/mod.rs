//! The description of a GPU: every number that the timing model uses. `docs/gpus.md` explains the keys.

mod config;
mod read;
mod spec;

pub(crate) use config::GpuConfig;
pub(crate) use spec::*;
