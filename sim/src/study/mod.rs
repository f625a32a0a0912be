//! Many runs: over a scenario's keys, over the conditions of `check`, and over measurements of real GPUs.

pub mod calibration;
pub mod check;
pub mod saved;
pub mod sweep;
