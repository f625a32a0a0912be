//! Implicit conversions and casts.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{ObjectKind, Scalar, Shape};
use crate::front::hlsl::types::{Numeric, Type};
use crate::ir::{Value, ZERO};

/// The cost of a conversion, by which overloads are ranked: each of these outweighs any number of those before it.
const PROMOTION: u32 = 1;
const CHANGE_OF_SIGN: u32 = 1 << 4;
const NARROWING: u32 = 1 << 8;
const SPLAT: u32 = 1 << 12;
pub const CHANGE_OF_KIND: u32 = 1 << 16;
const LOSS_OF_FRACTION: u32 = 1 << 20;
const TRUNCATION: u32 = 1 << 24;

/// Which scalar of one shape each scalar of another takes.
fn reshaped(from: Shape, to: Shape) -> Option<Vec<u32>> {
    let ((rows, columns), (new_rows, new_columns)) = (from.rows_and_columns(), to.rows_and_columns());
    let is_flat = |shape: Shape| matches!(shape.rows_and_columns(), (1, _) | (_, 1));
    match (from, to) {
        _ if from.count() == 1 => Some(vec![0; to.count() as usize]),
        (Shape::Matrix(..), Shape::Matrix(..)) if new_rows <= rows && new_columns <= columns => {
            Some((0..to.count()).map(|at| at / new_columns * columns + at % new_columns).collect())
        }
        _ if to.count() == 1 || (is_flat(from) && is_flat(to) && to.count() <= from.count()) => {
            Some((0..to.count()).collect())
        }
        (Shape::Vector(_), _) | (_, Shape::Vector(_)) if to.count() == from.count() => Some((0..to.count()).collect()),
        _ => None,
    }
}

fn scalar_cost(from: Scalar, to: Scalar) -> u32 {
    let from = match (from, to) {
        (Scalar::LiteralInt, _) => Scalar::Int,
        (Scalar::LiteralFloat, _) => Scalar::Float,
        _ => from,
    };
    let size = if to.bytes() < from.bytes() { NARROWING } else { PROMOTION * u32::from(to.bytes() > from.bytes()) };
    match (from, to) {
        _ if from == to => 0,
        _ if from.is_float() && to.is_float() => size.max(PROMOTION),
        _ if from.is_float() => LOSS_OF_FRACTION,
        (Scalar::Bool, Scalar::Int) => PROMOTION,
        _ if to.is_float() || to == Scalar::Bool => CHANGE_OF_KIND + PROMOTION * u32::from(to != Scalar::Float),
        _ => size + CHANGE_OF_SIGN * u32::from(from.is_unsigned() != to.is_unsigned() || from == Scalar::Bool),
    }
}

/// `None` if there is no implicit conversion.
pub fn conversion_cost(from: &Type, to: &Type) -> Option<u32> {
    match (from, to) {
        _ if from == to => Some(0),
        (Type::Numeric(from), Type::Numeric(to)) => {
            reshaped(from.shape, to.shape)?;
            let shape = match to.shape.count().cmp(&from.shape.count()) {
                std::cmp::Ordering::Less => TRUNCATION,
                std::cmp::Ordering::Equal => PROMOTION * u32::from(from.shape != to.shape),
                std::cmp::Ordering::Greater => SPLAT,
            };
            Some(shape + scalar_cost(from.scalar, to.scalar))
        }
        (Type::Object(entry), Type::Object(_) | Type::Struct(_)) if entry.kind == ObjectKind::HeapEntry => {
            Some(PROMOTION)
        }
        (Type::Struct(from), Type::Struct(to)) => from.lineage().any(|base| base == to).then_some(SPLAT),
        (Type::Array(from, length), Type::Array(to, new_length))
            if length == new_length && from.scalars() == to.scalars() =>
        {
            conversion_cost(from, to)
        }
        (Type::Object(from), Type::Object(to)) => {
            let is_same = (from.kind, from.is_writable) == (to.kind, to.is_writable)
                && from.element.scalars() == to.element.scalars();
            conversion_cost(&from.element, &to.element).filter(|&cost| is_same && cost <= PROMOTION)
        }
        _ => None,
    }
}

/// The type that two operands are brought to: the higher kind, and the smaller shape unless that is a single value.
pub fn common(a: Numeric, b: Numeric) -> Result<Numeric> {
    let shape = match (a.shape, b.shape) {
        (Shape::Scalar, shape) | (shape, Shape::Scalar) => shape,
        (single, shape) | (shape, single) if single.count() == 1 => shape,
        (Shape::Matrix(rows, columns), Shape::Matrix(other_rows, other_columns)) => {
            Shape::Matrix(rows.min(other_rows), columns.min(other_columns))
        }
        (first, second) => {
            if second.count() < first.count() {
                second
            } else {
                first
            }
        }
    };
    if reshaped(a.shape, shape).and(reshaped(b.shape, shape)).is_none() {
        return Err(Error::new(format!("{} and {} do not go together", Type::Numeric(a), Type::Numeric(b))));
    }
    Ok(Numeric { scalar: common_scalar(a.scalar, b.scalar), shape, row_major: false })
}

