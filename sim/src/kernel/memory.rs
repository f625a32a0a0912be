//! Decodes loads, stores, atomics and size queries.

use std::ops::Range;

use super::decoder::{Decoder, ZERO};
use super::{AccessKind, Action, Address, MemoryStep, Row, Space, Value};
use crate::sm5::{
    Alu, AtomicOp, Class, Detail, Dimension, Format, Instruction, Layout, Manner, Opcode, Operand, Resource, Role,
    Scope, SizeFormat,
};
use crate::workload::Binding;

/// A resource and the memory that is bound to it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub resource: &'a Resource,
    space: Space,
    words: u32,
    element_words: u32,
    /// In elements.
    pub extent: [u32; 3],
    counter_word: u32,
    scope: Option<Scope>,
}

impl View<'_> {
    pub fn texel(&self, coordinates: &[Value]) -> Address {
        let coordinates = std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(ZERO));
        Address::Typed { coordinates, extent: self.extent, texel_words: self.element_words }
    }

    pub fn dimension(&self) -> Dimension {
        match self.resource.layout {
            Layout::Typed { dimension, .. } => dimension,
            _ => Dimension::Buffer,
        }
    }

    /// What a typed load gives for a component that the format lacks: 0, but 1 for alpha.
    fn missing(&self, component: usize) -> Option<Value> {
        let Layout::Typed { format, .. } = self.resource.layout else { return None };
        let one = if format.is_integer() { 1 } else { 1f32.to_bits() };
        (component >= self.element_words as usize).then_some(Value::Constant(if component == 3 { one } else { 0 }))
    }
}

