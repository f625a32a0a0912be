//! The steps in brief: what a scheduler needs to know of each, and how to run it once for all lanes when they agree.

use super::{Action, Condition, Kernel, Row, Space, Value};
use crate::cycles::Cycles;
use crate::sm5::{Alu, SyncFlags};

/// A wave has a place for each of its first rows, to hold it as one word while all lanes agree. The last place stands
/// for all further rows, which are never held so, and its word is zero.
pub const PLACES: usize = u64::BITS as usize;

pub fn place_of(row: Row) -> usize {
    (row as usize).min(PLACES - 1)
}

/// It fills one line of the host's cache.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Brief {
    pub gist: Gist,
    /// As in the [`Step`](super::Step).
    pub needs: u64,
    pub issue: Cycles,
    pub delay: Cycles,
    /// A bit for the place of each row that it reads or overwrites. Its `needs` are added, so that one test finds both.
    pub places: u64,
    pub counts: Counts,
}

/// The steps that are not free, and those that start an instruction, as the halves of one integer.
#[derive(Debug, Clone, Copy, Default)]
pub struct Counts(u64);

impl Counts {
    pub fn has_work(self, steps: u8) -> bool {
        self.0 as u8 >= steps
    }

    pub fn instructions(self) -> u64 {
        self.0 >> 32
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

/// Operands whose rows are held as words. Each is the word in its place plus its constant.
#[derive(Debug, Clone, Copy, Default)]
pub struct Terms {
    pub places: [u8; 4],
    pub constants: [u32; 4],
}

impl Terms {
    /// Those that are missing are zero.
    fn of(values: &[Value]) -> Self {
        let term = |position| place_and_constant(values.get(position).copied().unwrap_or(Value::Constant(0)));
        Self {
            places: std::array::from_fn(|position| term(position).0),
            constants: std::array::from_fn(|position| term(position).1),
        }
    }
}

/// Calls a macro with the operations that have a gist of their own. They need no call, which would cost the code that
/// runs them its registers.
macro_rules! for_each_simple_alu {
    ($callback:ident) => {
        $callback! {
            Mov Movc And Or Xor Not Shl ShrSigned Shr
            IAdd INeg IMul IMad UDiv URem IMin IMax UMin UMax IEq INe ILt IGe ULt UGe
            CountBits FirstBitHigh FirstBitLow
            Add Mul Neg Abs Eq Ne Lt Ge
        }
    };
}
pub(crate) use for_each_simple_alu;

macro_rules! define_gist {
    ($($name:ident)*) => {
        /// One jump on its tag reaches the code for any step.
        #[derive(Debug, Clone, Copy)]
        #[repr(u8)]
        pub enum Gist {
            $($name { target: u8, terms: Terms },)*
            Branch { on_zero: bool, leaves_loops: bool, place: u8, constant: u32, target: u32 },
            Repeat { head: u32, operation: Option<u32> },
            /// Anything else that a wave does alone.
            Other,
            /// With an index into the kernel's accesses.
            Buffer(u32),
            Shared(u32),
            Sync(SyncFlags),
        }

        impl Gist {
            fn compute(op: Alu, target: u8, terms: Terms) -> Self {
                match op {
                    $(Alu::$name => Self::$name { target, terms },)*
                    _ => Self::Other,
                }
            }
        }
    };
}
for_each_simple_alu!(define_gist);

#[derive(Debug, Clone, Copy, Default)]
pub struct AccessGist {
    /// Its operands.
    pub terms: Terms,
    /// A load or store of one word, for one row, in a buffer that no L1 holds. Like an atomic, it can be lone.
    pub is_plain_word: bool,
    /// The first row that it fills.
    pub result: Option<Row>,
    /// Its word, if its address is constant and good.
    pub fixed_word: Option<u32>,
    /// The places of the rows that a wave is likely to want once it has landed.
    pub places_ahead: u64,
}

impl Brief {
    pub fn all(kernel: &Kernel) -> Vec<Self> {
        let brief = |(position, step): (usize, &super::Step)| Self {
            gist: Gist::of(&step.action, kernel),
            needs: step.needs,
            issue: step.issue,
            delay: step.delay,
            places: kernel
                .reads(position)
                .chain(kernel.overwrites(position))
                .fold(step.needs, |bits, row| bits | 1 << place_of(row)),
            counts: Counts(u64::from(step.starts_instruction) << 32 | u64::from(!step.is_free)),
        };
        kernel.steps.iter().enumerate().map(brief).collect()
    }
}

/// Puts each access in brief too. To see what it leads to, follows it for a few steps as if no branch were taken.
pub fn abridge_accesses(kernel: &mut Kernel) {
    const STEPS: usize = 12;
    for (position, index) in kernel.accesses_in(0..kernel.steps.len()).collect::<Vec<_>>() {
        let way = std::iter::successors(Some(position), |&step| kernel.successors(step).next());
        let places = way.take(STEPS).fold(0, |places, step| places | kernel.briefs[step].places);
        let access = &mut kernel.accesses[index];
        access.gist = AccessGist {
            terms: Terms::of(&access.operands),
            is_plain_word: !access.is_atomic()
                && access.offsets == (0..1)
                && access.results.len() <= 1
                && !access.passage.may_be_in_l1,
            result: access.results.first().map(|result| result.0),
            fixed_word: access.fixed_word(),
            places_ahead: places,
        };
    }
}

impl Gist {
    fn of(action: &Action, kernel: &Kernel) -> Self {
        match *action {
            Action::Compute { op, target, operands } => Self::compute(op, place_of(target) as u8, Terms::of(&operands)),
            Action::Branch { when, target, ref leaves } => {
                let (on_zero, (place, constant)) = match when {
                    Condition::Always => (true, place_and_constant(Value::Constant(0))),
                    Condition::Zero(value) => (true, place_and_constant(value)),
                    Condition::NonZero(value) => (false, place_and_constant(value)),
                };
                Self::Branch { on_zero, leaves_loops: !leaves.is_empty(), place, constant, target: target as u32 }
            }
            Action::Repeat { head, operation } => {
                Self::Repeat { head: head as u32, operation: operation.map(|operation| operation as u32) }
            }
            Action::Memory(index) => match kernel.accesses[index].space {
                Space::Buffer { .. } => Self::Buffer(index as u32),
                Space::Shared { .. } => Self::Shared(index as u32),
            },
            Action::Sync(flags) => Self::Sync(flags),
            _ => Self::Other,
        }
    }

    /// Whether a wave can do it without the rest of its compute unit.
    #[inline(always)]
    pub fn is_done_alone(&self) -> bool {
        !matches!(self, Self::Buffer(_) | Self::Shared(_) | Self::Sync(_))
    }
}

fn place_and_constant(value: Value) -> (u8, u32) {
    match value {
        Value::Row(row) => (place_of(row) as u8, 0),
        Value::Constant(word) => (PLACES as u8 - 1, word),
    }
}
