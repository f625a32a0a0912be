//! Shader Model 5: the one form that every shader takes before it runs.

mod alu;
mod atomic;
mod instruction;
mod interface;
mod location;
mod number;
mod opcode;
mod opcode_table;
mod operand;
mod program;
mod resource;
mod slot;
mod validate;
mod wide;

pub(crate) use alu::{Alu, for_each_alu};
pub(crate) use atomic::AtomicOp;
pub(crate) use instruction::{Detail, Instruction, Manner, Order, Scope, SizeFormat, SyncFlags};
pub(crate) use interface::{Interface, Language, Parameter, Variable};
pub(crate) use location::Location;
pub(crate) use number::NumberType;
pub(crate) use opcode::{Opcode, Reading, Role, WaveOp};
pub(crate) use operand::{Components, Index, Operand, Register, SystemValue};
pub(crate) use program::{Call, Compiler, IndexableTemp, Profile, Program, Stage, SystemInput};
pub(crate) use resource::{Constant, Dimension, Format, Layout, Resource, UNBOUNDED};
pub(crate) use slot::{Class, Slot};
pub(crate) use validate::{doubts, validate};
pub(crate) use wide::{Rounding, Wide, halves, joined, words_of};
