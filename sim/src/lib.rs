//! A cycle-approximate simulator of a GPU's memory subsystem. It runs shaders and CUDA kernels that use atomics, and
//! measures the throughput, latency and retry rates of spin locks and lock-free algorithms.
//!
//! Load a [`Scenario`], simulate it, and read the [`Report`]:
//!
//! ```
//! let scenario = contend::Scenario::open("cas-counter").gpu("tiny").set("GROUPS", 2).load()?;
//! let report = scenario.simulate()?;
//!
//! assert!(report.passed());
//! let increment = &report.operations["increment"];
//! assert_eq!(increment.retries, report.atomics.cas_failures);
//! println!("{:.0} increments a second, p99 {} cycles", increment.per_second, increment.latency.p99);
//! # Ok::<(), contend::Error>(())
//! ```

mod builtin;
mod cycles;
mod diagnose;
mod error;
mod figures;
mod front;
mod gpu;
mod input;
mod ir;
mod kernel;
mod machine;
mod measure;
mod output;
mod profile;
mod random;
pub mod report;
mod scenario;
mod simulation;
mod sm5;
mod study;
mod workload;

pub use builtin::BuiltIn;
pub use error::{Error, Result, Warning};
pub use front::shader::{Shader, ShaderBuilder};
pub use report::Report;
pub use scenario::{Scenario, ScenarioBuilder};
pub use simulation::Progress;
pub use study::{calibration, check as hazards, explain, saved, sweep};
