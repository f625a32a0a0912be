//! Narrows a place: to a member, a swizzle or an element.

use super::names::Found;
use super::place::{Home, Place};
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::Shape;
use crate::front::hlsl::types::{NO_LENGTH, Numeric, Packing, Type, UINT};
use crate::ir::{Indexed, Value, ZERO};
use crate::sm5::Alu;

impl Lowerer<'_> {
    pub(super) fn member(&mut self, place: &Place, name: &str) -> Result<Place> {
        let missing = || Error::new(format!("{} has no member `{name}`", place.ty));
        match &place.ty {
            Type::Struct(definition) => match (place.field(name), Found::member(&self.names.globals, definition, name))
            {
                (Some(field), _) => Ok(field),
                (None, Some(shared_by_all)) => self.global(&shared_by_all),
                (None, None) => Err(missing().suggest(name, definition.fields.iter().map(|field| &field.name))),
            },
            Type::Numeric(numeric) => {
                let positions = swizzle(*numeric, name).filter(|positions| positions.len() <= 4).ok_or_else(missing)?;
                let repeats = (1..positions.len()).any(|at| positions[..at].contains(&positions[at]));
                let picked = place.pick(Type::vector(numeric.scalar, positions.len()), positions);
                Ok(Place { is_writable: place.is_writable && !repeats, ..picked })
            }
            Type::Array(_, length) if name == "Length" => Ok(Typed::one(UINT, Value::Constant(*length)).into()),
            _ => Err(missing()),
        }
    }

    pub(super) fn index(&mut self, place: Place, index: Typed) -> Result<Place> {
        match place.ty.clone() {
            Type::Object(object) => {
                let resource = self.load(&place)?.parts[0];
                self.element_of_resource(resource, &object, index)
            }
            Type::Array(element, length) => {
                let index = self.convert(index, &UINT)?.parts[0];
                self.element_of_array(place, &element, length, index)
            }
            Type::Numeric(numeric) if numeric.shape != Shape::Scalar => {
                let index = self.convert(index, &UINT)?.parts[0];
                self.row_or_component(place, numeric, index)
            }
            Type::Struct(_) => self.overloaded("[]", place, Some(index.into())),
            other => Err(Error::new(format!("{other} cannot be indexed"))),
        }
    }

    fn element_of_array(&mut self, mut place: Place, element: &Type, length: u32, index: Value) -> Result<Place> {
        if let Some(index) = index.constant().filter(|&index| index >= length && length != NO_LENGTH) {
            return Err(past_the_end(index, &place.ty));
        }
        match place.home {
            Home::SharedArray(resource) => {
                return Ok(Place::new(element.clone(), Home::Memory { resource, element: Some(index) }, true));
            }
            Home::ConstantBuffers(buffer) => {
                return Ok(Place::new(element.clone(), Home::Constants { buffer, element: index }, false));
            }
            Home::Resources(_) => {
                return Ok(self.shifted(Place { ty: element.clone(), ..place }, index, element.scalars() as u32));
            }
            _ => {}
        }
        let stride = element.stride(place.packing());
        if let Value::Constant(index) = index {
            return Ok(Place { ty: element.clone(), offset: place.offset + index * stride, ..place });
        }
        if matches!(place.home, Home::Values(_)) {
            let value = self.load(&place)?;
            place = self.indexable(value)?;
        }
        let step = match place.home {
            Home::Indexed(Indexed::Array(array)) => stride / 4 / self.code.arrays[array].width,
            Home::Indexed(Indexed::Table(table)) => stride / 4 / self.code.tables[table].0.width,
            _ if place.packing() == Packing::Constants => stride / 16,
            _ => stride,
        };
        Ok(self.shifted(Place { ty: element.clone(), ..place }, index, step))
    }

    pub(super) fn shifted(&mut self, place: Place, index: Value, step: u32) -> Place {
        let distance = self.alu(Alu::IMul, &[index, Value::Constant(step)]);
        let shift = if place.shift == ZERO { distance } else { self.alu(Alu::IAdd, &[place.shift, distance]) };
        Place { shift, ..place }
    }

    fn row_or_component(&mut self, place: Place, numeric: Numeric, index: Value) -> Result<Place> {
        let (count, width, ty) = match numeric.shape {
            Shape::Matrix(rows, columns) => (rows, columns, Type::numeric(numeric.scalar, Shape::Vector(columns))),
            shape => (shape.count(), 1, Type::scalar(numeric.scalar)),
        };
        let choices: Vec<Place> =
            (0..count).map(|row| place.pick(ty.clone(), row * width..(row + 1) * width)).collect();
        if let Value::Constant(index) = index {
            return choices.into_iter().nth(index as usize).ok_or_else(|| past_the_end(index, &place.ty));
        }
        // In memory only the chosen words may be touched, since other threads may be writing the rest.
        let starts: Vec<u32> = choices.iter().map(|choice| choice.leaves()[0].0).collect();
        match place.home {
            Home::Memory { .. } if count == 1 => Ok(choices[0].clone()),
            Home::Memory { .. } => {
                let step = starts[1].wrapping_sub(starts[0]);
                if starts.windows(2).any(|pair| pair[1].wrapping_sub(pair[0]) != step) {
                    return Err(unsupported("a swizzle of memory that is indexed at run time"));
                }
                Ok(self.shifted(choices[0].clone(), index, step))
            }
            _ => Ok(Place::new(ty, Home::OneOf { index, choices: choices.into() }, place.is_writable)),
        }
    }
}

fn past_the_end(index: u32, ty: &Type) -> Error {
    Error::new(format!("the index {} is outside {ty}", index as i32))
}

/// The positions that `xyz`, `rgb`, `_m00_m11` or `_11_22` pick.
fn swizzle(numeric: Numeric, name: &str) -> Option<Vec<u32>> {
    let (rows, columns) = numeric.shape.rows_and_columns();
    if !matches!(numeric.shape, Shape::Matrix(..)) {
        let in_set = |set: &str| {
            name.chars()
                .map(|letter| set.find(letter).map(|at| at as u32).filter(|&at| at < columns))
                .collect::<Option<_>>()
        };
        return in_set("xyzw").or_else(|| in_set("rgba"));
    }
    let element = |text: &str| {
        let (digits, first) = text.strip_prefix('m').map_or((text, b'1'), |digits| (digits, b'0'));
        let &[row, column] = digits.as_bytes() else { return None };
        let [row, column] = [row, column].map(|digit| u32::from(digit.wrapping_sub(first)));
        (row < rows && column < columns).then_some(row * columns + column)
    };
    name.strip_prefix('_')?.split('_').map(element).collect()
}
