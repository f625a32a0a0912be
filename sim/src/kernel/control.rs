//! Decodes a whole program: structured blocks become branches, and calls are expanded in place.

use super::decoder::{Block, Decoder, Label};
use super::{Action, Condition, Kernel, Value};
use crate::error::{Error, Result};
use crate::sm5::{Alu, Detail, Instruction, Opcode, Register, SystemValue, WaveOp};

const MAX_CALL_DEPTH: usize = 32;
/// PTX's own limit. A sleep is scaled in 1,024ths, for clocks of up to 4 GHz.
const MAX_SLEEP_NANOSECONDS: u32 = 1_000_000;
const MAX_STEPS: usize = 1 << 20;

impl<'a> Decoder<'a> {
    pub fn decode(mut self) -> Result<Kernel> {
        let instructions = &self.pass.program.instructions;
        self.routine(0)?;
        for (position, instruction) in instructions.iter().enumerate() {
            match (instruction.opcode, instruction.detail) {
                (Opcode::ControlPointPhase, _) => self.call(position, Condition::Always)?,
                (Opcode::PatchConstantPhase, Detail::Instances(count)) => {
                    for instance in 0..count {
                        // A patch's first control point stands for the patch.
                        let once_per_patch = Condition::Zero(self.system_value(SystemValue::ControlPointId, 0));
                        self.phase_instance = instance;
                        self.call(position, once_per_patch)?;
                    }
                }
                _ => {}
            }
        }
        self.emit_free(Action::Retire { when: Condition::Always });
        for step in &mut self.kernel.steps {
            if let Action::Branch { target, .. } = &mut step.action {
                *target = self.labels[*target];
            }
        }
        Ok(self.kernel)
    }

    fn routine(&mut self, start: usize) -> Result<()> {
        let program = &self.pass.program;
        for (position, instruction) in program.instructions.iter().enumerate().skip(start) {
            if instruction.opcode.starts_routine() {
                break;
            }
            if self.kernel.steps.len() + self.labels.len() > MAX_STEPS {
                let error = Error::new(format!("the shader expands to more than {MAX_STEPS} operations"));
                return Err(program.place(error.help("use loops where it repeats itself"), instruction.at));
            }
            self.begin_instruction(instruction.opcode, instruction.at);
            self.instruction(position, instruction).map_err(|error| program.place(error, instruction.at))?;
        }
        Ok(())
    }

    fn call(&mut self, header: usize, when: Condition) -> Result<()> {
        if self.blocks.iter().filter(|block| matches!(block, Block::Call { .. })).count() == MAX_CALL_DEPTH {
            return Err(
                Error::new(format!("calls nest more than {MAX_CALL_DEPTH} deep")).help("a shader cannot recurse")
            );
        }
        let exit = self.label();
        self.branch_unless(when, exit);
        self.blocks.push(Block::Call { exit });
        self.routine(header + 1)?;
        self.close_block();
        Ok(())
    }

    fn instruction(&mut self, position: usize, instruction: &'a Instruction) -> Result<()> {
        use Opcode::*;
        let instructions = &self.pass.program.instructions;
        let when = match instruction.detail {
            Detail::Test { on_zero: true } => Condition::Zero(self.scalar(&instruction.operands[0])),
            Detail::Test { on_zero: false } => Condition::NonZero(self.scalar(&instruction.operands[0])),
            _ => Condition::Always,
        };
        match instruction.opcode {
            If => {
                let skip = self.label();
                self.branch_unless(when, skip);
                self.blocks.push(Block::If { skip });
            }
            Else => {
                let skip = self.label();
                self.branch(Condition::Always, skip);
                self.close_block();
                self.blocks.push(Block::If { skip });
            }
            Loop => {
                let block = Block::Loop { entry: self.kernel.steps.len(), next_pass: self.label(), exit: self.label() };
                self.emit_free(Action::EnterLoop { operation: None });
                self.blocks.push(block);
            }
            Switch => self.switch(&instructions[position..]),
            Case | Default => {
                if let Some(Block::Switch { cases, .. }) = self.blocks.last_mut()
                    && let Some(label) = cases.pop()
                {
                    self.place(label);
                }
            }
            EndIf | EndLoop | EndSwitch => self.close_block(),
            Break | BreakIf | Continue | ContinueIf | Return | ReturnIf => self.leave(instruction.opcode, when),
            Call | CallIf => {
                let is_callee =
                    |other: &Instruction| other.opcode == Label && other.operands.last() == instruction.operands.last();
                self.call(instructions.iter().position(is_callee).expect("validation found the label"), when)?;
            }
            Discard => self.emit(Action::Discard { when }),
            Begin | End => self.marker(instruction),
            Sleep => {
                let cycles = self.scalar(&instruction.operands[0]);
                self.emit(Action::Sleep { cycles });
            }
            SleepNanoseconds => self.sleep_nanoseconds(instruction),
            Wave(op @ WaveOp::Meet) => {
                let [value, lane] = [0, 1].map(|half| self.scalar(&instruction.operands[half]));
                let (target, site) = (self.scratch(), self.site(String::new()));
                self.emit(Action::AcrossLanes { op, target, value, lane });
                self.kernel.steps.last_mut().expect("it was just emitted").site = Some(site);
            }
            Sync if let Detail::Sync(flags) = instruction.detail => {
                let site = flags.threads.then(|| self.site(String::new()));
                self.emit(Action::Sync(flags));
                self.kernel.steps.last_mut().expect("it was just emitted").site = site;
            }
            Sample { .. } | Gather { .. } => self.on_its_resource(instruction, Self::sample),
            BufferSize | TextureSize => self.on_its_resource(instruction, Self::size),
            Nothing(_) => {}
            _ if instruction.view().is_some() => self.on_its_resource(instruction, Self::access),
            _ => self.arithmetic(instruction),
        }
        Ok(())
    }

