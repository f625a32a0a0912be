//! Where a run's time goes: along its critical path, on each line of the shader, and who had each hot word.
//!
//! Like diagnosis, it only watches the machine.

mod cause;
mod excerpt;
mod holders;
mod lines;
mod path;

pub(crate) use self::cause::Cause;
pub(crate) use self::holders::{Holders, Holdings};
pub(crate) use self::lines::{LineTally, StepProfiler};
pub(crate) use self::path::{CriticalPath, PathFinder};
