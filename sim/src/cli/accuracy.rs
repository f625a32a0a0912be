//! `contend validate` and `contend calibrate`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use contend::Report;
use contend::calibration::{CalibrationBuilder, Measurements};

use crate::console::{self, Failure};
use crate::progress::Meter;

#[derive(Args)]
pub struct Validate {
    /// A CSV file of measurements [default: a built-in selection of published ones]
    measurements: Option<PathBuf>,
    /// All the published measurements, and whole algorithms; this takes minutes
    #[arg(long, conflicts_with = "measurements")]
    full: bool,
    /// Only this GPU, or a config that is based on one that was measured
    #[arg(long, value_name = "NAME|FILE")]
    gpu: Option<String>,
    /// The output folder [default: results/validate]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON and nothing else; write files only if --out is given
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
#[command(
    after_help = "Example:\n  contend calibrate mine.csv --gpu rtx4090 --fit l2.clock_mhz,l2.slices --out mine.toml"
)]
pub struct Calibrate {
    /// A CSV file with the columns pattern, op, space, groups, threads, sharers, stride_words, value and unit
    measurements: PathBuf,
    /// The GPU to start from
    #[arg(long, value_name = "NAME|FILE")]
    gpu: String,
    /// The keys to fit [default: those that set the rates of atomics]
    #[arg(long, value_name = "KEY", value_delimiter = ',', alias = "keys")]
    fit: Vec<String>,
    /// The most steps of the search [default: 20 for each key]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The config to write, which must not exist [default: <GPU>-calibrated.toml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn validate(arguments: &Validate) -> Result<(), Failure> {
    let published = if arguments.full { Measurements::all_published } else { Measurements::published };
    let measurements = arguments.measurements.as_ref().map_or_else(published, Measurements::read)?;
    let folder = arguments.out.clone().or_else(|| (!arguments.json).then(|| "results/validate".into()));
    folder.iter().try_for_each(Report::check_folder)?;
    let validation = measurements.validate(arguments.gpu.as_deref())?;
    console::print(&if arguments.json { validation.to_json() } else { validation.summary() })?;
    if arguments.measurements.is_none() && !arguments.json {
        console::print(&format!("\n{}\n", Measurements::CREDIT))?;
    }
    if let Some(folder) = folder {
        validation.write(&folder)?;
        console::point_to_report(&folder);
    }
    Ok(())
}

pub fn calibrate(arguments: &Calibrate) -> Result<(), Failure> {
    let stem = Path::new(&arguments.gpu).file_stem().unwrap_or_default().to_string_lossy();
    let path = arguments.out.clone().unwrap_or_else(|| format!("{stem}-calibrated.toml").into());
    let unwritable = |cause: &dyn std::fmt::Display| {
        Failure::new(format!("cannot write `{}`: {cause}", path.display()), "name another file with --out")
    };
    if path.symlink_metadata().is_ok() {
        return Err(unwritable(&"it already exists"));
    }
    let builder = Measurements::read(&arguments.measurements)?.calibrate(&arguments.gpu);
    let builder = arguments.fit.iter().fold(builder, |builder, key| builder.key(key));
    let folder = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let create = |temporary: &Path| std::fs::File::create_new(temporary);
    drop(tempfile::Builder::new().make_in(folder, create).map_err(|cause| unwritable(&cause))?);

    let mut meter = Meter::start();
    let calibration = arguments.steps.into_iter().fold(builder, CalibrationBuilder::steps).fit(|tried, error| {
        meter.show(|| format!("{tried} configs tried, and the least mean error is {:.1}%", 100.0 * error));
    })?;
    drop(meter);
    console::print(&calibration.summary())?;
    let mut file = tempfile::Builder::new().make_in(folder, create).map_err(|cause| unwritable(&cause))?;
    file.write_all(calibration.config().as_bytes()).map_err(|cause| unwritable(&cause))?;
    file.persist_noclobber(&path).map_err(|cause| unwritable(&cause))?;
    console::print(&format!("\nwrote {}\n", path.display()))
}
