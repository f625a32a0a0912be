//! `contend sweep`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::console::{self, Failure};
use crate::options::{Common, Speed};
use crate::{progress, slurm};

#[derive(Args)]
#[command(after_help = "Examples:\n  contend sweep locks --gpu a100\n  contend sweep big.toml --slurm -- --time=30")]
pub struct Sweep {
    /// How many points to simulate at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write the charts as SVG too
    #[arg(long)]
    svg: bool,
    /// Simulate only the I-th of N parts, counting from 1, for --merge to gather
    #[arg(long, value_name = "I/N", value_parser = shard, group = "part")]
    shard: Option<(usize, usize)>,
    /// Simulate nothing: gather the points that are stored in the output folder, and in any folders named
    #[arg(long, value_name = "DIR", num_args = 0.., group = "part")]
    merge: Option<Vec<PathBuf>>,
    /// Submit the missing points to Slurm as a job array, and a job that merges them
    #[arg(long, group = "part")]
    slurm: bool,
    /// The points that one task of a job array simulates
    #[arg(long, hide = true, value_delimiter = ',', group = "part")]
    points: Option<Vec<usize>>,
    #[command(flatten)]
    speed: Speed,
    #[command(flatten)]
    common: Common,
    /// Options for sbatch, such as --partition=short
    #[arg(last = true, requires = "slurm", value_name = "SBATCH OPTIONS")]
    sbatch_options: Vec<String>,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    parts.filter(|(part, parts)| (1..=*parts).contains(part)).ok_or("write it as I/N, from 1/N to N/N")
}

pub fn sweep(arguments: &Sweep) -> Result<bool, Failure> {
    crate::threads::start(arguments.jobs.map_or(0, NonZeroUsize::get))?;
    let sweep = arguments.speed.of(arguments.common.builder()).sweep()?;
    sweep.warnings().iter().for_each(console::tell);
    let folder = arguments.common.folder(sweep.name());
    let store = || folder.as_deref().ok_or_else(|| Failure::new("the points need a folder", "name one with --out"));

    let shard = arguments.shard.map(|(part, parts)| (part - 1..sweep.points()).step_by(parts).collect());
    if let Some(points) = shard.or(arguments.points.clone()) {
        let store = store()?;
        progress::of_points(points.len(), |done| sweep.run_part(&points, store, done))?;
        console::tell(&format!("Stored {} of the {} points; gather them with --merge.", points.len(), sweep.points()));
        return Ok(true);
    }
    let missing = folder.as_deref().map(|folder| sweep.missing(folder));
    if arguments.slurm && missing.as_ref().is_none_or(|missing| !missing.is_empty()) {
        sweep.run_part(&[], store()?, |_| {})?;
        return slurm::submit(&missing.unwrap_or_default(), store()?, &arguments.sbatch_options).map(|()| true);
    }
    let result = match &arguments.merge {
        Some(others) => sweep.merge(&folder.iter().chain(others).map(PathBuf::as_path).collect::<Vec<&Path>>())?,
        None => {
            if let Some(missing) = missing.filter(|missing| missing.len() < sweep.points()) {
                console::tell(&format!(
                    "{} of {} points are stored already.",
                    sweep.points() - missing.len(),
                    sweep.points()
                ));
            }
            progress::of_points(sweep.points(), |done| sweep.run(folder.as_deref(), done))?
        }
    };
    console::print(&if arguments.common.json { result.to_json() } else { result.summary() })?;
    if let Some(folder) = folder {
        result.write(&folder, arguments.svg)?;
        console::point_to_report(&folder);
    }
    Ok(result.passed())
}
