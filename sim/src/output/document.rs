//! A folder of results: data files, charts, and `report.html`, which holds it all and needs no other file.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::chart::Chart;
use super::folder::{Folder, Stems};
use super::table::Table;
use crate::error::Result;

#[derive(Default)]
pub struct Document {
    pub title: String,
    pub notes: Vec<Note>,
    pub tables: Vec<(String, Table)>,
    /// The shader's source, with its figures.
    pub source: Option<Markup>,
    /// Each with the words that its file is named after.
    pub charts: Vec<(String, Chart)>,
    pub files: Vec<(String, String)>,
    pub with_svg: bool,
}

pub enum Note {
    Quiet(String),
    Answer(String),
    Warning(String),
    Error(String),
}

impl Document {
    /// The data files go first, so that a failure to draw loses nothing.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let mut folder = Folder::open(folder)?;
        self.files.iter().try_for_each(|(name, text)| folder.write(name, text.as_bytes()))?;
        let (mut stems, mut images) = (Stems::default(), Vec::new());
        for (name, chart) in &self.charts {
            let (stem, png) = (stems.make(name), chart.to_png()?);
            folder.write(&format!("{stem}.png"), &png)?;
            if self.with_svg {
                folder.write(&format!("{stem}.svg"), chart.to_svg()?.as_bytes())?;
            }
            images.push(png);
        }
        folder.write("report.html", self.page(&images).into_string().as_bytes())
    }

    /// maud escapes all text that goes into it.
    fn page(&self, images: &[Vec<u8>]) -> Markup {
        let tables = self.tables.iter().filter(|(_, table)| !table.rows.is_empty());
        let tables = tables.map(|(title, table)| (title.as_str(), html! { div.scroll { (grid(table)) } }));
        let charts = html! {
            @for ((_, chart), png) in self.charts.iter().zip(images) {
                div.scroll { img alt=(chart.title) src={ "data:image/png;base64," (STANDARD.encode(png)) }; }
            }
        };
        let sections: Vec<(&str, Markup)> = tables
            .chain(self.source.clone().map(|source| ("Source", source)))
            .chain((!images.is_empty()).then_some(("Charts", charts)))
            .collect();
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    h1 { (self.title) }
                    nav { @for (number, (title, _)) in sections.iter().enumerate() { a href={ "#part-" (number) } { (title) } " " } }
                    @for note in &self.notes {
                        @match note {
                            Note::Quiet(text) => p.quiet { (text) },
                            Note::Answer(text) => p.note { (text) },
                            Note::Warning(text) => p.note.warning { (text) },
                            Note::Error(text) => p.note.error { (text) },
                        }
                    }
                    @for (number, (title, body)) in sections.iter().enumerate() {
                        h2 id={ "part-" (number) } { (title) }
                        (body)
                    }
                    script { (PreEscaped(include_str!("sort.js"))) }
                }
            }
        }
    }
}

fn grid(table: &Table) -> Markup {
    let is_text = |column: usize| column < table.text_columns;
    html! {
        table {
            thead { tr { @for (column, name) in table.header.iter().enumerate() { th.text[is_text(column)] { (name) } } } }
            tbody { @for row in &table.rows {
                tr { @for (column, cell) in row.iter().enumerate() { td.text[is_text(column)] { (cell) } } }
            } }
        }
    }
}
