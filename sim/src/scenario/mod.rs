//! Scenarios: a shader, its buffers, a GPU and checks, read from TOML and ready to run.

mod acceptance;
mod addresses;
mod arguments;
mod binding;
mod buffers;
mod builder;
mod check;
mod constants;
mod draft;
mod guesses;
mod passes;
mod read;
mod samplers;
mod starter;
mod values;

use std::path::Path;

use indexmap::IndexMap;

pub(crate) use self::acceptance::Acceptance;
pub use self::builder::ScenarioBuilder;
pub(crate) use self::builder::shell_word;
pub(crate) use self::check::Check;
pub(crate) use self::draft::{Draft, KEYS, PASSED_ON};
use crate::error::{Result, Warning};
use crate::gpu::Gpu;
use crate::workload::{Settings, Workload};

/// Everything that a simulation needs, validated.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) params: IndexMap<String, String>,
    pub(crate) gpu: Gpu,
    pub(crate) settings: Settings,
    pub(crate) workload: Workload,
    pub(crate) checks: Vec<Check>,
    pub(crate) acceptances: Vec<Acceptance>,
    /// The buffers to put in the result, under the names that were asked for.
    pub(crate) dumps: Vec<(String, usize)>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) warnings: Vec<Warning>,
}

impl Scenario {
    /// Loads a TOML file, a built-in scenario or a bare shader as it stands.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::open(name_or_path).load()
    }

    /// Names a TOML file, a built-in scenario or a bare shader, to be loaded with changes.
    pub fn open(name_or_path: impl AsRef<Path>) -> ScenarioBuilder {
        ScenarioBuilder::new(name_or_path.as_ref())
    }

    /// Its file's name without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What was accepted but deserves a look.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
