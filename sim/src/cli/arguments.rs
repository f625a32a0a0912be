//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use contend::{Scenario, ScenarioBuilder, Shader, ShaderBuilder};

use crate::accuracy::{Calibrate, Validate};
use crate::check::Check;
use crate::saved::{Compare, Plot};
use crate::sweep::Sweep;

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
  contend run lock.hlsl --groups 64
  contend sweep locks
  contend sweep tas-lock --set 'sweep.GROUPS=[1,4,16]'
  contend new tas-lock

Exit status: 0 if all is well, 1 if the simulated program is at fault, 2 if the input is.";

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a scenario once: print a summary, and write the result, charts and a report
    Run(Run),
    /// Simulate a scenario at every combination of the values in its [sweep], and say who wins where
    Sweep(Sweep),
    /// Hunt for hangs and races over seeds, schedulers, wave sizes and divergence models
    Check(Check),
    /// Draw a saved result again, without simulating
    Plot(Plot),
    /// Set two saved results side by side
    Compare(Compare),
    /// Print a shader's Shader Model 5 listing
    Compile(Compile),
    /// Simulate measurements of real GPUs, and print the errors
    Validate(Validate),
    /// Fit a GPU's config to your own measurements
    Calibrate(Calibrate),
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
    /// Print a script that completes commands and options in your shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Compile {
    /// An HLSL file, a listing or a DXBC file
    shader: PathBuf,
    #[command(flatten)]
    hlsl: Hlsl,
}

#[derive(Args)]
#[command(next_help_heading = "HLSL")]
struct Hlsl {
    /// The function to start from [default: main]
    #[arg(short = 'E', long, value_name = "NAME")]
    entry: Option<String>,
    /// The stage and shader model [default: cs_5_0]
    #[arg(short = 'T', long)]
    profile: Option<String>,
    /// Define a macro; repeatable
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Look for included files in this folder too; repeatable
    #[arg(short = 'I', value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
}

impl Hlsl {
    fn macros(&self) -> impl Iterator<Item = (&str, &str)> {
        self.defines.iter().map(|define| define.split_once('=').unwrap_or((define, "1")))
    }
}

impl Compile {
    pub fn builder(&self) -> ShaderBuilder {
        let hlsl = &self.hlsl;
        let builder =
            hlsl.macros().fold(Shader::open(&self.shader), |builder, (name, value)| builder.define(name, value));
        let builder = hlsl.entry.iter().fold(builder, ShaderBuilder::entry);
        let builder = hlsl.profile.iter().fold(builder, ShaderBuilder::profile);
        hlsl.include_dirs.iter().fold(builder, ShaderBuilder::include_dir)
    }
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  contend run tas-lock --set GROUPS=16\n  contend run lock.hlsl --groups 64 --races"
)]
pub struct Run {
    /// Put this buffer's final words in the result; repeatable
    #[arg(long, value_name = "BUFFER")]
    pub dump: Vec<String>,
    /// Watch for races too; the run is slower and its figures are the same
    #[arg(long)]
    pub races: bool,
    /// Also write trace.json, a timeline of waves, operations and queue depths that Perfetto opens
    #[arg(long)]
    pub trace: bool,
    /// Write the charts as SVG too
    #[arg(long)]
    pub svg: bool,
    #[command(flatten)]
    pub common: Common,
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
    pub out: Option<PathBuf>,
    /// Print the result as JSON and nothing else; write files only if --out is given
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    hlsl: Hlsl,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as GROUPS=8")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Common {
    pub fn builder(&self) -> ScenarioBuilder {
        let hlsl = &self.hlsl;
        let groups = self.groups.as_ref().map(|groups| format!("[{groups}]"));
        let flags = [("groups", &groups), ("seed", &self.seed), ("entry", &hlsl.entry), ("profile", &hlsl.profile)];
        let overrides = (hlsl.macros().map(|(name, value)| (format!("params.{name}"), value.to_owned())))
            .chain(self.set.iter().cloned())
            .chain(flags.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value.clone()?))));
        let builder = overrides.fold(Scenario::open(&self.scenario), |builder, (key, value)| builder.set(&key, value));
        let builder = hlsl.include_dirs.iter().fold(builder, ScenarioBuilder::include_dir);
        self.gpu.iter().fold(builder, ScenarioBuilder::gpu)
    }

    /// Where to write files, if anywhere.
    pub fn folder(&self, scenario_name: &str) -> Option<PathBuf> {
        self.out.clone().or_else(|| (!self.json).then(|| PathBuf::from("results").join(scenario_name)))
    }
}
