//! The steps as a scheduler sees them: when each can issue, which part executes it, and its scalar form.

use super::{Action, Condition, Kernel, Row, Space, Step, Value};
use crate::cycles::Cycles;
use crate::sm5::{Alu, SyncFlags};

/// A wave has a scalar register for each of its first rows, to hold the row while all lanes agree on it.
pub const SCALARS: usize = u64::BITS as usize;
/// This one stands for all further rows, which are never held so. It is always zero, and lies beside those most used.
pub const ZERO_SCALAR: usize = 0;

pub fn scalar_of(row: Row) -> usize {
    if (row as usize) < SCALARS - 1 { row as usize + 1 } else { ZERO_SCALAR }
}

/// It fills one line of the host's cache.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct MicroOp {
    pub kind: OpKind,
    /// These three are as in the [`Step`].
    pub needs: u64,
    pub issue: Cycles,
    pub delay: Cycles,
    /// A bit for the scalar of each row that it reads or overwrites. Its `needs` are added, so that one test finds both.
    pub scalars: u64,
    /// This is 1 unless the step is free.
    pub work: u32,
    /// This is 1 if the step starts an instruction.
    pub instructions: u32,
}

/// Four operands, each of which is a scalar register plus a constant. Unused ones are zero.
#[derive(Debug, Clone, Copy)]
pub struct ScalarOperands {
    pub scalars: [u8; 4],
    pub constants: [u32; 4],
}

/// Calls a macro with the operations that have a scalar form. They need no call, which would cost the code that runs
/// them its registers.
macro_rules! for_each_scalar_alu {
    ($callback:ident) => {
        $callback! {
            Mov Movc And Or Xor Not Shl ShrSigned Shr
            IAdd INeg IMul IMad UDiv URem IMin IMax UMin UMax IEq INe ILt IGe ULt UGe
            CountBits FirstBitHigh FirstBitLow
            Add Mul Neg Abs Eq Ne Lt Ge
        }
    };
}
pub(crate) use for_each_scalar_alu;

macro_rules! define_op_kind {
    ($($name:ident)*) => {
        /// Each scalar operation is a variant, so that one jump on the tag reaches the code for any step.
        #[derive(Debug, Clone, Copy)]
        #[repr(u8)]
        pub enum OpKind {
            $($name { target: u8, operands: ScalarOperands },)*
            Branch { on_zero: bool, leaves_loops: bool, scalar: u8, constant: u32, target: u32 },
            Repeat { head: u32, operation: Option<u32> },
            /// Arithmetic or control with no scalar form.
            Vector,
            /// These two hold an index into the kernel's accesses.
            Buffer(u32),
            Shared(u32),
            Sync(SyncFlags),
        }

        impl OpKind {
            fn compute(op: Alu, target: u8, operands: ScalarOperands) -> Self {
                match op {
                    $(Alu::$name => Self::$name { target, operands },)*
                    _ => Self::Vector,
                }
            }
        }
    };
}
for_each_scalar_alu!(define_op_kind);

impl MicroOp {
    pub fn all(kernel: &Kernel) -> Vec<Self> {
        let micro_op = |(position, step): (usize, &Step)| {
            let rows = kernel.reads(position).chain(kernel.overwrites(position));
            Self {
                kind: OpKind::of(&step.action, kernel),
                needs: step.needs,
                issue: step.issue,
                delay: step.delay,
                scalars: rows.fold(step.needs, |bits, row| bits | 1 << scalar_of(row)),
                work: u32::from(!step.is_free),
                instructions: step.starts_instruction.into(),
            }
        };
        kernel.steps.iter().enumerate().map(micro_op).collect()
    }
}

/// Follows each access for a few steps, as if no branch were taken. A row's bit lies one below its scalar's.
pub fn note_rows_ahead(kernel: &mut Kernel) {
    const STEPS: usize = 12;
    for (position, index) in kernel.accesses_in(0..kernel.steps.len()).collect::<Vec<_>>() {
        let way = std::iter::successors(Some(position), |&step| kernel.successors(step).next());
        kernel.accesses[index].rows_ahead =
            way.take(STEPS).fold(0, |rows, step| rows | kernel.micro_ops[step].scalars) >> 1;
    }
}

impl OpKind {
    fn of(action: &Action, kernel: &Kernel) -> Self {
        match *action {
            Action::Compute { op, target, operands } => {
                let pairs = operands.map(scalar_and_constant);
                let operands =
                    ScalarOperands { scalars: pairs.map(|pair| pair.0), constants: pairs.map(|pair| pair.1) };
                Self::compute(op, scalar_of(target) as u8, operands)
            }
            Action::Branch { when, target, ref leaves } => {
                let (on_zero, value) = match when {
                    Condition::Always => (true, Value::Constant(0)),
                    Condition::Zero(value) => (true, value),
                    Condition::NonZero(value) => (false, value),
                };
                let (scalar, constant) = scalar_and_constant(value);
                Self::Branch { on_zero, leaves_loops: !leaves.is_empty(), scalar, constant, target: target as u32 }
            }
            Action::Repeat { head, operation } => {
                Self::Repeat { head: head as u32, operation: operation.map(|operation| operation as u32) }
            }
            Action::Memory(index) => match kernel.accesses[index].space {
                Space::Buffer { .. } => Self::Buffer(index as u32),
                Space::Shared { .. } => Self::Shared(index as u32),
            },
            Action::Sync(flags) => Self::Sync(flags),
            _ => Self::Vector,
        }
    }

    /// Whether a wave can execute it with nothing but its own registers.
    pub fn is_arithmetic(&self) -> bool {
        !matches!(self, Self::Buffer(_) | Self::Shared(_) | Self::Sync(_))
    }
}

fn scalar_and_constant(value: Value) -> (u8, u32) {
    match value {
        Value::Row(row) => (scalar_of(row) as u8, 0),
        Value::Constant(word) => (ZERO_SCALAR as u8, word),
    }
}
