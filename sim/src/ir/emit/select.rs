//! Writes an instruction for each node.

use super::allocate::Home;
use super::fuse::roles;
use crate::ir::{Argument, Assign, Code, Effect, Indexed, Jump, Node, Op, Value, Var, View, ZERO};
use crate::sm5::{
    Alu, AtomicOp, Components, Detail, Index, IndexableTemp, Instruction, Location, Opcode, Operand, Program, Register,
    Role, Slot,
};

struct Selector<'a> {
    code: &'a Code,
    homes: &'a [Home],
    slots: &'a [Slot],
    program: &'a mut Program,
    /// The register after the variables' is never written, and stands for undefined values. Scratch ones follow.
    undefined: u32,
    keeps_undefined: bool,
    scratch_in_use: u32,
    /// The first row of each table that has been put among the immediate constants.
    table_rows: Vec<Option<u32>>,
    at: Location,
}

pub fn instructions(code: &Code, homes: &[Home], slots: &[Slot], program: &mut Program, keeps_undefined: bool) {
    let (undefined, at) = (homes.iter().max().map_or(0, |home| home / 4 + 1), program.profile_at);
    let mut selector = Selector {
        code,
        homes,
        slots,
        program,
        undefined,
        keeps_undefined,
        scratch_in_use: 0,
        table_rows: vec![None; code.tables.len()],
        at,
    };
    selector.block(&code.body);
    if !matches!(code.body.last(), Some(Node::Jump(Jump::Return, _))) {
        selector.push(Opcode::Return, Vec::new());
    }
    program.count_temps();
}

fn null() -> Operand {
    Operand::whole(Register::Null)
}

