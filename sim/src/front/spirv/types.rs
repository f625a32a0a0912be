//! Types, and where their scalars lie in memory.

use std::rc::Rc;

use spirv::StorageClass;

use crate::error::{Error, Result};
use crate::front::finish::damaged;
use crate::front::limits::{MOST_DEPTH, MOST_SCALARS};
use crate::ir::build::{Scalar, U32, U64};
use crate::sm5::{Dimension, Format};

#[derive(Debug)]
pub struct Type {
    pub kind: Kind,
    pub id: u32,
    pub scalars: usize,
    /// Those of its own layout, or else packed.
    pub bytes: u32,
    alignment: u32,
    depth: usize,
}

#[derive(Debug)]
pub enum Kind {
    Void,
    Scalar {
        scalar: Scalar,
        is_signed: bool,
    },
    /// An array with no length has a count of zero.
    Sequence {
        form: Form,
        element: Rc<Type>,
        count: u32,
        stride: u32,
    },
    Struct(Vec<Member>),
    /// What it points at is known only by id, since that may be declared later.
    Pointer {
        class: StorageClass,
        target: u32,
        stride: Option<u32>,
    },
    /// An image or a sampler is a handle and an element of an array, and a sampled image is both of those.
    Image(Image),
    Sampler,
    SampledImage(Image),
    Unsupported(Error),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Vector,
    Matrix,
    Array,
}

#[derive(Debug)]
pub struct Member {
    pub ty: Rc<Type>,
    pub offset: u32,
    pub strides: Strides,
}

#[derive(Debug, Clone, Copy)]
pub struct Image {
    pub dimension: Dimension,
    pub format: Format,
    pub scalar: Scalar,
    /// None if its format is left open.
    pub components: Option<u32>,
    pub is_storage: bool,
}

/// What a struct says of the matrices in one of its members: the bytes between their columns, and between their rows.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strides {
    pub column: Option<u32>,
    pub row: Option<u32>,
}

impl Type {
    pub fn new(id: u32, kind: Kind) -> Result<Rc<Self>> {
        let (scalars, bytes, alignment, depth) = match &kind {
            Kind::Void | Kind::Unsupported(_) => (0, 0, 1, 0),
            Kind::Scalar { scalar, .. } => (1, scalar.bytes(), scalar.bytes(), 0),
            Kind::Pointer { .. } => (1, 8, 8, 0),
            Kind::Image(_) | Kind::Sampler => (2, 8, 4, 0),
            Kind::SampledImage(_) => (4, 16, 4, 0),
            Kind::Sequence { element, count, stride, .. } => (
                element.scalars.max(1).saturating_mul(*count as usize),
                stride.saturating_mul(*count),
                element.alignment,
                element.depth + 1,
            ),
            Kind::Struct(members) => members.iter().fold(
                (0usize, 0, 1, 0),
                |(scalars, bytes, alignment, depth), Member { ty, offset, strides }| {
                    let end = offset.saturating_add(ty.bytes_with(*strides));
                    (
                        scalars.saturating_add(ty.scalars),
                        end.max(bytes),
                        ty.alignment.max(alignment),
                        depth.max(ty.depth + 1),
                    )
                },
            ),
        };
        if depth > MOST_DEPTH {
            return Err(Error::new(format!("types nest more than {MOST_DEPTH} deep")));
        }
        Ok(Rc::new(Self { kind, id, scalars, bytes: aligned(bytes, alignment), alignment, depth }))
    }

    fn bytes_with(&self, strides: Strides) -> u32 {
        match &self.kind {
            Kind::Sequence { form: Form::Matrix, element, count, .. } => {
                let [columns, rows] = [(strides.column, *count), (strides.row, element.scalars as u32)]
                    .map(|(stride, count)| stride.unwrap_or(0).saturating_mul(count));
                self.bytes.max(columns).max(rows)
            }
            _ => self.bytes,
        }
    }

    /// The first offset that suits it, from this one on.
    pub fn placed_from(&self, offset: u32) -> u32 {
        aligned(offset, self.alignment)
    }

    /// The type of its scalars, if it is a scalar, a vector or a matrix; and that of an address.
    pub fn scalar(&self) -> Result<Scalar> {
        match &self.kind {
            Kind::Scalar { scalar, .. } => Ok(*scalar),
            Kind::Sequence { form: Form::Vector | Form::Matrix, element, .. } => element.scalar(),
            Kind::Pointer { class: StorageClass::PhysicalStorageBuffer, .. } => Ok(U64),
            Kind::Unsupported(refusal) => Err(refusal.clone()),
            _ => Err(damaged("an operand is not a number")),
        }
    }

    /// For a sequence: its element, the bytes from one to the next, and the strides within one.
    pub fn step(&self, strides: Strides) -> Option<(&Rc<Self>, u32, Strides)> {
        let Kind::Sequence { form, element, stride, .. } = &self.kind else { return None };
        let given = match form {
            Form::Matrix => strides.column,
            Form::Vector => strides.row,
            Form::Array => None,
        };
        Some((element, given.unwrap_or(*stride), strides))
    }

    /// A member or an element, with the position of its first scalar.
    pub fn part(&self, index: u32) -> Result<(Rc<Self>, usize)> {
        match &self.kind {
            Kind::Sequence { element, count, .. } if index < *count => {
                Ok((element.clone(), element.scalars.saturating_mul(index as usize)))
            }
            Kind::Struct(members) if let Some(member) = members.get(index as usize) => Ok((
                member.ty.clone(),
                members[..index as usize].iter().fold(0, |sum: usize, member| sum.saturating_add(member.ty.scalars)),
            )),
            _ => Err(damaged("an index is past the end of its type")),
        }
    }

    /// Each scalar, with its offset.
    pub fn leaves(&self, strides: Strides) -> Result<Vec<(u32, Scalar)>> {
        if self.scalars > MOST_SCALARS {
            return Err(Error::new(format!("a value has more than {MOST_SCALARS} scalars"))
                .help("copy it an element at a time"));
        }
        let moved = |leaves: &[(u32, Scalar)], by: u32| {
            Vec::from_iter(leaves.iter().map(|&(offset, scalar)| (offset.wrapping_add(by), scalar)))
        };
        Ok(match &self.kind {
            _ if self.scalars == 0 && !matches!(self.kind, Kind::Unsupported(_)) => Vec::new(),
            Kind::Image(_) | Kind::Sampler | Kind::SampledImage(_) => {
                (0..self.scalars as u32).map(|at| (4 * at, U32)).collect()
            }
            Kind::Sequence { count, .. } if let Some((element, stride, strides)) = self.step(strides) => {
                let leaves = element.leaves(strides)?;
                (0..*count).flat_map(|index| moved(&leaves, index.wrapping_mul(stride))).collect()
            }
            Kind::Struct(members) => {
                let leaves = members.iter().map(|member| Ok(moved(&member.ty.leaves(member.strides)?, member.offset)));
                leaves.collect::<Result<Vec<_>>>()?.concat()
            }
            Kind::Pointer { class, .. } if *class != StorageClass::PhysicalStorageBuffer => {
                return Err(crate::front::finish::unsupported("variable pointers"));
            }
            _ => vec![(0, self.scalar()?)],
        })
    }
}

fn aligned(offset: u32, alignment: u32) -> u32 {
    offset.checked_next_multiple_of(alignment).unwrap_or(offset)
}
