//! Types, and how their scalars lie in registers, buffers and constant buffers.

use std::fmt;
use std::rc::Rc;

use super::syntax::{Name, ObjectKind, Scalar, Shape, split_name};
use crate::sm5::Format;

#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    Void,
    Numeric(Numeric),
    Array(Rc<Type>, u32),
    Struct(Rc<Struct>),
    Object(Rc<Object>),
}

#[derive(Debug, Clone, Copy)]
pub struct Numeric {
    pub scalar: Scalar,
    pub shape: Shape,
    /// How a matrix lies in memory. It makes no other type.
    pub row_major: bool,
}

#[derive(Debug)]
pub struct Struct {
    pub name: Name,
    pub base: Option<Rc<Struct>>,
    /// The base's come first.
    pub fields: Vec<Field>,
    /// In words, for each [`Packing`].
    sizes: [u64; 3],
}

#[derive(Debug, Clone)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
    pub semantic: Option<Name>,
    offsets: [u64; 3],
}

#[derive(Debug, PartialEq)]
pub struct Object {
    pub name: Name,
    pub kind: ObjectKind,
    pub is_writable: bool,
    pub element: Type,
    pub normalised: Option<Format>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// One scalar after another, and a matrix row by row.
    Local,
    /// The same, but a matrix lies as it is declared.
    Buffer,
    /// In vectors of four words, which no smaller vector straddles.
    Constants,
}

const PACKINGS: [Packing; 3] = [Packing::Local, Packing::Buffer, Packing::Constants];

pub const BOOL: Type = Type::scalar(Scalar::Bool);
pub const INT: Type = Type::scalar(Scalar::Int);
pub const UINT: Type = Type::scalar(Scalar::Uint);
pub const FLOAT: Type = Type::scalar(Scalar::Float);

impl PartialEq for Numeric {
    fn eq(&self, other: &Self) -> bool {
        (self.scalar, self.shape) == (other.scalar, other.shape)
    }
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Numeric {
    /// The words from one row to the next, and from one column to the next.
    pub fn steps(self, packing: Packing) -> (u32, u32) {
        let (rows, columns) = self.shape.rows_and_columns();
        let by_columns = matches!(self.shape, Shape::Matrix(..)) && !self.row_major && packing != Packing::Local;
        match (by_columns, packing) {
            (true, Packing::Constants) => (1, 4),
            (true, _) => (1, rows),
            (false, Packing::Constants) => (4, 1),
            (false, _) => (columns, 1),
        }
    }
}

impl Struct {
    pub fn new(name: Name, base: Option<Rc<Self>>, own_fields: Vec<(Name, Type, Option<Name>)>) -> Self {
        let (mut fields, mut sizes) = base.as_ref().map(|base| (base.fields.clone(), base.sizes)).unwrap_or_default();
        for (name, ty, semantic) in own_fields {
            let offsets = PACKINGS.map(|packing| ty.aligned(sizes[packing as usize], packing));
            sizes = PACKINGS.map(|packing| offsets[packing as usize] + ty.size(packing));
            fields.push(Field { name, ty, semantic, offsets });
        }
        Self { name, base, fields, sizes }
    }

    /// This struct, its base, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |this| this.base.as_deref())
    }
}

impl Field {
    pub fn offset(&self, packing: Packing) -> u32 {
        self.offsets[packing as usize] as u32
    }
}

impl Type {
    pub const fn numeric(scalar: Scalar, shape: Shape) -> Self {
        Self::Numeric(Numeric { scalar, shape, row_major: false })
    }

    pub const fn scalar(scalar: Scalar) -> Self {
        Self::numeric(scalar, Shape::Scalar)
    }

    /// A scalar if the length is 1.
    pub fn vector(scalar: Scalar, length: usize) -> Self {
        Self::numeric(scalar, if length == 1 { Shape::Scalar } else { Shape::Vector(length as u32) })
    }

    pub fn as_numeric(&self) -> Option<Numeric> {
        if let Self::Numeric(numeric) = self { Some(*numeric) } else { None }
    }

    /// The type inside all its array dimensions.
    pub fn innermost(&self) -> &Self {
        if let Self::Array(element, _) = self { element.innermost() } else { self }
    }

    pub fn has_array(&self) -> bool {
        match self {
            Self::Struct(definition) => definition.fields.iter().any(|field| field.ty.has_array()),
            _ => matches!(self, Self::Array(..)),
        }
    }

    pub fn scalars(&self) -> usize {
        self.size(Packing::Local) as usize
    }

    /// In words, without padding at the end.
    pub fn size(&self, packing: Packing) -> u64 {
        match self {
            Self::Void => 0,
            Self::Object(_) => 1,
            Self::Numeric(numeric) => {
                let ((rows, columns), (row_step, column_step)) =
                    (numeric.shape.rows_and_columns(), numeric.steps(packing));
                ((rows - 1) * row_step + (columns - 1) * column_step + 1).into()
            }
            Self::Array(element, length) => {
                let size = element.size(packing);
                padded(size, packing) * u64::from(length - 1) + size
            }
            Self::Struct(definition) => definition.sizes[packing as usize],
        }
    }

    /// From one element of an array to the next.
    pub fn stride(&self, packing: Packing) -> u32 {
        padded(self.size(packing), packing) as u32
    }

    /// The first word from `offset` on at which it may start.
    pub fn aligned(&self, offset: u64, packing: Packing) -> u64 {
        let fits = matches!(self, Self::Numeric(_)) && offset % 4 + self.size(packing) <= 4;
        if fits { offset } else { padded(offset, packing) }
    }

    /// Each scalar's word and kind, in the order of an initialiser. A resource counts as a `uint`.
    pub fn leaves(&self, packing: Packing, start: u32) -> Vec<(u32, Scalar)> {
        match self {
            Self::Void => Vec::new(),
            Self::Object(_) => vec![(start, Scalar::Uint)],
            Self::Numeric(numeric) => {
                let ((_, columns), (row_step, column_step)) =
                    (numeric.shape.rows_and_columns(), numeric.steps(packing));
                (0..numeric.shape.count())
                    .map(|at| (start + at / columns * row_step + at % columns * column_step, numeric.scalar))
                    .collect()
            }
            Self::Array(element, length) => {
                let (first, stride) = (element.leaves(packing, start), element.stride(packing));
                (0..*length)
                    .flat_map(|index| first.iter().map(move |&(word, scalar)| (word + index * stride, scalar)))
                    .collect()
            }
            Self::Struct(definition) => definition
                .fields
                .iter()
                .flat_map(|field| field.ty.leaves(packing, start + field.offset(packing)))
                .collect(),
        }
    }

    pub fn kinds(&self) -> impl Iterator<Item = Scalar> + use<> {
        self.leaves(Packing::Local, 0).into_iter().map(|leaf| leaf.1)
    }
}

fn padded(words: u64, packing: Packing) -> u64 {
    if packing == Packing::Constants { words.next_multiple_of(4) } else { words }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Numeric(Numeric { scalar, shape, .. }) => {
                f.write_str(["bool", "int", "uint", "half", "float"][*scalar as usize])?;
                match shape {
                    Shape::Scalar => Ok(()),
                    Shape::Vector(length) => write!(f, "{length}"),
                    Shape::Matrix(rows, columns) => write!(f, "{rows}x{columns}"),
                }
            }
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Struct(definition) => {
                f.write_str(split_name(&definition.name).1.split('@').next().unwrap_or_default())
            }
            Self::Object(object) => f.write_str(&object.name),
        }
    }
}
