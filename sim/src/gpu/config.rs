//! Finds a GPU's config, and lays it over its bases.

use super::{Gpu, Preset, read};
use crate::error::{Error, Result};
use crate::input::{Field, File, Node, Number, Params, Shelf, Value};

const DEFAULT_GPU: &str = "rtx4090";
const MAX_BASES: usize = 16;

/// A config with every key present, to which overrides can still be applied.
#[derive(Debug, Clone)]
pub struct GpuConfig {
    /// Its name, then those of its bases.
    lineage: Vec<String>,
    preset: Preset,
    keys: Node,
}

impl GpuConfig {
    pub fn default_gpu() -> Result<Self> {
        Self::open(DEFAULT_GPU)
    }

    /// A built-in name, or a path from the working directory.
    pub fn open(name_or_path: &str) -> Result<Self> {
        Self::named(name_or_path, &File::Disk("".into()), 0)
    }

    /// The GPU that a scenario's `gpu` key or the command line asks for: a name, a table, or a path from `home`.
    pub fn from_node(node: &Node, home: &File) -> Result<Self> {
        match &node.value {
            Value::Table(_) => Self::on_its_base(node.clone(), home, 0),
            _ => Self::referred_to(node, "gpu", home, 0),
        }
    }

    fn referred_to(node: &Node, key: &str, home: &File, depth: usize) -> Result<Self> {
        let params = Params::default();
        Self::named(Field::new(node, key, &params).text()?, home, depth).map_err(|error| node.place(error))
    }

    fn named(name: &str, home: &File, depth: usize) -> Result<Self> {
        if depth > MAX_BASES {
            return Err(
                Error::new(format!("the bases of `{name}` go round in a circle")).help("end them at a built-in GPU")
            );
        }
        let file = Shelf::Configs.find(name).unwrap_or_else(|| home.neighbour(name));
        if !file.exists() {
            return Err(Error::new(format!("`{name}` is neither a built-in GPU nor a file"))
                .suggest(name, Shelf::Configs.names()));
        }
        let keys = Node::parse(&file.text()?)?;
        if keys.entries().next().is_none() {
            return Err(
                Error::new(format!("`{name}` sets no key")).help("start it with a line such as `base = \"a100\"`")
            );
        }
        let preset = matches!(file, File::BuiltIn(..)).then(|| Preset { name: file.stem(), is_changed: false });
        // Built-in configs with no base are complete. A user's takes what it leaves out from the default GPU.
        if let (Some(preset), None) = (preset.clone(), keys.get("base")) {
            return Ok(Self { lineage: vec![file.stem()], preset, keys });
        }
        let mut config = Self::on_its_base(keys, &file, depth)?;
        config.lineage.insert(0, file.stem());
        let preset = preset.or_else(|| config.as_copy_of(&file.stem()));
        Ok(Self { preset: preset.unwrap_or(config.preset), ..config })
    }

    /// A file with a built-in's name, as `contend new` writes, is that GPU until it is edited.
    fn as_copy_of(&self, name: &str) -> Option<Preset> {
        let original = Shelf::Configs.find(name).and_then(|_| Self::open(name).ok())?;
        Some(Preset { is_changed: original.keys.to_json() != self.keys.to_json(), ..original.preset })
    }

    fn on_its_base(mut changes: Node, home: &File, depth: usize) -> Result<Self> {
        let mut config = match changes.remove("base") {
            Some(base) => Self::referred_to(&base, "base", home, depth + 1)?,
            None => Self::default_gpu()?,
        };
        if changes.entries().any(|(key, _)| is_hardware(key)) {
            config.forget_calibration(&changes)?;
        }
        config.keys.overlay(changes);
        Ok(config)
    }

    /// Overrides one dotted key.
    pub fn set(&mut self, key: &str, value: Node) -> Result<()> {
        if is_hardware(key) {
            self.forget_calibration(&value)?;
        }
        self.keys.set(key, value)
    }

    /// A changed GPU is no longer the one that was measured.
    fn forget_calibration(&mut self, change: &Node) -> Result<()> {
        self.preset.is_changed = true;
        self.keys.set("calibrated", change.with_value(Value::Boolean(false)))
    }

    pub fn name(&self) -> &str {
        &self.lineage[0]
    }

    pub fn lineage(&self) -> &[String] {
        &self.lineage
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.get(key).is_some()
    }

    /// The number at a dotted key.
    pub fn number(&self, key: &str) -> Result<Number> {
        let mut node = &self.keys;
        for step in key.split('.') {
            let known = || if let Value::Table(entries) = &node.value { entries.keys().collect() } else { Vec::new() };
            node =
                node.get(step).ok_or_else(|| Error::new(format!("a GPU has no key `{key}`")).suggest(step, known()))?;
        }
        Field::new(node, key, &Params::default()).number()
    }

    pub fn build(&self, params: &Params) -> Result<Gpu> {
        read::read(self.name(), self.preset.clone(), &Field::new(&self.keys, "gpu", params))
    }
}

fn is_hardware(key: &str) -> bool {
    key != "driver"
}
