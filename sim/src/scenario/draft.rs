//! A scenario's TOML while it can still be changed.

use std::path::Path;

use indexmap::IndexMap;

use super::constants::Constants;
use crate::error::{Error, Result};
use crate::front::Options;
use crate::front::shader;
use crate::input::{Field, File, Node, Number, Params, Shelf, Source, Value};
use crate::sm5::Profile;

pub const KEYS: &[&str] = &[
    "description",
    "shader",
    "entry",
    "profile",
    "include_dirs",
    "enable_16bit_types",
    "clamp_indices",
    "groups",
    "threads",
    "shared_bytes",
    "args",
    "draw",
    "invocations",
    "feature_level",
    "gpu",
    "seed",
    "max_cycles",
    "fast",
    "sample_scale",
    "move_exit_blocks",
    "thread_jumps",
    "stress",
    "params",
    "buffers",
    "constants",
    "samplers",
    "pass",
    "check",
    "accept",
    "sweep",
    "plot",
];

/// The keys that a study passes on to the scenarios that it names.
pub const PASSED_ON: [&str; 5] = ["gpu", "seed", "max_cycles", "fast", "sample_scale"];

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
        let shared = self.tree.entries().filter(|(key, _)| PASSED_ON.contains(key));
        for (key, node) in shared.chain(self.tree.get("params").into_iter().flat_map(Node::entries)) {
            member.apply(key, node.clone())?;
        }
        if self.tree.get("gpu").is_some() || self.tree.get("sweep").is_some_and(|sweep| sweep.get("gpu").is_some()) {
            member.gpu_home = self.gpu_home.clone();
        }
        Ok(member)
    }

    /// The numeric parameters, and the text of all. Text that is no expression stays text, for the shader's sake.
    pub fn params(&self) -> Result<(Params, IndexMap<String, String>)> {
        let (mut params, mut shown, none) = (Params::default(), IndexMap::new(), Params::default());
        let Some(table) = self.tree.get("params") else { return Ok((params, shown)) };
        for (name, field) in Field::new(table, "params", &none).table()?.entries() {
            if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                || !name.starts_with(|c: char| !c.is_ascii_digit())
            {
                let error = Error::new(format!("`{name}` cannot be a parameter's name"));
                return Err(field.node.place_on_key(error.help("use letters, digits and underscores, as for a macro")));
            }
            let (number, text) = match &field.node.value {
                Value::Number(number) => (Some(*number), None),
                Value::Boolean(flag) => (Some(Number::Integer((*flag).into())), None),
                Value::Text(text) => (params.evaluate(text).ok(), Some(text.clone())),
                _ => {
                    return Err(field
                        .error(format!("the parameter `{name}` must be one value"))
                        .help("to try several, use [sweep]"));
                }
            };
            if let Some(number) = number {
                params.define(name, number);
            }
            shown.insert(name.to_owned(), number.map(|number| number.to_string()).or(text).unwrap_or_default());
        }
        Ok((params, shown))
    }

    /// The scenario's own table, then each pass's.
    fn tables(&self) -> Vec<&Node> {
        let passes =
            self.tree.get("pass").map(|passes| if let Value::List(items) = &passes.value { &items[..] } else { &[] });
        [&self.tree].into_iter().chain(passes.unwrap_or_default()).collect()
    }

    /// Whether a shader declares a constant of this name. One that cannot be read has none, and fails when it is loaded.
    pub fn has_constant(&self, name: &str) -> bool {
        let none = Params::default();
        let declares = |table: &Node| {
            let field = |key| table.get(key).or(self.tree.get(key)).map(|node| Field::new(node, key, &none));
            let folders = field("include_dirs")
                .iter()
                .flat_map(Field::items)
                .filter_map(|folder| folder.text().ok())
                .collect::<Vec<_>>();
            let mut options = Options { defines: self.params().ok()?.1.into_iter().collect(), ..Options::default() };
            options.include_dirs = self
                .include_dirs
                .iter()
                .cloned()
                .chain(folders.into_iter().map(|folder| self.file.neighbour(folder)))
                .collect();
            options.profile =
                field("profile").and_then(|profile| Profile::parse(profile.text().ok()?)).unwrap_or(options.profile);
            options.entry = field("entry").and_then(|entry| entry.text().ok()).map_or(options.entry, str::to_owned);
            options.constants =
                Constants::read(field("constants")).map(|constants| constants.numbers()).unwrap_or_default();
            shader::declares_constant(&self.file.neighbour(field("shader")?.text().ok()?), &options, name).ok()
        };
        self.tables().into_iter().any(|table| declares(table) == Some(true))
    }

    /// It is set in every pass that gives it a value of its own, too.
    fn set_constant(&mut self, name: &str, value: Node) -> Result<()> {
        let has_it = |table: &Node| {
            let constants = table.get("constants");
            constants
                .and_then(|all| all.get(name))
                .or_else(|| name.split('.').try_fold(constants?, Node::get))
                .is_some()
        };
        let tables = self.tables();
        let passes =
            tables[1..].iter().enumerate().filter(|(_, pass)| has_it(pass)).map(|(at, _)| format!("pass.{at}."));
        for table in passes.chain([String::new()]).collect::<Vec<_>>() {
            self.tree.set(&format!("{table}constants.{name}"), value.clone())?;
        }
        Ok(())
    }

    /// Sets a parameter, a key of the scenario, a key of its GPU or a constant of its shader.
    pub fn apply(&mut self, key: &str, value: Node) -> Result<()> {
        let params = || self.tree.get("params").into_iter().flat_map(Node::entries).map(|param| param.0);
        let first = key.split('.').next().unwrap_or_default();
        let is_key = KEYS.contains(&first);
        if !is_key && !params().any(|param| param == key) && self.has_constant(key) {
            return self.set_constant(key, value);
        }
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
            let error = Error::new(format!(
                "`{first}` is neither a parameter nor a key of the scenario, nor a constant of its shader"
            ));
            let known = params().chain(KEYS.iter().copied());
            Err(value.place_on_key(error.help("a GPU's key starts with `gpu.`").suggest(first, known)))
        }
    }
}
