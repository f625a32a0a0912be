//! A TOML document in which every value knows where it was written, so that overrides and bases can be merged first
//! and blamed afterwards.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use toml::de::{DeTable, DeValue};

use super::{File, Number, Source};
use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub struct Node {
    pub value: Value,
    source: Arc<Source>,
    span: Range<usize>,
    key_span: Range<usize>,
}

#[derive(Debug, Clone)]
pub enum Value {
    Text(String),
    Number(Number),
    Boolean(bool),
    List(Vec<Node>),
    Table(IndexMap<String, Node>),
}

impl Node {
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let table = DeTable::parse(&source.text).map_err(|cause| {
            let error = Error::new(format!("this is not valid TOML: {}", cause.message().trim_end()));
            source.place(error.help("write `key = value`, with text in quotes"), cause.span().unwrap_or(0..0))
        })?;
        Self::convert(source, DeValue::Table(table.into_inner()), 0..0)
    }

    /// A value from the command line. What is no TOML value is text, so that a path needs no quotes.
    pub fn from_argument(flag: &str, key: &str, text: &str) -> Self {
        let prefix = if key.is_empty() { format!("{flag} ") } else { format!("{flag} {key}=") };
        let source = Source::new(File::Disk("command line".into()), &format!("{prefix}{text}"));
        let span = prefix.len()..source.text.len();
        let parsed = DeValue::parse(text).ok().and_then(|value| Self::convert(&source, value.into_inner(), 0..0).ok());
        let value = parsed.map_or_else(|| Value::Text(text.to_owned()), |node| node.value);
        let mut node = Self { value, source, span: 0..0, key_span: 0..0 };
        node.point_at(&span, &(flag.len() + 1..flag.len() + 1 + key.len()));
        node
    }

    fn point_at(&mut self, span: &Range<usize>, key_span: &Range<usize>) {
        (self.span, self.key_span) = (span.clone(), key_span.clone());
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(|item| item.point_at(span, span)),
            Value::Table(entries) => entries.values_mut().for_each(|entry| entry.point_at(span, span)),
            _ => {}
        }
    }

    /// Another value, blamed on the same place.
    pub fn with_value(&self, value: Value) -> Self {
        Self { value, source: self.source.clone(), span: self.span.clone(), key_span: self.key_span.clone() }
    }

    /// An item of this node's list, which then stands in for the list under its key.
    pub fn with_key_of(&self, item: &Self) -> Self {
        Self { key_span: self.key_span.clone(), ..item.clone() }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match &self.value {
            Value::Text(text) => text.as_str().into(),
            Value::Boolean(flag) => (*flag).into(),
            Value::Number(Number::Float(number)) => (*number).into(),
            Value::Number(Number::Integer(number)) => {
                serde_json::to_value(number).unwrap_or_else(|_| number.to_string().into())
            }
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Table(_) => self.entries().map(|(key, node)| (key, node.to_json())).collect(),
        }
    }

    fn convert(source: &Arc<Source>, value: DeValue<'_>, span: Range<usize>) -> Result<Self> {
        let refuse = |message: &str| source.place(Error::new(message), span.clone());
        let value = match value {
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Boolean(flag) => Value::Boolean(flag),
            DeValue::Integer(integer) => Value::Number(Number::Integer(
                i128::from_str_radix(integer.as_str(), integer.radix())
                    .map_err(|_| refuse("this number is too large"))?,
            )),
            DeValue::Float(float) => {
                Value::Number(Number::Float(float.as_str().parse().map_err(|_| refuse("this is not a number"))?))
            }
            DeValue::Datetime(_) => return Err(refuse("no key takes a date").help("put text in quotes")),
            DeValue::Array(items) => {
                Value::List(items.into_iter().map(|item| Self::convert_spanned(source, item)).collect::<Result<_>>()?)
            }
            DeValue::Table(table) => {
                let mut entries = IndexMap::new();
                for (key, value) in table {
                    let node = Self { key_span: key.span(), ..Self::convert_spanned(source, value)? };
                    entries.insert(key.into_inner().into_owned(), node);
                }
                Value::Table(entries)
            }
        };
        Ok(Self { value, source: source.clone(), key_span: span.clone(), span })
    }

    fn convert_spanned(source: &Arc<Source>, value: toml::Spanned<DeValue<'_>>) -> Result<Self> {
        let span = value.span();
        Self::convert(source, value.into_inner(), span)
    }

    /// With a point, unlike `1e6`, which may mean an integer.
    pub fn is_written_as_a_float(&self) -> bool {
        self.source.text.get(self.span.clone()).is_some_and(|text| text.contains('.'))
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn line(&self) -> u32 {
        self.source.line_of(self.span.start)
    }

    pub fn place(&self, error: Error) -> Error {
        self.source.place(error, self.span.clone())
    }

    pub fn place_on_key(&self, error: Error) -> Error {
        self.source.place(error, self.key_span.clone())
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        match &self.value {
            Value::Table(entries) => entries.get(key),
            _ => None,
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let table = if let Value::Table(entries) = &self.value { Some(entries) } else { None };
        table.into_iter().flatten().map(|(key, node)| (key.as_str(), node))
    }

    pub fn remove(&mut self, key: &str) -> Option<Self> {
        match &mut self.value {
            Value::Table(entries) => entries.shift_remove(key),
            _ => None,
        }
    }

    /// Lays `top` over this node: tables merge key by key, and anything else is replaced.
    pub fn overlay(&mut self, top: Self) {
        match (&mut self.value, top) {
            (Value::Table(entries), Self { value: Value::Table(top_entries), .. }) => {
                for (key, node) in top_entries {
                    match entries.get_mut(&key) {
                        Some(entry) => entry.overlay(node),
                        None => drop(entries.insert(key, node)),
                    }
                }
            }
            (_, top) => *self = top,
        }
    }

    /// Puts a value at a dotted path, making the tables on the way. A number in the path picks an item of a list.
    pub fn set(&mut self, path: &str, node: Self) -> Result<()> {
        let mut here = self;
        for step in path.split('.') {
            here = match &mut here.value {
                Value::Table(entries) => {
                    entries.entry(step.to_owned()).or_insert_with(|| node.with_value(Value::Table(IndexMap::new())))
                }
                Value::List(items) => {
                    let help = format!("the list has {} items, numbered from 0", items.len());
                    let missing = || node.place_on_key(Error::new(format!("`{path}` names no item")).help(help));
                    step.parse().ok().and_then(|index: usize| items.get_mut(index)).ok_or_else(missing)?
                }
                _ => return Err(node.place_on_key(Error::new(format!("there is no table to hold `{path}`")))),
            };
        }
        *here = node;
        Ok(())
    }
}
