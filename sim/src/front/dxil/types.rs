//! LLVM's types, and where their scalars lie in memory.

use std::rc::Rc;

use super::bitstream::Block;
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::limits::{MOST_DEPTH, MOST_SCALARS};
use crate::ir::build::Scalar;

#[derive(Debug, Default)]
pub struct Type {
    pub kind: Kind,
    /// Its number in its module.
    pub id: usize,
    pub bytes: u32,
    pub scalars: usize,
    is_vector: bool,
    depth: usize,
}

#[derive(Debug, Default)]
pub enum Kind {
    Void,
    Scalar(Scalar),
    /// With its address space. A pointer to a type that is declared later points at nothing known.
    Pointer(Rc<Type>, u64),
    /// An array or a vector.
    Sequence(Rc<Type>, u32),
    /// Each member with its offset.
    Struct(Vec<(Rc<Type>, u32)>),
    /// With its result.
    Function(Rc<Type>),
    #[default]
    Other,
}

pub fn read(block: &Block) -> Result<Vec<Rc<Type>>> {
    let mut types: Vec<Rc<Type>> = Vec::new();
    for record in &block.records {
        let known = |id: u64| types.get(id as usize).cloned().unwrap_or_default();
        let scalar = |is_float, bits| Scalar::new(is_float, bits).map_or(Kind::Other, Kind::Scalar);
        let kind = match record.code {
            // The count of the types, and the name of a struct.
            1 | 19 => continue,
            2 => Kind::Void,
            3 => scalar(true, 32),
            4 => scalar(true, 64),
            7 => scalar(false, record.at(0) as u32),
            8 => Kind::Pointer(known(record.at(0)), record.at(1)),
            10 => scalar(true, 16),
            11 | 12 => Kind::Sequence(known(record.at(1)), record.at(0) as u32),
            18 | 20 => Kind::Struct(laid_out(record.from(1).iter().map(|&id| known(id)))),
            21 => Kind::Function(known(record.at(1))),
            _ => Kind::Other,
        };
        types.push(Rc::new(Type { is_vector: record.code == 12, ..Type::of(types.len(), kind) }));
        if types.last().is_some_and(|ty| ty.depth > MOST_DEPTH) {
            return Err(damaged(format_args!("types nest more than {MOST_DEPTH} deep")));
        }
    }
    Ok(types)
}

fn laid_out(members: impl Iterator<Item = Rc<Type>>) -> Vec<(Rc<Type>, u32)> {
    let place = |end: &mut u32, ty: Rc<Type>| {
        let offset = end.next_multiple_of(ty.bytes.clamp(1, 8).next_power_of_two());
        *end = offset.saturating_add(ty.bytes).min(1 << 30);
        Some((ty, offset))
    };
    members.scan(0, place).collect()
}

impl Type {
    /// One that the module does not list.
    pub fn new(kind: Kind) -> Rc<Self> {
        Rc::new(Self::of(usize::MAX, kind))
    }

    /// That of the vectors in it, if it is a vector or an array of them; otherwise 1.
    pub fn vector_length(&self) -> u32 {
        match &self.kind {
            Kind::Sequence(_, count) if self.is_vector => *count,
            Kind::Sequence(element, _) => element.vector_length(),
            _ => 1,
        }
    }

    fn of(id: usize, kind: Kind) -> Self {
        let (bytes, scalars, depth) = match &kind {
            Kind::Scalar(scalar) => (scalar.bytes(), 1, 0),
            Kind::Pointer(inner, _) | Kind::Function(inner) => (4, 1, inner.depth + 1),
            Kind::Sequence(element, count) => (
                element.bytes.saturating_mul(*count),
                element.scalars.max(1).saturating_mul(*count as usize),
                element.depth + 1,
            ),
            Kind::Struct(members) => members.iter().fold((0, 0usize, 0), |(_, scalars, depth), (ty, offset)| {
                (
                    offset.saturating_add(ty.bytes).min(1 << 30).next_multiple_of(8),
                    scalars.saturating_add(ty.scalars),
                    depth.max(ty.depth + 1),
                )
            }),
            Kind::Void | Kind::Other => (0, 0, 0),
        };
        Self { kind, id, bytes, scalars, is_vector: false, depth }
    }

    /// Its own, or that of its first part.
    pub fn scalar(&self) -> Result<Scalar> {
        match &self.kind {
            Kind::Scalar(scalar) => Ok(*scalar),
            Kind::Sequence(..) | Kind::Struct(_) => self.part(0)?.0.scalar(),
            _ => Err(unsupported("arithmetic on this type")),
        }
    }

    /// A member or an element, with its offset.
    pub fn part(&self, index: u64) -> Result<(Rc<Self>, u32)> {
        match &self.kind {
            Kind::Sequence(element, _) => Ok((element.clone(), element.bytes.wrapping_mul(index as u32))),
            Kind::Struct(members) if let Some(member) = members.get(index as usize) => Ok(member.clone()),
            _ => Err(damaged("an index does not suit its type")),
        }
    }

    pub fn target(&self) -> Result<Rc<Self>> {
        if let Kind::Pointer(target, _) = &self.kind {
            Ok(target.clone())
        } else {
            Err(damaged("an operand is no pointer"))
        }
    }

    /// Each scalar, with its offset.
    pub fn leaves(&self) -> Result<Vec<(u32, Scalar)>> {
        let count = match &self.kind {
            _ if self.scalars > MOST_SCALARS => {
                return Err(unsupported(format_args!("a value of more than {MOST_SCALARS} scalars")));
            }
            _ if self.scalars == 0 => 0,
            Kind::Sequence(_, count) => *count as usize,
            Kind::Struct(members) => members.len(),
            Kind::Pointer(..) => return Err(unsupported("a pointer or a resource that is chosen at run time")),
            _ => return Ok(vec![(0, self.scalar()?)]),
        };
        let mut leaves = Vec::new();
        for (part, offset) in (0..count as u64).filter_map(|index| self.part(index).ok()) {
            leaves.extend(part.leaves()?.into_iter().map(|(within, scalar)| (within.wrapping_add(offset), scalar)));
        }
        Ok(leaves)
    }
}
