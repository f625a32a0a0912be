//! The decoder's state, and how it maps operands to rows and constants.

use std::collections::HashMap;
use std::ops::Range;

use super::{Action, Catalogue, Condition, Kernel, Row, SiteId, Step, Value};
use crate::gpu::Gpu;
use crate::sm5::{Alu, Index, Location, Opcode, Operand, Register, Resource, Role, Slot, SystemValue};
use crate::workload::{Binding, BufferSpec, Pass};

pub const ZERO: Value = Value::Constant(0);

#[derive(PartialEq, Eq, Hash)]
enum Storage {
    Temp(u32, usize),
    Array(u32, usize),
    Input(SystemValue, usize),
    Scratch(u32),
}

pub type Label = usize;

pub enum Block {
    If {
        skip: Label,
    },
    Loop {
        entry: usize,
        next_pass: Label,
        exit: Label,
    },
    /// The labels of its cases, last first.
    Switch {
        cases: Vec<Label>,
        exit: Label,
    },
    Call {
        exit: Label,
    },
}

pub struct Decoder<'a> {
    pub pass: &'a Pass,
    pub buffers: &'a [BufferSpec],
    pub catalogue: &'a mut Catalogue,
    pub gpu: &'a Gpu,
    pub kernel: Kernel,
    /// The blocks that are open, outermost first.
    pub blocks: Vec<Block>,
    /// The step that each label stands before. Branches hold labels until decoding ends.
    pub labels: Vec<usize>,
    pub phase_instance: u32,
    /// The element of an array of resources for which the instruction is being decoded.
    pub element: Option<&'a Binding>,
    pub at: Location,
    opcode: Opcode,
    starts_instruction: bool,
    rows: HashMap<Storage, Row>,
    scratch_in_use: u32,
    /// The words of constant buffers that the instruction has read.
    constants: Vec<(Slot, u32)>,
    /// The words that each of the kernel's tables is a copy of.
    tables: Vec<&'a [u32]>,
}

impl<'a> Decoder<'a> {
    pub fn new(pass: &'a Pass, buffers: &'a [BufferSpec], catalogue: &'a mut Catalogue, gpu: &'a Gpu) -> Self {
        Self {
            pass,
            buffers,
            catalogue,
            gpu,
            kernel: Kernel { shared_words: (pass.program.shared_bytes() / 4) as u32, ..Kernel::default() },
            blocks: Vec::new(),
            labels: Vec::new(),
            phase_instance: 0,
            element: None,
            at: pass.program.profile_at,
            opcode: Opcode::Return,
            starts_instruction: false,
            rows: HashMap::new(),
            scratch_in_use: 0,
            constants: Vec::new(),
            tables: Vec::new(),
        }
    }

    pub fn begin_instruction(&mut self, opcode: Opcode, at: Location) {
        (self.opcode, self.at, self.starts_instruction, self.scratch_in_use) = (opcode, at, true, 0);
        self.constants.clear();
    }

    pub fn emit(&mut self, action: Action) {
        self.push(action, false);
    }

    pub fn emit_free(&mut self, action: Action) {
        self.push(action, true);
    }

