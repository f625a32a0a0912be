//! A shader's source on the page, with each line's figures and findings, shaded by its share of the stalls.

use maud::{Markup, html};

use super::tables::spoken;
use crate::figures::{count, percent, ratio};
use crate::report::{Finding, LineProfile, Profile, Severity};

pub fn source_view(profile: &Profile, findings: &[Finding]) -> Markup {
    let stalls = |line: &LineProfile| line.stalls.values().fold(0u64, |sum, &cycles| sum.saturating_add(cycles));
    let all: f64 = profile.sources.iter().flat_map(|source| &source.lines).map(|line| stalls(line) as f64).sum();
    let unless_zero = |number: u64| if number > 0 { count(number) } else { String::new() };
    html! {
        p.quiet { "Executions and stall cycles count each wave once; atomics and failures count lanes." }
        @for source in &profile.sources {
            h3 { (source.file) }
            div.scroll { table.source {
                thead { tr {
                    th { "line" } th.text { "source" } th { "executions" } th { "stall cycles" } th.text { "by cause" }
                    th { "atomics" } th { "failures" }
                } }
                tbody { @for line in &source.lines {
                    tr style={ "--cost:" (format!("{:.3}", ratio(stalls(line) as f64, all).sqrt())) } {
                        td.quiet { (line.line) }
                        td.text { code { (line.text) } (remarks(&source.file, line.line, findings)) }
                        td { (unless_zero(line.executions)) }
                        td { (unless_zero(stalls(line))) }
                        td.text { (by_cause(line, stalls(line))) }
                        td { (unless_zero(line.atomics)) }
                        td { (unless_zero(line.failures)) }
                    }
                } }
            } }
        }
    }
}

fn by_cause(line: &LineProfile, all: u64) -> String {
    let mut causes: Vec<_> = line.stalls.iter().filter(|&(_, &cycles)| cycles > 0 && cycles >= all / 100).collect();
    causes.sort_by_key(|&(_, cycles)| std::cmp::Reverse(cycles));
    let describe = |&(cause, &cycles): &(&String, &u64)| match causes.len() {
        1 => spoken(cause),
        _ => format!("{} {}", spoken(cause), percent(ratio(cycles as f64, all as f64))),
    };
    causes.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn remarks(file: &str, line: u32, findings: &[Finding]) -> Markup {
    html! {
        @for finding in findings {
            @for own in finding.lines.iter().filter(|own| own.file == file && own.line == line) {
                div.remark.error[finding.severity == Severity::Error] { (finding.kind) ": " (own.label) }
            }
        }
    }
}
