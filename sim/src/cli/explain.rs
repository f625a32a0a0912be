//! `contend explain`.

use std::sync::Mutex;

use clap::Args;
use contend::explain::Explanation;

use crate::console::{self, Failure};
use crate::options::{Common, Speed};
use crate::progress::Meter;

#[derive(Args)]
#[command(after_help = "Examples:\n  contend explain tas-lock\n  contend explain cas-counter --set GROUPS=256 --fast")]
pub struct Explain {
    #[command(flatten)]
    speed: Speed,
    #[command(flatten)]
    common: Common,
}

pub fn explain(Explain { speed, common }: &Explain) -> Result<bool, Failure> {
    crate::threads::start(0)?;
    let builder = speed.of(if common.writes_files() { common.builder().profile() } else { common.builder() });
    let scenario = builder.load()?;
    scenario.warnings().iter().for_each(console::tell);
    let folder = common.folder(scenario.name());
    folder.iter().try_for_each(Explanation::check_folder)?;
    let meter = Mutex::new(Meter::start());
    let explanation = builder
        .explain(|done| meter.lock().into_iter().for_each(|mut meter| meter.show(|| format!("{done} runs done"))))?;
    drop(meter);
    console::print(&if common.json { explanation.to_json() } else { explanation.summary() })?;
    if let Some(folder) = folder {
        explanation.write(&folder)?;
        console::point_to_report(&folder);
    }
    Ok(explanation.baseline.passed())
}
