//! A scenario's TOML while it can still be changed.

use std::path::Path;

use indexmap::IndexMap;

use super::{KEYS, Scenario, read};
use crate::error::{Error, Result};
use crate::input::{Field, File, Node, Params, Shelf, Source, Value};

#[derive(Debug, Clone)]
pub struct Draft {
    pub file: File,
    pub tree: Node,
    /// It is only a shader, and the rest is to be assumed.
    pub is_bare: bool,
    /// A study names it, so it may be given parameters that only other members have.
    pub is_member: bool,
    /// The file that a GPU's path is relative to.
    pub gpu_home: File,
    pub gpu_overrides: Vec<(String, Node)>,
    pub include_dirs: Vec<File>,
    pub dumps: Vec<String>,
}

impl Draft {
    /// Reads the file that `home` means by `target`, or else the built-in scenario of that name.
    pub fn find(home: &File, target: &Path) -> Result<Self> {
        let name = target.to_string_lossy();
        let on_disk = match home {
            File::Disk(path) => Some(path.parent().unwrap_or(Path::new("")).join(target)).filter(|path| path.exists()),
            _ => None,
        };
        let file = match (on_disk, Shelf::Scenarios.find(&name)) {
            (Some(path), built_in) if path.is_file() || built_in.is_none() => File::Disk(path),
            (_, Some(built_in)) => built_in,
            _ => {
                let error = Error::new(format!("`{name}` is neither a file nor a built-in scenario"));
                return Err(error
                    .help("`contend list` names the built-in ones")
                    .suggest(&name, Shelf::Scenarios.names()));
            }
        };
        let is_named_toml = file.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let (tree, is_bare) = match Node::parse(&file.text()?) {
            tree if is_named_toml => (tree?, false),
            Ok(tree) if tree.entries().next().is_some() => (tree, false),
            _ => {
                let mut tree = Node::parse(&Source::new(file.clone(), ""))?;
                tree.set("shader", tree.with_value(Value::Text(file.name())))?;
                (tree, true)
            }
        };
        let (gpu_overrides, include_dirs, dumps) = Default::default();
        Ok(Self { gpu_home: file.clone(), file, tree, is_bare, is_member: false, gpu_overrides, include_dirs, dumps })
    }

    /// A study has no shader of its own, and sweeps over whole scenarios.
    pub fn is_study(&self) -> bool {
        self.tree.get("sweep").is_some_and(|sweep| sweep.get("scenario").is_some())
    }

    /// The scenario that this study names, with the study's settings laid over its own.
    pub fn member(&self, name: &Node) -> Result<Self> {
        let none = Params::default();
        let found = Self::find(&self.file, Path::new(Field::new(name, "scenario", &none).text()?));
        let mut member = Self { is_member: true, ..found.map_err(|error| name.place(error))? };
        if member.is_study() {
            return Err(name.place(Error::new("a study cannot name another study").help("name its scenarios")));
        }
        let shared = self.tree.entries().filter(|(key, _)| ["gpu", "seed", "max_cycles"].contains(key));
        for (key, node) in shared.chain(self.tree.get("params").into_iter().flat_map(Node::entries)) {
            member.apply(key, node.clone())?;
        }
        if self.tree.get("gpu").is_some() || self.tree.get("sweep").is_some_and(|sweep| sweep.get("gpu").is_some()) {
            member.gpu_home = self.gpu_home.clone();
        }
        Ok(member)
    }

    /// The numeric parameters, and the text of all.
    pub fn params(&self) -> Result<(Params, IndexMap<String, String>)> {
        read::params(&self.tree)
    }

    /// Sets a parameter, a key of the scenario or a key of its GPU.
    pub fn apply(&mut self, key: &str, value: Node) -> Result<()> {
        let params = || self.tree.get("params").into_iter().flat_map(Node::entries).map(|param| param.0);
        let first = key.split('.').next().unwrap_or_default();
        let is_key = KEYS.contains(&first);
        // A bare shader declares no parameters, so any macro that it mentions is one.
        let mentions =
            |source: &Source| source.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == key);
        let is_undeclared =
            !is_key && (self.is_study() || (self.is_bare && self.file.text().is_ok_and(|source| mentions(&source))));
        if is_undeclared || params().any(|param| param == key) {
            self.tree.set(&format!("params.{key}"), value)
        } else if let Some(gpu_key) = key.strip_prefix("gpu.") {
            self.gpu_overrides.push((gpu_key.to_owned(), value));
            Ok(())
        } else if is_key {
            self.tree.set(key, value)
        } else if self.is_member {
            Ok(())
        } else {
            let error = Error::new(format!("`{first}` is neither a parameter nor a key of the scenario"));
            let known = params().chain(KEYS.iter().copied());
            Err(value.place_on_key(error.help("a GPU's key starts with `gpu.`").suggest(first, known)))
        }
    }

    pub fn load(self) -> Result<Scenario> {
        read::scenario(self)
    }
}
