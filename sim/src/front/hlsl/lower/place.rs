//! Places: where an expression's value is, so that it can be read, written, or narrowed to a part.

use std::rc::Rc;

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Scalar, Shape};
use crate::front::hlsl::types::{Packing, Type};
use crate::ir::{Indexed, Node, Op, Rows, Value, Var, ZERO};
use crate::sm5::{Alu, Opcode};

#[derive(Debug, Clone)]
pub struct Place {
    pub ty: Type,
    pub home: Home,
    /// In words from the start of its home.
    pub offset: u32,
    /// The words of a swizzle or a matrix's row, which do not follow from the type.
    pub picked: Option<Vec<u32>>,
    /// Added at run time: in rows of something indexed, or in bytes of memory.
    pub shift: Value,
    pub is_writable: bool,
}

#[derive(Debug, Clone)]
pub enum Home {
    /// A value that is no variable.
    Values(Rc<[Value]>),
    /// Variables in a row, from this one.
    Vars(Var),
    Indexed(Indexed),
    /// A raw resource, or an element of a structured one.
    Memory {
        resource: Value,
        element: Option<Value>,
    },
    /// A group-shared array before its first index, which picks the element.
    SharedArray(Value),
    Texel {
        resource: Value,
        coordinates: Vec<Value>,
        load: Opcode,
        components: usize,
        sample: Value,
    },
    /// One of these places, picked at run time: a component of a vector, or a row of a matrix.
    OneOf {
        index: Value,
        choices: Rc<[Place]>,
    },
}

impl From<Typed> for Place {
    fn from(value: Typed) -> Self {
        Self::new(value.ty, Home::Values(value.parts.into()), false)
    }
}

impl Place {
    pub fn new(ty: Type, home: Home, is_writable: bool) -> Self {
        Self { ty, home, offset: 0, picked: None, shift: ZERO, is_writable }
    }

    pub fn packing(&self) -> Packing {
        match self.home {
            Home::Indexed(Indexed::Uniforms(_)) => Packing::Constants,
            Home::Memory { .. } | Home::SharedArray(_) => Packing::Buffer,
            _ => Packing::Local,
        }
    }

    /// Each scalar's word in the home, and its kind.
    pub fn leaves(&self) -> Vec<(u32, Scalar)> {
        match &self.picked {
            Some(words) => words.iter().copied().zip(self.ty.kinds()).collect(),
            None => self.ty.leaves(self.packing(), self.offset),
        }
    }

    pub fn field(&self, name: &str) -> Option<Self> {
        let Type::Struct(definition) = &self.ty else { return None };
        let field = definition.fields.iter().rfind(|field| *field.name == *name)?;
        Some(Self { ty: field.ty.clone(), offset: self.offset + field.offset(self.packing()), ..self.clone() })
    }

    /// Some of a numeric place's scalars, by their positions.
    pub fn pick(&self, ty: Type, positions: impl IntoIterator<Item = u32>) -> Self {
        let leaves = self.leaves();
        Self {
            ty,
            picked: Some(positions.into_iter().map(|position| leaves[position as usize].0).collect()),
            ..self.clone()
        }
    }
}

