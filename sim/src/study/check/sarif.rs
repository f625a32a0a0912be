//! A verdict in SARIF 2.1.0, which code hosts and editors show beside the source.

use std::path::{Component, Path};

use indexmap::IndexSet;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::verdict::{Sighting, Verdict};
use crate::error::{Error, Result};
use crate::output::Folder;
use crate::report::{Severity, SourceLine};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

impl Verdict {
    /// The findings as a SARIF 2.1.0 log. Files are named from the working directory, if they lie under it.
    pub fn to_sarif(&self) -> String {
        let kinds: IndexSet<&str> = self.findings.iter().map(|sighting| sighting.finding.kind.as_str()).collect();
        let rules: Vec<_> = kinds
            .iter()
            .map(|kind| json!({ "id": kind, "shortDescription": { "text": kind.replace('_', " ") } }))
            .collect();
        let results: Vec<_> = self.findings.iter().map(|sighting| self.result(sighting)).collect();
        let driver = json!({ "name": "contend", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
        let log = json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{ "tool": { "driver": driver }, "results": results }],
        });
        format!("{log:#}\n")
    }

    /// Writes that to a file. One that is there is replaced only if it is a SARIF log too.
    pub fn write_sarif(&self, path: impl AsRef<Path>) -> Result<()> {
        Self::check_sarif_path(&path)?;
        Folder::replace(path.as_ref(), self.to_sarif().as_bytes())
    }

    /// Sees that [`Self::write_sarif`] would succeed, and makes the file's folder.
    pub fn check_sarif_path(path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        Folder::open(path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new(".")))?;
        let is_a_log = |bytes: Vec<u8>| {
            bytes.is_empty() || serde_json::from_slice::<Value>(&bytes).is_ok_and(|log| log["runs"].is_array())
        };
        match path.symlink_metadata().is_err() || (path.is_file() && std::fs::read(path).is_ok_and(is_a_log)) {
            true => Ok(()),
            false => Err(Error::new(format!("`{}` is in the way, and is no SARIF log", path.display()))
                .help("name another file")),
        }
    }

    fn result(&self, Sighting { finding, conditions, replay }: &Sighting) -> Value {
        // SARIF takes brackets for a link.
        let text = format!("{}. Seen: {conditions}", finding.message).replace('[', "\\[").replace(']', "\\]");
        let mut locations = finding.lines.iter().enumerate().map(|(id, line)| self.location(id, line));
        let suppressions: Vec<_> =
            finding.accepted.iter().map(|reason| json!({ "kind": "external", "justification": reason })).collect();
        json!({
            "ruleId": finding.kind,
            "level": if finding.severity == Severity::Error { "error" } else { "warning" },
            "message": { "text": text },
            "locations": Vec::from_iter(locations.next()),
            "relatedLocations": locations.collect::<Vec<_>>(),
            "suppressions": suppressions,
            "properties": { "replay": replay },
        })
    }

    fn location(&self, id: usize, SourceLine { file, line, label, .. }: &SourceLine) -> Value {
        let uri = uri(self.paths.get(file).map_or(Path::new(file), AsRef::as_ref));
        let place = json!({ "artifactLocation": { "uri": uri }, "region": { "startLine": line.max(&1) } });
        json!({ "id": id, "physicalLocation": place, "message": { "text": label } })
    }
}

fn uri(path: &Path) -> String {
    let path = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
    let names = path.components().filter(|part| !matches!(part, Component::RootDir | Component::CurDir));
    let names: Vec<_> =
        names.map(|part| utf8_percent_encode(&part.as_os_str().to_string_lossy(), RESERVED).to_string()).collect();
    format!("{}{}", if path.is_absolute() { "file:///" } else { "" }, names.join("/"))
}
