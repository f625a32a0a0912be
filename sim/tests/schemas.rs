//! The JSON Schemas take every scenario and config that is shipped.

use std::path::{Path, PathBuf};

use boon::{Compiler, Schemas};
use serde_json::{Value, json};

use crate::support::repository;

fn toml_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { toml_files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "toml") && !path.ends_with("expected.toml"))
        .collect()
}

fn passes(kind: &str, folders: &[&str]) {
    let (mut schemas, path) = (Schemas::new(), repository(&format!("docs/schemas/{kind}.json")));
    let schema = Compiler::new().compile(path.to_str().unwrap(), &mut schemas).unwrap();
    assert!(schemas.validate(&json!({ "no_such_key": 1 }), schema).is_err());
    let files = Vec::from_iter(folders.iter().flat_map(|folder| toml_files(&repository(folder))));
    assert!(files.len() > 10);
    for file in files {
        let value: Value = toml::from_str(&std::fs::read_to_string(&file).unwrap()).unwrap();
        schemas.validate(&value, schema).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    }
}

#[test]
fn scenarios() {
    passes("scenario", &["scenarios", "sim/benches", "sim/tests/cases/languages", "sim/tests/cases/ptx"]);
}

#[test]
fn configs() {
    passes("gpu", &["configs"]);
}
