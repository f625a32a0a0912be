//! Types, and how their scalars lie in registers, buffers and constant buffers. Offsets and sizes are in bytes.

use std::fmt;
use std::rc::Rc;

use super::syntax::{Name, ObjectKind, Scalar, Shape, split_name};
use crate::sm5::Format;

/// The length of an array of resources that is given none.
pub const NO_LENGTH: u32 = 1 << 20;
const VECTOR_BYTES: u64 = 16;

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

#[derive(Debug, Clone)]
pub enum TemplateArgument {
    Type(Type),
    Value(Scalar, i64),
}

/// What the parameters of the templates around some code stand for, outermost first.
pub type Bindings = Vec<(Name, TemplateArgument)>;

#[derive(Debug, Clone, Default)]
pub struct Struct {
    /// What qualifies its members' names.
    pub name: Name,
    pub bindings: Bindings,
    /// The template that it is an instance of, and its arguments.
    pub instance: Option<(Name, Vec<TemplateArgument>)>,
    pub base: Option<Rc<Struct>>,
    /// The base's come first.
    pub fields: Vec<Field>,
    /// For each [`Packing`].
    sizes: [u64; 3],
    scalars: u64,
    alignment: u32,
}

#[derive(Debug, Clone)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
    pub semantic: Option<Name>,
    pub bits: Option<BitField>,
    offsets: [u64; 3],
}

/// Some bits of a scalar, which neighbouring fields share.
#[derive(Debug, Clone, Copy)]
pub struct BitField {
    pub first: u32,
    pub width: u32,
}

/// As a value it has 64 bits: its handle, and which element of an array it is.
#[derive(Debug, Clone, PartialEq)]
pub struct Object {
    pub name: Name,
    pub kind: ObjectKind,
    pub is_writable: bool,
    pub is_coherent: bool,
    pub element: Type,
    pub normalised: Option<Format>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// One scalar after another, each in whole words, and a matrix row by row.
    Local,
    /// Each scalar at a multiple of its size, and a matrix as it is declared.
    Buffer,
    /// The same, in vectors of four words, which no smaller vector straddles.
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
        std::ptr::eq(self, other) || (&self.name, &self.bindings) == (&other.name, &other.bindings)
    }
}

impl PartialEq for TemplateArgument {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Type(a), Self::Type(b)) => a == b,
            (Self::Value(_, a), Self::Value(_, b)) => a == b,
            _ => false,
        }
    }
}

impl Packing {
    pub fn size_of(self, scalar: Scalar) -> u32 {
        if self == Self::Local { scalar.bytes().max(4) } else { scalar.bytes() }
    }

    fn padded(self, bytes: u64) -> u64 {
        if self == Self::Constants { bytes.next_multiple_of(VECTOR_BYTES) } else { bytes }
    }
}

impl Numeric {
    /// From one row to the next, and from one column to the next.
    pub fn steps(self, packing: Packing) -> (u32, u32) {
        let ((rows, columns), size) = (self.shape.rows_and_columns(), packing.size_of(self.scalar));
        let by_columns = matches!(self.shape, Shape::Matrix(..)) && !self.row_major && packing != Packing::Local;
        let vector = |length: u32| packing.padded((length * size).into()) as u32;
        if by_columns { (size, vector(rows)) } else { (vector(columns), size) }
    }
}

impl Struct {
    pub fn derived_from(base: Option<Rc<Self>>) -> Self {
        Self { base: base.clone(), ..base.as_deref().cloned().unwrap_or_default() }
    }

    /// A bit field shares the scalar of the one before it, if that is as large and has room.
    pub fn add_field(&mut self, name: Name, ty: Type, semantic: Option<Name>, width: Option<u32>) {
        let size = ty.size(Packing::Buffer);
        let shared = self.fields.last().zip(width).and_then(|(last, width)| {
            let first =
                last.bits.map(|bits| bits.first + bits.width).filter(|_| last.ty.size(Packing::Buffer) == size)?;
            (u64::from(first + width) <= 8 * size).then_some((last.offsets, BitField { first, width }))
        });
        let (offsets, bits) = shared.map(|(offsets, bits)| (offsets, Some(bits))).unwrap_or_else(|| {
            let offsets = PACKINGS.map(|packing| ty.aligned(self.sizes[packing as usize], packing));
            self.sizes = PACKINGS.map(|packing| offsets[packing as usize] + ty.size(packing));
            (self.scalars, self.alignment) = (self.scalars + ty.scalars() as u64, self.alignment.max(ty.alignment()));
            (offsets, width.map(|width| BitField { first: 0, width }))
        });
        self.fields.push(Field { name, ty, semantic, bits, offsets });
    }

    /// Pads it, so that an array of it keeps every scalar aligned.
    pub fn finish(mut self) -> Type {
        let size = &mut self.sizes[Packing::Buffer as usize];
        *size = size.next_multiple_of(self.alignment.max(1).into());
        Type::Struct(Rc::new(self))
    }

