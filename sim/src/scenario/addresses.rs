//! The 64-bit addresses of buffers. The high half is one more than the buffer's index, and the low half a byte's offset.

use indexmap::IndexMap;

use crate::error::{Error, Result};
use crate::input::Field;
use crate::workload::{Binding, ResourceArray};

/// The buffers whose addresses have been taken, by name, each with its index.
#[derive(Default)]
pub struct Addresses(IndexMap<String, usize>);

/// `{ address = "NAME" }`.
pub fn is_an_address(field: &Field<'_>) -> bool {
    field.node.get("address").is_some_and(|name| matches!(name.value, crate::input::Value::Text(_)))
}

fn name_in<'a>(field: &Field<'a>) -> Result<&'a str> {
    field.table_of(&["address"])?.require("address")?.text()
}

impl Addresses {
    /// Returns the address.
    pub fn take(&mut self, name: &str, index: usize) -> u64 {
        self.0.insert(name.to_owned(), index);
        (index as u64 + 1) << 32
    }

    /// `names` are those of all the buffers.
    pub fn take_for(&mut self, field: &Field<'_>, names: &[&str]) -> Result<u64> {
        let name = name_in(field)?;
        let index = names.iter().position(|known| *known == name).ok_or_else(|| {
            let error =
                Error::new(format!("there is no buffer called `{name}`")).help(format!("add a table [buffers.{name}]"));
            field.node.place(error.suggest(name, names))
        })?;
        Ok(self.take(name, index))
    }

    /// One that has been taken.
    pub fn of(&self, field: &Field<'_>) -> Result<u64> {
        Ok(self.0.get(name_in(field)?).map_or(0, |&index| (index as u64 + 1) << 32))
    }

    /// All that a pointer may point into.
    pub fn as_array(&self) -> ResourceArray {
        let given = self.0.values().map(|&index| (index as u32 + 1, Binding::Buffer { index, components: 1 }));
        ResourceArray { given: given.collect(), any_other: None }
    }
}
