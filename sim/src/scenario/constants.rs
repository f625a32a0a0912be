//! The values that `[constants]` gives to the members of constant buffers.

use super::addresses::{Addresses, is_an_address};
use super::values;
use crate::error::{Error, Result};
use crate::input::{Field, Number, Value};
use crate::sm5::{Constant, Language, NumberType, Program, Resource};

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
                Value::Table(_) if !is_an_address(&field) => self.add(&format!("{prefix}{key}."), &field)?,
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

    /// Those that are single numbers, as a specialisation constant is.
    pub fn numbers(&self) -> Vec<(String, Number)> {
        let number = |field: &Field<'_>| {
            field.boolean().map(|flag| Number::Integer(flag.into())).or_else(|_| field.number()).ok()
        };
        self.entries.iter().filter_map(|(name, field)| Some((name.clone(), number(field)?))).collect()
    }

    /// The buffers whose addresses they take.
    pub fn addresses(&self) -> Vec<Field<'a>> {
        self.entries.iter().flat_map(|(_, field)| scalars_of(field)).filter(is_an_address).collect()
    }

    /// Sees that each name is that of a constant of one of these.
    pub fn check_names(&self, programs: &[&Program]) -> Result<()> {
        let resources = Vec::from_iter(programs.iter().flat_map(|program| &program.resources));
        let specialised = || programs.iter().flat_map(|program| &program.interface.specialised);
        let is_known = |name: &str| {
            specialised().any(|known| known == name)
                || resources.iter().any(|resource| {
                    let plain = in_element(resource, name).map_or_else(|| name.to_owned(), |(_, plain)| plain);
                    resource.constants.iter().any(|member| member.name == plain)
                })
        };
        let Some((name, field)) = self.entries.iter().find(|(name, _)| !is_known(name)) else { return Ok(()) };
        let error = Error::new(format!("the shader has no constant called `{name}`"))
            .help(match programs.iter().all(|program| program.interface.language == Language::Cuda) {
                true => "a kernel takes `args`, which are numbered from 0, as in `--set args.2=8`",
                false => "a listing with no header has no names: give the words under [buffers.b0]",
            })
            .suggest(
                name,
                resources
                    .iter()
                    .flat_map(|resource| &resource.constants)
                    .map(|member| &member.name)
                    .chain(specialised()),
            );
        Err(field.node.place_on_key(error))
    }

    /// The elements of an array of constant buffers that some name picks.
    pub fn elements_of(&self, resource: &Resource) -> impl Iterator<Item = u32> {
        self.entries.iter().filter_map(|(name, _)| Some(in_element(resource, name)?.0))
    }

    /// Stores those that are a buffer's, and says whether any was. A name with no index serves every element of an array.
    pub fn store(
        &self,
        resource: &Resource,
        element: Option<u32>,
        words: &mut [u32],
        addresses: &Addresses,
    ) -> Result<bool> {
        let own = self.entries.iter().filter_map(|(name, field)| {
            in_element(resource, name).filter(|named| Some(named.0) == element).map(|(_, plain)| (plain, field))
        });
        let mut is_given = false;
        for (name, field) in self.entries.iter().map(|(name, field)| (name.clone(), field)).chain(own) {
            if let Some(member) = resource.constants.iter().find(|member| member.name == name) {
                store_member(member, field, words, addresses)?;
                is_given = true;
            }
        }
        Ok(is_given)
    }
}

pub fn scalars_of<'a>(field: &Field<'a>) -> Vec<Field<'a>> {
    field.items().iter().flat_map(Field::items).flat_map(|row| row.items()).collect()
}

/// `lights[2].range` as 2 and `lights.range`.
fn in_element(resource: &Resource, name: &str) -> Option<(u32, String)> {
    let (buffer, member) = name.split_once('.')?;
    Some((resource.element_called(buffer)?, format!("{}.{member}", resource.label())))
}

/// Stores a member's values as its type needs them, so that `scale = 2` is a float if `scale` is.
fn store_member(member: &Constant, field: &Field<'_>, words: &mut [u32], addresses: &Addresses) -> Result<()> {
    let values = scalars_of(field);
    let room = member.offsets().take(values.len()).count();
    if room < values.len() {
        return Err(field
            .error(format!("`{}` takes {room} values, not {}", member.name, values.len()))
            .help("give fewer"));
    }
    for (offset, value) in member.offsets().zip(values) {
        if is_an_address(&value) {
            if member.ty.bytes() * member.columns < 8 {
                return Err(value
                    .error(format!("`{}` has no room for a 64-bit address", member.name))
                    .help("give it a number"));
            }
            NumberType::Uint64.write(words, offset, addresses.of(&value)?);
            continue;
        }
        let number =
            value.boolean().map(|flag| Number::Integer(flag.into())).or_else(|_| values::number(&value, member.ty))?;
        // The compiler leaves unused members at the end out of the buffer.
        member.ty.write(words, offset, member.ty.bits(number));
    }
    Ok(())
}
