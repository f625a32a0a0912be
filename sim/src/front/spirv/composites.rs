//! Builds vectors, matrices, arrays and structs, takes them apart, and multiplies matrices.

use spirv::Op;

use super::lowerer::Lowerer;
use super::module::Instruction;
use super::types::Kind;
use crate::error::Result;
use crate::front::finish::damaged;
use crate::front::limits::MOST_SCALARS;
use crate::ir::Value;
use crate::sm5::Alu;

pub fn transposed(columns: &[Vec<Value>]) -> Vec<Vec<Value>> {
    let rows = columns.first().map_or(0, Vec::len);
    (0..rows).map(|row| columns.iter().filter_map(|column| column.get(row).copied()).collect()).collect()
}

impl Lowerer<'_> {
    pub fn concatenated(&mut self, ids: &[u32]) -> Result<Vec<Value>> {
        Ok(ids.iter().map(|&id| self.data(id)).collect::<Result<Vec<_>>>()?.concat())
    }

    /// A composite's scalars, and the range of those of the part that some indices pick.
    fn part_of(&mut self, id: u32, indices: &[u32]) -> Result<(Vec<Value>, std::ops::Range<usize>)> {
        let ((mut ty, parts), mut first) = (self.typed(id)?, 0usize);
        for &index in indices {
            let (inner, position) = ty.part(index)?;
            (ty, first) = (inner, first.saturating_add(position).min(MOST_SCALARS * 64));
        }
        let range = first..first.saturating_add(ty.scalars);
        if range.end > parts.len() { Err(damaged("an index is past the end")) } else { Ok((parts, range)) }
    }

    /// A vector is one column.
    pub fn columns(&mut self, id: u32) -> Result<Vec<Vec<Value>>> {
        let (ty, parts) = self.typed(id)?;
        let rows = match &ty.kind {
            Kind::Sequence { element, .. } if element.scalars > 1 => element.scalars,
            _ => parts.len().max(1),
        };
        if parts.len() > 16 {
            Err(damaged("an operand is no matrix"))
        } else {
            Ok(parts.chunks(rows).map(<[_]>::to_vec).collect())
        }
    }

    pub fn composite(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let word = |at| instruction.word(at);
        Ok(match instruction.op {
            Op::CompositeConstruct => self.concatenated(instruction.from(2))?,
            Op::CompositeExtract => {
                self.part_of(word(2), instruction.from(3)).map(|(parts, range)| parts[range].to_vec())?
            }
            Op::CompositeInsert => {
                let (mut parts, range) = self.part_of(word(3), instruction.from(4))?;
                parts.splice(range, self.data(word(2))?);
                parts
            }
            Op::VectorShuffle => {
                let both = self.concatenated(&[word(2), word(3)])?;
                instruction
                    .from(4)
                    .iter()
                    .map(|&at| both.get(at as usize).copied().unwrap_or(Value::Undefined))
                    .collect()
            }
            Op::VectorExtractDynamic => {
                let (index, parts) = (self.one(word(3))?, self.data(word(2))?);
                let first = parts.first().copied().unwrap_or(Value::Undefined);
                vec![(0..).zip(parts).skip(1).fold(first, |other, (at, part)| self.if_at(index, at, part, other))]
            }
            Op::VectorInsertDynamic => {
                let (index, new) = (self.one(word(4))?, self.one(word(3))?);
                (0..).zip(self.data(word(2))?).map(|(at, old)| self.if_at(index, at, new, old)).collect()
            }
            Op::Transpose => transposed(&self.columns(word(2))?).concat(),
            Op::Dot | Op::VectorTimesMatrix => self.product(instruction, false, false)?,
            Op::MatrixTimesVector | Op::MatrixTimesMatrix => self.product(instruction, true, false)?,
            Op::OuterProduct => self.product(instruction, true, true)?,
            _ => return Err(instruction.refusal()),
        })
    }

    fn if_at(&mut self, index: Value, at: u32, yes: Value, no: Value) -> Value {
        let is_here = self.builder.alu_with(Alu::IEq, index, at);
        self.builder.select(is_here, yes, no)
    }

    /// The dot product of each vector on the left with each on the right. They are the operands' columns, or their rows.
    fn product(
        &mut self,
        instruction: &Instruction<'_>,
        left_by_rows: bool,
        right_by_rows: bool,
    ) -> Result<Vec<Value>> {
        let ty = self.ty(instruction.word(0))?.scalar()?;
        let [left, right] = [(2, left_by_rows), (3, right_by_rows)].map(|(at, by_rows)| {
            self.columns(instruction.word(at)).map(|columns| if by_rows { transposed(&columns) } else { columns })
        });
        let (left, right) = (left?, right?);
        let pairs = right.iter().flat_map(|column| left.iter().map(move |row| (row, column)));
        Ok(pairs.map(|(row, column)| self.builder.dot(ty, row, column)).collect())
    }
}
