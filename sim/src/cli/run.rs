//! `contend run`.

use clap::Args;
use contend::{Report, ScenarioBuilder};

use crate::console::{self, Failure};
use crate::forecast::Forecast;
use crate::options::{Common, Speed};
use crate::progress::Meter;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  contend run tas-lock --set GROUPS=16\n  contend run lock.hlsl --groups 64 --races"
)]
pub struct Run {
    /// Put this buffer's final words in the result; repeatable
    #[arg(long, value_name = "BUFFER")]
    dump: Vec<String>,
    /// Watch for races too; the run is slower and its figures are the same
    #[arg(long)]
    races: bool,
    /// Also write trace.json, a timeline of waves, operations and queue depths that Perfetto opens
    #[arg(long)]
    trace: bool,
    /// Write the charts as SVG too
    #[arg(long)]
    svg: bool,
    #[command(flatten)]
    speed: Speed,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Run) -> Result<bool, Failure> {
    let builder = arguments.dump.iter().fold(arguments.speed.of(arguments.common.builder()), ScenarioBuilder::dump);
    let builder = if arguments.races { builder.races() } else { builder };
    let builder = if arguments.common.writes_files() { builder.profile() } else { builder };
    let scenario = if arguments.trace { builder.trace() } else { builder }.load()?;
    scenario.warnings().iter().for_each(console::tell);
    let folder = arguments.common.folder(scenario.name());
    folder.iter().try_for_each(Report::check_folder)?;
    let report = {
        let (mut meter, mut forecast) = (Meter::start(), Forecast::default());
        scenario.simulate_with_progress(|progress| {
            let elapsed = meter.elapsed();
            forecast.note(elapsed, progress);
            meter.show(|| forecast.describe(elapsed, progress))
        })?
    };
    console::print(&if arguments.common.json { report.to_json() } else { report.summary() })?;
    if let Some(folder) = folder {
        if arguments.svg { report.write_with_svg(&folder) } else { report.write(&folder) }?;
        console::point_to_report(&folder);
    }
    Ok(report.passed())
}
