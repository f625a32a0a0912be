//! `contend run`.

use contend::{Progress, Report, ScenarioBuilder};
use indicatif::HumanCount;

use crate::arguments::Run;
use crate::console::{self, Failure};
use crate::progress::Meter;

pub fn run(arguments: &Run) -> Result<bool, Failure> {
    let builder = arguments.dump.iter().fold(arguments.common.builder(), ScenarioBuilder::dump);
    let builder = if arguments.races { builder.races() } else { builder };
    let scenario = if arguments.trace { builder.trace() } else { builder }.load()?;
    scenario.warnings().iter().for_each(console::tell);
    let folder = arguments.common.folder(scenario.name());
    folder.iter().try_for_each(Report::check_folder)?;
    let report = {
        let mut meter = Meter::start();
        scenario.simulate_with_progress(|progress| meter.show(|| describe(progress)))?
    };
    console::print(&if arguments.common.json { report.to_json() } else { report.summary() })?;
    if let Some(folder) = folder {
        if arguments.svg { report.write_with_svg(&folder) } else { report.write(&folder) }?;
        console::point_to_report(&folder);
    }
    Ok(report.passed())
}

fn describe(progress: Progress) -> String {
    let [cycles, atomics, done, groups] =
        [progress.cycles, progress.atomics, progress.groups_done, progress.groups].map(HumanCount);
    format!("cycle {cycles}, {atomics} atomics, {done} of {groups} groups done")
}
