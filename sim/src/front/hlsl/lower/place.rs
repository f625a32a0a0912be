//! Places: where an expression's value is, so that it can be read, written, or narrowed to a part.

use std::rc::Rc;

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::Scalar;
use crate::front::hlsl::types::{BitField, Packing, Type};
use crate::ir::{Indexed, Node, Op, Rows, Value, Var, ZERO};
use crate::sm5::{Alu, Opcode};

#[derive(Debug, Clone)]
pub struct Place {
    pub ty: Type,
    pub home: Home,
    /// In bytes from the start of its home.
    pub offset: u32,
    pub bits: Option<BitField>,
    /// The offsets of a swizzle or a matrix's row, which do not follow from the type.
    pub picked: Option<Vec<u32>>,
    /// Added at run time: in rows of something indexed, in bytes of memory, or in elements of an array of resources.
    pub shift: Value,
    pub is_writable: bool,
}

#[derive(Debug, Clone)]
pub enum Home {
    /// A value that is no variable. Each scalar stands at the position of its first word.
    Values(Rc<[Value]>),
    /// Variables in a row, from this one.
    Vars(Var),
    Indexed(Indexed),
    /// An array of resources, by its handle.
    Resources(u32),
    /// An array of constant buffers before its index, and one of them.
    ConstantBuffers(u32),
    Constants {
        buffer: u32,
        element: Value,
    },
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
        let mut parts = value.parts;
        if value.ty.words() > parts.len() {
            let spread = |(part, scalar): (Value, Scalar)| std::iter::repeat_n(part, 1 + usize::from(scalar.is_wide()));
            parts = parts.into_iter().zip(value.ty.kinds()).flat_map(spread).collect();
        }
        Self::new(value.ty, Home::Values(parts.into()), false)
    }
}

impl Place {
    pub fn new(ty: Type, home: Home, is_writable: bool) -> Self {
        Self { ty, home, offset: 0, bits: None, picked: None, shift: ZERO, is_writable }
    }

    pub fn packing(&self) -> Packing {
        match self.home {
            Home::Indexed(Indexed::Uniforms(_)) | Home::Constants { .. } => Packing::Constants,
            Home::Memory { .. } | Home::SharedArray(_) => Packing::Buffer,
            _ => Packing::Local,
        }
    }

    /// Each scalar's offset in the home, and its kind.
    pub fn leaves(&self) -> Vec<(u32, Scalar)> {
        match &self.picked {
            Some(words) => words.iter().copied().zip(self.ty.kinds()).collect(),
            None => self.ty.leaves(self.packing(), self.offset),
        }
    }

