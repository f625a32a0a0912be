//! Results as people take them in: summaries, charts, percentile files and pages.

pub(crate) mod chart;
mod document;
mod excerpt;
mod folder;
mod memory_chart;
mod percentiles;
mod run_charts;
mod source_view;
mod summary;
mod table;
mod tables;

use std::path::Path;

pub(crate) use self::document::{Document, Note};
pub(crate) use self::folder::Folder;
pub(crate) use self::run_charts::percentile_curve;
pub(crate) use self::summary::{with_lines, wrapped};
pub(crate) use self::table::Table;
pub(crate) use self::tables::headline;
use crate::error::Result;
use crate::report::{Report, Severity, to_json};

impl Report {
    /// The summary that `contend run` prints.
    pub fn summary(&self) -> String {
        summary::summary(self)
    }

    /// Writes `result.json`, the `.hgrm` files, the PNG charts and `report.html` into a folder, which is made if need be.
    /// It replaces only files that this crate wrote.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        self.document().write(folder.as_ref())
    }

    /// As [`Self::write`], with each chart as SVG too.
    pub fn write_with_svg(&self, folder: impl AsRef<Path>) -> Result<()> {
        Document { with_svg: true, ..self.document() }.write(folder.as_ref())
    }

    /// Writes only the charts, as PNG and perhaps as SVG, and `report.html`.
    pub fn draw(&self, folder: impl AsRef<Path>, with_svg: bool) -> Result<()> {
        Document { with_svg, files: Vec::new(), ..self.document() }.write(folder.as_ref())
    }

    /// Says ahead of a simulation whether its report could be written there.
    pub fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        let charts = run_charts::NAMES.map(|name| format!("{name}.png"));
        Folder::open(folder.as_ref())?.check_free(
            ["result.json", "profile.json", "report.html"].into_iter().chain(charts.iter().map(String::as_str)),
        )
    }

    pub(crate) fn document(&self) -> Document {
        let quiet =
            [self.description.clone(), tables::setting(self)].into_iter().chain(tables::notes(self)).map(Note::Quiet);
        let findings = self.findings.iter().map(|finding| match finding.severity {
            Severity::Error => Note::Error(finding.to_string()),
            _ => Note::Warning(finding.to_string()),
        });
        let checks = self
            .checks
            .iter()
            .map(|check| vec![if check.passed { "passed" } else { "FAILED" }.to_owned(), check.message.clone()]);
        let tables = [
            ("Operations", tables::operations(self)),
            ("Critical path", tables::critical_path(self)),
            ("Atomic instructions", tables::instructions(self)),
            ("Where an atomic's cycles went", tables::latency_parts(self)),
            ("Hottest words", tables::hot_words(self)),
            ("Hardware", tables::parts(self)),
            ("Designs", tables::designs(self)),
            ("Checks", Table::new(&["result", "check"], 2, checks)),
        ];
        Document {
            title: tables::headline(self),
            notes: quiet
                .chain(tables::estimate(self).map(Note::Warning))
                .chain(findings)
                .chain([Note::Answer(format!("Bottleneck: {}", self.bottleneck.message))])
                .collect(),
            tables: tables.map(|(title, table)| (title.to_owned(), table)).into(),
            source: self.profile.as_ref().map(|profile| source_view::source_view(profile, &self.findings)),
            charts: run_charts::NAMES.into_iter().map(str::to_owned).zip(run_charts::all(self)).collect(),
            files: [("result.json".to_owned(), self.to_json())]
                .into_iter()
                .chain(self.trace.clone().map(|trace| ("trace.json".to_owned(), trace)))
                .chain(self.profile.as_ref().map(|profile| ("profile.json".to_owned(), to_json(profile))))
                .chain(percentiles::files(self))
                .collect(),
            with_svg: false,
        }
    }
}
