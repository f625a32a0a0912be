//! `report.html`: one page that needs no other file. maud escapes all text that goes into it.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::tables::{self, Table};
use crate::report::{Report, Severity};

/// `images` are the charts' titles and PNG files.
pub fn run_page(report: &Report, images: &[(String, Vec<u8>)]) -> String {
    let body = html! {
        h1 { (tables::headline(report)) }
        p { (report.description) }
        p.quiet { (tables::setting(report)) }
        @for note in tables::notes(report) { p.quiet { (note) } }
        @for finding in &report.findings {
            p.note.(if finding.severity == Severity::Error { "error" } else { "warning" }) { (tables::finding(finding)) }
        }
        p.note { strong { "Bottleneck: " } (report.bottleneck.message) }
        (section("Operations", &tables::operations(report)))
        (section("Atomic instructions", &tables::instructions(report)))
        (section("Where an atomic's cycles went", &tables::latency_parts(report)))
        (section("Hottest words", &tables::hot_words(report)))
        (section("Hardware", &tables::parts(report)))
        @if !report.checks.is_empty() {
            h2 { "Checks" }
            ul { @for check in &report.checks { li { (if check.passed { "Passed: " } else { "FAILED: " }) (check.message) } } }
        }
        h2 { "Charts" }
        @for (title, png) in images { img alt=(title) src={ "data:image/png;base64," (STANDARD.encode(png)) }; }
    };
    page(&format!("{} on {}", report.scenario, report.gpu.name), &body)
}

fn page(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

fn section(title: &str, table: &Table) -> Markup {
    let is_text = |column: usize| column < table.text_columns;
    html! {
        @if !table.rows.is_empty() {
            h2 { (title) }
            div.scroll { table {
                tr { @for (column, name) in table.header.iter().enumerate() { th.text[is_text(column)] { (name) } } }
                @for row in &table.rows {
                    tr { @for (column, cell) in row.iter().enumerate() { td.text[is_text(column)] { (cell) } } }
                }
            } }
        }
    }
}
