//! Reads any bytes as a scenario or a shader in any form, whichever they look like, and runs what is accepted.

#![no_main]

use std::sync::LazyLock;

use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().expect("a folder can be made"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FOLDER.path().join("input");
    std::fs::write(&path, bytes).expect("the folder can be written");
    let scenario = contend::Scenario::open(path).gpu("tiny").set("max_cycles", 500).races();
    let _ = scenario.load().and_then(|scenario| scenario.simulate()).map_err(|error| error.to_string());
});
