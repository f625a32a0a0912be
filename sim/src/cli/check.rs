//! `contend check`.

use std::path::PathBuf;

use clap::Args;
use contend::hazards::Verdict;

use crate::console::{self, Failure};
use crate::options::Common;

#[derive(Args)]
#[command(after_help = "Examples:\n  contend check lock.hlsl --groups 8\n  contend check pitfalls/no-fences")]
pub struct Check {
    /// How many seeds to try
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// Also write the findings to this file, as SARIF 2.1.0
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

pub fn check(Check { seeds, sarif, common }: &Check) -> Result<bool, Failure> {
    crate::threads::start(0)?;
    let builder = common.builder();
    builder.load()?.warnings().iter().for_each(console::tell);
    common.out.iter().try_for_each(Verdict::check_folder)?;
    sarif.iter().try_for_each(Verdict::check_sarif_path)?;
    let verdict = builder.check(*seeds)?;
    console::print(&if common.json { verdict.to_json() } else { verdict.summary() })?;
    common.out.iter().try_for_each(|folder| verdict.write(folder))?;
    sarif.iter().try_for_each(|path| verdict.write_sarif(path))?;
    Ok(verdict.passed())
}
