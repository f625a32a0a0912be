//! `contend plot` and `compare`.

use std::path::{Path, PathBuf};

use clap::Args;
use contend::saved::Saved;

use crate::console::{self, Failure};

#[derive(Args)]
pub struct Plot {
    /// An output folder of `run` or `sweep`, or the JSON file in it
    result: PathBuf,
    /// The swept key to put along the x axis
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// A swept key that tells the lines apart; repeatable
    #[arg(long, value_name = "KEY")]
    series: Vec<String>,
    /// Write the charts as SVG too
    #[arg(long)]
    svg: bool,
    /// Where to draw [default: beside the result]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Compare {
    /// The earlier result: an output folder, or the JSON file in it
    a: PathBuf,
    /// The later one
    b: PathBuf,
    /// Exit with 1 if a run time, throughput or p99 latency is worse in B by more than this, or if B fails where A passed
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_regression: Option<f64>,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').parse().ok().filter(|percent: &f64| *percent >= 0.0);
    percent.ok_or("give a percentage, such as 5")
}

pub fn plot(Plot { result, x, series, svg, out }: Plot) -> Result<(), Failure> {
    let parent = result.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let folder = out.as_deref().unwrap_or(if result.is_dir() { &result } else { parent });
    match Saved::open(&result)? {
        Saved::Sweep(mut sweep) => sweep.replot(x, series).and_then(|()| sweep.draw(folder, svg))?,
        Saved::Run(report) if x.is_none() && series.is_empty() => report.draw(folder, svg)?,
        _ => return Err(Failure::new("only a sweep has axes and series to choose", "leave out --x and --series")),
    }
    console::point_to_report(folder);
    Ok(())
}

pub fn compare(Compare { a, b, max_regression }: &Compare) -> Result<bool, Failure> {
    let comparison = Saved::open(a)?.compare(&Saved::open(b)?)?;
    console::print(&comparison.summary())?;
    let Some(percent) = max_regression else { return Ok(true) };
    let regressions: Vec<_> = comparison.regressions(percent / 100.0).collect();
    for change in &regressions {
        console::print(&format!("regression: {} is worse by more than {percent}%\n", change.name))?;
    }
    Ok(regressions.is_empty() && comparison.newly_failing.is_empty())
}
