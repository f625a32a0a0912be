//! Reads measurements from CSV as spreadsheets save it: with any separator, title rows, blank rows and decimal commas.

use std::sync::Arc;

use super::measurement::{Measurement, Op, Pattern, Space, Unit, WordType};
use crate::error::{Error, Result};
use crate::input::Source;

const COLUMNS: [&str; 12] = [
    "gpu",
    "pattern",
    "op",
    "type",
    "space",
    "groups",
    "threads",
    "sharers",
    "stride_words",
    "value",
    "unit",
    "held_out",
];
const NEEDED: [&str; 4] = ["pattern", "op", "value", "unit"];

pub fn read(source: &Arc<Source>) -> Result<Vec<Measurement>> {
    let is_header = |line: &str| {
        NEEDED
            .iter()
            .filter(|name| line.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| word == **name))
            .count()
            >= 3
    };
    let lines = || source.text.split_inclusive('\n');
    let skipped = lines().position(|line| !line.starts_with('#') && is_header(line)).ok_or_else(|| {
        source.place_on_line(
            Error::new("the table has no header").help(format!("its columns are {}", COLUMNS.join(", "))),
            1,
        )
    })?;
    let start: usize = lines().take(skipped).map(str::len).sum();
    let header_line = source.line(skipped as u32 + 1);
    let separator = [b',', b';', b'\t', b'|']
        .into_iter()
        .max_by_key(|&separator| header_line.bytes().filter(|&byte| byte == separator).count())
        .unwrap_or(b',');
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);

    let (mut header, mut rows) = (Vec::new(), Vec::new());
    for record in builder.from_reader(&source.text.as_bytes()[start..]).records() {
        let record = record.map_err(|cause| Error::new(format!("cannot read `{}`: {cause}", source.file.name())))?;
        let offset = start + record.position().map_or(0, |position| position.byte() as usize);
        let line = source.line_of(source.text.len() - source.text[offset..].trim_start_matches('\n').len());
        let cells: Vec<&str> = record.iter().map(|cell| cell.trim().trim_matches('"').trim()).collect();
        let result = match cells.iter().find(|cell| !cell.is_empty()) {
            None => Ok(()),
            Some(first) if first.starts_with('#') => Ok(()),
            _ if header.is_empty() => columns(&cells).map(|names| header = names),
            _ if cells.iter().skip(header.len()).any(|cell| !cell.is_empty()) => {
                Err(Error::new("this row has more cells than the header").help("put a number with a comma in quotes"))
            }
            _ => Row { header: &header, cells: &cells }.measurement((source.clone(), line)).map(|row| rows.push(row)),
        };
        result.map_err(|error| source.place_on_line(error, line))?;
    }
    if rows.is_empty() {
        return Err(source.place_on_line(
            Error::new("the table has no rows").help("add one for each measurement"),
            skipped as u32 + 1,
        ));
    }
    Ok(rows)
}

/// Other columns, such as notes, are allowed, unless one looks like a misspelling.
fn columns(cells: &[&str]) -> Result<Vec<String>> {
    let names: Vec<String> = cells
        .iter()
        .map(|cell| cell.to_lowercase().split_whitespace().collect::<Vec<_>>().join("_").replace('-', "_"))
        .collect();
    for column in COLUMNS {
        let near =
            names.iter().find(|name| !COLUMNS.contains(&name.as_str()) && strsim::jaro_winkler(name, column) > 0.88);
        match (names.iter().filter(|name| *name == column).count(), near) {
            (0, Some(near)) => {
                return Err(Error::new(format!("unknown column `{near}`")).help(format!("did you mean `{column}`?")));
            }
            (0, None) if NEEDED.contains(&column) => {
                return Err(Error::new(format!("the column `{column}` is missing")).help("add it"));
            }
            (2.., _) => return Err(Error::new(format!("there are two columns `{column}`")).help("remove one")),
            _ => {}
        }
    }
    Ok(names)
}

