//! A table of text, for the terminal and for a page.

use std::fmt;

use comfy_table::CellAlignment;

#[derive(Clone)]
pub struct Table {
    pub header: Vec<String>,
    /// So many columns are aligned left, and the numbers after them right.
    pub text_columns: usize,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[impl AsRef<str>], text_columns: usize, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        Self {
            header: header.iter().map(|name| name.as_ref().to_owned()).collect(),
            text_columns,
            rows: rows.into_iter().collect(),
        }
    }

    /// Its first rows, and a line that says where the rest are.
    pub fn abridged(mut self, most_rows: usize, rest_are_in: &str) -> String {
        let more = self.rows.split_off(most_rows.min(self.rows.len())).len();
        if more == 0 { self.to_string() } else { format!("{self} ... and {more} more in {rest_are_in}\n") }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rows.is_empty() {
            return Ok(());
        }
        let mut grid = comfy_table::Table::new();
        grid.load_style(comfy_table::presets::NOTHING).set_header(&self.header).add_rows(&self.rows);
        for column in grid.column_iter_mut().skip(self.text_columns) {
            column.set_cell_alignment(CellAlignment::Right);
        }
        writeln!(f, "{}", grid.trim_fmt())
    }
}
