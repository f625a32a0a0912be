//! Scratch folders and short ways to run a shader.

use std::path::{Path, PathBuf};
use std::process::Output;

use contend::hazards::Verdict;
use contend::{Report, Scenario, ScenarioBuilder};
use tempfile::TempDir;

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the binary here.
    pub fn contend(&self, arguments: &[&str]) -> Ran {
        assert_cmd::cargo::cargo_bin_cmd!().current_dir(self.0.path()).args(arguments).output().unwrap().into()
    }
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|cause| panic!("{cause}: {}", self.err))
    }
}

/// A shader and a scenario for it on `tiny`.
pub struct Trial {
    pub folder: Folder,
    builder: ScenarioBuilder,
}

/// A compute listing for groups of `threads`, whose lines may be separated by `|`. `keys` follow the scenario's own.
pub fn listing(threads: u32, body: &str, keys: &str) -> Trial {
    let text = format!("cs_5_0\ndcl_thread_group {threads}, 1, 1\n{}\n", body.replace(" | ", "\n"));
    Trial::new("test.asm", &text, keys)
}

impl Trial {
    pub fn new(file: &str, shader: &str, keys: &str) -> Self {
        let folder = Folder::new();
        folder.write(file, shader);
        let has_launch = ["groups", "draw", "invocations"].iter().any(|key| keys.contains(&format!("{key} = ")));
        let groups = if has_launch { "" } else { "groups = 1\n" };
        let scenario = folder.write("test.toml", format!("shader = \"{file}\"\ngpu = \"tiny\"\n{groups}{keys}"));
        Self { folder, builder: Scenario::open(scenario) }
    }

    pub fn set(self, key: &str, value: impl ToString) -> Self {
        Self { builder: self.builder.set(key, value), ..self }
    }

    pub fn load(&self) -> contend::Result<Scenario> {
        self.builder.load()
    }

    pub fn races(self) -> Self {
        Self { builder: self.builder.races(), ..self }
    }

    pub fn check(&self) -> Verdict {
        self.builder.check(3).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn run(&self) -> Report {
        self.dumping(&[])
    }

    pub fn dumping(&self, buffers: &[&str]) -> Report {
        let builder = buffers.iter().fold(self.builder.clone(), |builder, buffer| builder.dump(*buffer));
        builder.load().and_then(|scenario| scenario.simulate()).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The final words of `u0`.
    pub fn words(&self) -> Vec<u32> {
        self.dumping(&["u0"]).buffers["u0"].clone()
    }

    pub fn error(&self) -> String {
        self.load()
            .and_then(|scenario| scenario.simulate())
            .map(|report| report.summary())
            .expect_err("it is refused")
            .to_string()
    }
}

pub fn kinds(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.kind.as_str()).collect()
}

pub fn floats<const N: usize>(values: [f32; N]) -> [u32; N] {
    values.map(f32::to_bits)
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_near(value: f64, wanted: f64, tolerance: f64) {
    assert!((value - wanted).abs() <= tolerance * wanted.abs(), "{value} is not within {tolerance} of {wanted}");
}
