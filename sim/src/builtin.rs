//! The scenarios and GPUs that are built in.

use crate::error::{Error, Result};
use crate::input::{File, Node, Shelf, Value};

/// A built-in scenario or GPU.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BuiltIn {
    /// The name that stands for it wherever a file is asked for.
    pub name: String,
    /// What it is, in a line.
    pub description: String,
    /// The name and text of each file that an editable copy needs, its TOML file first.
    pub files: Vec<(String, String)>,
    is_study: bool,
}

impl BuiltIn {
    /// The scenarios, in alphabetical order.
    pub fn scenarios() -> Vec<Self> {
        Self::all(Shelf::Scenarios).into_iter().filter(|item| !item.is_study).collect()
    }

    /// The scenarios that have a `[sweep]`, in alphabetical order.
    pub fn studies() -> Vec<Self> {
        Self::all(Shelf::Scenarios).into_iter().filter(|item| item.is_study).collect()
    }

    /// The GPUs, in alphabetical order.
    pub fn gpus() -> Vec<Self> {
        Self::all(Shelf::Configs)
    }

    /// The scenario or GPU of this name, in any letter case.
    pub fn named(name: &str) -> Result<Self> {
        const SHELVES: [Shelf; 2] = [Shelf::Scenarios, Shelf::Configs];
        let file = SHELVES.iter().find_map(|shelf| shelf.find(name)).ok_or_else(|| {
            let error = Error::new(format!("no scenario or GPU called `{name}` is built in"));
            error.help("`contend list` names them").suggest(name, SHELVES.into_iter().flat_map(Shelf::names))
        })?;
        Self::read(&file)
    }

    fn all(shelf: Shelf) -> Vec<Self> {
        let read = |name| Self::read(&shelf.find(name)?).ok();
        shelf.names().into_iter().filter_map(read).collect()
    }

    fn read(file: &File) -> Result<Self> {
        let source = file.text()?;
        let tree = Node::parse(&source)?;
        let text_of = |key| match &tree.get(key)?.value {
            Value::Text(text) => Some(text.clone()),
            _ => None,
        };
        let mut files = vec![(file.name(), source.text.clone())];
        let mut unread: Vec<String> = text_of("shader").into_iter().collect();
        while let Some(name) = unread.pop() {
            let text = file.neighbour(&name).text()?.text.clone();
            let included = text.lines().filter_map(|line| line.strip_prefix("#include \"")?.strip_suffix('"'));
            unread.extend(included.map(str::to_owned));
            files.push((name, text));
        }
        Ok(Self {
            name: file.stem(),
            description: text_of("description").unwrap_or_default(),
            files,
            is_study: tree.get("sweep").is_some(),
        })
    }
}
