//! The values that `[constants]` gives to the members of constant buffers.

use super::values;
use crate::error::{Error, Result};
use crate::input::{Field, Number, Value};
use crate::sm5::{Constant, Resource};

/// Later entries win. A member of a struct has a dotted name, in quotes or as tables within tables.
#[derive(Clone, Default)]
pub struct Constants<'a> {
    entries: Vec<(String, Field<'a>)>,
    /// An empty table says that all are zero.
    pub are_all_zero: bool,
}

impl<'a> Constants<'a> {
    pub fn read(table: Option<Field<'a>>) -> Result<Self> {
        let mut constants = Self::default();
        if let Some(table) = table {
            constants.add("", &table)?;
            constants.are_all_zero = constants.entries.is_empty();
        }
        Ok(constants)
    }

    fn add(&mut self, prefix: &str, table: &Field<'a>) -> Result<()> {
        for (key, field) in table.table()?.entries() {
            match field.node.value {
                Value::Table(_) => self.add(&format!("{prefix}{key}."), &field)?,
                _ => self.entries.push((format!("{prefix}{key}"), field)),
            }
        }
        Ok(())
    }

    pub fn with(&self, later: &Self) -> Self {
        Self {
            entries: [&self.entries[..], &later.entries].concat(),
            are_all_zero: self.are_all_zero || later.are_all_zero,
        }
    }

    /// Sees that each name is that of a member of one of these.
    pub fn check_names(&self, resources: &[&Resource]) -> Result<()> {
        let is_known = |name: &str| {
            resources.iter().any(|resource| {
                let plain = in_element(resource, name).map_or_else(|| name.to_owned(), |(_, plain)| plain);
                resource.constants.iter().any(|member| member.name == plain)
            })
        };
        let Some((name, field)) = self.entries.iter().find(|(name, _)| !is_known(name)) else { return Ok(()) };
        let error = Error::new(format!("the shader has no constant called `{name}`"))
            .help("a listing with no header has no names: give the words under [buffers.b0]")
            .suggest(name, resources.iter().flat_map(|resource| &resource.constants).map(|member| &member.name));
        Err(field.node.place_on_key(error))
    }

    /// The elements of an array of constant buffers that some name picks.
    pub fn elements_of(&self, resource: &Resource) -> impl Iterator<Item = u32> {
        self.entries.iter().filter_map(|(name, _)| Some(in_element(resource, name)?.0))
    }

    /// Stores those that are a buffer's, and says whether any was. A name with no index serves every element of an array.
    pub fn store(&self, resource: &Resource, element: Option<u32>, words: &mut [u32]) -> Result<bool> {
        let own = self.entries.iter().filter_map(|(name, field)| {
            in_element(resource, name).filter(|named| Some(named.0) == element).map(|(_, plain)| (plain, field))
        });
        let mut is_given = false;
        for (name, field) in self.entries.iter().map(|(name, field)| (name.clone(), field)).chain(own) {
            if let Some(member) = resource.constants.iter().find(|member| member.name == name) {
                store_member(member, field, words)?;
                is_given = true;
            }
        }
        Ok(is_given)
    }
}

/// `lights[2].range` as 2 and `lights.range`.
fn in_element(resource: &Resource, name: &str) -> Option<(u32, String)> {
    let (buffer, member) = name.split_once('.')?;
    Some((resource.element_called(buffer)?, format!("{}.{member}", resource.label())))
}

/// Stores a member's values as its type needs them, so that `scale = 2` is a float if `scale` is.
fn store_member(member: &Constant, field: &Field<'_>, words: &mut [u32]) -> Result<()> {
    let values: Vec<Field<'_>> = field.items().iter().flat_map(Field::items).flat_map(|row| row.items()).collect();
    let room = member.offsets().take(values.len()).count();
    if room < values.len() {
        return Err(field
            .error(format!("`{}` takes {room} values, not {}", member.name, values.len()))
            .help("give fewer"));
    }
    for (offset, value) in member.offsets().zip(values) {
        let number =
            value.boolean().map(|flag| Number::Integer(flag.into())).or_else(|_| values::number(&value, member.ty))?;
        // The compiler leaves unused members at the end out of the buffer.
        member.ty.write(words, offset, member.ty.bits(number));
    }
    Ok(())
}
