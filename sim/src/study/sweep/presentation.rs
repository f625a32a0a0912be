//! A sweep's summary, files and page.

use std::path::Path;

use super::layout::Layout;
use super::result::estimates;
use super::{Row, SweepResult, charts, ranking};
use crate::error::Result;
use crate::figures::plural;
use crate::output::{Document, Note, wrapped};

const MOST_ROWS_SHOWN: usize = 16;

impl SweepResult {
    fn headline(&self) -> String {
        let estimates = estimates(self.rows.iter()).map_or_else(String::new, |estimates| format!("; {estimates}"));
        match self.rows.iter().filter(|row| !row.passed).count() {
            0 => format!("{}: {}, all passed{estimates}", self.name, plural(self.rows.len() as u64, "point")),
            failed => format!(
                "{}: {}, of which {failed} FAILED{estimates}",
                self.name,
                plural(self.rows.len() as u64, "point")
            ),
        }
    }

    fn failures(&self) -> impl Iterator<Item = String> {
        let describe =
            |row: &Row| format!("{}: {}", row.label(&self.keys), row.findings.first().unwrap_or(&row.outcome));
        self.rows.iter().filter(|row| !row.passed).map(describe)
    }

    /// The summary that `contend sweep` prints: who wins where, and the throughputs.
    pub fn summary(&self) -> String {
        const MOST_FAILURES: usize = 3;
        const MOST_FACETS: usize = 4;
        let layout = Layout::of(self);
        let facets = layout.facets.iter().take(MOST_FACETS).map(|facet| {
            let table = ranking::throughputs(&layout, facet).abridged(MOST_ROWS_SHOWN, "sweep.csv");
            format!("\n{}\n{table}", wrapped(ranking::verdicts(&layout, facet)))
        });
        [wrapped([self.headline()].into_iter().chain(self.failures().take(MOST_FAILURES)))]
            .into_iter()
            .chain(facets)
            .collect()
    }

    /// The text of `sweep.json`.
    pub fn to_json(&self) -> String {
        crate::report::to_json(self)
    }

    /// Writes `sweep.csv` and `sweep.json` into a folder, and then draws there.
    pub fn write(&self, folder: impl AsRef<Path>, with_svg: bool) -> Result<()> {
        let files = vec![("sweep.csv".into(), self.to_csv()), ("sweep.json".into(), self.to_json())];
        Document { files, with_svg, ..self.document() }.write(folder.as_ref())
    }

    /// Writes only the charts, as PNG and perhaps as SVG, and `report.html`.
    pub fn draw(&self, folder: impl AsRef<Path>, with_svg: bool) -> Result<()> {
        Document { with_svg, ..self.document() }.write(folder.as_ref())
    }

    fn document(&self) -> Document {
        const MOST_FAILURES: usize = 20;
        const MOST_FACETS: usize = 12;
        let layout = Layout::of(self);
        let mut document = Document {
            title: self.headline(),
            notes: vec![Note::Quiet(self.description.clone())],
            ..Document::default()
        };
        document.notes.extend(self.failures().take(MOST_FAILURES).map(Note::Error));
        if layout.facets.len() > MOST_FACETS {
            document.notes.push(Note::Warning(format!(
                "Only {MOST_FACETS} of {} sets of charts are drawn; sweep.csv has all.",
                layout.facets.len()
            )));
        }
        for facet in layout.facets.iter().take(MOST_FACETS) {
            document.notes.extend(ranking::verdicts(&layout, facet).into_iter().map(Note::Answer));
            document.tables.push((facet.titled("Throughput"), ranking::throughputs(&layout, facet)));
            document.charts.extend(charts::all(self, &layout, facet));
        }
        document
    }
}
