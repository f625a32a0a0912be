//! Makes a finding, with the lines that it is about.

use crate::kernel::{Place, Spot};
use crate::report::{Finding, Severity, SourceLine};

pub fn finding(kind: &str, severity: Severity, message: String) -> Finding {
    Finding { kind: kind.to_owned(), severity, message, ..Finding::default() }
}

impl Finding {
    /// Adds a line. The first is the finding's own.
    pub(crate) fn on_line(mut self, Place { file, line, text }: &Place, label: &str) -> Self {
        if self.lines.is_empty() {
            (self.file, self.line) = (Some(file.clone()), Some(*line));
        }
        let new = SourceLine { file: file.clone(), line: *line, text: text.clone(), label: label.to_owned() };
        if !self.lines.contains(&new) {
            self.lines.push(new);
        }
        self
    }

    /// Adds a line with the calls that lead to it, and names those in the message.
    pub(crate) fn at(mut self, Spot { place, callers }: &Spot, label: &str) -> Self {
        let calls: Vec<_> = callers.iter().map(|(function, at)| format!("in `{function}`, called at {at}")).collect();
        let sentence = format!(". Line {} is {}", place.line, calls.join(", which is "));
        if !calls.is_empty() && !self.message.contains(&sentence) {
            self.message += &sentence;
        }
        let with_call =
            |finding: Self, (function, at): &(String, Place)| finding.on_line(at, &format!("calls `{function}`"));
        callers.iter().fold(self.on_line(place, label), with_call)
    }
}
