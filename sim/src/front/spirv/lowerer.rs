//! The reader's state, and what each id stands for.

use std::collections::HashMap;
use std::rc::Rc;

use spirv::{Op, StorageClass};

use super::module::{Instruction, Module};
use super::types::{Kind, Strides, Type};
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::lines::Lines;
use crate::front::options::Options;
use crate::input::{File, Source};
use crate::ir::build::{Builder, Memory, Place, Scalar};
use crate::ir::{Node, Value, View};
use crate::sm5::{Language, Program};

pub struct Lowerer<'a> {
    pub module: &'a Module<'a>,
    pub options: &'a Options,
    pub builder: Builder,
    pub program: Program,
    pub lines: Lines,
    /// The source that each id of a file names. With none, lines are those of the listing.
    pub files: HashMap<u32, u32>,
    pub types: HashMap<u32, Rc<Type>>,
    /// A function's ids are given again at each call.
    pub operands: HashMap<u32, (Rc<Type>, Operand)>,
    /// The global variables that nothing has used yet.
    pub unused: HashMap<u32, Instruction<'a>>,
    /// The names of the sets of extended instructions, and other strings.
    pub strings: HashMap<u32, String>,
    /// What must run ahead of the entry point.
    pub prologue: Vec<Node>,
    pub zeroes_shared_memory: bool,
    pub group_size: Option<[u32; 3]>,
    pub has_interlock: bool,
    pub has_vulkan_memory_model: bool,
    /// The functions that are being expanded.
    pub callers: Vec<u32>,
}

#[derive(Clone)]
pub enum Operand {
    Data(Vec<Value>),
    Pointer(Pointer),
}

#[derive(Clone)]
pub struct Pointer {
    pub target: Target,
    pub ty: Rc<Type>,
    pub strides: Strides,
    pub class: StorageClass,
    pub is_coherent: bool,
    /// It is the variable in which DXC keeps a buffer's hidden counter.
    pub is_counter: bool,
}

#[derive(Clone)]
pub enum Target {
    Place(Place),
    /// An array of buffers, before one is picked.
    Buffers(u32),
    /// An image, a sampler or both, or an array of them.
    Handles {
        handles: Vec<u32>,
        element: Value,
    },
    Texel(View, Vec<Value>),
}

impl<'a> Lowerer<'a> {
    pub fn new(module: &'a Module<'a>, file: &File, program: Program, options: &'a Options) -> Self {
        let is_vulkan = |model: &Instruction<'_>| model.word(1) == spirv::MemoryModel::Vulkan as u32;
        let (files, types, operands, unused, strings, prologue, callers) = Default::default();
        Self {
            module,
            options,
            builder: Builder::new(program.profile.stage),
            program,
            lines: Lines::new(Source::new(file.clone(), &module.listing())),
            files,
            types,
            operands,
            unused,
            strings,
            prologue,
            zeroes_shared_memory: false,
            group_size: None,
            has_interlock: false,
            has_vulkan_memory_model: module.all(Op::MemoryModel).any(is_vulkan),
            callers,
        }
    }

    pub fn is_wgsl(&self) -> bool {
        self.program.interface.language == Language::Wgsl
    }

    pub fn ty(&self, id: u32) -> Result<Rc<Type>> {
        self.types.get(&id).cloned().ok_or_else(|| damaged(format_args!("%{id} is not a type")))
    }

    pub fn operand(&mut self, id: u32) -> Result<(Rc<Type>, Operand)> {
        if let Some(variable) = self.unused.remove(&id) {
            self.global_variable(variable)?;
        }
        self.operands.get(&id).cloned().ok_or_else(|| damaged(format_args!("%{id} is used before it is given a value")))
    }

