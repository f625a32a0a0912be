//! The summary on the terminal: the answer first, and no more than fits a screen.

use super::excerpt::excerpt;
use super::table::Table;
use super::tables;
use crate::report::{Finding, Report};

const WIDTH: usize = 100;
const MOST_ROWS: usize = 5;
const MOST_FINDINGS: usize = 4;
const MOST_SHARES: usize = 3;
const MOST_VALUES: usize = 16;

pub fn summary(report: &Report) -> String {
    let mut findings: String = report.findings.iter().take(MOST_FINDINGS).map(with_lines).collect();
    if report.findings.len() > MOST_FINDINGS {
        findings += &format!("... and {} more findings in the result\n", report.findings.len() - MOST_FINDINGS);
    }
    let shares = |title: &str, table: Table| {
        let share = |row: &Vec<String>| format!("{} {}", row[0], row[row.len() - 1]);
        let shares: Vec<String> = table.rows.iter().take(MOST_SHARES).map(share).collect();
        (!shares.is_empty()).then(|| format!("{title}: {}", shares.join(", ")))
    };
    let is_idle = report.atomics.total == 0 && report.findings.iter().any(|finding| finding.kind == "idle");
    let diagnosis = [
        (!is_idle).then(|| format!("Bottleneck: {}", report.bottleneck.message)),
        shares("An atomic's cycles", tables::latency_parts(report)),
        shares("Hottest words", tables::hot_words(report)),
    ];
    let designs = tables::designs(report).rows.into_iter().map(|row| format!("Design, {}: {}", row[0], row[1]));
    let blocks = [
        wrapped([tables::headline(report), tables::setting(report)].into_iter().chain(tables::estimate(report))),
        findings,
        tables::operations(report).abridged(MOST_ROWS, "the result"),
        wrapped(diagnosis.into_iter().flatten().chain(designs)),
        tables::instructions(report).abridged(MOST_ROWS, "the result"),
        wrapped(report.buffers.keys().map(|name| dumped(report, name))),
        wrapped(tables::notes(report)),
    ];
    blocks.into_iter().filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The start of a buffer that was asked for.
fn dumped(report: &Report, name: &str) -> String {
    fn start<T: ToString>(values: &[T]) -> String {
        let shown: Vec<String> = values.iter().take(MOST_VALUES).map(T::to_string).collect();
        shown.join(", ") + if values.len() > MOST_VALUES { ", ..." } else { "" }
    }
    format!("{name}: {}", report.values.get(name).map_or_else(|| start(&report.buffers[name]), |values| start(values)))
}

pub fn with_lines(finding: &Finding) -> String {
    wrapped([finding.to_string()]) + &excerpt(finding)
}

/// Paragraphs, one after another.
pub fn wrapped(paragraphs: impl IntoIterator<Item = String>) -> String {
    let options = textwrap::Options::new(WIDTH)
        .subsequent_indent("  ")
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    paragraphs.into_iter().map(|paragraph| textwrap::fill(&paragraph, &options) + "\n").collect()
}
