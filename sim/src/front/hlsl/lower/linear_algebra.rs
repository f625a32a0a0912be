//! `dot`, `mul`, `transpose` and `determinant`.

use super::convert::common_scalar;
use super::scalars::by_kind;
use super::{Lowerer, Typed};
use crate::error::{Error, Result};
use crate::front::hlsl::syntax::{Binary, Scalar, Shape};
use crate::front::hlsl::types::{FLOAT, Type};
use crate::ir::{Value, ZERO};
use crate::sm5::Alu;

pub fn transpose(matrix: &Typed) -> Result<Typed> {
    let numeric = matrix.ty.number()?;
    let (rows, columns) = numeric.shape.rows_and_columns();
    let parts = (0..rows * columns).map(|at| matrix.parts[(at % rows * columns + at / rows) as usize]).collect();
    Ok(Typed { ty: Type::numeric(numeric.scalar, Shape::Matrix(columns, rows)), parts })
}

impl Lowerer<'_> {
    /// The sums of products of several pairs of lists, worked out side by side.
    fn sums_of_products(&mut self, scalar: Scalar, terms: impl Iterator<Item = [Vec<Value>; 2]>) -> Vec<Value> {
        let [multiply, accumulate] =
            [[Alu::Mul, Alu::IMul, Alu::IMul], [Alu::Mad, Alu::IMad, Alu::IMad]].map(|ops| by_kind(scalar, ops));
        let add = |sums: Option<Vec<Value>>, [a, b]: [Vec<Value>; 2]| match sums {
            Some(sums) => Some(self.on_each(scalar, accumulate, &[&a, &b, &sums])),
            None => Some(self.on_each(scalar, multiply, &[&a, &b])),
        };
        terms.fold(None, add).unwrap_or_default()
    }

    pub(super) fn dot(&mut self, values: [Typed; 2]) -> Result<Typed> {
        let (numeric, [a, b]) = self.unify(values, Scalar::Int)?;
        let parts = self.sums_of_products(numeric.scalar, a.into_iter().zip(b).map(|(a, b)| [vec![a], vec![b]]));
        Ok(Typed { ty: Type::scalar(numeric.scalar), parts })
    }

    /// A vector is a row on the left and a column on the right. The longer of the inner dimensions is cut short.
    pub(super) fn multiply(&mut self, left: Typed, right: Typed) -> Result<Typed> {
        let (first, second) = (left.ty.number()?, right.ty.number()?);
        let ((rows, left_inner), (right_inner, columns), shape) = match (first.shape, second.shape) {
            (Shape::Scalar, _) | (_, Shape::Scalar) => return self.binary(Binary::Multiply, left, right),
            (Shape::Vector(_), Shape::Vector(_)) => return self.dot([left, right]),
            (Shape::Vector(length), Shape::Matrix(rows, columns)) => {
                ((1, length), (rows, columns), Shape::Vector(columns))
            }
            (Shape::Matrix(rows, columns), Shape::Vector(length)) => {
                ((rows, columns), (length, 1), Shape::Vector(rows))
            }
            (Shape::Matrix(rows, inner), Shape::Matrix(other_inner, columns)) => {
                ((rows, inner), (other_inner, columns), Shape::Matrix(rows, columns))
            }
        };
        let scalar = Some(common_scalar(first.scalar, second.scalar))
            .filter(|&scalar| scalar != Scalar::Bool)
            .unwrap_or(Scalar::Int);
        let (a, b) = (self.as_kind(left, scalar)?.parts, self.as_kind(right, scalar)?.parts);
        let term = |inner: u32| {
            let cells = || (0..rows * columns).map(|at| (at / columns, at % columns));
            [
                cells().map(|(row, _)| a[(row * left_inner + inner) as usize]).collect(),
                cells().map(|(_, column)| b[(inner * columns + column) as usize]).collect(),
            ]
        };
        Ok(Typed {
            ty: Type::numeric(scalar, shape),
            parts: self.sums_of_products(scalar, (0..left_inner.min(right_inner)).map(term)),
        })
    }

    pub(super) fn determinant(&mut self, matrix: Typed) -> Result<Typed> {
        let (rows, columns) = matrix.ty.number()?.shape.rows_and_columns();
        if rows != columns {
            return Err(Error::new(format!("`determinant` takes a square matrix, not {}", matrix.ty)));
        }
        let cells = self.as_kind(matrix, Scalar::Float)?.parts;
        let rows: Vec<&[Value]> = cells.chunks(columns as usize).collect();
        Ok(Typed::one(FLOAT, self.minor(&rows, &(0..rows.len()).collect::<Vec<_>>())))
    }

    /// The determinant of these rows at these columns, expanded along the first row.
    fn minor(&mut self, rows: &[&[Value]], columns: &[usize]) -> Value {
        if let [only] = columns {
            return rows[0][*only];
        }
        (0..columns.len()).fold(ZERO, |sum, at| {
            let (cell, rest) =
                (rows[0][columns[at]], self.minor(&rows[1..], &[&columns[..at], &columns[at + 1..]].concat()));
            let signed = if at % 2 == 0 { cell } else { self.alu(Alu::Neg, &[cell]) };
            let product = self.alu(Alu::Mul, &[signed, rest]);
            self.alu(Alu::Add, &[sum, product])
        })
    }
}