    pub fn typed(&mut self, id: u32) -> Result<(Rc<Type>, Vec<Value>)> {
        let (ty, operand) = self.operand(id)?;
        let parts = match operand {
            Operand::Data(parts) => parts,
            Operand::Pointer(Pointer {
                class: StorageClass::PhysicalStorageBuffer,
                target: Target::Place(place @ Place { memory: Memory::View(view, _), .. }),
                ..
            }) => {
                let offset = self.builder.offset_of(place);
                vec![self.builder.code.pair([offset, view.element])]
            }
            Operand::Pointer(_) => return Err(unsupported("variable pointers")),
        };
        self.builder.spend(parts.len() / 4).map(|()| (ty, parts))
    }

    pub fn data(&mut self, id: u32) -> Result<Vec<Value>> {
        self.typed(id).map(|(_, parts)| parts)
    }

    /// A scalar, a vector or a matrix, with the type of its scalars.
    pub fn numbers(&mut self, id: u32) -> Result<(Scalar, Vec<Value>)> {
        let (ty, parts) = self.typed(id)?;
        Ok((ty.scalar()?, parts))
    }

    pub fn one(&mut self, id: u32) -> Result<Value> {
        self.data(id)?.first().copied().ok_or_else(|| damaged(format_args!("%{id} is not a number")))
    }

    pub fn constant(&mut self, id: u32) -> Result<u32> {
        let value = self.one(id)?;
        self.builder.low(value).constant().ok_or_else(|| damaged(format_args!("%{id} is not a constant")))
    }

    pub fn pointer(&mut self, id: u32) -> Result<Pointer> {
        match self.operand(id)? {
            (_, Operand::Pointer(pointer)) => Ok(pointer),
            (ty, Operand::Data(parts))
                if let (Kind::Pointer { class: StorageClass::PhysicalStorageBuffer, .. }, &[address]) =
                    (&ty.kind, &parts[..]) =>
            {
                let place = self.builder.addressed(address);
                self.pointer_to(&ty, Target::Place(place))
            }
            _ => Err(damaged(format_args!("%{id} is not a pointer"))),
        }
    }

    /// A pointer of a type.
    pub fn pointer_to(&self, ty: &Type, target: Target) -> Result<Pointer> {
        let Kind::Pointer { class, target: pointee, .. } = ty.kind else {
            return Err(damaged("a variable's type is not a pointer"));
        };
        Ok(Pointer {
            target,
            ty: self.ty(pointee)?,
            strides: Strides::default(),
            class,
            is_coherent: false,
            is_counter: false,
        })
    }

    /// Gives an instruction its result.
    pub fn define(&mut self, instruction: &Instruction<'_>, operand: Operand) -> Result<()> {
        let ty = self.ty(instruction.word(0))?;
        match (&ty.kind, &operand) {
            (Kind::Unsupported(refusal), _) if !self.callers.is_empty() => return Err(refusal.clone()),
            (Kind::Unsupported(_), _) => {}
            (_, Operand::Data(parts)) if parts.len() != ty.scalars => {
                return Err(damaged(format_args!("the operands of `Op{:?}` do not suit its type", instruction.op)));
            }
            _ => {}
        }
        self.operands.insert(instruction.word(1), (ty, operand));
        Ok(())
    }

    /// One result for each position, from operands that are all as long, or are single.
    pub fn each(
        &mut self,
        ids: &[u32],
        mut compute: impl FnMut(&mut Builder, [Value; 4]) -> Value,
    ) -> Result<Vec<Value>> {
        let operands: Vec<Vec<Value>> = ids.iter().take(4).map(|&id| self.data(id)).collect::<Result<_>>()?;
        let at = |position: usize, operand: usize| {
            operands
                .get(operand)
                .and_then(|parts| parts.get(position).or(parts.first()))
                .copied()
                .unwrap_or(Value::Undefined)
        };
        let count = operands.iter().map(Vec::len).max().unwrap_or(0);
        Ok((0..count)
            .map(|position| compute(&mut self.builder, [0, 1, 2, 3].map(|operand| at(position, operand))))
            .collect())
    }
}
