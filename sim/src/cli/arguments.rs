//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use crate::accuracy::{Calibrate, Validate};
use crate::check::Check;
use crate::explain::Explain;
use crate::options::ShaderOptions;
use crate::run::Run;
use crate::saved::{Compare, Plot};
use crate::sweep::Sweep;

/// Simulates GPU atomics, spin locks and lock-free algorithms, from real shaders and CUDA kernels.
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
  contend explain tas-lock
  contend sweep locks
  contend sweep tas-lock --set 'sweep.GROUPS=[1,4,16]'
  contend new tas-lock
  contend new lock.hlsl --entry Acquire
  contend new kernel.ptx

Exit status: 0 if all is well, 1 if the simulated program is at fault, 2 if the input is.";

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a scenario once: print a summary, and write the result, charts and a report
    Run(Run),
    /// Simulate a scenario at every combination of the values in its [sweep], and say who wins where
    Sweep(Sweep),
    /// Hunt for hangs and races over seeds, schedulers, wave sizes and divergence models
    Check(Check),
    /// Find what would make a scenario faster, by trying changes to it and to the GPU
    Explain(Explain),
    /// Draw a saved result again, without simulating
    Plot(Plot),
    /// Set two saved results side by side
    Compare(Compare),
    /// Print a shader's Shader Model 5 listing
    Compile {
        /// HLSL, WGSL, a listing, DXBC, DXIL, SPIR-V or PTX
        shader: PathBuf,
        #[command(flatten)]
        options: ShaderOptions,
    },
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
    /// Write a scenario for your shader, or an editable copy of a built-in scenario or GPU
    New {
        /// A shader's file, or a name from `contend list`
        name: String,
        /// Where to put the files
        #[arg(default_value = ".")]
        folder: PathBuf,
        #[command(flatten)]
        options: ShaderOptions,
    },
    /// Print a script that completes commands and options in your shell
    Completions { shell: clap_complete::Shell },
}
