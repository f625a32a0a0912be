//! Expands a function: its blocks become a graph, and its instructions go to the files that know them.

use std::collections::HashMap;

use spirv::Op;

use super::lowerer::{Lowerer, Operand};
use super::module::Instruction;
use super::types::Strides;
use crate::error::{Error, Result};
use crate::front::finish::damaged;
use crate::front::limits::MOST_DEPTH;
use crate::ir::build::Register;
use crate::ir::flow::{Exit, Graph};
use crate::ir::{TRUE, Value};
use crate::sm5::{Call, WaveOp, joined};

/// One expansion of a function.
struct Body {
    graph: Graph,
    /// By label.
    blocks: HashMap<u32, usize>,
    /// The label of the block that is being read.
    label: u32,
    /// The registers of each phi, and for each label the phis that it gives a value to, with that value's id.
    phis: HashMap<u32, Vec<Register>>,
    feeds: HashMap<u32, Vec<(u32, u32)>>,
    result: Vec<Register>,
    on_return: Exit,
}

impl Body {
    fn block(&self, label: u32) -> Result<usize> {
        self.blocks.get(&label).copied().ok_or_else(|| damaged(format_args!("%{label} is not a block")))
    }
}

impl Lowerer<'_> {
    fn registers(&mut self, ty: u32) -> Result<Vec<Register>> {
        let leaves = self.ty(ty)?.leaves(Strides::default())?;
        self.builder.spend(leaves.len())?;
        Ok(leaves.into_iter().map(|(_, scalar)| self.builder.register(scalar)).collect())
    }

    fn assign(&mut self, registers: &[Register], id: u32) -> Result<()> {
        self.data(id)
            .map(|parts| registers.iter().zip(parts).for_each(|(&register, part)| self.builder.set(register, part)))
    }

    fn values_in(&mut self, registers: &[Register]) -> Vec<Value> {
        registers.iter().map(|&register| self.builder.get(register)).collect()
    }

    /// Returns its result.
    pub fn expand(&mut self, id: u32, arguments: &[u32], is_entry: bool) -> Result<Vec<Value>> {
        let range = self.module.functions.get(&id).ok_or_else(|| damaged(format_args!("%{id} is not a function")))?;
        let instructions = &self.module.instructions[range.clone()];
        if self.callers.contains(&id) || self.callers.len() == MOST_DEPTH {
            return Err(Error::new(format!("calls recurse, or nest more than {MOST_DEPTH} deep")));
        }
        self.builder.spend(1 + instructions.len() / 4)?;
        let parameters = instructions.iter().filter(|instruction| instruction.op == Op::FunctionParameter);
        for (parameter, &argument) in parameters.zip(arguments) {
            let (_, operand) = self.operand(argument)?;
            self.define(parameter, operand)?;
        }
        self.callers.push(id);
        let mut body = self.plan(instructions, is_entry)?;
        let outer = std::mem::take(&mut self.builder.nodes);
        for instruction in instructions {
            if !self.follow_lines(instruction)? {
                self.instruction(instruction, &mut body)?;
                self.builder.spend(0)?;
            }
        }
        self.callers.pop();
        self.builder.nodes = outer;
        body.graph.write(&mut self.builder)?;
        Ok(self.values_in(&body.result))
    }

    fn plan(&mut self, instructions: &[Instruction<'_>], is_entry: bool) -> Result<Body> {
        let (graph, blocks, phis, feeds) = Default::default();
        let result = self.registers(instructions.first().map_or(0, |function| function.word(0)))?;
        let mut body = Body { graph, blocks, label: 0, phis, feeds, result, on_return: Exit::End };
        for instruction in instructions {
            if instruction.op == Op::Label {
                body.blocks.insert(instruction.word(0), body.graph.add());
            } else if instruction.op == Op::Phi {
                body.phis.insert(instruction.word(1), self.registers(instruction.word(0))?);
                for &[value, from] in instruction.from(2).as_chunks().0 {
                    body.feeds.entry(from).or_default().push((instruction.word(1), value));
                }
            }
        }
        if body.blocks.is_empty() {
            return Err(Error::new("a function that is called has no body").help("link the module first"));
        } else if !is_entry {
            let last = body.graph.add();
            (body.graph.blocks[last].exit, body.on_return) = (Exit::Return, Exit::Jump(last));
        }
        Ok(body)
    }

    fn instruction(&mut self, instruction: &Instruction<'_>, body: &mut Body) -> Result<()> {
        let word = |at| instruction.word(at);
        let exit = match instruction.op {
            Op::Branch => Exit::Jump(body.block(word(0))?),
            Op::BranchConditional => Exit::Branch(self.one(word(0))?, [body.block(word(1))?, body.block(word(2))?]),
            Op::Switch => Exit::Jump(body.block(word(1))?),
            Op::Return => body.on_return,
            Op::ReturnValue => self.assign(&body.result, word(0)).map(|()| body.on_return)?,
            Op::Unreachable => Exit::End,
            Op::Kill | Op::TerminateInvocation => {
                self.builder.discard(TRUE);
                Exit::End
            }
            _ => return self.within_block(instruction, body),
        };
        for &(phi, value) in body.feeds.get(&body.label).into_iter().flatten() {
            self.assign(&body.phis[&phi], value)?;
        }
        match (body.block(body.label)?, instruction.op, exit) {
            (block, Op::Switch, Exit::Jump(default)) => {
                let (ty, selector) = (self.numbers(word(0))?.0, self.one(word(0))?);
                let case = |words: &[u32]| {
                    Ok((
                        joined([words[0], if ty.is_wide() { words[1] } else { 0 }]),
                        body.block(words[words.len() - 1])?,
                    ))
                };
                let cases: Vec<_> =
                    instruction.from(2).chunks_exact(2 + usize::from(ty.is_wide())).map(case).collect::<Result<_>>()?;
                body.graph.close_with_switch(block, (ty, selector), &cases, default, &mut self.builder);
            }
            (block, ..) => body.graph.close(block, exit, &mut self.builder),
        }
        Ok(())
    }

    fn within_block(&mut self, instruction: &Instruction<'_>, body: &mut Body) -> Result<()> {
        let word = |at| instruction.word(at);
        match instruction.op {
            // The interlock orders whole waves, as a rasterizer-ordered view does.
            Op::Function
            | Op::FunctionParameter
            | Op::SelectionMerge
            | Op::BeginInvocationInterlockEXT
            | Op::EndInvocationInterlockEXT => {}
            Op::Label => body.label = word(0),
            Op::LoopMerge => {
                let (header, end) = (body.block(body.label)?, body.block(word(0))?);
                body.graph.blocks[header].loop_end = Some(end);
            }
            Op::Variable => self.variable(instruction)?,
            Op::Undef => self.declare_constant(instruction)?,
            Op::AccessChain | Op::InBoundsAccessChain | Op::PtrAccessChain | Op::InBoundsPtrAccessChain => {
                self.access_chain(instruction)?
            }
            Op::ImageTexelPointer => self.texel_pointer(instruction)?,
            Op::CopyObject | Op::CopyLogical => {
                let (_, operand) = self.operand(word(2))?;
                self.define(instruction, operand)?;
            }
            Op::Store | Op::CopyMemory => {
                let target = self.pointer(word(0))?;
                let manner = self.manner_of(&target, instruction.from(2))?;
                let parts =
                    if instruction.op == Op::Store { self.data(word(1))? } else { self.load_from(word(1), &[])? };
                self.store(&target, &parts, manner)?;
            }
            Op::AtomicStore => drop(self.atomic(instruction)?),
            Op::ImageWrite => self.write_image(instruction)?,
            Op::ControlBarrier | Op::MemoryBarrier => self.barrier(instruction)?,
            Op::DemoteToHelperInvocation => self.builder.discard(TRUE),
            _ => {
                let parts = self.result_of(instruction, body)?;
                self.define(instruction, Operand::Data(parts))?;
            }
        }
        Ok(())
    }

    fn load_from(&mut self, pointer: u32, operands: &[u32]) -> Result<Vec<Value>> {
        let pointer = self.pointer(pointer)?;
        let manner = self.manner_of(&pointer, operands)?;
        self.load(&pointer, manner)
    }

    fn result_of(&mut self, instruction: &Instruction<'_>, body: &Body) -> Result<Vec<Value>> {
        let name = format!("{:?}", instruction.op);
        match instruction.op {
            Op::Phi => Ok(self.values_in(&body.phis[&instruction.word(1)])),
            Op::Load => self.load_from(instruction.word(2), instruction.from(3)),
            Op::ArrayLength => self.array_length(instruction),
            Op::FunctionCall => self.call(instruction),
            Op::ExtInst => self.extended(instruction),
            Op::IsHelperInvocationEXT => Ok(vec![self.builder.wave(WaveOp::IsHelper, &[])]),
            _ if name.starts_with("Atomic") => self.atomic(instruction),
            _ if name.contains("Image") => self.image(instruction),
            _ if name.starts_with("GroupNonUniform") || name.starts_with("Subgroup") => self.across_lanes(instruction),
            _ => self.compute(instruction),
        }
    }

    fn call(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let (at, callee) = (self.builder.at, instruction.word(2));
        if let Some(name) = self.module.name((callee, None)).filter(|name| at.source > 0 && !name.starts_with("src.")) {
            // glslang puts the types of the parameters after the name.
            self.program.calls.push(Call { function: name.split('(').next().unwrap_or_default().to_owned(), at });
            self.builder.at.call = self.program.calls.len() as u32;
        }
        let result = self.expand(callee, instruction.from(3), false)?;
        self.builder.at = at;
        Ok(result)
    }
}
