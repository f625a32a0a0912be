//! Expands a function into a graph of blocks, and hands each instruction to the file that knows it.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::lowerer::{Frame, Lowerer};
use super::names;
use super::origins::Origins;
use super::syntax::{Function, Instruction, Operand, Space, Type};
use crate::error::{Error, Result};
use crate::front::finish::unsupported;
use crate::front::limits::MOST_DEPTH;
use crate::front::lines::Lines;
use crate::front::options::Options;
use crate::ir::build::U32;
use crate::ir::flow::{Exit, Graph};
use crate::ir::{Jump, Node, Value, ZERO};
use crate::sm5::{Location, Manner, Slot};

/// These modifiers change nothing here. Floats always lose their denormals, and nothing is only approximated.
const NO_MATTER: [&str; 12] =
    ["ftz", "noftz", "approx", "full", "rn", "uni", "aligned", "weak", "ca", "cs", "lu", "wb"];

impl<'a> Lowerer<'a> {
    pub fn kernel(&mut self, kernel: &'a Function<'a>, options: &Options) -> Result<()> {
        if let Some([x, y, z]) = kernel.required_threads.filter(|&required| required != self.program.group_size()) {
            return Err(Error::new(format!("the kernel must be launched with `threads = [{x}, {y}, {z}]`")));
        }
        self.place_variables(kernel, options.shared_bytes)?;
        self.expand(kernel)
    }

    fn expand(&mut self, function: &'a Function<'a>) -> Result<()> {
        if self.callers.contains(&&function.name[..]) || self.callers.len() == MOST_DEPTH {
            return Err(unsupported(format_args!("recursion, or calls that nest more than {MOST_DEPTH} deep")));
        }
        self.builder.spend(1 + function.instructions.len() / 4)?;
        let registers =
            Vec::from_iter(function.registers.iter().map(|&scalar| (self.builder.register(scalar), scalar)));
        let carry = self.builder.register(U32);
        // The optimiser takes a variable that is set once to be set before all its uses.
        registers
            .iter()
            .map(|register| register.0)
            .chain([carry])
            .for_each(|register| self.builder.set(register, Value::Undefined));
        let origins = Some(Rc::new(Origins::of(function, &self.pointers)));
        let frame = Frame { registers, origins, carry: Some(carry), local_bytes: self.frame.local_bytes };
        let (caller, homes, outer) =
            (std::mem::replace(&mut self.frame, frame), self.homes.clone(), std::mem::take(&mut self.builder.nodes));
        self.callers.push(&function.name);
        let graph = self.blocks(function)?;
        self.callers.pop();
        (self.frame, self.homes, self.builder.nodes) = (caller, homes, outer);
        graph.write(&mut self.builder)
    }