impl Lowerer<'_> {
    /// A new local variable, whose value is undefined.
    pub(super) fn local(&mut self, ty: Type) -> Result<Place> {
        let scalars = ty.scalars();
        self.spend(scalars)?;
        if ty.has_array() {
            self.code.arrays.push(rows_of(&ty));
            return Ok(Place::new(ty, Home::Indexed(Indexed::Array(self.code.arrays.len() - 1)), true));
        }
        let first = self.code.vars;
        for _ in 0..scalars {
            let var = self.code.var();
            self.push(Node::copy(var, Value::Undefined, self.location()));
        }
        Ok(Place::new(ty, Home::Vars(first), true))
    }

    pub(super) fn local_with(&mut self, value: &Typed) -> Result<Place> {
        let place = self.local(value.ty.clone())?;
        self.store(&place, value).map(|()| place)
    }

    /// A value that will not change, put where it can be indexed at run time if it has arrays.
    pub(super) fn indexable(&mut self, value: Typed) -> Result<Place> {
        if !value.ty.has_array() {
            return Ok(value.into());
        }
        let Some(words) = value.parts.iter().map(|part| part.constant()).collect() else {
            return Ok(Place { is_writable: false, ..self.local_with(&value)? });
        };
        let table = (rows_of(&value.ty), words);
        let index = self.code.tables.iter().position(|known| *known == table).unwrap_or_else(|| {
            self.code.tables.push(table);
            self.code.tables.len() - 1
        });
        Ok(Place::new(value.ty, Home::Indexed(Indexed::Table(index)), false))
    }

    pub(super) fn load(&mut self, place: &Place) -> Result<Typed> {
        self.spend(place.ty.scalars())?;
        let leaves = place.leaves();
        let words = || leaves.iter().map(|leaf| leaf.0);
        let mut parts: Vec<Value> = match &place.home {
            Home::Values(values) => words().map(|word| values[word as usize]).collect(),
            // Copies, since the variables may change before the value is used.
            Home::Vars(first) => words().map(|word| self.alu(Alu::Mov, &[Value::Var(first + word)])).collect(),
            Home::Indexed(indexed) => words().map(|word| self.read(*indexed, word, place.shift)).collect(),
            Home::OneOf { index, choices } => {
                let mut chosen = self.load(&choices[0])?.parts;
                for (number, choice) in (1..).zip(&choices[1..]) {
                    let (matches, parts) =
                        (self.alu(Alu::IEq, &[*index, Value::Constant(number)]), self.load(choice)?.parts);
                    chosen = self.each(Alu::Movc, &[&[matches], &parts, &chosen]);
                }
                words().map(|word| chosen[word as usize]).collect()
            }
            Home::Memory { .. } | Home::SharedArray(_) | Home::Texel { .. } => self.load_memory(place, &leaves),
        };
        // In memory, any word but 0 is true.
        if place.packing() != Packing::Local || matches!(place.home, Home::Texel { .. }) {
            for (part, _) in parts.iter_mut().zip(&leaves).filter(|(_, leaf)| leaf.1 == Scalar::Bool) {
                *part = self.alu(Alu::INe, &[*part, ZERO]);
            }
        }
        Ok(Typed { ty: place.ty.clone(), parts })
    }

    fn read(&mut self, indexed: Indexed, word: u32, row: Value) -> Value {
        match (indexed, row) {
            (Indexed::Table(table), ZERO) => Value::Constant(self.code.tables[table].1[word as usize]),
            (Indexed::Uniforms(buffer), ZERO) => Value::Uniform { buffer, word },
            _ => self.compute(Op::Read(indexed, word), &[row]),
        }
    }

    /// The value must already have the place's type.
    pub(super) fn store(&mut self, place: &Place, value: &Typed) -> Result<()> {
        if !place.is_writable {
            return Err(Error::new("this cannot be assigned to").help(match place.home {
                Home::Indexed(Indexed::Uniforms(_)) => "a global that is not `static` or `groupshared` is a constant",
                Home::Memory { .. } | Home::Texel { .. } => "only resources whose types begin with RW can be written",
                _ => "it is `const`, or no variable, or a swizzle that repeats a component",
            }));
        }
        let (leaves, at) = (place.leaves(), self.location());
        let writes = leaves.iter().map(|leaf| leaf.0).zip(value.parts.iter().copied());
        match &place.home {
            Home::Vars(first) => writes.for_each(|(word, value)| self.push(Node::copy(first + word, value, at))),
            &Home::Indexed(Indexed::Array(array)) => {
                writes.for_each(|(word, value)| self.push(Node::Write { array, word, row: place.shift, value, at }))
            }
            Home::OneOf { index, choices } => {
                for (number, choice) in (0..).zip(choices.iter()) {
                    let part = choice.pick(place.ty.clone(), leaves.iter().map(|leaf| leaf.0));
                    let (matches, old) = (self.alu(Alu::IEq, &[*index, Value::Constant(number)]), self.load(&part)?);
                    let parts = self.each(Alu::Movc, &[&[matches], &value.parts, &old.parts]);
                    self.store(&part, &Typed { parts, ..old })?;
                }
            }
            _ => self.store_memory(place, &leaves, &value.parts)?,
        }
        Ok(())
    }
}

/// An array of vectors has a vector in each row, so that one instruction moves an element.
fn rows_of(ty: &Type) -> Rows {
    let width = match ty.innermost().as_numeric().map(|numeric| numeric.shape) {
        Some(Shape::Vector(width) | Shape::Matrix(_, width)) => width,
        _ => 1,
    };
    Rows { count: ty.scalars() as u32 / width, width }
}
