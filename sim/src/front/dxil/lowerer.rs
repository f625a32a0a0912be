//! The reader's state, and what each of LLVM's values stands for.

use std::collections::HashMap;
use std::rc::Rc;

use super::module::{Definition, Module, What};
use super::types::{Kind, Type};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::limits::MOST_DEPTH;
use crate::front::lines::Lines;
use crate::input::{File, Source};
use crate::ir::build::{Builder, Place, Scalar};
use crate::ir::{Node, Value, View, ZERO};
use crate::sm5::{Class, Manner, Program};

const SHARED_SPACE: u64 = 3;

pub struct Lowerer<'a> {
    pub module: &'a Module,
    pub builder: Builder,
    pub program: Program,
    pub lines: Lines,
    pub values: Vec<Definition>,
    pub operands: HashMap<usize, Operand>,
    /// Each declared resource: its class, its number in that class, and its handle.
    pub ranges: Vec<(Class, u32, u32)>,
    /// The handle for each kind of resource that is taken from the heap, by its properties.
    pub heap_views: HashMap<[u32; 2], u32>,
    /// What must run ahead of the entry point.
    pub prologue: Vec<Node>,
    depth: usize,
}

#[derive(Clone)]
pub enum Operand {
    Data(Vec<Value>),
    Pointer(Place),
    Resource(u32, Value),
    /// An entry of the descriptor heap, whose type is not known yet.
    Descriptor(Value),
}

impl<'a> Lowerer<'a> {
    pub fn new(module: &'a Module, file: &File, program: Program) -> Self {
        let (builder, lines) = (Builder::new(program.profile.stage), Lines::new(Source::new(file.clone(), "")));
        let (values, operands, ranges, heap_views, prologue, depth) = Default::default();
        Self { module, builder, program, lines, values, operands, ranges, heap_views, prologue, depth }
    }

    pub fn ty(&self, value: usize) -> Result<Rc<Type>> {
        self.values.get(value).map(|known| known.ty.clone()).ok_or_else(|| damaged("an operand is missing"))
    }

    pub fn operand(&mut self, value: usize) -> Result<Operand> {
        if !self.operands.contains_key(&value) {
            let definition = self.values.get(value).filter(|_| self.depth < MOST_DEPTH).cloned();
            let block = std::mem::take(&mut self.builder.nodes);
            self.depth += 1;
            let operand = self.constant(value, definition.ok_or_else(|| damaged("an operand is missing"))?)?;
            self.depth -= 1;
            self.prologue.extend(std::mem::replace(&mut self.builder.nodes, block));
            self.operands.insert(value, operand);
        }
        Ok(self.operands[&value].clone())
    }

    fn constant(&mut self, value: usize, Definition { ty, what }: Definition) -> Result<Operand> {
        self.builder.spend(ty.scalars)?;
        Ok(Operand::Data(match what {
            What::Variable { initial } => return self.variable(value, &ty, initial).map(Operand::Pointer),
            What::Pointer(base, indices) => return self.element_pointer(base, &indices).map(Operand::Pointer),
            What::Null => vec![ZERO; ty.scalars],
            What::Undefined => vec![Value::Undefined; ty.scalars],
            What::Bits(all) => {
                let scalar = ty.scalar()?;
                let number = |bits| match self
                    .builder
                    .integer(if scalar.is_float() { Scalar::Int(scalar.bits()) } else { scalar }, bits)
                {
                    bits if scalar.is_float() => self.builder.with_bits(scalar, bits),
                    whole => whole,
                };
                all.into_iter().map(number).collect()
            }
            What::Aggregate(parts) => {
                parts.into_iter().map(|part| self.data(part)).collect::<Result<Vec<_>>>()?.concat()
            }
            What::Unknown(code) => return Err(unsupported(format_args!("LLVM's constant with the code {code}"))),
            What::Function | What::Computed => return Err(damaged("a value is used before it is made")),
        }))
    }

    fn variable(&mut self, value: usize, pointer: &Type, initial: Option<usize>) -> Result<Place> {
        let ty = pointer.target()?;
        if let Kind::Pointer(_, SHARED_SPACE) = pointer.kind {
            // Its name is mangled, as in `?lock@@3IA`.
            let name = self
                .module
                .names
                .get(&value)
                .and_then(|name| name.trim_start_matches(['\u{1}', '?']).split('@').next());
            return Ok(self
                .builder
                .shared_memory(&name.map_or_else(|| format!("shared{value}"), str::to_owned), ty.bytes));
        }
        let place = self.builder.private_memory(ty.bytes)?;
        let parts = initial.map_or(Ok(Vec::new()), |initial| self.data(initial))?;
        self.store(place, &ty, &parts).map(|()| place)
    }

    pub fn store(&mut self, place: Place, ty: &Type, parts: &[Value]) -> Result<()> {
        let mut leaves = ty.leaves()?.into_iter().zip(parts);
        leaves.try_for_each(|((offset, scalar), &part)| {
            self.builder.store(place.plus(offset), scalar, &[part], Manner::default())
        })
    }

    pub fn element_pointer(&mut self, base: usize, indices: &[usize]) -> Result<Place> {
        let (mut place, mut ty) = (self.pointer(base)?, self.ty(base)?.target()?);
        for (position, &index) in indices.iter().enumerate() {
            let index = self.one(index)?;
            (place, ty) = match &ty.kind {
                _ if position == 0 => (self.builder.step(place, index, ty.bytes), ty.clone()),
                Kind::Sequence(element, _) => (self.builder.step(place, index, element.bytes), element.clone()),
                _ => ty
                    .part(index.constant().unwrap_or(u32::MAX).into())
                    .map(|(member, offset)| (place.plus(offset), member))?,
            };
        }
        Ok(place)
    }

    pub fn data(&mut self, value: usize) -> Result<Vec<Value>> {
        match self.operand(value)? {
            Operand::Data(parts) => self.builder.spend(parts.len() / 8).map(|()| parts),
            _ => Err(unsupported("a pointer or a resource that is chosen at run time")),
        }
    }

    pub fn one(&mut self, value: usize) -> Result<Value> {
        self.data(value)?.first().copied().ok_or_else(|| damaged("an operand is empty"))
    }

    pub fn pointer(&mut self, value: usize) -> Result<Place> {
        if let Operand::Pointer(place) = self.operand(value)? {
            Ok(place)
        } else {
            Err(damaged("an operand is no pointer"))
        }
    }

    pub fn view(&mut self, value: usize) -> Result<(u32, View)> {
        match self.operand(value)? {
            Operand::Resource(handle, element) => Ok((handle, View::of(handle, element))),
            _ => Err(unsupported("a resource that is chosen by a branch")),
        }
    }
}