impl<'a> Decoder<'a> {
    pub fn view(&self, instruction: &Instruction) -> View<'a> {
        let slot = instruction.view_slot().expect("the instruction names a resource");
        let (resource, binding) = self.bound(slot);
        let (binding, Manner { is_coherent, scope, .. }) = (self.element.unwrap_or(binding), instruction.manner());
        let &Binding::Buffer { index, components } = binding else {
            let earlier = self.pass.program.resources_of(Class::Shared).take_while(|other| other.slot != slot);
            let space = Space::Shared { first_word: earlier.map(|other| other.bytes / 4).sum() };
            return View {
                resource,
                space,
                words: resource.bytes / 4,
                element_words: 1,
                extent: [1; 3],
                counter_word: 0,
                scope,
            };
        };
        let buffer = &self.buffers[index];
        let element_words = match resource.layout {
            Layout::Typed { .. } => components,
            layout => layout.element_words(),
        };
        let linear = [buffer.words / element_words, 1, 1];
        let space = Space::Buffer { index, coherent: resource.coherent || resource.is_ordered || is_coherent };
        let view = View {
            resource,
            space,
            words: buffer.words,
            element_words,
            extent: linear,
            counter_word: buffer.counter_word(),
            scope,
        };
        View { extent: buffer.extent.filter(|_| view.dimension() != Dimension::Buffer).unwrap_or(linear), ..view }
    }

    pub fn access(&mut self, instruction: &Instruction) {
        let (view, operands) = (self.view(instruction), &instruction.operands);
        match instruction.opcode {
            Opcode::Atomic { op, returns, is_wide } => {
                let (first, words) = (1 + usize::from(returns), 1 + u32::from(is_wide));
                let parts: Vec<_> = (0..view.resource.layout.address_components())
                    .map(|position| self.read(&operands[first], position, Role::Address))
                    .collect();
                // An instruction gives the comparand first, and a step takes it last.
                let sources =
                    operands[first + 1..].iter().rev().flat_map(|operand| (0..words).map(move |half| (operand, half)));
                let values = sources.map(|(operand, half)| self.read(operand, half as usize, Role::Scalar)).collect();
                let is_on_counter =
                    instruction.manner().is_on_counter && !is_wide && view.resource.slot.class == Class::Uav;
                let address =
                    if is_on_counter { Address::Counter { word: view.counter_word } } else { address(view, &parts) };
                self.atomic(view, op, address, values, returns.then(|| (&operands[0], 0)));
            }
            Opcode::Alloc | Opcode::Consume => {
                let (step, adjustment) =
                    if instruction.opcode == Opcode::Alloc { (1, 0) } else { (u32::MAX, u32::MAX) };
                let address = Address::Counter { word: view.counter_word };
                self.atomic(
                    view,
                    AtomicOp::Add,
                    address,
                    vec![Value::Constant(step)],
                    Some((&operands[0], adjustment)),
                );
            }
            _ if let Some(bytes) = instruction.manner().part_bytes => {
                self.part_of_word(instruction, view, bytes.into())
            }
            Opcode::StoreRaw | Opcode::StoreStructured | Opcode::StoreTyped => self.store(instruction, view),
            _ => self.load(instruction, view),
        }
    }

    /// `result` is where the old word goes, and what is added to it on the way.
    fn atomic(
        &mut self,
        view: View<'_>,
        op: AtomicOp,
        address: Address,
        values: Vec<Value>,
        result: Option<(&Operand, u32)>,
    ) {
        let (mut results, mut later, words) = (Vec::new(), Vec::new(), values.len() as u32 / op.operands());
        if let Some((destination, adjustment)) = result {
            for (component, offset) in destination.written().zip(0..) {
                let direct = self.direct_row(destination, component).filter(|_| adjustment == 0);
                let row = direct.unwrap_or_else(|| self.scratch());
                results.push((row, offset));
                later.extend(direct.is_none().then_some((destination, component, row, adjustment)));
            }
        }
        self.emit_access(view, AccessKind::Atomic(op), address, 0..words, values, results);
        for (destination, component, row, adjustment) in later {
            let value = self.compute_free(Alu::IAdd, &[Value::Row(row), Value::Constant(adjustment)]);
            self.write(destination, component, value);
        }
    }

    /// A load or store of one or two bytes is one of its word, under a mask.
    fn part_of_word(&mut self, instruction: &Instruction, view: View<'_>, bytes: u32) {
        let (operands, count) = (&instruction.operands, view.resource.layout.address_components());
        let mut parts: Vec<_> = operands[1..=count].iter().map(|operand| self.scalar(operand)).collect();
        let shift = self.compute_free(Alu::Shl, &[parts[count - 1], Value::Constant(3)]);
        let mask = self.compute_free(Alu::Shl, &[Value::Constant((1 << (8 * bytes)) - 1), shift]);
        parts[count - 1] = self.compute_free(Alu::And, &[parts[count - 1], Value::Constant(!(4 - bytes))]);
        if matches!(instruction.opcode, Opcode::StoreRaw | Opcode::StoreStructured) {
            let value = self.read(&operands[count + 1], 0, Role::Bits);
            let value = self.compute_free(Alu::Shl, &[value, shift]);
            self.emit_access(view, AccessKind::Store, address(view, &parts), 0..1, vec![value, mask], Vec::new())
                .is_partial = true;
        } else {
            let row = self.scratch();
            self.emit_access(view, AccessKind::Load, address(view, &parts), 0..1, vec![ZERO, mask], vec![(row, 0)])
                .is_partial = true;
            let value = self.compute_free(Alu::Extract, &[Value::Constant(8 * bytes), shift, Value::Row(row)]);
            operands[0].written().for_each(|component| self.write(&operands[0], component, value));
        }
    }

    fn plain_address(&mut self, instruction: &Instruction, view: View<'_>) -> Address {
        let operands = &instruction.operands;
        let count = view.resource.layout.address_components();
        let Layout::Typed { dimension, .. } = view.resource.layout else {
            let parts: Vec<_> = operands[1..=count].iter().map(|operand| self.scalar(operand)).collect();
            return address(view, &parts);
        };
        let mut parts: Vec<_> = (0..count).map(|axis| self.read(&operands[1], axis, Role::Address)).collect();
        for (part, offset) in parts.iter_mut().zip(instruction.texel_offset()).filter(|(_, offset)| *offset != 0) {
            *part = self.compute_free(Alu::IAdd, &[*part, Value::Constant(offset as u32)]);
        }
        if instruction.opcode == Opcode::LoadTexel && dimension != Dimension::Buffer {
            // There is only the top level, so any other is out of bounds.
            let level = self.read(&operands[1], 3, Role::Address);
            parts[0] = self.compute_free(Alu::Movc, &[level, Value::Constant(u32::MAX), parts[0]]);
        }
        view.texel(&parts)
    }

    fn load(&mut self, instruction: &Instruction, view: View<'_>) {
        let address = self.plain_address(instruction, view);
        let destination = &instruction.operands[0];
        let swizzle = instruction.view().map(|operand| operand.components).unwrap_or_default();
        let (mut results, mut later) = (Vec::new(), Vec::new());
        for component in destination.written() {
            let offset = swizzle.select(component);
            if let Some(value) = view.missing(offset) {
                later.push((component, value));
                continue;
            }
            let row = self.direct_row(destination, component).unwrap_or_else(|| {
                let row = self.scratch();
                later.push((component, Value::Row(row)));
                row
            });
            results.push((row, offset as u32));
        }
        self.emit_load(view, address, results);
        for (component, value) in later {
            self.write(destination, component, value);
        }
    }

    /// Loads those components of a texel that are wanted; the others are given as zero.
    pub fn fetch(&mut self, view: View<'_>, coordinates: &[Value], wanted: &[usize]) -> [Value; 4] {
        let mut results = Vec::new();
        let texel = std::array::from_fn(|component| match view.missing(component) {
            Some(value) => value,
            None if wanted.contains(&component) => {
                let row = self.scratch();
                results.push((row, component as u32));
                Value::Row(row)
            }
            None => ZERO,
        });
        self.emit_load(view, view.texel(coordinates), results);
        texel
    }

    fn emit_load(&mut self, view: View<'_>, address: Address, results: Vec<(Row, u32)>) {
        let offsets = || results.iter().map(|result| result.1);
        if let Some((first, last)) = offsets().min().zip(offsets().max()) {
            self.emit_access(view, AccessKind::Load, address, first..last + 1, Vec::new(), results);
        }
    }

    fn store(&mut self, instruction: &Instruction, view: View<'_>) {
        let address = self.plain_address(instruction, view);
        let (count, format) = match view.resource.layout {
            Layout::Typed { format, .. } => (view.element_words, format),
            _ => (instruction.operands[0].written().count() as u32, Format::Uint),
        };
        let source = &instruction.operands[instruction.operands.len() - 1];
        let stored = |position| {
            let value = self.read(source, position as usize, Role::Bits);
            match format {
                Format::Unorm => self.compute_free(Alu::Saturate, &[value]),
                Format::Snorm => {
                    let is_a_number = self.compute_free(Alu::Eq, &[value, value]);
                    let value = self.compute_free(Alu::And, &[value, is_a_number]);
                    let raised = self.compute_free(Alu::Max, &[value, Value::Constant((-1f32).to_bits())]);
                    self.compute_free(Alu::Min, &[raised, Value::Constant(1f32.to_bits())])
                }
                _ => value,
            }
        };
        let values = (0..count).map(stored).collect();
        self.emit_access(view, AccessKind::Store, address, 0..count, values, Vec::new());
    }

    fn emit_access(
        &mut self,
        view: View<'_>,
        kind: AccessKind,
        address: Address,
        offsets: Range<u32>,
        operands: Vec<Value>,
        results: Vec<(Row, u32)>,
    ) -> &mut MemoryStep {
        let label = match view.space {
            Space::Buffer { index, .. } if view.resource.elements.is_some() => self.buffers[index].name.clone(),
            _ => view.resource.label(),
        };
        let (space, words, site) = (view.space, view.words, self.site(label));
        let can_change = view.resource.slot.class != Class::ReadOnly;
        let access = MemoryStep {
            kind,
            space,
            address,
            can_change,
            words,
            offsets,
            is_partial: false,
            scope: view.scope,
            is_ordered: view.resource.is_ordered,
            operands,
            results,
            marks: 0,
            awaited_by: Vec::new(),
            rows_ahead: 0,
            placement: Default::default(),
            merging: Default::default(),
            least_busy: Default::default(),
            interval: Default::default(),
            site,
            at: self.at,
        };
        self.emit(Action::Memory(self.kernel.accesses.len()));
        self.kernel.accesses.push_mut(access)
    }

    /// `bufinfo` and `resinfo`.
    pub fn size(&mut self, instruction: &Instruction) {
        let view = self.view(instruction);
        let Detail::Size(format) = instruction.detail else {
            let size = if view.resource.layout == Layout::Raw { view.words.saturating_mul(4) } else { view.extent[0] };
            return self.commit_swizzled(instruction, |_, _| Value::Constant(size));
        };
        let dimension = view.dimension();
        let level = self.scalar(&instruction.operands[1]);
        self.commit_swizzled(instruction, |decoder, axis| {
            let size = match (axis, dimension) {
                (3, _) => 1,
                (2, Dimension::Cube) => 0,
                (2, Dimension::CubeArray) => view.extent[2] / 6,
                _ if axis < dimension.coordinates() => view.extent[axis],
                _ => 0,
            };
            let word = match format {
                SizeFormat::Uint => size,
                SizeFormat::Reciprocal if axis < dimension.image_coordinates() => (size as f32).recip().to_bits(),
                _ => (size as f32).to_bits(),
            };
            let past_the_levels = if axis == 3 { Value::Constant(word) } else { ZERO };
            decoder.compute_free(Alu::Movc, &[level, past_the_levels, Value::Constant(word)])
        });
    }
}

fn address(view: View<'_>, parts: &[Value]) -> Address {
    match view.resource.layout {
        Layout::Structured { stride } => {
            Address::Structured { index: parts[0], offset: parts[1], stride_words: stride / 4 }
        }
        Layout::Typed { .. } => view.texel(parts),
        _ => Address::Raw { offset: parts[0] },
    }
}
