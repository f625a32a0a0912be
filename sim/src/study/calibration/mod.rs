//! Compares the simulator with measurements of real GPUs, and fits a GPU's config to them.
//!
//! `docs/accuracy.md` describes the measurements' format and the method.

mod algorithms;
mod benchmark;
mod collection;
mod fit;
mod measurement;
mod presentation;
mod table;
mod validation;

pub use self::collection::Measurements;
pub use self::fit::{Calibration, CalibrationBuilder};
pub use self::validation::{AlgorithmComparison, Comparison, Validation};
pub use crate::report::Errors;
