//! Variables: a thread's own, its group's, and its inputs. A global one is made when it is first used.

use spirv::{BuiltIn, Decoration, Op, StorageClass};

use super::lowerer::{Lowerer, Operand, Pointer, Target};
use super::module::Instruction;
use crate::error::Result;
use crate::front::finish::{damaged, unsupported};
use crate::ir::build::{Builder, Place, Scan, U32, U64};
use crate::ir::{Jump, LoopHints, Node, TRUE, Value, ZERO};
use crate::sm5::{Alu, Manner, Stage, SyncFlags, SystemInput, SystemValue, WaveOp};

const INDEX: Value = Value::System(SystemValue::ThreadIndexInGroup, 0);
const LANES: Value = Value::System(SystemValue::LaneCount, 0);

impl Lowerer<'_> {
    pub fn global_variable(&mut self, instruction: Instruction<'_>) -> Result<()> {
        let block = std::mem::take(&mut self.builder.nodes);
        let result = self.variable(&instruction);
        self.prologue.extend(std::mem::replace(&mut self.builder.nodes, block));
        result
    }

    pub fn end_prologue(&mut self) {
        let body = std::mem::replace(&mut self.builder.nodes, std::mem::take(&mut self.prologue));
        if self.zeroes_shared_memory {
            self.builder.at = body.first().map_or(self.builder.at, Node::location);
            self.builder.fence(SyncFlags { shared: true, threads: true, ..SyncFlags::default() });
        }
        self.builder.nodes.extend(body);
    }

    pub fn variable(&mut self, instruction: &Instruction<'_>) -> Result<()> {
        use StorageClass::*;
        let (id, start) = (instruction.word(1), Some(instruction.word(3)).filter(|&id| id != 0));
        let mut pointer = self.pointer_to(&*self.ty(instruction.word(0))?, Target::Buffers(0))?;
        let is_null = |id| self.module.all(Op::ConstantNull).any(|null| null.word(1) == id);
        match pointer.class {
            StorageBuffer | Uniform | UniformConstant | PushConstant => self.bind(id, &mut pointer)?,
            Workgroup if self.module.decoration((id, None), Decoration::Aliased).is_some() => {
                return Err(unsupported("blocks of shared memory that lie over one another"));
            }
            Workgroup => {
                let name = self.module.name((id, None)).map_or_else(|| format!("%{id}"), str::to_owned);
                let place = self.builder.shared_memory(&name, pointer.ty.bytes);
                pointer.target = Target::Place(place);
                start.into_iter().try_for_each(|_| self.zero_shared(place, pointer.ty.bytes.div_ceil(4)))?;
            }
            Function | Private | Input | Output => {
                pointer.target = Target::Place(self.builder.private_memory(pointer.ty.bytes)?);
                let parts = match start {
                    _ if pointer.class == Input => self.input(id, &pointer)?,
                    Some(start) if !self.operands.contains_key(&start) && is_null(start) => {
                        vec![ZERO; pointer.ty.scalars.min(1 << 16)]
                    }
                    Some(start) => self.data(start)?,
                    None => Vec::new(),
                };
                self.store(&pointer, &parts, Manner::default())?;
            }
            other => return Err(unsupported(format_args!("variables in the storage class {other:?}"))),
        }
        self.define(instruction, Operand::Pointer(pointer))
    }

    /// The group's threads take the words in turn.
    fn zero_shared(&mut self, place: Place, words: u32) -> Result<()> {
        let (builder, threads) =
            (&mut self.builder, self.group_size.map_or(1, |size| size.into_iter().fold(1, u32::wrapping_mul)));
        let next = builder.register(U32);
        builder.set(next, INDEX);
        let (body, stored) = builder.apart(|builder| {
            let word = builder.get(next);
            let is_done = builder.alu_with(Alu::UGe, word, words);
            builder.push_if(is_done, vec![Node::Jump(Jump::Break, builder.at)], Vec::new());
            let (place, further) = (builder.step(place, word, 4), builder.alu_with(Alu::IAdd, word, threads));
            builder.set(next, further);
            builder.store(place, U32, &[ZERO], Manner::default())
        });
        builder.push(Node::Loop { body, hints: LoopHints::default(), at: builder.at });
        self.zeroes_shared_memory = true;
        stored
    }

    fn input(&mut self, id: u32, pointer: &Pointer) -> Result<Vec<Value>> {
        let count = pointer.ty.scalars.min(64);
        let Some(number) = self.module.decoration((id, None), Decoration::BuiltIn) else {
            let first = 2 + self.module.decoration((id, None), Decoration::Location).unwrap_or(0) % 32;
            return Ok((0..count as u32).map(|at| Value::Input(first + at / 4, at as u8 % 4)).collect());
        };
        let mut parts = self.built_in(BuiltIn::from_u32(number).ok_or_else(|| damaged("a built-in is unknown"))?)?;
        if pointer.ty.scalar().is_ok_and(|scalar| scalar.is_wide()) {
            parts = self.builder.recast(&parts, U32, U64);
        }
        parts.resize(count, ZERO);
        Ok(parts)
    }

    fn built_in(&mut self, built_in: BuiltIn) -> Result<Vec<Value>> {
        use BuiltIn::*;
        let vector = |value| (0..3).map(|component| Value::System(value, component)).collect();
        let (builder, size) = (&mut self.builder, self.group_size.unwrap_or([1; 3]));
        let mut declared = |value, register, components: std::ops::Range<usize>| {
            let inputs = components.map(|component| SystemInput { register, component, value });
            self.program.system_inputs.extend(inputs.clone());
            inputs.map(|input| Value::Input(register, input.component as u8)).collect()
        };
        Ok(match built_in {
            GlobalInvocationId => vector(SystemValue::ThreadId),
            WorkgroupId => vector(SystemValue::GroupId),
            LocalInvocationId => vector(SystemValue::ThreadIdInGroup),
            NumWorkgroups => vector(SystemValue::GroupCount),
            WorkgroupSize => size.map(Value::Constant).into(),
            LocalInvocationIndex => vec![INDEX],
            SubgroupSize => vec![LANES],
            SubgroupLocalInvocationId => vec![Builder::LANE],
            SubgroupId => vec![builder.alu(Alu::UDiv, &[INDEX, LANES])],
            NumSubgroups => {
                let rounded_up =
                    builder.alu_with(Alu::IAdd, LANES, size.into_iter().fold(1, u32::wrapping_mul).wrapping_sub(1));
                vec![builder.alu(Alu::UDiv, &[rounded_up, LANES])]
            }
            SubgroupEqMask | SubgroupGeMask | SubgroupGtMask | SubgroupLeMask | SubgroupLtMask => {
                let [all, up_to, below] =
                    [Scan::All, Scan::Inclusive, Scan::Exclusive].map(|scan| builder.lanes_of(scan));
                let ends = match built_in {
                    SubgroupEqMask => [up_to, below],
                    SubgroupGeMask => [all, below],
                    SubgroupGtMask => [all, up_to],
                    SubgroupLeMask => [up_to, ZERO],
                    _ => [below, ZERO],
                };
                let mask = builder.operate(U64, Alu::Xor, &ends);
                builder.code.halves(mask).into()
            }
            FragCoord => declared(SystemValue::Position, 0, 0..4),
            PrimitiveId => declared(SystemValue::PrimitiveId, 1, 0..1),
            FrontFacing => vec![TRUE],
            SampleMask if builder.stage == Stage::Pixel => vec![Value::System(SystemValue::Coverage, 0)],
            HelperInvocation => vec![builder.wave(WaveOp::IsHelper, &[])],
            SampleId | Layer | ViewIndex | ViewportIndex | DeviceIndex => Vec::new(),
            other => return Err(unsupported(format_args!("the built-in {other:?}"))),
        })
    }
}