    fn blocks(&mut self, function: &'a Function<'a>) -> Result<Graph> {
        let (instructions, mut graph) = (&function.instructions, Graph::default());
        let ends_block = |instruction: &Instruction<'_>| ["bra", "brx", "ret", "exit"].contains(&instruction.name);
        let after_ends = (1..=instructions.len()).filter(|&position| ends_block(&instructions[position - 1]));
        let starts = std::collections::BTreeSet::from_iter(
            after_ends.chain(function.labels.iter().copied()).chain([0, instructions.len()]),
        );
        let blocks: BTreeMap<usize, usize> = starts.into_iter().map(|start| (start, graph.add())).collect();
        let (ending, last) = (graph.add(), blocks[&instructions.len()]);
        graph.blocks[last].exit = if function.is_kernel { Exit::End } else { Exit::Return };
        let target = |operand: &Operand<'_>| match *operand {
            Operand::Label(label) => Ok(blocks[&function.labels[label]]),
            _ => Err(Error::new("this branch leads to no label")),
        };
        for ((&start, &block), (&end, &next)) in blocks.iter().zip(blocks.iter().skip(1)) {
            let (mut goal, mut guard) = (next, None);
            for instruction in &instructions[start..end] {
                self.follow_lines(instruction);
                guard = instruction.guard.as_ref().map(|guard| self.read(guard, Type::TRUTH)).transpose()?;
                match instruction.name {
                    "bra" => goal = target(instruction.at(0))?,
                    "ret" => goal = last,
                    "exit" => goal = ending,
                    "brx" => goal = graph.add(),
                    _ => self.guarded(guard.take(), instruction)?,
                }
            }
            let exit = match guard {
                Some(guard) => Exit::Branch(guard, [goal, next]),
                None if function.is_kernel && goal == last => Exit::End,
                None => Exit::Jump(goal),
            };
            graph.close(block, exit, &mut self.builder);
            if let Some(table) = instructions[start..end].last().filter(|last| last.name == "brx") {
                let Operand::Label(label) = *table.at(1) else { return Err(table.refusal()) };
                let targets = instructions.get(function.labels[label]).map_or(&[][..], |list| &list.operands);
                let cases: Vec<_> =
                    (0..).zip(targets).map(|(case, label)| Ok((case, target(label)?))).collect::<Result<_>>()?;
                let selector = self.read(table.at(0), Type::WORD)?;
                graph.close_with_switch(goal, (U32, selector), &cases, ending, &mut self.builder);
            }
        }
        Ok(graph)
    }

    /// Code from the toolkit's headers counts as on the line that calls it.
    fn follow_lines(&mut self, instruction: &Instruction<'_>) {
        let is_the_users = |path: &&str| {
            !["/cuda", "/nvidia/", "/clang/", "/c++/"]
                .iter()
                .any(|sign| path.contains(sign) && path.contains("/include/"))
        };
        let mut sources = instruction.sources.iter().filter(|(_, line)| *line > 0);
        self.builder.at = match sources
            .find_map(|(file, line)| Some((self.module.files.get(file).copied().filter(is_the_users)?, *line)))
        {
            Some((path, line)) => Location { source: self.lines.add(path, None), line, call: 0 },
            None if self.builder.at.source == 0 => Lines::own(instruction.line as usize),
            None => self.builder.at,
        };
    }

    fn guarded(&mut self, guard: Option<Value>, instruction: &Instruction<'a>) -> Result<()> {
        let start = self.builder.nodes.len();
        instruction.heeded.set(0);
        self.instruction(instruction)?;
        let matters = |modifier: &str| {
            !NO_MATTER.contains(&modifier) && !modifier.starts_with("L1::") && !modifier.starts_with("L2::")
        };
        if instruction.take(|modifier| matters(modifier).then_some(())).is_some() {
            return Err(instruction.refusal());
        }
        if let Some(guard) = guard {
            let then = self.builder.nodes.split_off(start);
            self.builder.push_if(guard, then, Vec::new());
        }
        self.builder.spend(0)
    }

    fn instruction(&mut self, instruction: &Instruction<'a>) -> Result<()> {
        match instruction.name {
            "branchtargets" => Ok(()),
            "call" => self.call(instruction),
            "trap" => self.trap(),
            "ld" | "ldu" | "st" | "atom" | "red" => self.access(instruction),
            "cvta" | "isspacep" => self.address_space(instruction),
            "membar" | "fence" => self.fence(instruction),
            "bar" | "barrier" => self.barrier(instruction),
            "shfl" | "vote" | "match" | "redux" | "activemask" | "elect" | "nanosleep" => {
                self.across_lanes(instruction)
            }
            "mov" => self.move_bits(instruction),
            "cvt" => self.convert(instruction),
            "setp" | "set" | "selp" | "slct" | "testp" => self.compare(instruction),
            "shl" | "shr" | "shf" | "popc" | "clz" | "bfind" | "brev" | "bfe" | "bfi" | "prmt" | "lop3" | "bmsk"
            | "cnot" | "fns" => self.bits(instruction),
            _ => self.arithmetic(instruction),
        }
    }

    fn trap(&mut self) -> Result<()> {
        let address = self.builder.code.pair([ZERO, Value::Constant(Slot::TRAP)]);
        let place = self.builder.addressed(address);
        self.builder.store(place, U32, &[ZERO], Manner::default())?;
        self.builder.push(Node::Jump(Jump::Return, self.builder.at));
        Ok(())
    }

    /// The callee's parameters and results are the caller's variables that carry them.
    fn call(&mut self, instruction: &Instruction<'a>) -> Result<()> {
        let (results, name, arguments) = match &instruction.operands[..] {
            [Operand::List(results), Operand::Name(name), rest @ ..] => (&results[..], *name, rest),
            [Operand::Name(name), rest @ ..] => (&[][..], *name, rest),
            _ => return Err(unsupported("a call through a pointer")),
        };
        let callee = match self.function_named(name) {
            Some(callee) if !callee.is_kernel => callee,
            _ if name == "__assertfail" => return self.trap(),
            _ => return Err(unsupported(format_args!("a call of `{}`, which is not in the file", names::plain(name)))),
        };
        let arguments = arguments.first().map_or(&[][..], Operand::items);
        for (&own, given) in callee.results.iter().zip(results).chain(callee.parameters.iter().zip(arguments)) {
            let home = match *given {
                Operand::Variable(variable) if self.module.variables[variable].space == Space::Parameter => {
                    self.home(variable)?
                }
                _ => return Err(unsupported("a call with arguments in registers")),
            };
            self.homes.insert(own, home);
        }
        let at = self.builder.at;
        self.expand(callee).map(|()| self.builder.at = at)
    }
}
