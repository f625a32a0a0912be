//! The summary on the terminal: the answer first, and no more than fits a screen.

use comfy_table::CellAlignment;

use super::tables::{self, Table};
use crate::report::Report;

const WIDTH: usize = 100;
const MOST_ROWS: usize = 5;
const MOST_FINDINGS: usize = 4;
const MOST_SHARES: usize = 3;

pub fn summary(report: &Report) -> String {
    let mut findings: Vec<String> = report.findings.iter().take(MOST_FINDINGS).map(tables::finding).collect();
    if report.findings.len() > MOST_FINDINGS {
        findings.push(format!("... and {} more findings in the result", report.findings.len() - MOST_FINDINGS));
    }
    let shares = |title: &str, table: Table| {
        let share = |row: &Vec<String>| format!("{} {}", row[0], row[row.len() - 1]);
        let shares: Vec<String> = table.rows.iter().take(MOST_SHARES).map(share).collect();
        (!shares.is_empty()).then(|| format!("{title}: {}", shares.join(", ")))
    };
    let diagnosis = [
        Some(format!("Bottleneck: {}", report.bottleneck.message)),
        shares("An atomic's cycles", tables::latency_parts(report)),
        shares("Hottest words", tables::hot_words(report)),
    ];
    let blocks = [
        lines([tables::headline(report), tables::setting(report)]),
        lines(findings),
        grid(&tables::operations(report)),
        lines(diagnosis.into_iter().flatten()),
        grid(&tables::instructions(report)),
        lines(tables::notes(report)),
    ];
    blocks.into_iter().filter(|block| !block.is_empty()).collect::<Vec<_>>().join("\n")
}

fn lines(paragraphs: impl IntoIterator<Item = String>) -> String {
    let options = textwrap::Options::new(WIDTH)
        .subsequent_indent("  ")
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    paragraphs.into_iter().map(|paragraph| textwrap::fill(&paragraph, &options) + "\n").collect()
}

fn grid(table: &Table) -> String {
    if table.rows.is_empty() {
        return String::new();
    }
    let mut grid = comfy_table::Table::new();
    grid.load_style(comfy_table::presets::NOTHING)
        .set_header(&table.header)
        .add_rows(table.rows.iter().take(MOST_ROWS));
    for column in grid.column_iter_mut().skip(table.text_columns) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    let more = table.rows.len().saturating_sub(MOST_ROWS);
    grid.trim_fmt() + &if more > 0 { format!("\n ... and {more} more in the result\n") } else { "\n".to_owned() }
}
