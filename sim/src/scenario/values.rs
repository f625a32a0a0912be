//! Reads numbers as values of a type.

use crate::error::Result;
use crate::input::{Field, Number, Table};
use crate::sm5::NumberType;

pub fn type_in(table: &Table<'_>) -> Result<Option<NumberType>> {
    table.read("type", |field| field.choice(NumberType::NAMES))
}

/// An integer must fit its type, with either sign.
pub fn number(field: &Field<'_>, ty: NumberType) -> Result<Number> {
    if ty.is_float() {
        field.number().map(|number| Number::Float(number.real()))
    } else {
        field.integer(ty.range()).map(Number::Integer)
    }
}

/// With no type, it is a 32-bit integer or float, as it is written.
pub fn bits(field: &Field<'_>, ty: Option<NumberType>) -> Result<u64> {
    match ty {
        Some(ty) => number(field, ty).map(|number| ty.bits(number)),
        None => field.word().map(u64::from),
    }
}

pub fn words(list: &Field<'_>, ty: Option<NumberType>) -> Result<Vec<u32>> {
    let (items, stored) = (list.items(), ty.unwrap_or(NumberType::Uint));
    let mut words = vec![0; (items.len() * stored.bytes() as usize).div_ceil(4)];
    for (offset, item) in (0..).step_by(stored.bytes() as usize).zip(&items) {
        stored.write(&mut words, offset, bits(item, ty)?);
    }
    Ok(words)
}
