//! Pointers, loads and stores, atomics and barriers.

use spirv::{MemoryAccess, MemorySemantics, Op, StorageClass};

use super::lowerer::{Lowerer, Operand, Pointer, Target};
use super::module::Instruction;
use super::types::Kind;
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::ir::build::{Memory, Place, Scalar};
use crate::ir::{Argument, ONE, TRUE, Value, View, ZERO};
use crate::sm5::{Alu, AtomicOp, Class, Detail, Manner, Opcode, Order, Scope, SyncFlags, WaveOp};

/// Scalars of one type that lie one after another: the offset, the type and the count.
fn runs(leaves: &[(u32, Scalar)]) -> impl Iterator<Item = (u32, Scalar, usize)> {
    leaves
        .chunk_by(|a, b| a.1 == b.1 && a.0.wrapping_add(a.1.bytes()) == b.0)
        .map(|run| (run[0].0, run[0].1, run.len()))
}

impl Pointer {
    fn place(&self) -> Result<Place> {
        match self.target {
            Target::Place(place) if !self.is_counter => Ok(place),
            _ => Err(unsupported("this use of a pointer to a resource")),
        }
    }
}

impl Lowerer<'_> {
    pub fn access_chain(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let (mut pointer, mut indices) = (self.pointer(instruction.word(2))?, instruction.from(3));
        if matches!(instruction.op, Op::PtrAccessChain | Op::InBoundsPtrAccessChain) {
            let Kind::Pointer { stride, .. } = self.operand(instruction.word(2))?.0.kind else {
                return Err(damaged("no pointer"));
            };
            let index = self.index(instruction.word(3))?;
            pointer.target =
                Target::Place(self.builder.step(pointer.place()?, index, stride.unwrap_or(pointer.ty.bytes)));
            indices = instruction.from(4);
        }
        for &id in indices {
            let (index, ty) = (self.index(id)?, pointer.ty.clone());
            match (&mut pointer.target, &ty.kind, ty.step(pointer.strides)) {
                (Target::Place(place), Kind::Struct(members), _)
                    if let Some((number, member)) =
                        index.constant().and_then(|number| Some((number, members.get(number as usize)?))) =>
                {
                    (*place, pointer.ty, pointer.strides) =
                        (place.plus(member.offset), member.ty.clone(), member.strides);
                    pointer.is_coherent |= self.module.is_coherent((ty.id, Some(number)));
                }
                (target, _, Some((element, stride, strides))) => {
                    match target {
                        Target::Place(place) => *place = self.builder.step(*place, index, stride),
                        Target::Handles { element, .. } => *element = index,
                        &mut Target::Buffers(handle) => {
                            let is_constant = self.builder.resource(handle).slot.class == Class::Constants;
                            let memory = if is_constant {
                                Memory::Constants(handle, Some(index))
                            } else {
                                Memory::View(View::of(handle, index), None)
                            };
                            *target = Target::Place(Place::start_of(memory));
                        }
                        Target::Texel(..) => return Err(damaged("a texel is indexed")),
                    }
                    (pointer.ty, pointer.strides) = (element.clone(), strides);
                }
                _ => return Err(damaged("an index does not suit its type")),
            }
        }
        self.define(instruction, Operand::Pointer(pointer))
    }

    fn index(&mut self, id: u32) -> Result<Value> {
        let (scalar, index) = (self.numbers(id)?.0, self.one(id)?);
        Ok(self.builder.convert(index, scalar, Scalar::Int(32), true))
    }

    /// From a load's or a store's optional operands.
    pub fn manner_of(&mut self, pointer: &Pointer, operands: &[u32]) -> Result<Manner> {
        let flags = MemoryAccess::from_bits_truncate(operands.first().copied().unwrap_or(0));
        let scope = operands.get(1 + usize::from(flags.contains(MemoryAccess::ALIGNED)));
        let reaches_device = match scope
            .filter(|_| flags.intersects(MemoryAccess::MAKE_POINTER_AVAILABLE | MemoryAccess::MAKE_POINTER_VISIBLE))
        {
            Some(&scope) => self.scope(scope)? == Scope::Device,
            None => false,
        };
        let is_marked = pointer.is_coherent || reaches_device || flags.contains(MemoryAccess::VOLATILE);
        Ok(Manner { is_coherent: is_marked && pointer.class != StorageClass::Workgroup, ..Manner::default() })
    }

    pub fn scope(&mut self, id: u32) -> Result<Scope> {
        use spirv::Scope::*;
        let is_wide = matches!(spirv::Scope::from_u32(self.constant(id)?), Some(CrossDevice | Device | QueueFamily));
        Ok(if is_wide { Scope::Device } else { Scope::Group })
    }

    pub fn load(&mut self, pointer: &Pointer, manner: Manner) -> Result<Vec<Value>> {
        if let Target::Handles { handles, element } = &pointer.target {
            return Ok(handles.iter().flat_map(|&handle| [Value::Constant(handle), *element]).collect());
        }
        let (place, leaves) = (pointer.place()?, pointer.ty.leaves(pointer.strides)?);
        Ok(runs(&leaves)
            .flat_map(|(offset, ty, count)| self.builder.load(place.plus(offset), ty, count as u32, manner))
            .collect())
    }

    /// As many scalars as it is given.
    pub fn store(&mut self, pointer: &Pointer, mut parts: &[Value], manner: Manner) -> Result<()> {
        if parts.is_empty() {
            return Ok(());
        }
        let (place, leaves) = (pointer.place()?, pointer.ty.leaves(pointer.strides)?);
        if pointer.class == StorageClass::Output {
            (0..).zip(parts).for_each(|(position, &part)| self.builder.output(position, part));
        }
        for (offset, ty, count) in runs(&leaves) {
            let run = parts.split_off(..count.min(parts.len())).unwrap_or_default();
            self.builder.store(place.plus(offset), ty, run, manner)?;
        }
        Ok(())
    }

    pub fn array_length(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let pointer = self.pointer(instruction.word(2))?;
        let (Memory::View(view, _), Kind::Struct(members)) = (pointer.place()?.memory, &pointer.ty.kind) else {
            return Err(damaged("no buffer"));
        };
        let member = members.get(instruction.word(3) as usize).ok_or_else(|| damaged("no such member"))?;
        let bytes = self.builder.effect(Opcode::BufferSize, Detail::None, vec![Argument::Resource(view)], 1)[0];
        let bytes = self.builder.alu_with(Alu::UMax, bytes, member.offset);
        let left = self.builder.alu_with(Alu::IAdd, bytes, member.offset.wrapping_neg());
        Ok(vec![self.builder.alu_with(Alu::UDiv, left, member.ty.step(member.strides).map_or(1, |step| step.1))])
    }

    /// The fence that some semantics ask for; none if they are relaxed. An atomic also orders the memory that it is in.
    fn semantics(&mut self, scope: u32, semantics: u32, own: Option<StorageClass>) -> Result<Option<SyncFlags>> {
        use MemorySemantics as S;
        let bits = S::from_bits_truncate(self.constant(semantics)?);
        // No barrier of WGSL reaches past the workgroup, whatever scope naga writes.
        let scope = if self.is_wgsl() { Scope::Group } else { self.scope(scope)? };
        let order = match (bits.contains(S::ACQUIRE), bits.contains(S::RELEASE)) {
            _ if bits.intersects(S::ACQUIRE_RELEASE | S::SEQUENTIALLY_CONSISTENT) => Order::Both,
            (true, true) => Order::Both,
            (true, false) => Order::Acquire,
            (false, true) => Order::Release,
            (false, false) => return Ok(None),
        };
        let buffers = bits.intersects(S::UNIFORM_MEMORY | S::IMAGE_MEMORY | S::CROSS_WORKGROUP_MEMORY)
            || own.is_some_and(|class| class != StorageClass::Workgroup);
        Ok(Some(SyncFlags {
            uav_global: buffers && scope == Scope::Device,
            uav_group: buffers,
            shared: bits.contains(S::WORKGROUP_MEMORY) || own == Some(StorageClass::Workgroup),
            threads: false,
            order,
            is_causal: self.has_vulkan_memory_model,
        }))
    }

    pub fn barrier(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        let first = usize::from(instruction.op == Op::ControlBarrier);
        let mut flags = self.semantics(instruction.word(first), instruction.word(first + 1), None)?.unwrap_or_default();
        if first == 1 && self.constant(instruction.word(0))? == spirv::Scope::Subgroup as u32 {
            let lanes = self.builder.wave(WaveOp::Ballot, &[TRUE]);
            self.builder.wave(WaveOp::Meet, &self.builder.code.halves(lanes));
        } else if first == 1 {
            // Without Vulkan's memory model, a barrier orders shared memory whatever it says.
            (flags.threads, flags.shared) = (true, flags.shared || !(self.has_vulkan_memory_model || self.is_wgsl()));
        }
        self.builder.fence(flags);
        Ok(())
    }

    /// An atomic store gives nothing.
    pub fn atomic(&mut self, instruction: &Instruction<'_>) -> Result<Vec<Value>> {
        let words = if instruction.op == Op::AtomicStore { instruction.words } else { instruction.from(2) };
        let word = |at: usize| words.get(at).copied().unwrap_or(0);
        let pointer = self.pointer(word(0))?;
        let ty = pointer
            .ty
            .scalar()
            .ok()
            .filter(|_| pointer.ty.scalars == 1)
            .ok_or_else(|| unsupported("atomics on vectors"))?;
        let scope = if pointer.class == StorageClass::Workgroup || self.is_wgsl() {
            Scope::Device
        } else {
            self.scope(word(1))?
        };
        let flags = if self.is_wgsl() { None } else { self.semantics(word(1), word(2), Some(pointer.class))? };
        let manner = Manner {
            scope: Some(scope),
            is_coherent: scope == Scope::Device,
            is_on_counter: pointer.is_counter,
            part_bytes: None,
        };
        let (op, operands) = match instruction.op {
            Op::AtomicLoad | Op::AtomicStore if let Target::Place(place) = pointer.target => {
                let is_load = instruction.op == Op::AtomicLoad;
                let (stored, order) =
                    if is_load { (ZERO, Order::Acquire) } else { (self.one(word(3))?, Order::Release) };
                let flags = flags.map(|flags| SyncFlags { order, ..flags });
                return self.builder.in_order(flags, |builder| match is_load {
                    true => Ok(builder.load(place, ty, 1, manner)),
                    false => builder.store(place, ty, &[stored], manner).map(|()| Vec::new()),
                });
            }
            Op::AtomicLoad => (AtomicOp::Or, vec![ZERO]),
            Op::AtomicIIncrement => (AtomicOp::Add, vec![ONE]),
            Op::AtomicIDecrement => (AtomicOp::Add, vec![self.builder.integer(ty, u64::MAX)]),
            Op::AtomicISub => {
                (AtomicOp::Add, self.each(&[word(3)], |builder, [value, ..]| builder.operate(ty, Alu::INeg, &[value]))?)
            }
            Op::AtomicCompareExchange | Op::AtomicCompareExchangeWeak => {
                (AtomicOp::CompareExchange, vec![self.one(word(5))?, self.one(word(4))?])
            }
            other => (simple_atomic(other).ok_or_else(|| instruction.refusal())?, vec![self.one(word(3))?]),
        };
        let address = match pointer.target {
            Target::Texel(view, coordinates) => (view, coordinates),
            Target::Place(place) => self.builder.atomic_address(place)?,
            _ => return Err(damaged("an atomic is on a whole resource")),
        };
        self.builder
            .in_order(flags, |builder| builder.atomic(address, op, ty, &operands[..], manner))
            .map(|old| vec![old])
    }
}

fn simple_atomic(op: Op) -> Option<AtomicOp> {
    Some(match op {
        Op::AtomicExchange | Op::AtomicStore => AtomicOp::Exchange,
        Op::AtomicIAdd => AtomicOp::Add,
        Op::AtomicSMin => AtomicOp::IMin,
        Op::AtomicUMin => AtomicOp::UMin,
        Op::AtomicSMax => AtomicOp::IMax,
        Op::AtomicUMax => AtomicOp::UMax,
        Op::AtomicAnd => AtomicOp::And,
        Op::AtomicOr => AtomicOp::Or,
        Op::AtomicXor => AtomicOp::Xor,
        Op::AtomicFAddEXT => AtomicOp::FloatAdd,
        Op::AtomicFMinEXT => AtomicOp::FloatMin,
        Op::AtomicFMaxEXT => AtomicOp::FloatMax,
        _ => return None,
    })
}
