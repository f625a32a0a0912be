//! Typed access to a TOML tree, with errors that name the key, point at its line and say what it takes.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::{Node, Number, Params, Value};
use crate::error::{Error, Result};

/// A value and the dotted key that led to it.
#[derive(Clone)]
pub struct Field<'a> {
    pub node: &'a Node,
    path: String,
    params: &'a Params,
}

impl<'a> Field<'a> {
    pub fn new(node: &'a Node, path: &str, params: &'a Params) -> Self {
        Self { node, path: path.to_owned(), params }
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.node.place(Error::new(message))
    }

    pub fn refuse(&self, value: impl std::fmt::Display) -> Error {
        self.error(format!("`{}` cannot be {value}", self.path))
    }

    fn must_be(&self, what: &str) -> Error {
        self.error(format!("`{}` must be {what}", self.path))
    }

    pub fn text(&self) -> Result<&'a str> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text").help("put it in quotes")),
        }
    }

    pub fn boolean(&self) -> Result<bool> {
        match self.node.value {
            Value::Boolean(flag) => Ok(flag),
            _ => Err(self.must_be("true or false").help("write it without quotes")),
        }
    }

    /// A number, or an expression over the parameters.
    pub fn number(&self) -> Result<Number> {
        match &self.node.value {
            Value::Number(number) => Ok(*number),
            Value::Text(expression) => self.params.evaluate(expression).map_err(|error| self.node.place(error)),
            _ => Err(self.must_be("a number").help("write a number, or an expression in quotes such as \"N * 2\"")),
        }
    }

    pub fn integer<T>(&self, range: RangeInclusive<T>) -> Result<T>
    where
        T: TryFrom<i128> + PartialOrd + std::fmt::Display,
    {
        let number = self.number()?;
        let fitting = number.whole().and_then(|whole| T::try_from(whole).ok()).filter(|value| range.contains(value));
        fitting.ok_or_else(|| {
            self.refuse(number).help(format!("give a whole number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn real(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let value = self.number()?.real();
        if range.contains(&value) {
            return Ok(value);
        }
        let help = format!("give a number from {} to {}", range.start(), range.end());
        Err(self.refuse(value).help(help))
    }

    /// A 32-bit word: an integer of either sign, or the bits of a float.
    pub fn word(&self) -> Result<u32> {
        match self.number()? {
            Number::Float(value) => Ok((value as f32).to_bits()),
            Number::Integer(_) => Ok(self.integer(i64::from(i32::MIN)..=i64::from(u32::MAX))? as u32),
        }
    }

    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let typed = match &self.node.value {
            Value::Number(number) => number.to_string(),
            _ => self.text()?.to_owned(),
        };
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&typed));
        found
            .map(|&(_, value)| value)
            .ok_or_else(|| self.refuse(format!("`{typed}`")).suggest(&typed, choices.iter().map(|c| c.0)))
    }

    /// The items of a list. A single value counts as a list of one.
    pub fn items(&self) -> Vec<Self> {
        match &self.node.value {
            Value::List(items) => items.iter().map(|node| Self { node, ..self.clone() }).collect(),
            _ => vec![self.clone()],
        }
    }

    /// One to `N` whole numbers; those left out are 1.
    pub fn extent<const N: usize>(&self, range: RangeInclusive<u32>) -> Result<[u32; N]> {
        let items = self.items();
        if items.is_empty() || items.len() > N {
            return Err(self.must_be(&format!("a number or a list of up to {N} numbers")));
        }
        let mut extent = [1; N];
        for (side, item) in extent.iter_mut().zip(items) {
            *side = item.integer(range.clone())?;
        }
        Ok(extent)
    }

    pub fn table(&self) -> Result<Table<'a>> {
        match &self.node.value {
            Value::Table(entries) => Ok(Table { field: self.clone(), entries, asked: RefCell::default() }),
            _ => Err(self.must_be("a table").help(format!("put its keys under a line `[{}]`", self.path))),
        }
    }

    /// A table that may hold only these keys.
    pub fn table_of(&self, keys: &[&str]) -> Result<Table<'a>> {
        let table = self.table()?;
        table.refuse_all_but(keys)?;
        Ok(table)
    }
}

pub struct Table<'a> {
    pub field: Field<'a>,
    entries: &'a IndexMap<String, Node>,
    asked: RefCell<Vec<&'static str>>,
}

impl<'a> Table<'a> {
    fn path_of(&self, key: &str) -> String {
        if self.field.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.field.path) }
    }

    fn field_of(&self, key: &str, node: &'a Node) -> Field<'a> {
        Field { node, path: self.path_of(key), params: self.field.params }
    }

    pub fn get(&self, key: &'static str) -> Option<Field<'a>> {
        self.asked.borrow_mut().push(key);
        self.entries.get(key).map(|node| self.field_of(key, node))
    }

    pub fn require(&self, key: &'static str) -> Result<Field<'a>> {
        self.get(key).ok_or_else(|| {
            self.field.error(format!("`{}` is missing", self.path_of(key))).help(format!("add a line `{key} = ...`"))
        })
    }

    /// Reads a key that may be absent.
    pub fn read<T>(&self, key: &'static str, read: impl FnOnce(&Field<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'a str, Field<'a>)> {
        self.entries.iter().map(|(key, node)| (key.as_str(), self.field_of(key, node)))
    }

    /// Refuses the keys that nobody has asked for.
    pub fn finish(self) -> Result<()> {
        self.refuse_all_but(&self.asked.borrow())
    }

    fn refuse_all_but(&self, keys: &[&str]) -> Result<()> {
        match self.entries.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            Some((key, node)) => {
                Err(node.place_on_key(Error::new(format!("unknown key `{}`", self.path_of(key))).suggest(key, keys)))
            }
            None => Ok(()),
        }
    }
}
