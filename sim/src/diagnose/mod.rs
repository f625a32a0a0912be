//! All of hangs, races and bad addresses: what is read from a kernel, what is watched, and what is said.
//!
//! It only watches. The race detector is the machine's observer, and the hang detector reads snapshots between windows.

mod dialect;
mod faults;
mod finding;
mod hangs;
mod idle;
mod party;
mod races;
mod shadow;
mod unset;

pub(crate) use self::dialect::in_dialect;
pub(crate) use self::faults::describe_faults;
pub(crate) use self::finding::finding;
pub(crate) use self::hangs::{Hang, HangDetector, describe_hang};
pub(crate) use self::idle::describe_idle_pass;
pub(crate) use self::races::{Hazards, RaceDetector, describe_hazards};
pub(crate) use self::unset::{Writes, describe_unset};