    pub fn field(&self, name: &str) -> Option<Self> {
        let Type::Struct(definition) = &self.ty else { return None };
        let field = definition.fields.iter().rfind(|field| *field.name == *name)?;
        let offset = self.offset + field.offset(self.packing());
        Some(Self { ty: field.ty.clone(), offset, bits: field.bits, ..self.clone() })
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
        let words = ty.words();
        self.spend(words)?;
        if ty.has_array() {
            self.code.arrays.push(rows_of(&ty));
            return Ok(Place::new(ty, Home::Indexed(Indexed::Array(self.code.arrays.len() - 1)), true));
        }
        let first = self.code.vars;
        for _ in 0..words {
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
        let Some(words) = self.words_of(&value).into_iter().map(Value::constant).collect() else {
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
        let mut parts: Vec<Value> = match &place.home {
            Home::Values(values) => leaves.iter().map(|leaf| values[leaf.0 as usize / 4]).collect(),
            // Copies, since the variables may change before the value is used.
            Home::Vars(first) => {
                self.gather(&leaves, Packing::Local, |this, word| this.alu(Alu::Mov, &[Value::Var(first + word)]))
            }
            &Home::Indexed(indexed) => {
                self.gather(&leaves, place.packing(), |this, word| this.read(indexed, word, place.shift))
            }
            &Home::Constants { buffer, element } => self.gather(&leaves, Packing::Constants, |this, word| {
                this.compute(Op::Read(Indexed::UniformsInArray(buffer), word), &[place.shift, element])
            }),
            &Home::Resources(handle) => {
                let element = |leaf: &(u32, Scalar)| {
                    let element = self.alu(Alu::IAdd, &[place.shift, Value::Constant(leaf.0 / 8)]);
                    self.code.pair([Value::Constant(handle), element])
                };
                leaves.iter().map(element).collect()
            }
            Home::ConstantBuffers(_) => return Err(Error::new("an array of constant buffers needs an index")),
            Home::OneOf { index, choices } => {
                let mut chosen = self.load(&choices[0])?.parts;
                for (number, choice) in (1..).zip(&choices[1..]) {
                    let (matches, parts) =
                        (self.alu(Alu::IEq, &[*index, Value::Constant(number)]), self.load(choice)?.parts);
                    chosen =
                        parts.into_iter().zip(chosen).map(|(part, other)| self.select(matches, part, other)).collect();
                }
                leaves.iter().map(|&leaf| chosen[position_of(leaf) as usize]).collect()
            }
            Home::Memory { .. } | Home::SharedArray(_) | Home::Texel { .. } => self.load_memory(place, &leaves),
        };
        if let Some(bits) = place.bits {
            parts =
                parts.into_iter().map(|whole| self.extract_bits(whole, leaves[0].1, bits)).collect::<Result<_>>()?;
        }
        // In memory, any word but 0 is true.
        if place.bits.is_some() || place.packing() != Packing::Local || matches!(place.home, Home::Texel { .. }) {
            for (part, _) in parts.iter_mut().zip(&leaves).filter(|(_, leaf)| leaf.1 == Scalar::Bool) {
                *part = self.alu(Alu::INe, &[*part, ZERO]);
            }
        }
        Ok(Typed { ty: place.ty.clone(), parts })
    }

    /// Puts scalars together from the words in which they lie.
    pub(super) fn gather(
        &mut self,
        leaves: &[(u32, Scalar)],
        packing: Packing,
        mut word: impl FnMut(&mut Self, u32) -> Value,
    ) -> Vec<Value> {
        let scalar = |&(offset, scalar): &(u32, Scalar)| match (packing.size_of(scalar), word(self, offset / 4)) {
            (2, both) => {
                let bits = self.alu(Alu::Shr, &[both, Value::Constant(offset % 4 * 8)]);
                self.unpack_16(bits, scalar)
            }
            (8, low) => {
                let high = word(self, offset / 4 + 1);
                self.code.pair([low, high])
            }
            (_, whole) => whole,
        };
        leaves.iter().map(scalar).collect()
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
                _ if place.packing() == Packing::Constants => {
                    "a global that is not `static` or `groupshared` is a constant"
                }
                Home::Memory { .. } | Home::Texel { .. } => "only resources whose types begin with RW can be written",
                _ => "it is `const`, or no variable, or a swizzle that repeats a component",
            }));
        }
        if let Some(bits) = place.bits {
            let whole = Place { bits: None, ..place.clone() };
            let old = self.load(&whole)?;
            let new = self.insert_bits(old.parts[0], value.parts[0], place.ty.number()?.scalar, bits);
            return self.store(&whole, &Typed::one(old.ty, new));
        }
        let (leaves, at) = (place.leaves(), self.location());
        let words = leaves.iter().flat_map(|&(offset, scalar)| offset / 4..=offset / 4 + u32::from(scalar.is_wide()));
        let writes = words.zip(self.words_of(value));
        match &place.home {
            Home::Vars(first) => writes.for_each(|(word, value)| self.push(Node::copy(first + word, value, at))),
            &Home::Indexed(Indexed::Array(array)) => {
                writes.for_each(|(word, value)| self.push(Node::Write { array, word, row: place.shift, value, at }))
            }
            Home::OneOf { index, choices } => {
                for (number, choice) in (0..).zip(choices.iter()) {
                    let part = choice.pick(place.ty.clone(), leaves.iter().copied().map(position_of));
                    let (matches, old) = (self.alu(Alu::IEq, &[*index, Value::Constant(number)]), self.load(&part)?);
                    let parts =
                        value.parts.iter().zip(&old.parts).map(|(&new, &old)| self.select(matches, new, old)).collect();
                    self.store(&part, &Typed { parts, ..old })?;
                }
            }
            _ => self.store_memory(place, &leaves, &value.parts)?,
        }
        Ok(())
    }
}

/// A scalar's position in a vector that is held in registers.
fn position_of((offset, scalar): (u32, Scalar)) -> u32 {
    offset / Packing::Local.size_of(scalar)
}

/// An array of vectors has a vector in each row, if it fits, so that one instruction moves an element.
fn rows_of(ty: &Type) -> Rows {
    let row = ty.innermost().as_numeric().map(|numeric| numeric.steps(Packing::Local).0 / 4);
    let width = row.filter(|&words| words <= 4).unwrap_or(1);
    Rows { count: ty.words() as u32 / width, width }
}