/// A literal stays one only beside another. Unlike in C, even a narrower unsigned type makes an integer unsigned.
pub fn common_scalar(a: Scalar, b: Scalar) -> Scalar {
    match a.max(b) {
        literal if a.is_literal() && b.is_literal() => literal,
        Scalar::LiteralInt => Scalar::Int,
        Scalar::LiteralFloat => Scalar::Float,
        Scalar::Int if a.min(b).is_unsigned() => Scalar::Uint,
        Scalar::Int64 if a.min(b).is_unsigned() => Scalar::Uint64,
        higher => higher,
    }
}

impl Lowerer<'_> {
    pub(super) fn convert(&mut self, value: Typed, to: &Type) -> Result<Typed> {
        if conversion_cost(&value.ty, to).is_none() {
            return Err(Error::new(format!("cannot convert {} to {to}", value.ty)));
        }
        self.cast(value, to)
    }

    /// The same shape, with another kind of scalar.
    pub(super) fn as_kind(&mut self, value: Typed, scalar: Scalar) -> Result<Typed> {
        let shape = value.ty.number()?.shape;
        self.cast(value, &Type::numeric(scalar, shape))
    }

    /// A cast also makes anything from one value, and anything from the leading scalars of anything else.
    pub(super) fn cast(&mut self, value: Typed, to: &Type) -> Result<Typed> {
        if value.ty == *to {
            return Ok(Typed { ty: to.clone(), ..value });
        }
        self.spend(to.scalars())?;
        if matches!(&value.ty, Type::Object(entry) if entry.kind == ObjectKind::HeapEntry) {
            return self.take_from_heap(value.parts[0], to);
        }
        let count = to.scalars() as u32;
        let positions = match (&value.ty, to) {
            (_, Type::Void) => Some(Vec::new()),
            (Type::Numeric(from), Type::Numeric(to)) => reshaped(from.shape, to.shape),
            (Type::Object(_), _) | (_, Type::Object(_)) => conversion_cost(&value.ty, to).map(|_| vec![0]),
            (Type::Numeric(from), _) if from.shape.count() == 1 => Some(vec![0; count as usize]),
            (from, _) => (count as usize <= from.scalars()).then(|| (0..count).collect()),
        };
        let positions = positions.ok_or_else(|| Error::new(format!("cannot cast {} to {to}", value.ty)))?;
        let kinds: Vec<Scalar> = value.ty.kinds().collect();
        let scalars = positions.into_iter().map(|at| (value.parts[at as usize], kinds[at as usize]));
        let parts = scalars.zip(to.kinds()).map(|((value, from), to)| self.convert_scalar(value, from, to)).collect();
        Ok(Typed { ty: to.clone(), parts })
    }

    /// Makes a value from a list of as many scalars as its type has, counting each bit field.
    pub(super) fn assemble(&mut self, scalars: Vec<(Value, Scalar)>, ty: &Type) -> Result<Typed> {
        let (wanted, mut parts) = (ty.initialisers(), Vec::new());
        if scalars.len() != wanted.len() {
            return Err(Error::new(format!("{ty} takes {} values, not {}", wanted.len(), scalars.len())));
        }
        for ((value, from), (to, bits)) in scalars.into_iter().zip(wanted) {
            let mut value = self.convert_scalar(value, from, to);
            if let Some(bits) = bits {
                let whole = if bits.first == 0 { None } else { parts.pop() };
                value = self.insert_bits(whole.unwrap_or(ZERO), value, to, bits);
            }
            parts.push(value);
        }
        Ok(Typed { ty: ty.clone(), parts })
    }

    /// Brings numeric values to their common type, or to `least` if that is of a higher class: bool, integer or float.
    pub(super) fn unify<const N: usize>(
        &mut self,
        values: [Typed; N],
        least: Scalar,
    ) -> Result<(Numeric, [Vec<Value>; N])> {
        let mut numeric = values[0].ty.number()?;
        for value in &values {
            numeric = common(numeric, value.ty.number()?)?;
        }
        let class = |scalar: Scalar| (scalar.is_float(), scalar != Scalar::Bool);
        numeric.scalar = if class(numeric.scalar) < class(least) { least } else { numeric.scalar };
        let mut parts = [const { Vec::new() }; N];
        for (parts, value) in parts.iter_mut().zip(values) {
            *parts = self.cast(value, &Type::Numeric(numeric))?.parts;
        }
        Ok((numeric, parts))
    }
}