    fn sleep_nanoseconds(&mut self, instruction: &Instruction) {
        let (time, rate) = (self.scalar(&instruction.operands[0]), (self.gpu.clock_mhz * 1.024) as u32);
        let time = self.compute_free(Alu::UMin, &[time, Value::Constant(MAX_SLEEP_NANOSECONDS)]);
        let scaled = self.compute_free(Alu::IMul, &[time, Value::Constant(rate.min(4095))]);
        let cycles = self.compute_free(Alu::Shr, &[scaled, Value::Constant(10)]);
        self.emit(Action::Sleep { cycles });
    }

    fn marker(&mut self, instruction: &Instruction) {
        let Register::Name(name) = &instruction.operands[0].register else { return };
        let id = self.catalogue.named_operation(&self.pass.program, instruction.at, name);
        let operation = self.kernel.operation_index(id);
        self.emit_free(match instruction.opcode {
            Opcode::Begin => Action::Begin { operation },
            _ => Action::End { operation },
        });
    }

    /// `break`, `continue` or `ret`.
    fn leave(&mut self, opcode: Opcode, when: Condition) {
        use Opcode::*;
        let target = self.blocks.iter().rev().find_map(|block| match (opcode, block) {
            (Break | BreakIf, Block::Loop { exit, .. } | Block::Switch { exit, .. }) => Some(*exit),
            (Continue | ContinueIf, Block::Loop { next_pass, .. }) => Some(*next_pass),
            (Return | ReturnIf, Block::Call { exit }) => Some(*exit),
            _ => None,
        });
        match target {
            Some(target) => self.branch(when, target),
            None => self.emit(Action::Retire { when }),
        }
    }

    fn switch(&mut self, from_switch: &[Instruction]) {
        let selector = self.scalar(&from_switch[0].operands[0]);
        let exit = self.label();
        let (mut cases, mut otherwise, mut depth) = (Vec::new(), exit, 0);
        for instruction in &from_switch[1..] {
            match instruction.opcode {
                Opcode::Switch => depth += 1,
                Opcode::EndSwitch if depth == 0 => break,
                Opcode::EndSwitch => depth -= 1,
                Opcode::Case if depth == 0 => {
                    let (label, value) = (self.label(), self.scalar(&instruction.operands[0]));
                    let matches = self.compute_free(Alu::IEq, &[selector, value]);
                    // A jump table costs one branch, however many cases it has.
                    self.for_free(|decoder| decoder.branch(Condition::NonZero(matches), label));
                    cases.push(label);
                }
                Opcode::Default if depth == 0 => {
                    otherwise = self.label();
                    cases.push(otherwise);
                }
                _ => {}
            }
        }
        self.branch(Condition::Always, otherwise);
        cases.reverse();
        self.blocks.push(Block::Switch { cases, exit });
    }

    fn close_block(&mut self) {
        match self.blocks.pop().expect("validation matched the blocks") {
            Block::If { skip: exit } | Block::Switch { exit, .. } | Block::Call { exit } => self.place(exit),
            Block::Loop { entry, next_pass, exit } => {
                self.place(next_pass);
                self.emit(Action::Repeat { head: entry + 1, operation: None });
                self.kernel.loops.push(entry..self.kernel.steps.len());
                self.place(exit);
            }
        }
    }

    fn branch_unless(&mut self, when: Condition, target: Label) {
        match when {
            Condition::Always => {}
            Condition::Zero(value) => self.branch(Condition::NonZero(value), target),
            Condition::NonZero(value) => self.branch(Condition::Zero(value), target),
        }
    }
}
