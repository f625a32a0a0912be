//! An `[[accept]]`: a finding that is known, and the reason why it may stay.

use crate::error::Result;
use crate::input::Field;
use crate::kernel::Place;
use crate::report::Finding;

const KINDS: [&str; 17] = [
    "aba",
    "check_failed",
    "cycle_limit",
    "data_race",
    "deadlock",
    "divergence_deadlock",
    "divergent_barrier",
    "hoisted_load",
    "idle",
    "livelock",
    "missing_fence",
    "occupancy_deadlock",
    "out_of_bounds",
    "stale_read",
    "undefined_memory",
    "undefined_value",
    "watchdog",
];

#[derive(Debug, Clone)]
pub struct Acceptance {
    pub place: Place,
    pub kind: &'static str,
    pub reason: String,
    /// These three narrow it down, and must all fit one of the finding's lines.
    file: Option<String>,
    line: Option<u32>,
    text: Option<String>,
}

impl Acceptance {
    pub fn read(field: &Field<'_>) -> Result<Self> {
        let table = field.table_of(&["kind", "reason", "file", "line", "text"])?;
        let (kind, reason, text) =
            (table.require("kind")?, table.require("reason")?, |field: &Field<'_>| field.text().map(str::to_owned));
        if reason.text()?.trim().is_empty() {
            return Err(reason.error("the reason is empty").help("say why the finding does no harm"));
        }
        Ok(Self {
            place: Place::in_source(kind.node.source(), kind.node.line()),
            kind: kind.choice(&KINDS.map(|kind| (kind, kind)))?,
            reason: text(&reason)?,
            file: table.read("file", text)?,
            line: table.read("line", |line| line.integer(1..=u32::MAX))?,
            text: table.read("text", text)?,
        })
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        let fits = |file: &str, line, text: &str| {
            self.file.as_ref().is_none_or(|own| own == file)
                && self.line.is_none_or(|own| own == line)
                && self.text.as_ref().is_none_or(|own| text.contains(own.as_str()))
        };
        finding.kind == self.kind
            && (fits("", 0, "") || finding.lines.iter().any(|line| fits(&line.file, line.line, &line.text)))
    }
}