impl Selector<'_> {
    fn push(&mut self, opcode: Opcode, operands: Vec<Operand>) -> &mut Instruction {
        self.program.instructions.push_mut(Instruction {
            opcode,
            detail: Detail::None,
            saturate: false,
            operands,
            at: self.at,
        })
    }

    fn copy(&mut self, target: Operand, source: Operand) {
        if target != source {
            self.push(Opcode::Alu(Alu::Mov), vec![target, source]);
        }
    }

    fn var(&self, var: Var) -> Operand {
        let home = self.homes[var as usize];
        Operand::new(Register::Temp(home / 4), [home as usize % 4])
    }

    fn scratch(&mut self) -> Register {
        self.scratch_in_use += 1;
        Register::Temp(self.undefined + self.scratch_in_use)
    }

    fn value(&self, value: Value) -> Operand {
        match value {
            Value::Constant(word) => Operand::whole(Register::Immediate(vec![word])),
            Value::Var(var) => self.var(var),
            Value::Uniform { buffer, word } => Operand::new(
                Register::Constants(self.slots[buffer as usize], Index::fixed(word / 4)),
                [word as usize % 4],
            ),
            Value::System(value, component) => Operand::new(Register::System(value), [component.into()]),
            Value::Input(register, component) => {
                Operand::new(Register::Input("v", vec![Index::fixed(register)]), [component.into()])
            }
            Value::Undefined => Operand::new(Register::Temp(self.undefined), [0]),
            Value::Pair(_) => unreachable!("a node holds only halves"),
        }
    }

    /// One operand for several values, which are first copied together if they lie in different registers.
    fn vector(&mut self, values: &[Value]) -> Operand {
        let parts: Vec<Operand> = values.iter().map(|&value| self.value(value)).collect();
        let padded = || (0..if values.len() == 1 { 1 } else { 4 }).map(|position| position.min(values.len() - 1));
        if let Some(words) = padded().map(|position| values[position].constant()).collect() {
            return Operand::whole(Register::Immediate(words));
        }
        if parts.iter().all(|part| part.register == parts[0].register) {
            return Operand::new(
                parts[0].register.clone(),
                padded().map(|position| parts[position].components.select(0)),
            );
        }
        let scratch = self.scratch();
        for (position, part) in parts.into_iter().enumerate() {
            self.copy(Operand::new(scratch.clone(), [position]), part);
        }
        Operand::new(scratch, padded())
    }

    fn block(&mut self, nodes: &[Node]) {
        for node in nodes {
            self.scratch_in_use = 0;
            self.node(node);
        }
    }

    fn node(&mut self, node: &Node) {
        self.at = node.location();
        match node {
            Node::Assign(assign) => self.assign(assign),
            Node::Effect(effect) => self.effect(effect),
            &Node::Write { array, word, row, value, .. } => {
                let element = self.element(Indexed::Array(array), word, [row, ZERO]);
                self.copy(element, self.value(value));
            }
            &Node::Output { position, value, .. } => {
                let output =
                    Operand::new(Register::Output("o", vec![Index::fixed(position / 4)]), [position as usize % 4]);
                self.copy(output, self.value(value));
            }
            Node::If { test, then, otherwise, is_reversed, at } => {
                self.branch(*test, [then, otherwise], *is_reversed, *at)
            }
            Node::Loop { body, at, .. } => {
                self.push(Opcode::Loop, Vec::new());
                self.block(body);
                self.push(Opcode::EndLoop, Vec::new()).at = *at;
            }
            Node::Switch { selector, cases, .. } => {
                self.push(Opcode::Switch, vec![self.value(*selector)]);
                for case in cases {
                    for label in &case.labels {
                        let operands = label.iter().map(|&word| self.value(Value::Constant(word))).collect();
                        self.push(if label.is_some() { Opcode::Case } else { Opcode::Default }, operands);
                    }
                    self.block(&case.body);
                }
                self.push(Opcode::EndSwitch, Vec::new());
            }
            Node::Jump(Jump::Break, _) => drop(self.push(Opcode::Break, Vec::new())),
            Node::Jump(Jump::Continue, _) => drop(self.push(Opcode::Continue, Vec::new())),
            Node::Jump(Jump::Return, _) => drop(self.push(Opcode::Return, Vec::new())),
        }
    }

    fn branch(&mut self, test: Value, blocks: [&Vec<Node>; 2], is_reversed: bool, at: Location) {
        // The blocks are written first, since copies may vanish from them.
        let [mut then, mut otherwise] = blocks.map(|block| {
            let start = self.program.instructions.len();
            self.block(block);
            self.program.instructions.split_off(start)
        });
        let on_zero = then.is_empty() || (is_reversed && !otherwise.is_empty());
        if on_zero {
            std::mem::swap(&mut then, &mut otherwise);
        }
        let opcode = match (&then[..], &otherwise[..]) {
            ([], []) => return,
            ([only], []) if only.opcode == Opcode::Break => Opcode::BreakIf,
            ([only], []) if only.opcode == Opcode::Continue => Opcode::ContinueIf,
            ([only], []) if only.opcode == Opcode::Return => Opcode::ReturnIf,
            _ => Opcode::If,
        };
        self.at = at;
        self.push(opcode, vec![self.value(test)]).detail = Detail::Test { on_zero };
        if opcode == Opcode::If {
            self.program.instructions.append(&mut then);
            if !otherwise.is_empty() {
                self.push(Opcode::Else, Vec::new());
                self.program.instructions.append(&mut otherwise);
            }
            self.push(Opcode::EndIf, Vec::new());
        }
    }

    fn assign(&mut self, assign: &Assign) {
        let target = self.var(assign.target);
        let op = match (assign.op, assign.operands[0]) {
            (Op::Read(indexed, word), row) => {
                let element = self.element(indexed, word, [row, assign.operands[1]]);
                return self.copy(target, element);
            }
            (Op::Alu(Alu::Mov), Value::Undefined) if !self.keeps_undefined => return,
            (Op::Alu(Alu::Mov), value) => return self.copy(target, self.value(value)),
            (Op::Alu(op), _) => op,
        };
        let modified = |(&value, modifier): (&Value, crate::ir::Modifier)| Operand {
            negate: modifier.negate,
            absolute: modifier.absolute,
            ..self.value(value)
        };
        let mut sources: Vec<Operand> =
            assign.operands.iter().zip(assign.modifiers).take(roles(op).len()).map(modified).collect();
        match op {
            Alu::Neg => sources[0].negate ^= true,
            Alu::Abs => (sources[0].negate, sources[0].absolute) = (false, true),
            _ => {}
        }
        let (opcode, mut operands) = match op {
            Alu::Neg | Alu::Abs | Alu::Saturate => (Opcode::Alu(Alu::Mov), vec![target]),
            Alu::IMul => (Opcode::Pair(Alu::IMulHigh, op), vec![null(), target]),
            Alu::UMulHigh => (Opcode::Pair(op, Alu::IMul), vec![target, null()]),
            Alu::UDiv => (Opcode::Pair(op, Alu::URem), vec![target, null()]),
            Alu::URem => (Opcode::Pair(Alu::UDiv, op), vec![null(), target]),
            Alu::Sin => (Opcode::Pair(op, Alu::Cos), vec![target, null()]),
            Alu::Cos => (Opcode::Pair(Alu::Sin, op), vec![null(), target]),
            _ => (Opcode::Alu(op), vec![target]),
        };
        operands.append(&mut sources);
        self.push(opcode, operands).saturate = assign.saturate || op == Alu::Saturate;
    }

    fn index(&self, value: Value) -> Index {
        value.constant().map_or_else(|| Index { offset: 0, relative: Some(Box::new(self.value(value))) }, Index::fixed)
    }

    /// A word of an array, a table or a constant buffer, which is declared when it is first met.
    fn element(&mut self, indexed: Indexed, word: u32, [row, element]: [Value; 2]) -> Operand {
        if let Indexed::UniformsInArray(buffer) = indexed {
            let mut index = self.index(row);
            index.offset = index.offset.wrapping_add(word / 4);
            let register = Register::Constants(self.slots[buffer as usize], index);
            return Operand { element: Some(self.index(element)), ..Operand::new(register, [word as usize % 4]) };
        }
        let relative = match row {
            Value::Var(var) => self.var(var),
            _ => {
                let scratch = Operand::new(self.scratch(), [0]);
                self.copy(scratch.clone(), self.value(row));
                scratch
            }
        };
        let index = |offset| Index { offset, relative: Some(Box::new(relative)) };
        let (register, width) = match indexed {
            Indexed::Uniforms(buffer) | Indexed::UniformsInArray(buffer) => {
                (Register::Constants(self.slots[buffer as usize], index(word / 4)), 4)
            }
            Indexed::Array(array) => {
                let (number, rows) = (array as u32, self.code.arrays[array]);
                if self.program.indexable_temp(number).is_none() {
                    self.program.indexable_temps.push(IndexableTemp {
                        number,
                        length: rows.count,
                        components: rows.width,
                    });
                }
                (Register::IndexableTemp(number, index(word / rows.width)), rows.width)
            }
            Indexed::Table(table) => {
                let ((rows, words), constants) = (&self.code.tables[table], &mut self.program.immediate_constants);
                let first = *self.table_rows[table].get_or_insert_with(|| {
                    let first = constants.len() as u32;
                    constants.extend(
                        words
                            .chunks(rows.width as usize)
                            .map(|row| std::array::from_fn(|at| row.get(at).copied().unwrap_or(0))),
                    );
                    first
                });
                (Register::ImmediateConstants(index(first + word / rows.width)), rows.width)
            }
        };
        Operand::new(register, [(word % width) as usize])
    }

    fn effect(&mut self, effect: &Effect) {
        let results: Vec<(usize, Operand)> =
            effect.results.iter().enumerate().filter_map(|(at, var)| Some((at, self.var((*var)?)))).collect();
        let opcode = match effect.opcode {
            Opcode::Atomic { op, is_wide, .. } => {
                Opcode::Atomic { op, is_wide, returns: op == AtomicOp::Exchange || !results.is_empty() }
            }
            other => other,
        };
        // A resource's swizzle routes each component of the result to its variable, if those share a register. These
        // instructions have no swizzle, so their two components must be in place.
        let is_pair = matches!(opcode, Opcode::Atomic { is_wide: true, .. })
            || matches!(opcode, Opcode::Wave(op) if op.gives_a_mask());
        let is_direct =
            results.first().is_some_and(|first| results.iter().all(|other| other.1.register == first.1.register))
                && (!is_pair || results.iter().map(|result| result.1.components.select(0)).eq([0, 1]));
        let (register, mut swizzle) =
            (if is_direct { results[0].1.register.clone() } else { self.scratch() }, [0, 1, 2, 3]);
        let mut mask: Vec<usize> =
            results.iter().map(|(at, var)| if is_direct { var.components.select(0) } else { *at }).collect();
        mask.iter().zip(&results).for_each(|(&component, result)| swizzle[component] = result.0);
        mask.sort_unstable();
        if is_pair && opcode.is_atomic() {
            mask = vec![0, 1];
        }

        let (mut operands, mut arguments) = (Vec::new(), effect.arguments.iter());
        for role in opcode.roles() {
            operands.push(match if role == Role::Destination { None } else { arguments.next() } {
                None => Operand::new(register.clone(), if mask.is_empty() { vec![0] } else { mask.clone() }),
                Some(Argument::Values(values)) => self.vector(values),
                Some(Argument::Name(name)) => Operand::whole(Register::Name(name.clone())),
                Some(Argument::Resource(View { handle, element, component })) => {
                    let handle = handle.constant().expect("handles have been settled") as usize;
                    let element = self.code.resources[handle].resource.elements.map(|_| self.index(*element));
                    let components = match (role, effect.arguments.last()) {
                        (Role::ReadView, _) => Components::new(swizzle),
                        (Role::WriteView, Some(Argument::Values(stored))) if !opcode.is_atomic() => {
                            Components::new(0..stored.len())
                        }
                        _ => Components::new(*component),
                    };
                    Operand { components, element, ..Operand::whole(Register::View(self.slots[handle])) }
                }
            });
        }
        self.push(opcode, operands).detail = effect.detail;
        for (at, var) in results.into_iter().filter(|_| !is_direct) {
            self.copy(var, Operand::new(register.clone(), [at]));
        }
    }
}
