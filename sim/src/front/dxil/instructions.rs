//! Lowers the entry point's blocks, and LLVM's own instructions.

use std::collections::HashMap;
use std::fmt::Write;

use super::function::{Function, Instruction, Op};
use super::lowerer::{Lowerer, Operand};
use super::module::Module;
use super::types::Kind;
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::front::lines::Lines;
use crate::ir::build::{Register, Scalar};
use crate::ir::flow::{Exit, Graph};
use crate::ir::{Value, ZERO};
use crate::sm5::{Alu, AtomicOp, Location, Manner};

/// A line for each instruction, which stands for the source where there is no debug information.
fn listing(function: &Function) -> String {
    let mut text = String::new();
    for Instruction { op, operands, result, .. } in function.blocks.iter().flatten() {
        result.iter().for_each(|result| _ = write!(text, "%{result} = "));
        let _ = if let Op::Call(name) = op { write!(text, "{}", name.escape_debug()) } else { write!(text, "{op:?}") };
        operands.iter().take(12).for_each(|operand| _ = write!(text, " %{operand}"));
        text.push('\n');
    }
    text
}

impl Lowerer<'_> {
    pub fn entry_point(&mut self, reflection: &Module) -> Result<()> {
        let entry = self.module.named("dx.entryPoints").at(0).at(0).value_number();
        let body =
            entry.and_then(|entry| self.module.bodies.get(&entry)).ok_or_else(|| damaged("it has no entry point"))?;
        let mut function = Function::read(self.module, body)?;
        self.lines.replace_own(&listing(&function));
        self.values = std::mem::take(&mut function.values);
        for source in self.module.named("dx.source.contents").items() {
            self.lines.add(source.at(0).text().unwrap_or_default(), source.at(1).text());
        }
        self.declare_resources(reflection)?;
        let graph = self.blocks(&function.blocks)?;
        self.builder.nodes = std::mem::take(&mut self.prologue);
        graph.write(&mut self.builder)
    }

    /// A block is lowered after one that leads to it, and so after all that make its operands.
    fn blocks(&mut self, blocks: &[Vec<Instruction>]) -> Result<Graph> {
        let (mut graph, mut phis, mut feeds, mut first_lines) =
            (Graph::default(), HashMap::new(), HashMap::<usize, Vec<_>>::new(), vec![1]);
        for block in blocks {
            first_lines.push(first_lines[graph.add()] + block.len());
            for instruction in block {
                let (Op::Phi(from), Some(result)) = (&instruction.op, instruction.result) else { continue };
                let leaves = self.ty(result)?.leaves()?;
                self.builder.spend(leaves.len())?;
                phis.insert(
                    result,
                    Vec::from_iter(leaves.into_iter().map(|(_, scalar)| self.builder.register(scalar))),
                );
                from.iter()
                    .zip(&instruction.operands)
                    .for_each(|(&from, &value)| feeds.entry(from).or_default().push((result, value)));
            }
        }
        let (mut unvisited, mut is_done) = (vec![0], vec![false; blocks.len()]);
        while let Some(block) = unvisited.pop() {
            if std::mem::replace(&mut is_done[block], true) {
                continue;
            }
            for (instruction, line) in blocks[block].iter().zip(first_lines[block]..) {
                self.follow_lines(instruction, line);
                match &instruction.op {
                    Op::Branch(targets) | Op::Switch(targets)
                        if targets.iter().any(|&target| target >= blocks.len()) =>
                    {
                        return Err(damaged("a branch leads nowhere"));
                    }
                    Op::Branch(targets) | Op::Switch(targets) => unvisited.extend(targets.iter().rev()),
                    Op::Return => {}
                    _ => {
                        let result = self.instruction(instruction, &phis)?;
                        self.operands.extend(instruction.result.map(|number| (number, result)));
                        self.builder.spend(0)?;
                        continue;
                    }
                }
                for &(phi, value) in feeds.get(&block).into_iter().flatten() {
                    phis[&phi]
                        .iter()
                        .zip(self.data(value)?)
                        .for_each(|(&register, part)| self.builder.set(register, part));
                }
                self.end_block(&mut graph, block, instruction)?;
            }
        }
        Ok(graph)
    }

    fn follow_lines(&mut self, instruction: &Instruction, own_line: usize) {
        let place = instruction.source.and_then(|(line, scope)| Some((self.module.node(scope).file_of_scope()?, line)));
        self.builder.at = match place {
            Some((file, line @ 1..)) => Location { source: self.lines.add(file, None), line, call: 0 },
            _ if self.builder.at.source == 0 => Lines::own(own_line),
            _ => self.builder.at,
        };
    }

    fn end_block(
        &mut self,
        graph: &mut Graph,
        block: usize,
        Instruction { op, operands, .. }: &Instruction,
    ) -> Result<()> {
        let exit = match (op, &operands[..]) {
            (Op::Branch(targets), &[test]) => Exit::Branch(self.one(test)?, [targets[0], targets[1]]),
            (Op::Branch(targets), _) => Exit::Jump(targets[0]),
            (Op::Switch(targets), &[selector, ref labels @ ..]) => {
                let (selector, mut cases) = ((self.ty(selector)?.scalar()?, self.one(selector)?), Vec::new());
                for (&label, &target) in labels.iter().zip(&targets[1..]) {
                    cases.push((self.one(label).map(|label| self.builder.code.bits(label))?.unwrap_or(0), target));
                }
                graph.close_with_switch(block, selector, &cases, targets[0], &mut self.builder);
                return Ok(());
            }
            _ => Exit::End,
        };
        graph.close(block, exit, &mut self.builder);
        Ok(())
    }

    fn instruction(&mut self, instruction: &Instruction, phis: &HashMap<usize, Vec<Register>>) -> Result<Operand> {
        let (operands, ty) =
            (&instruction.operands[..], instruction.result.map_or(Ok(Default::default()), |result| self.ty(result))?);
        let parts = match (&instruction.op, operands) {
            (Op::Call(name), _) => return self.call(name, operands, &ty),
            (Op::Alloca, _) => return self.builder.private_memory(ty.target()?.bytes).map(Operand::Pointer),
            (Op::ElementPointer, [base, indices @ ..]) => {
                return self.element_pointer(*base, indices).map(Operand::Pointer);
            }
            (Op::Cast(_), &[value]) if matches!(ty.kind, Kind::Pointer(..)) => return self.operand(value),
            (Op::Phi(_), _) => instruction
                .result
                .iter()
                .flat_map(|result| &phis[result])
                .map(|&register| self.builder.get(register))
                .collect(),
            (Op::Load, &[pointer]) => {
                let place = self.pointer(pointer)?;
                ty.leaves()?
                    .into_iter()
                    .flat_map(|(offset, scalar)| self.builder.load(place.plus(offset), scalar, 1, Manner::default()))
                    .collect()
            }
            (Op::Store, &[pointer, value]) => {
                let (place, ty, parts) = (self.pointer(pointer)?, self.ty(value)?, self.data(value)?);
                self.store(place, &ty, &parts).map(|()| Vec::new())?
            }
            (&Op::Extract(index), &[value]) if ty.scalars == 1 => {
                vec![self.data(value)?.get(index as usize).copied().unwrap_or(ZERO)]
            }
            (Op::Atomic(_) | Op::CompareExchange, [pointer, values @ ..]) => {
                self.shared_atomic(&instruction.op, *pointer, values, ty.scalar()?)?
            }
            (op, &[first, ..]) if ty.scalars == 1 => {
                let values: Vec<Value> = operands.iter().map(|&operand| self.one(operand)).collect::<Result<_>>()?;
                vec![self.compute(op, [self.ty(first)?.scalar()?, ty.scalar()?], &values)?]
            }
            (op, _) => return Err(unsupported(format_args!("`{op:?}` on aggregates"))),
        };
        Ok(Operand::Data(parts))
    }

    fn shared_atomic(&mut self, op: &Op, pointer: usize, values: &[usize], ty: Scalar) -> Result<Vec<Value>> {
        use AtomicOp::*;
        let (place, mut values) =
            (self.pointer(pointer)?, values.iter().map(|&value| self.one(value)).collect::<Result<Vec<_>>>()?);
        if let Op::Atomic(2) = op {
            values[0] = self.builder.operate(ty, Alu::INeg, &values);
        }
        let op = match *op {
            Op::Atomic(number @ (0..=3 | 5..=10)) => {
                [Exchange, Add, Add, And, And, Or, Xor, IMax, IMin, UMax, UMin][number as usize]
            }
            Op::Atomic(_) => return Err(unsupported("`atomicrmw nand`")),
            _ => CompareExchange,
        };
        let address = self.builder.atomic_address(place)?;
        let old = self.builder.atomic(address, op, ty, &values, Manner::default())?;
        Ok(vec![old, self.builder.operate(ty, Alu::IEq, &[old, values[0]])])
    }

    fn compute(&mut self, op: &Op, [from, to]: [Scalar; 2], values: &[Value]) -> Result<Value> {
        use Alu::*;
        let builder = &mut self.builder;
        Ok(match (op, values) {
            (Op::Select, &[test, yes, no]) => builder.select(test, yes, no),
            (Op::Binary(0 | 1), &[a, b]) if to == Scalar::Bool => builder.alu(Xor, &[a, b]),
            (Op::Binary(1), &[a, b]) => builder.subtract(to, a, b),
            (&Op::Binary(number @ (0 | 2 | 4)), _) if to.is_float() => {
                builder.operate(to, [Add, Mul, Div][number as usize / 2], values)
            }
            (Op::Binary(6), &[a, b]) if to.is_float() => builder.remainder(to, Trunc, a, b),
            (&Op::Binary(number @ (4 | 6)), &[a, b]) => {
                builder.divide_signed(to, if number == 4 { UDiv } else { URem }, a, b)
            }
            (&Op::Binary(number @ ..=12), _) => builder.operate(
                to,
                [IAdd, IAdd, IMul, UDiv, UDiv, URem, URem, Shl, Shr, ShrSigned, And, Or, Xor][number as usize],
                values,
            ),
            (Op::Cast(11), &[value]) if from.bits() == to.bits() => builder.recast(&[value], from, to)[0],
            (&Op::Cast(number @ ..=8), &[value]) => builder.convert(value, from, to, matches!(number, 2 | 4 | 6)),
            (&Op::Compare(relation @ ..16), &[a, b]) => builder.compare_floats(from, relation as u32, a, b),
            (&Op::Compare(number @ 32..42), &[a, b]) => {
                builder.compare_integers(from, [1, 6, 2, 3, 4, 5, 2, 3, 4, 5][number as usize - 32], number >= 38, a, b)
            }
            _ => return Err(unsupported(format_args!("LLVM's `{op:?}`"))),
        })
    }
}
