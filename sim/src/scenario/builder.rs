//! Finds a scenario's file and applies the overrides to it.

use std::path::{Path, PathBuf};

use super::Scenario;
use super::read::{self, Draft, KEYS};
use crate::error::{Error, Result};
use crate::input::{File, Node, Shelf, Source, Value};

/// A scenario that is yet to be loaded, and the changes to make to it.
#[derive(Debug, Clone)]
#[must_use]
pub struct ScenarioBuilder {
    target: PathBuf,
    gpu: Option<String>,
    overrides: Vec<(String, String)>,
    include_dirs: Vec<File>,
    dumps: Vec<String>,
}

impl ScenarioBuilder {
    pub(super) fn new(target: &Path) -> Self {
        Self {
            target: target.to_owned(),
            gpu: None,
            overrides: Vec::new(),
            include_dirs: Vec::new(),
            dumps: Vec::new(),
        }
    }

    /// Overrides a parameter (`GROUPS`), a scenario key (`buffers.u0.words`) or a GPU key (`gpu.l2.slices`).
    ///
    /// The value is read as TOML if it can be, and otherwise as text. A path is relative to the scenario.
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.overrides.push((key.trim().to_owned(), value.to_string().trim().to_owned()));
        self
    }

    /// Runs it on this GPU in place of its own: a built-in name, or a config's path from the working directory.
    pub fn gpu(mut self, name_or_path: impl Into<String>) -> Self {
        self.gpu = Some(name_or_path.into());
        self
    }

    /// Adds a folder, from the working directory, in which HLSL looks for included files.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include_dirs.push(File::Disk(folder.into()));
        self
    }

    /// Sets the seed of all randomness.
    pub fn seed(self, seed: u64) -> Self {
        self.set("seed", seed)
    }

    /// Asks for a buffer's final words in the report, by its register or its name.
    pub fn dump(mut self, buffer: impl Into<String>) -> Self {
        self.dumps.push(buffer.into());
        self
    }

    /// Reads and validates the scenario, its shaders and its GPU.
    pub fn load(&self) -> Result<Scenario> {
        let mut draft = Draft { include_dirs: self.include_dirs.clone(), ..find(&self.target)? };
        for (key, value) in &self.overrides {
            apply(&mut draft, key, Node::from_argument("--set", key, value))?;
        }
        if let Some(gpu) = &self.gpu {
            draft.tree.set("gpu", Node::from_argument("--gpu", "", gpu).with_value(Value::Text(gpu.clone())))?;
            draft.gpu_home = File::Disk(PathBuf::new());
        }
        read::scenario(draft, &self.dumps)
    }
}

fn find(target: &Path) -> Result<Draft> {
    let name = target.to_string_lossy();
    let file = match Shelf::Scenarios.find(&name) {
        Some(built_in) if !target.is_file() => built_in,
        _ if target.exists() => File::Disk(target.to_owned()),
        _ => {
            let error = Error::new(format!("`{name}` is neither a file nor a built-in scenario"));
            return Err(error.help("`contend list` names the built-in ones").suggest(&name, Shelf::Scenarios.names()));
        }
    };
    let is_named_toml = file.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let (tree, is_bare) = match Node::parse(&file.text()?) {
        tree if is_named_toml => (tree?, false),
        Ok(tree) if tree.has_entries() => (tree, false),
        _ => {
            let mut tree = Node::parse(&Source::new(file.clone(), ""))?;
            tree.set("shader", tree.with_value(Value::Text(file.name())))?;
            (tree, true)
        }
    };
    Ok(Draft { gpu_home: file.clone(), file, tree, is_bare, gpu_overrides: Vec::new(), include_dirs: Vec::new() })
}

fn apply(draft: &mut Draft, key: &str, value: Node) -> Result<()> {
    let params: Vec<String> = match draft.tree.get("params").map(|node| &node.value) {
        Some(Value::Table(entries)) => entries.keys().cloned().collect(),
        _ => Vec::new(),
    };
    let first = key.split('.').next().unwrap_or_default();
    // A bare shader declares no parameters, so any macro that it mentions is one.
    let is_macro = || {
        !KEYS.contains(&first)
            && draft.file.text().is_ok_and(|source| {
                source.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == key)
            })
    };
    if params.iter().any(|param| param == key) || (draft.is_bare && is_macro()) {
        draft.tree.set(&format!("params.{key}"), value)
    } else if let Some(gpu_key) = key.strip_prefix("gpu.") {
        draft.gpu_overrides.push((gpu_key.to_owned(), value));
        Ok(())
    } else if KEYS.contains(&first) {
        draft.tree.set(key, value)
    } else {
        let error = Error::new(format!("`{first}` is neither a parameter nor a key of the scenario"));
        let known = params.iter().map(String::as_str).chain(KEYS.iter().copied());
        Err(value.place_on_key(error.help("a GPU's key starts with `gpu.`").suggest(first, known)))
    }
}
