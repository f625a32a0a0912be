//! `contend run`.

use contend::ScenarioBuilder;

use crate::arguments::Run;
use crate::console::{self, Failure};
use crate::progress::Meter;

pub fn run(arguments: &Run) -> Result<bool, Failure> {
    let scenario = arguments.dump.iter().fold(arguments.common.builder(), ScenarioBuilder::dump).load()?;
    scenario.warnings().iter().for_each(console::tell);
    let report = {
        let mut meter = Meter::start();
        scenario.simulate_with_progress(|progress| meter.show(progress))?
    };
    console::print(&if arguments.common.json { report.to_json() } else { report.summary() })?;
    if let Some(folder) = arguments.common.folder(scenario.name()) {
        report.write(&folder)?;
        console::tell(&format!("\nCharts and tables: {}", folder.join("report.html").display()));
    }
    Ok(report.passed())
}
