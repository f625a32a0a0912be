//! Shader Model 5: the one form that every shader takes before it runs.

mod alu;
mod atomic;
mod instruction;
mod location;
mod opcode;
mod operand;
mod program;
mod resource;
mod validate;

pub(crate) use alu::{Alu, for_each_alu};
pub(crate) use atomic::AtomicOp;
pub(crate) use instruction::{Detail, Instruction, SizeFormat, SyncFlags};
pub(crate) use location::Location;
pub(crate) use opcode::{Opcode, Role, WaveOp};
pub(crate) use operand::{Components, Index, Operand, Register, SystemValue};
pub(crate) use program::{Call, Compiler, IndexableTemp, Profile, Program, Stage, SystemInput};
pub(crate) use resource::{Class, Constant, Dimension, Format, Layout, Resource, Slot};
pub(crate) use validate::validate;
