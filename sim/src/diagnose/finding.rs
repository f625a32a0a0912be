//! Makes a finding.

use crate::kernel::Place;
use crate::report::{Finding, Severity};

pub fn finding(kind: &str, severity: Severity, place: Option<&Place>, message: String) -> Finding {
    let (file, line) = place.map(|place| (place.file.clone(), place.line)).unzip();
    Finding { kind: kind.to_owned(), severity, file, line, message }
}
