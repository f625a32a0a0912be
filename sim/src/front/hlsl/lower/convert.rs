//! Implicit conversions and casts.

use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Scalar, Shape};
use crate::front::hlsl::types::{Numeric, Type};
use crate::ir::{ONE, Value, ZERO};
use crate::sm5::Alu;

/// The cost of a conversion, by which overloads are ranked: each of these outweighs any number of those before it.
const PROMOTION: u32 = 1;
const CHANGE_OF_SIGN: u32 = 1 << 4;
const SPLAT: u32 = 1 << 8;
pub const CHANGE_OF_KIND: u32 = 1 << 12;
const LOSS_OF_FRACTION: u32 = 1 << 16;
const TRUNCATION: u32 = 1 << 20;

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
            let kind = match (from.scalar, to.scalar) {
                (a, b) if a == b => 0,
                (a, b) if a.is_float() && b.is_float() => PROMOTION,
                (a, _) if a.is_float() => LOSS_OF_FRACTION,
                (Scalar::Int | Scalar::Bool, Scalar::Uint) | (Scalar::Uint, Scalar::Int) => CHANGE_OF_SIGN,
                (Scalar::Bool, Scalar::Int) => PROMOTION,
                (_, b) => CHANGE_OF_KIND + PROMOTION * u32::from(b != Scalar::Float),
            };
            Some(shape + kind)
        }
        (Type::Struct(from), Type::Struct(to)) => from.lineage().any(|base| base == &**to).then_some(SPLAT),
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
    Ok(Numeric { scalar: a.scalar.max(b.scalar), shape, row_major: false })
}

impl Lowerer<'_> {
    pub(super) fn convert_scalar(&mut self, value: Value, from: Scalar, to: Scalar) -> Value {
        use Scalar::*;
        match (from, to) {
            (Bool, Bool) | (Int | Uint, Int | Uint) | (Half | Float, Half | Float) => value,
            (Bool, Int | Uint) => self.alu(Alu::And, &[value, ONE]),
            (Bool, _) => self.alu(Alu::And, &[value, Value::float(1.0)]),
            (Int | Uint, Bool) => self.alu(Alu::INe, &[value, ZERO]),
            (_, Bool) => self.alu(Alu::Ne, &[value, ZERO]),
            (Int, _) => self.alu(Alu::IntToFloat, &[value]),
            (Uint, _) => self.alu(Alu::UintToFloat, &[value]),
            (_, Int) => self.alu(Alu::FloatToInt, &[value]),
            (_, Uint) => self.alu(Alu::FloatToUint, &[value]),
        }
    }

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
        self.assemble(scalars.collect(), to)
    }

    /// Makes a value from as many scalars as its type has.
    pub(super) fn assemble(&mut self, scalars: Vec<(Value, Scalar)>, ty: &Type) -> Result<Typed> {
        if scalars.len() != ty.scalars() {
            return Err(Error::new(format!("{ty} takes {} values, not {}", ty.scalars(), scalars.len())));
        }
        let parts = scalars
            .into_iter()
            .zip(ty.kinds())
            .map(|((value, from), to)| self.convert_scalar(value, from, to))
            .collect();
        Ok(Typed { ty: ty.clone(), parts })
    }

    /// Brings numeric values to their common type, whose kind is at least `least`.
    pub(super) fn unify<const N: usize>(
        &mut self,
        values: [Typed; N],
        least: Scalar,
    ) -> Result<(Numeric, [Vec<Value>; N])> {
        let mut numeric = Numeric { scalar: least, shape: Shape::Scalar, row_major: false };
        for value in &values {
            numeric = common(numeric, value.ty.number()?)?;
        }
        let mut parts = [const { Vec::new() }; N];
        for (parts, value) in parts.iter_mut().zip(values) {
            *parts = self.cast(value, &Type::Numeric(numeric))?.parts;
        }
        Ok((numeric, parts))
    }
}
