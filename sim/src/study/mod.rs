//! Many runs: over a scenario's keys, over the conditions of `check`, over the levers of `explain`, and over measurements of real GPUs.

pub mod calibration;
pub mod check;
pub mod explain;
pub mod saved;
pub mod sweep;
