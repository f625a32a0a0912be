//! Percentile tables in HdrHistogram's `.hgrm` format, which its plotters read.

use std::fmt::Write;

use super::folder::Stems;
use crate::report::{Distribution, Report};

/// The name and text of a file for the atomics' latency, and for each operation's latency and retries.
pub fn files(report: &Report) -> Vec<(String, String)> {
    let mut files = vec![("atomics.latency.hgrm".to_owned(), table(&report.atomics.latency))];
    let mut stems = Stems::default();
    stems.make("atomics");
    for (name, operation) in &report.operations {
        let stem = stems.make(name);
        files.push((format!("{stem}.latency.hgrm"), table(&operation.latency)));
        files.push((format!("{stem}.retries.hgrm"), table(&operation.retries_per_operation)));
    }
    files
}

fn table(values: &Distribution) -> String {
    let total = values.count();
    let mut text = format!("{:>12} {:>14} {:>10} {:>14}\n\n", "Value", "Percentile", "TotalCount", "1/(1-Percentile)");
    let (mut so_far, mut squares) = (0, 0.0);
    for &(value, count) in &values.histogram {
        so_far += count;
        squares += count as f64 * (value as f64 - values.mean).powi(2);
        let share = so_far as f64 / total as f64;
        let inverse = if so_far < total { format!(" {:14.2}", 1.0 / (1.0 - share)) } else { String::new() };
        let _ = writeln!(text, "{:12.3} {share:2.12} {so_far:10}{inverse}", value as f64);
    }
    let deviation = crate::figures::ratio(squares, total as f64).sqrt();
    let _ = writeln!(text, "#[Mean    = {:12.3}, StdDeviation   = {deviation:12.3}]", values.mean);
    let _ = writeln!(text, "#[Max     = {:12.3}, Total count    = {total:12}]", values.max as f64);
    text
}