    fn push(&mut self, action: Action, is_free: bool) {
        let starts_instruction = !is_free && std::mem::take(&mut self.starts_instruction);
        let constants = self.constants.clone();
        self.kernel.steps.push(Step { is_free, starts_instruction, constants, ..Step::new(action, self.at) });
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() - 1
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label] = self.kernel.steps.len();
    }

    pub fn branch(&mut self, when: Condition, target: Label) {
        self.emit(Action::Branch { when, target, leaves: Vec::new() });
    }

    pub fn site(&mut self, resource: String) -> SiteId {
        self.catalogue.site(&self.pass.program, self.at, self.opcode, resource)
    }

    pub fn bound(&self, slot: Slot) -> (&'a Resource, &'a Binding) {
        let mut pairs = self.pass.program.resources.iter().zip(&self.pass.bindings);
        pairs.find(|(resource, _)| resource.slot == slot).expect("validation found every resource declared")
    }

    fn rows_of(&mut self, storage: Storage, count: u32) -> Row {
        *self.rows.entry(storage).or_insert_with(|| {
            self.kernel.rows += count;
            self.kernel.rows - count
        })
    }

    /// A row that is free until the next instruction.
    pub fn scratch(&mut self) -> Row {
        self.scratch_in_use += 1;
        self.rows_of(Storage::Scratch(self.scratch_in_use), 1)
    }

    /// Computes into a scratch row, or at once if the operands are constant.
    pub fn compute(&mut self, op: Alu, operands: &[Value]) -> Value {
        let operands = padded(operands);
        if let [Value::Constant(a), Value::Constant(b), Value::Constant(c), Value::Constant(d)] = operands {
            return Value::Constant(op.apply([a, b, c, d]));
        }
        let target = self.scratch();
        self.emit(Action::Compute { op, target, operands });
        Value::Row(target)
    }

    /// As [`Self::compute`], for work that costs no instruction of its own.
    pub fn compute_free(&mut self, op: Alu, operands: &[Value]) -> Value {
        self.for_free(|decoder| decoder.compute(op, operands))
    }

    /// Decodes one of several ways through an instruction, of which a lane takes one.
    pub fn alternative(&mut self, decode: impl FnOnce(&mut Self)) {
        let before = (self.starts_instruction, self.scratch_in_use);
        decode(self);
        (self.starts_instruction, self.scratch_in_use) = before;
    }

    pub fn for_free<T>(&mut self, decode: impl FnOnce(&mut Self) -> T) -> T {
        let (first, starts_instruction) = (self.kernel.steps.len(), std::mem::take(&mut self.starts_instruction));
        let result = decode(self);
        self.kernel.steps[first..].iter_mut().for_each(|step| step.is_free = true);
        self.starts_instruction = starts_instruction;
        result
    }

    /// What a source gives to one position, after its swizzle and modifiers.
    pub fn read(&mut self, operand: &Operand, position: usize, role: Role) -> Value {
        let mut value = self.component(operand, operand.components.select(position));
        if operand.absolute {
            value = self.compute_free(Alu::Abs, &[value]);
        }
        if operand.negate {
            value =
                self.compute_free(if role.is_float() || role == Role::Bits { Alu::Neg } else { Alu::INeg }, &[value]);
        }
        value
    }

    pub fn scalar(&mut self, operand: &Operand) -> Value {
        self.read(operand, 0, Role::Scalar)
    }

    fn component(&mut self, operand: &Operand, component: usize) -> Value {
        match &operand.register {
            Register::Immediate(words) => Value::Constant(words[component.min(words.len() - 1)]),
            Register::Temp(number) => Value::Row(self.rows_of(Storage::Temp(*number, component), 1)),
            Register::IndexableTemp(number, index) => match self.array_element(*number, index, component) {
                Ok(row) => Value::Row(row),
                Err((array, index)) => {
                    let (target, site) = (self.scratch(), self.site(format!("x{number}")));
                    self.emit(Action::ReadArray { target, array, index, site });
                    Value::Row(target)
                }
            },
            Register::Constants(slot, index) => match (self.bound(*slot).1, &operand.element) {
                (Binding::Array(array), Some(element)) => {
                    let target = self.scratch();
                    self.emit_free(Action::Compute { op: Alu::Mov, target, operands: [ZERO; 4] });
                    let read = |decoder: &mut Self, binding: &'a Binding| {
                        let value = decoder.constant(Some(*slot), binding.constants(), index, component);
                        decoder.emit_free(Action::Compute { op: Alu::Mov, target, operands: padded(&[value]) });
                    };
                    self.for_each_element(*slot, array, element, read, |_| {});
                    Value::Row(target)
                }
                (binding, _) => self.constant(Some(*slot), binding.constants(), index, component),
            },
            Register::ImmediateConstants(index) => {
                self.constant(None, self.pass.program.immediate_constants.as_flattened(), index, component)
            }
            Register::System(SystemValue::PhaseInstanceId) => Value::Constant(self.phase_instance),
            Register::System(value) => self.system_value(*value, component),
            Register::Input("v", indices) if let [Index { offset, relative: None }] = indices[..] => {
                let mut inputs = self.pass.program.system_inputs.iter();
                let input = inputs.find(|input| (input.register, input.component) == (offset, component));
                input.map_or(ZERO, |input| self.system_value(input.value, component))
            }
            _ => ZERO,
        }
    }

    pub fn system_value(&mut self, value: SystemValue, component: usize) -> Value {
        let component = if value.is_vector() { component } else { 0 };
        let row = self.rows_of(Storage::Input(value, component), 1);
        if !self.kernel.inputs.contains(&(value, component, row)) {
            self.kernel.inputs.push((value, component, row));
        }
        Value::Row(row)
    }

    pub fn index(&mut self, index: &Index) -> Value {
        let base = index.relative.as_ref().map_or(ZERO, |register| self.scalar(register));
        if index.offset == 0 { base } else { self.compute_free(Alu::IAdd, &[base, Value::Constant(index.offset)]) }
    }

    /// The row of an indexable temporary's element, or else its array's rows and the index to use at run time.
    fn array_element(&mut self, number: u32, index: &Index, component: usize) -> Result<Row, (Range<Row>, Value)> {
        let length = self.pass.program.indexable_temp(number).map_or(0, |array| array.length);
        let first = self.rows_of(Storage::Array(number, component), length);
        match self.index(index) {
            Value::Constant(element) if element < length => Ok(first + element),
            index => Err((first..first + length, index)),
        }
    }

    fn constant(&mut self, slot: Option<Slot>, words: &'a [u32], index: &Index, component: usize) -> Value {
        let index = self.index(index);
        if let Value::Constant(vector) = index {
            self.constants.extend(slot.map(|slot| (slot, vector.wrapping_mul(4).wrapping_add(component as u32))));
            return Value::Constant(words.get(4 * vector as usize + component).copied().unwrap_or(0));
        }
        let table = self.tables.iter().position(|&known| std::ptr::eq(known, words)).unwrap_or_else(|| {
            self.tables.push(words);
            self.kernel.tables.push(words.to_vec());
            self.tables.len() - 1
        });
        let target = self.scratch();
        self.emit(Action::ReadTable { target, table, index, component: component as u32 });
        Value::Row(target)
    }

    /// The row of a destination's component, if it is a plain temporary.
    pub fn direct_row(&mut self, destination: &Operand, component: usize) -> Option<Row> {
        let Register::Temp(number) = destination.register else { return None };
        Some(self.rows_of(Storage::Temp(number, component), 1))
    }

    /// Puts a value that has been computed where its instruction wants it. Outputs are discarded.
    pub fn write(&mut self, destination: &Operand, component: usize, value: Value) {
        let target = match &destination.register {
            Register::IndexableTemp(number, index) => match self.array_element(*number, index, component) {
                Ok(row) => Some(row),
                Err((array, index)) => {
                    let site = self.site(format!("x{number}"));
                    return self.emit(Action::WriteArray { array, index, value, site });
                }
            },
            _ => self.direct_row(destination, component),
        };
        if let Some(target) = target {
            self.emit_free(Action::Compute { op: Alu::Mov, target, operands: padded(&[value]) });
        }
    }
}

pub fn padded(operands: &[Value]) -> [Value; 4] {
    std::array::from_fn(|position| operands.get(position).copied().unwrap_or(ZERO))
}
