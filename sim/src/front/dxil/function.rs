//! Reads a function's records into blocks of instructions, whose operands are values' numbers.

use std::rc::Rc;

use super::bitstream::{Block, Record, signed};
use super::module::{Definition, Module, What};
use super::types::{Kind, Type};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::ir::build::BOOL;

pub struct Function {
    /// The module's, then its own.
    pub values: Vec<Definition>,
    pub blocks: Vec<Vec<Instruction>>,
}

pub struct Instruction {
    pub op: Op,
    pub operands: Vec<usize>,
    pub result: Option<usize>,
    /// Its line in the source, and the number of its scope's metadata.
    pub source: Option<(u32, u64)>,
}

#[derive(Debug)]
pub enum Op {
    /// These four have LLVM's number for the operation.
    Binary(u64),
    Cast(u64),
    Compare(u64),
    Atomic(u64),
    CompareExchange,
    Select,
    Extract(u64),
    /// The blocks that its operands come from.
    Phi(Vec<usize>),
    Alloca,
    ElementPointer,
    Load,
    Store,
    /// The callee's name.
    Call(String),
    /// These end a block. A switch's first target is its default, and its first operand its selector.
    Branch(Vec<usize>),
    Switch(Vec<usize>),
    Return,
}

/// The numbers of one record, which name values by their distance back.
struct Fields<'a> {
    numbers: std::slice::Iter<'a, u64>,
    values: &'a [Definition],
    module: &'a Module,
}

impl Fields<'_> {
    fn number(&mut self) -> u64 {
        self.numbers.next().copied().unwrap_or(0)
    }

    fn value(&mut self) -> usize {
        (self.values.len() as u32).wrapping_sub(self.number() as u32) as usize
    }

    fn ty(&mut self) -> Result<Rc<Type>> {
        self.module.ty(self.number())
    }

    /// A value that is defined later comes with its type.
    fn typed(&mut self) -> Result<(usize, Rc<Type>)> {
        let value = self.value();
        Ok((value, self.values.get(value).map_or_else(|| self.ty(), |known| Ok(known.ty.clone()))?))
    }

    fn pairs(&mut self) -> impl Iterator<Item = (u64, usize)> {
        self.numbers.as_slice().as_chunks().0.iter().map(|&[value, block]| (value, block as usize))
    }
}

impl Function {
    pub fn read(module: &Module, body: &Block) -> Result<Self> {
        let mut function =
            Self { values: [module.values.clone(), module.constants_in(body)?].concat(), blocks: Vec::new() };
        let (mut instructions, mut source): (Vec<Instruction>, _) = (Vec::new(), None);
        for record in body.records.iter().filter(|record| record.code != 1) {
            if matches!(record.code, 33 | 35) {
                source = if record.code == 35 { Some((record.at(0) as u32, record.at(2))) } else { source };
                instructions.last_mut().into_iter().for_each(|last| last.source = source);
                continue;
            }
            let (op, operands, ty) =
                instruction(record, Fields { numbers: record.numbers.iter(), values: &function.values, module })?;
            let ty = ty.filter(|ty| !matches!(ty.kind, Kind::Void));
            instructions.push(Instruction {
                op,
                operands,
                result: ty.is_some().then_some(function.values.len()),
                source: None,
            });
            function.values.extend(ty.map(|ty| Definition { ty, what: What::Computed }));
        }
        let mut block = Vec::new();
        for instruction in instructions {
            if matches!(block.push_mut(instruction).op, Op::Branch(_) | Op::Switch(_) | Op::Return) {
                function.blocks.push(std::mem::take(&mut block));
            }
        }
        if function.blocks.is_empty() || !block.is_empty() { Err(damaged("a block has no end")) } else { Ok(function) }
    }
}

