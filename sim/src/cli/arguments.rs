//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use contend::{Scenario, ScenarioBuilder};

/// Simulates GPU atomics, spin locks and lock-free algorithms, from real Direct3D shaders.
#[derive(Parser)]
#[command(version, max_term_width = 110, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const EXAMPLES: &str = "\
Examples:
  contend run cas-counter
  contend run tas-lock --gpu a100 --set GROUPS=16 --set gpu.l2.slices=8
  contend run lock.cso --groups 64
  contend new tas-lock

Exit status: 0 if all is well, 1 if the simulated program is at fault, 2 if the input is.";

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a scenario once: print a summary, and write the result, charts and a report
    Run(Run),
    /// Print a shader's Shader Model 5 listing
    Compile {
        /// A listing or a DXBC file
        shader: PathBuf,
    },
    /// List the built-in scenarios and GPUs
    List,
    /// Print a built-in scenario or GPU
    Show {
        /// Its name, from `contend list`
        name: String,
    },
    /// Write an editable copy of a built-in scenario or GPU
    New {
        /// Its name, from `contend list`
        name: String,
        /// Where to put the files
        #[arg(default_value = ".")]
        folder: PathBuf,
    },
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub common: Common,
    /// Put this buffer's final words in the result; repeatable
    #[arg(long, value_name = "BUFFER")]
    pub dump: Vec<String>,
}

/// What to simulate, and where the results go.
#[derive(Args)]
pub struct Common {
    /// A TOML file, the name of a built-in scenario, or a bare shader
    pub scenario: PathBuf,
    /// A built-in GPU or a config file
    #[arg(long, value_name = "NAME|FILE")]
    gpu: Option<String>,
    /// Override a parameter (GROUPS=8), a scenario key (shader=a.asm) or a GPU key (gpu.l2.slices=16); repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// The thread groups to dispatch
    #[arg(long, value_name = "X[,Y,Z]")]
    groups: Option<String>,
    /// The seed of all randomness
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// The output folder [default: results/<scenario name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON and nothing else; write files only if --out is given
    #[arg(long)]
    pub json: bool,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as GROUPS=8")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Common {
    pub fn builder(&self) -> ScenarioBuilder {
        let groups = self.groups.iter().map(|groups| ("groups", format!("[{groups}]")));
        let seed = self.seed.iter().map(|seed| ("seed", seed.clone()));
        let overrides = self.set.iter().map(|(key, value)| (key.as_str(), value.clone())).chain(groups).chain(seed);
        let builder = overrides.fold(Scenario::open(&self.scenario), |builder, (key, value)| builder.set(key, value));
        self.gpu.iter().fold(builder, ScenarioBuilder::gpu)
    }

    /// Where to write files, if anywhere.
    pub fn folder(&self, scenario_name: &str) -> Option<PathBuf> {
        self.out.clone().or_else(|| (!self.json).then(|| PathBuf::from("results").join(scenario_name)))
    }
}
