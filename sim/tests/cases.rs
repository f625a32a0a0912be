//! The acceptance cases: each folder's `expected.toml` says what the binary must answer, in each form of the shader.

use regex::{Regex, RegexBuilder};
use serde_json::Value;

use crate::support::{Folder, repository};

fn run_folder(name: &str) {
    let folder = repository("sim/tests/cases").join(name);
    let expected: Value = toml::from_str(&std::fs::read_to_string(folder.join("expected.toml")).unwrap()).unwrap();
    for (name, case) in expected.as_object().unwrap() {
        let stem = case["scenario"].as_str().unwrap_or(name);
        let shaders: Vec<_> = texts(&case["forms"]).map(|form| Some(format!("shader={stem}.{form}"))).collect();
        for shader in if shaders.is_empty() { vec![None] } else { shaders } {
            let scenario = folder.join(format!("{stem}.toml"));
            let mut arguments = vec![case["command"].as_str().unwrap_or("run"), scenario.to_str().unwrap(), "--json"];
            arguments.extend(texts(&case["set"]).chain(shader.as_deref()).flat_map(|setting| ["--set", setting]));
            arguments.extend(entries(&case["buffers"]).flat_map(|(buffer, _)| ["--dump", buffer]));
            compare(&format!("{name} ({shader:?})"), case, &arguments);
        }
    }
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn entries(table: &Value) -> impl Iterator<Item = (&String, &Value)> {
    table.as_object().into_iter().flatten()
}

fn compare(name: &str, case: &Value, arguments: &[&str]) {
    let ran = Folder::new().contend(arguments);
    assert_eq!(i64::from(ran.status), case["exit"].as_i64().unwrap_or(0), "{name}: {}{}", ran.err, ran.out);
    let message = RegexBuilder::new(case["message"].as_str().unwrap_or("")).case_insensitive(true).build().unwrap();
    assert!(message.is_match(&ran.err), "{name}: {}", ran.err);
    if ran.status == 2 {
        return;
    }
    let result = ran.json();
    for (path, wanted) in entries(&case["result"]) {
        assert_eq!(path.split('.').fold(&result, |value, key| &value[key]), wanted, "{name}: {path}");
    }
    for (buffer, words) in entries(&case["buffers"]) {
        for (at, wanted) in words.as_array().unwrap().iter().enumerate().filter(|(_, word)| *word != "*") {
            assert_eq!(result["buffers"][buffer][at], wanted.as_i64().unwrap() as u32, "{name}: {buffer}[{at}]");
        }
    }
    let is_found = |kind: &str| result["findings"].as_array().unwrap().iter().any(|finding| finding["kind"] == kind);
    assert!(case["finding"].is_null() || texts(&case["finding"]).any(is_found), "{name}: {}", result["findings"]);
    assert!(!texts(&case["absent"]).any(is_found), "{name}: {}", result["findings"]);
    let said: String =
        result["findings"].as_array().unwrap().iter().map(|finding| finding["message"].to_string()).collect();
    let says = |key: &str| case[key].as_str().map(|pattern| Regex::new(pattern).unwrap().is_match(&said));
    assert!(says("says") != Some(false) && says("never_says") != Some(true), "{name}: {said}");
}

#[test]
fn atomics() {
    run_folder("atomics");
}

#[test]
fn hazards() {
    run_folder("hazards");
}

#[test]
fn language() {
    run_folder("language");
}

#[test]
fn stages() {
    run_folder("stages");
}

#[test]
fn verdicts() {
    run_folder("verdicts");
}

#[test]
fn modern() {
    run_folder("modern");
}

#[test]
fn faults() {
    run_folder("faults");
}

#[test]
fn languages() {
    for language in ["glsl", "slang", "wgsl", "dxc", "cuda"] {
        run_folder(&format!("languages/{language}"));
    }
}

#[test]
fn vulkan() {
    run_folder("vulkan");
}

#[test]
fn ptx() {
    run_folder("ptx");
}