struct Row<'a> {
    header: &'a [String],
    cells: &'a [&'a str],
}

impl Row<'_> {
    fn cell(&self, column: &str) -> &str {
        self.header
            .iter()
            .position(|name| name == column)
            .and_then(|at| self.cells.get(at))
            .copied()
            .unwrap_or_default()
    }

    fn choice<T: Copy>(&self, column: &str, choices: &[(&str, T)], default: Option<T>) -> Result<T> {
        let cell = self.cell(column);
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(cell)).map(|choice| choice.1);
        found.or(default.filter(|_| cell.is_empty())).ok_or_else(|| {
            Error::new(format!("`{column}` cannot be `{cell}`")).suggest(cell, choices.iter().map(|choice| choice.0))
        })
    }

    fn count(&self, column: &str, default: u32, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
        let cell = self.cell(column);
        let whole = number(cell, true)?.filter(|value| {
            value.fract() == 0.0 && (f64::from(*range.start())..=f64::from(*range.end())).contains(value)
        });
        whole.map(|value| value as u32).or(cell.is_empty().then_some(default)).ok_or_else(|| {
            Error::new(format!("`{column}` cannot be `{cell}`")).help(format!(
                "give a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    fn measurement(&self, origin: (Arc<Source>, u32)) -> Result<Measurement> {
        let value = number(self.cell("value"), false)?.filter(|value| value.is_finite() && *value > 0.0);
        let pattern = self.choice("pattern", Pattern::NAMES, None)?;
        Ok(Measurement {
            gpu: self.cell("gpu").to_lowercase(),
            pattern,
            op: self.choice("op", Op::NAMES, (pattern == Pattern::Barrier).then_some(Op::None))?,
            word_type: self.choice("type", WordType::NAMES, Some(WordType::U32))?,
            space: self.choice("space", Space::NAMES, Some(Space::Global))?,
            groups: self.count("groups", 1, 1..=65_535)?,
            threads: self.count("threads", 1, 1..=1024)?,
            sharers: self.count("sharers", 1, 1..=u32::MAX)?,
            stride_words: self.count("stride_words", 0, 0..=1 << 20)?,
            value: value.ok_or_else(|| {
                Error::new(format!("`value` cannot be `{}`", self.cell("value"))).help("give a number above 0")
            })?,
            unit: self.choice("unit", Unit::NAMES, None)?,
            held_out: self.choice(
                "held_out",
                &[("yes", true), ("no", false), ("true", true), ("false", false)],
                Some(false),
            )?,
            origin,
        })
    }
}

/// Reads `1234.5`, `1,234.5`, `1.234,5`, `1 234,5`, `1e3` and `0x10`. Before three digits, a lone point is a decimal
/// point and a lone comma is ambiguous; in a number that must be whole, both mark thousands.
fn number(cell: &str, is_whole: bool) -> Result<Option<f64>> {
    let text: String = cell.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '\'' | '’' | '_')).collect();
    let plain = match text.rfind([',', '.']).map(|at| (&text[..at], &text[at..=at], &text[at + 1..])) {
        None => text.clone(),
        Some((before, mark, after)) => {
            let could_group = after.len() == 3
                && (1..=3).contains(&before.len())
                && !before.starts_with('0')
                && after.bytes().all(|byte| byte.is_ascii_digit());
            if could_group && if is_whole { mark == "." && after == "000" } else { mark == "," } {
                let error = Error::new(format!("`{cell}` could be a fraction or a number of thousands"));
                return Err(error.help(format!(
                    "write {} or {before}{after}",
                    if is_whole { before.to_owned() } else { format!("{before}.{after}") }
                )));
            }
            let groups = before.contains(mark) || (could_group && is_whole);
            format!("{}{}{after}", before.replace([',', '.'], ""), if groups { "" } else { "." })
        }
    };
    Ok(plain
        .parse()
        .ok()
        .or_else(|| u32::from_str_radix(plain.to_lowercase().strip_prefix("0x")?, 16).ok().map(f64::from)))
}
