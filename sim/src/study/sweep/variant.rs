//! A named set of overrides that stands as one value of a sweep's key, so that several keys can change together.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::input::{Field, Node, Params, Value};
use crate::scenario::KEYS;

pub struct Variant<'a> {
    pub name: String,
    /// Each has a dotted key, as `--set` takes it.
    pub settings: Vec<(String, &'a Node)>,
}

/// Whether a swept key is the scenario's or its GPU's, and so no parameter.
pub fn is_scenario_key(key: &str) -> bool {
    key == "scenario" || KEYS.contains(&key.split('.').next().unwrap_or_default())
}

impl<'a> Variant<'a> {
    /// A table is a variant, unless it is under a key that a scenario has. Under `scenario`, its name is the scenario's.
    pub fn read(key: &str, value: &'a Node) -> Result<Option<Self>> {
        if (is_scenario_key(key) && key != "scenario") || !matches!(value.value, Value::Table(_)) {
            return Ok(None);
        }
        let name = Field::new(value, key, &Params::default()).table()?.require("name")?.text()?.to_owned();
        let mut settings = Vec::new();
        for (key, node) in value.entries().filter(|(key, _)| *key != "name") {
            flatten(key.to_owned(), node, &mut settings);
        }
        match settings.iter().find(|(key, _)| key == "scenario") {
            Some((_, node)) => Err(node.place(
                Error::new("a variant cannot choose the scenario")
                    .help("list it under `scenario`, with the scenario as its name"),
            )),
            None => Ok(Some(Self { name, settings })),
        }
    }
}

fn flatten<'a>(key: String, node: &'a Node, settings: &mut Vec<(String, &'a Node)>) {
    match node.value {
        Value::Table(_) => node.entries().for_each(|(inner, node)| flatten(format!("{key}.{inner}"), node, settings)),
        _ => settings.push((key, node)),
    }
}

/// Two variants of one name would be drawn as one.
pub fn check_variants(key: &str, values: &[Node]) -> Result<()> {
    let mut names = HashSet::new();
    for value in values {
        if let Some(Variant { name, .. }) = Variant::read(key, value)?
            && let Some(name) = names.replace(name)
        {
            return Err(value.place(Error::new(format!("`{key}` has two variants called `{name}`")).help("rename one")));
        }
    }
    Ok(())
}
