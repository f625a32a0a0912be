//! A report as people take it in: a summary, charts, percentile files and a page.

mod chart;
mod folder;
mod html;
mod percentiles;
mod run_charts;
mod summary;
mod tables;

use std::path::Path;

use self::folder::Folder;
use crate::error::Result;
use crate::report::Report;

impl Report {
    /// The summary that `contend run` prints.
    pub fn summary(&self) -> String {
        summary::summary(self)
    }

    /// Writes `result.json`, the `.hgrm` files, the PNG charts and `report.html` into a folder, which is made if need be.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = Folder::open(folder.as_ref())?;
        folder.write("result.json", self.to_json().as_bytes())?;
        for (name, text) in percentiles::files(self) {
            folder.write(&name, text.as_bytes())?;
        }
        let mut images = Vec::new();
        for (name, chart) in run_charts::all(self) {
            let png = chart.to_png()?;
            folder.write(&format!("{name}.png"), &png)?;
            images.push((chart.title, png));
        }
        folder.write("report.html", html::run_page(self, &images).as_bytes())
    }
}