/// With its operands, and the type of its result.
fn instruction(record: &Record, mut fields: Fields<'_>) -> Result<(Op, Vec<usize>, Option<Rc<Type>>)> {
    Ok(match record.code {
        2 => {
            let ((a, ty), b) = (fields.typed()?, fields.value());
            (Op::Binary(fields.number()), vec![a, b], Some(ty))
        }
        3 => {
            let ((value, _), ty) = (fields.typed()?, fields.ty()?);
            (Op::Cast(fields.number()), vec![value], Some(ty))
        }
        10 | 15 => (Op::Return, Vec::new(), None),
        11 if record.numbers.len() < 3 => (Op::Branch(vec![fields.number() as usize]), Vec::new(), None),
        11 => (Op::Branch(vec![fields.number() as usize, fields.number() as usize]), vec![fields.value()], None),
        12 => {
            let (_, selector, default) = (fields.number(), fields.value(), fields.number() as usize);
            let (labels, targets): (Vec<_>, Vec<_>) = [(selector as u64, default)]
                .into_iter()
                .chain(fields.pairs())
                .map(|(label, target)| (label as usize, target))
                .unzip();
            (Op::Switch(targets), labels, None)
        }
        16 => {
            let (ty, next) = (fields.ty()?, fields.values.len() as u64);
            let (values, blocks) =
                fields.pairs().map(|(distance, block)| (next.wrapping_sub(signed(distance)) as usize, block)).unzip();
            (Op::Phi(blocks), values, Some(ty))
        }
        19 if record.at(3) & 64 == 0 => (Op::Alloca, Vec::new(), Some(fields.ty()?)),
        19 => (Op::Alloca, Vec::new(), Some(Type::new(Kind::Pointer(fields.ty()?, 0)))),
        20 => fields.typed().and_then(|(pointer, ty)| Ok((Op::Load, vec![pointer], Some(ty.target()?))))?,
        26 => {
            let ((value, ty), index) = (fields.typed()?, fields.number());
            (Op::Extract(index), vec![value], Some(ty.part(index)?.0))
        }
        28 => {
            let operands = vec![fields.typed()?.0, fields.value()];
            (Op::Compare(fields.number()), operands, Some(Type::new(Kind::Scalar(BOOL))))
        }
        29 => {
            let ((yes, ty), no) = (fields.typed()?, fields.value());
            (Op::Select, vec![fields.typed()?.0, yes, no], Some(ty))
        }
        34 => call(fields)?,
        38 => {
            let ((pointer, ty), value) = (fields.typed()?, fields.value());
            (Op::Atomic(fields.number()), vec![pointer, value], Some(ty.target()?))
        }
        43 => element_pointer(fields)?,
        44 => (Op::Store, vec![fields.typed()?.0, fields.typed()?.0], None),
        46 => {
            let (pointer, (comparand, ty)) = (fields.typed()?.0, fields.typed()?);
            let result = Type::new(Kind::Struct(vec![(ty, 0), (Type::new(Kind::Scalar(BOOL)), 8)]));
            (Op::CompareExchange, vec![pointer, comparand, fields.value()], Some(result))
        }
        6..=8 => return Err(unsupported("LLVM's instructions on vectors, which Shader Model 6.9 has")),
        27 => return Err(unsupported("`insertvalue`")),
        36 => return Err(unsupported("`fence`")),
        code => return Err(unsupported(format_args!("LLVM's instruction with the code {code}"))),
    })
}

fn call(mut fields: Fields<'_>) -> Result<(Op, Vec<usize>, Option<Rc<Type>>)> {
    const HAS_TYPE: u64 = 1 << 15;
    let (_, convention) = (fields.number(), fields.number());
    let given = (convention & HAS_TYPE != 0).then(|| fields.ty()).transpose()?;
    let (callee, ty) = fields.typed()?;
    let signature = given.unwrap_or_else(|| ty.target().unwrap_or(ty));
    let Kind::Function(result) = &signature.kind else { return Err(damaged("a call has no function")) };
    let arguments = (0..fields.numbers.len()).map(|_| fields.value()).collect();
    Ok((Op::Call(fields.module.names.get(&callee).cloned().unwrap_or_default()), arguments, Some(result.clone())))
}

fn element_pointer(mut fields: Fields<'_>) -> Result<(Op, Vec<usize>, Option<Rc<Type>>)> {
    let (_, mut target, mut operands) = (fields.number(), fields.ty()?, vec![fields.typed()?.0]);
    while fields.numbers.len() > 0 {
        let index = *operands.push_mut(fields.typed()?.0);
        let member = match fields.values.get(index) {
            Some(Definition { what: What::Bits(bits), .. }) => bits.first().copied().unwrap_or(0),
            _ => 0,
        };
        target = if operands.len() > 2 { target.part(member)?.0 } else { target };
    }
    Ok((Op::ElementPointer, operands, Some(Type::new(Kind::Pointer(target, 0)))))
}