    /// This struct, its base, and so on.
    pub fn lineage(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Self>> {
        std::iter::successors(Some(self), |this| this.base.as_ref())
    }

    /// The fields, but for the bit fields that lie in the scalar of an earlier one.
    pub fn stored_fields(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.bits.is_none_or(|bits| bits.first == 0))
    }
}

impl Field {
    pub fn offset(&self, packing: Packing) -> u32 {
        self.offsets[packing as usize] as u32
    }
}

impl Object {
    pub fn of_kind(name: &str, kind: ObjectKind) -> Type {
        let (is_writable, is_coherent, normalised) = Default::default();
        Type::Object(Rc::new(Self { name: name.into(), kind, is_writable, is_coherent, element: UINT, normalised }))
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

    pub fn is_literal(&self) -> bool {
        self.as_numeric().is_some_and(|numeric| numeric.scalar.is_literal())
    }

    /// The type inside all its array dimensions.
    pub fn innermost(&self) -> &Self {
        if let Self::Array(element, _) = self { element.innermost() } else { self }
    }

    /// Whether it, or any type inside it, passes a test.
    pub fn has(&self, test: fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Struct(definition) => definition.fields.iter().any(|field| field.ty.has(test)),
                Self::Array(element, _) => element.has(test),
                _ => false,
            }
    }

    pub fn has_array(&self) -> bool {
        self.has(|ty| matches!(ty, Self::Array(..)))
    }

    pub fn scalars(&self) -> usize {
        match self {
            Self::Void => 0,
            Self::Object(_) => 1,
            Self::Numeric(numeric) => numeric.shape.count() as usize,
            Self::Array(element, length) => element.scalars().saturating_mul(*length as usize),
            Self::Struct(definition) => definition.scalars as usize,
        }
    }

    /// The words that it takes in registers.
    pub fn words(&self) -> usize {
        self.size(Packing::Local) as usize / 4
    }

    /// In a constant buffer, this is without the padding at its end.
    pub fn size(&self, packing: Packing) -> u64 {
        match self {
            Self::Void => 0,
            Self::Object(_) => 8,
            Self::Numeric(numeric) => {
                let ((rows, columns), (row_step, column_step)) =
                    (numeric.shape.rows_and_columns(), numeric.steps(packing));
                ((rows - 1) * row_step + (columns - 1) * column_step + packing.size_of(numeric.scalar)).into()
            }
            Self::Array(element, length) => {
                let size = element.size(packing);
                packing.padded(size) * u64::from(length - 1) + size
            }
            Self::Struct(definition) => definition.sizes[packing as usize],
        }
    }

    /// From one element of an array to the next.
    pub fn stride(&self, packing: Packing) -> u32 {
        packing.padded(self.size(packing)) as u32
    }

    /// The size of its largest scalar.
    pub fn alignment(&self) -> u32 {
        match self.innermost() {
            Self::Numeric(numeric) => numeric.scalar.bytes(),
            Self::Struct(definition) => definition.alignment.max(1),
            _ => 4,
        }
    }

    /// The first place from `offset` on at which it may start.
    pub fn aligned(&self, offset: u64, packing: Packing) -> u64 {
        let offset = if packing == Packing::Local { offset } else { offset.next_multiple_of(self.alignment().into()) };
        let fits = matches!(self, Self::Numeric(_)) && offset % VECTOR_BYTES + self.size(packing) <= VECTOR_BYTES;
        if fits { offset } else { packing.padded(offset) }
    }

    /// Each scalar's offset and kind, in the order of an initialiser.
    pub fn leaves(&self, packing: Packing, start: u32) -> Vec<(u32, Scalar)> {
        match self {
            Self::Void => Vec::new(),
            Self::Object(_) => vec![(start, Scalar::Uint64)],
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
                    .flat_map(|index| first.iter().map(move |&(offset, scalar)| (offset + index * stride, scalar)))
                    .collect()
            }
            Self::Struct(definition) => definition
                .stored_fields()
                .flat_map(|field| field.ty.leaves(packing, start + field.offset(packing)))
                .collect(),
        }
    }

    pub fn kinds(&self) -> impl Iterator<Item = Scalar> + use<> {
        self.leaves(Packing::Local, 0).into_iter().map(|leaf| leaf.1)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Numeric(Numeric { scalar, shape, .. }) => {
                f.write_str(scalar.name())?;
                match shape {
                    Shape::Scalar => Ok(()),
                    Shape::Vector(length) => write!(f, "{length}"),
                    Shape::Matrix(rows, columns) => write!(f, "{rows}x{columns}"),
                }
            }
            Self::Array(element, NO_LENGTH) => write!(f, "{element}[]"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
            Self::Struct(definition) => {
                f.write_str(split_name(&definition.name).1.split(['@', '#']).next().unwrap_or_default())
            }
            Self::Object(object) => f.write_str(&object.name),
        }
    }
}
