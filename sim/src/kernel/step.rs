//! The steps that a wavefront executes.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::{Kernel, SiteId};
use crate::cycles::Cycles;
use crate::sm5::{Alu, AtomicOp, Location, Scope, Slot, SyncFlags, WaveOp};

/// One component of a register, across all the lanes of a wave.
pub type Row = u32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Row(Row),
    Constant(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Always,
    Zero(Value),
    NonZero(Value),
}

#[derive(Debug, Clone)]
pub struct Step {
    pub action: Action,
    /// The scoreboard bits of the memory results that it reads or overwrites.
    pub needs: u64,
    /// How long it holds its scheduler.
    pub issue: Cycles,
    /// How long until the wave's next step can issue.
    pub delay: Cycles,
    /// It stands for work that hardware folds into another instruction, such as a modifier.
    pub is_free: bool,
    /// It is the first step of an instruction, and so counts as one.
    pub starts_instruction: bool,
    pub at: Location,
    /// Lanes that lockstep would bring here together must come together, even if they are independent.
    pub converges: bool,
    /// The site of a barrier, or of a meeting of lanes.
    pub site: Option<SiteId>,
    /// The words of constant buffers that its instruction reads.
    pub constants: Vec<(Slot, u32)>,
}

impl Step {
    /// A step that has yet to be timed.
    pub fn new(action: Action, at: Location) -> Self {
        let (needs, issue, delay, is_free, starts_instruction, converges, site, constants) = Default::default();
        Self { action, needs, issue, delay, is_free, starts_instruction, at, converges, site, constants }
    }
}

#[derive(Debug, Clone)]
#[repr(u8)]
pub enum Action {
    Compute {
        op: Alu,
        target: Row,
        operands: [Value; 4],
    },
    ReadArray {
        target: Row,
        array: Range<Row>,
        index: Value,
        site: SiteId,
    },
    WriteArray {
        array: Range<Row>,
        index: Value,
        value: Value,
        site: SiteId,
    },
    ReadTable {
        target: Row,
        table: usize,
        index: Value,
        component: u32,
    },
    /// For a ballot, `lane` says which 32 lanes.
    AcrossLanes {
        op: WaveOp,
        target: Row,
        value: Value,
        lane: Value,
    },
    /// Each lane reads the lane of its quad that has these bits of its index cleared, then those set.
    ReadQuad {
        target: Row,
        value: Value,
        clear: usize,
        set: usize,
    },
    /// The lanes have picked an element of an array of resources that the scenario does not give.
    MissResource {
        element: Value,
        site: SiteId,
    },
    /// A jump forward. `leaves` are the waiting loops that it jumps out of.
    Branch {
        when: Condition,
        target: usize,
        leaves: Vec<usize>,
    },
    EnterLoop {
        operation: Option<usize>,
    },
    /// The jump back to a loop's head.
    Repeat {
        head: usize,
        operation: Option<usize>,
    },
    Retire {
        when: Condition,
    },
    Discard {
        when: Condition,
    },
    Begin {
        operation: usize,
    },
    End {
        operation: usize,
    },
    Sleep {
        cycles: Value,
    },
    /// An index into the kernel's accesses.
    Memory(usize),
    Sync(SyncFlags),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum AccessKind {
    Load,
    Store,
    Atomic(AtomicOp),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Space {
    /// A `g#`, by its first word in the group's shared memory.
    Shared { first_word: u32 },
    /// A buffer of the workload. Coherent accesses go past the L1.
    Buffer { index: usize, coherent: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Address {
    Raw { offset: Value },
    Structured { index: Value, offset: Value, stride_words: u32 },
    Typed { coordinates: [Value; 3], extent: [u32; 3], texel_words: u32 },
    Counter { word: u32 },
}

#[derive(Debug, Clone)]
pub struct MemoryStep {
    pub kind: AccessKind,
    pub space: Space,
    pub address: Address,
    /// Whether threads can write the resource, as they cannot a `t#`.
    pub can_change: bool,
    /// The size of the resource.
    pub words: u32,
    /// Which of the four words from the address on it touches.
    pub offsets: Range<u32>,
    /// It reaches only the bytes of its word that its second operand masks.
    pub is_partial: bool,
    /// With one, a load or a store is atomic too.
    pub scope: Option<Scope>,
    /// Its resource is a rasterizer-ordered view.
    pub is_ordered: bool,
    /// A store's words, or an atomic's value and then its comparand. A 64-bit atomic has two words of each.
    pub operands: Vec<Value>,
    /// The rows to fill, each with the word at an offset.
    pub results: Vec<(Row, u32)>,
    /// The scoreboard bits of those rows.
    pub marks: u64,
    /// The waiting loops whose exit depends on it.
    pub awaited_by: Vec<usize>,
    pub site: SiteId,
    pub at: Location,
    /// A bit for each row that the next few steps are likely to use, for the host to fetch ahead.
    pub rows_ahead: u64,
    /// Unused for shared memory.
    pub placement: Placement,
    pub merging: Merging,
    /// It takes its part at least this long, with the instructions that the driver puts around it.
    pub least_busy: Cycles,
    /// After an access to a buffer, its wave starts no other for this long.
    pub interval: Cycles,
}

/// When those of an atomic's lanes that are on one word cost as one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Merging {
    #[default]
    Never,
    IfWaveAgrees,
    IfLanesMeet,
}

/// Where an access's buffer lies, and whether it meets the L1.
#[derive(Debug, Clone, Copy, Default)]
pub struct Placement {
    pub buffer: usize,
    /// The address of the buffer's first word.
    pub base: u64,
    pub uses_l1: bool,
    /// Whether any access of its kernel brings this buffer into an L1.
    pub may_be_in_l1: bool,
    /// It is for one whole word, which no L1 ever holds.
    pub is_direct: bool,
}

impl Placement {
    pub fn address(&self, word: u32) -> u64 {
        self.base + u64::from(word)
    }
}

impl AccessKind {
    /// The words that it carries out for each word that it reaches.
    pub fn operands(self) -> u32 {
        match self {
            Self::Load => 0,
            Self::Store => 1,
            Self::Atomic(op) => op.operands(),
        }
    }
}

impl Space {
    /// The same for all views of one buffer.
    pub fn resource(self) -> Self {
        if let Self::Buffer { index, .. } = self { Self::Buffer { index, coherent: false } } else { self }
    }
}

impl Value {
    pub fn rows(self) -> Option<Range<Row>> {
        match self {
            Self::Row(row) => Some(row..row + 1),
            Self::Constant(_) => None,
        }
    }
}

/// Why an address names no word, or not all the words that are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    PastTheEnd,
    /// A raw vector that starts inside the buffer, at this word. Its words that are inside are accessed as usual.
    PartlyPastTheEnd {
        word: u32,
    },
    PastTheStride,
    Misaligned,
}

impl MemoryStep {
    /// The first word that it names, given the values in its address.
    #[inline(always)]
    pub fn locate(&self, get: impl Fn(Value) -> u32) -> Result<u32, Miss> {
        match self.find_word(get) {
            Ok(word) if self.is_wide() && word % 2 == 1 => Err(Miss::Misaligned),
            Err(Miss::PartlyPastTheEnd { .. }) if self.is_atomic() => Err(Miss::PastTheEnd),
            found => found,
        }
    }

    #[inline(always)]
    fn find_word(&self, get: impl Fn(Value) -> u32) -> Result<u32, Miss> {
        match self.address {
            Address::Counter { word } => Ok(word),
            Address::Raw { offset } => match get(offset) {
                offset if offset % 4 != 0 => Err(Miss::Misaligned),
                offset if offset / 4 + self.offsets.start >= self.words => Err(Miss::PastTheEnd),
                offset if offset / 4 + self.offsets.end > self.words => {
                    Err(Miss::PartlyPastTheEnd { word: offset / 4 })
                }
                offset => Ok(offset / 4),
            },
            Address::Structured { index, offset, stride_words } => match (get(index), get(offset)) {
                (_, offset) if offset % 4 != 0 => Err(Miss::Misaligned),
                (_, offset) if offset / 4 + self.offsets.end > stride_words => Err(Miss::PastTheStride),
                (index, _) if (u64::from(index) + 1) * u64::from(stride_words) > self.words.into() => {
                    Err(Miss::PastTheEnd)
                }
                (index, offset) => Ok(index * stride_words + offset / 4),
            },
            Address::Typed { coordinates, extent: [width, height, depth], texel_words } => match coordinates.map(get) {
                [x, y, z] if x < width && y < height && z < depth => Ok(((z * height + y) * width + x) * texel_words),
                _ => Err(Miss::PastTheEnd),
            },
        }
    }

    pub fn shares_resource_with(&self, other: &Self) -> bool {
        self.space.resource() == other.space.resource()
    }

    pub fn is_to_a_buffer(&self) -> bool {
        matches!(self.space, Space::Buffer { .. })
    }

    /// Where a word of its `g#` lies among a group's words of shared memory.
    pub fn in_shared_memory(&self, word: u32) -> usize {
        let Space::Shared { first_word } = self.space else { unreachable!("it is to a buffer") };
        (first_word + word) as usize
    }

    /// Its word, if that is the same for all threads at all times.
    pub fn constant_word(&self) -> Option<u32> {
        let constant = |value| if let Value::Constant(word) = value { word } else { 0 };
        self.locate(constant).ok().filter(|_| self.address.rows().next().is_none())
    }

    pub fn is_atomic(&self) -> bool {
        matches!(self.kind, AccessKind::Atomic(_))
    }

    /// Whether it is a 64-bit atomic.
    pub fn is_wide(&self) -> bool {
        self.offsets.end == 2 && self.is_atomic()
    }

    /// How many lanes' worth a mask of words holds: a 64-bit atomic takes its words in pairs.
    pub fn items_in(&self, words: u32) -> u32 {
        words.count_ones() >> u32::from(self.is_wide())
    }

    pub fn is_one_item(&self, words: u32) -> bool {
        words.is_power_of_two() || (self.is_wide() && words.count_ones() == 2)
    }
}

impl Address {
    pub fn values(self) -> Vec<Value> {
        match self {
            Self::Raw { offset } => vec![offset],
            Self::Structured { index, offset, .. } => vec![index, offset],
            Self::Typed { coordinates, .. } => coordinates.to_vec(),
            Self::Counter { .. } => Vec::new(),
        }
    }

    pub fn rows(self) -> impl Iterator<Item = Row> {
        self.values().into_iter().filter_map(Value::rows).flatten()
    }
}

impl Kernel {
    /// The memory steps among these: each one's position, and its index among the accesses.
    pub fn accesses_in(&self, steps: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        steps.filter_map(|position| match self.steps[position].action {
            Action::Memory(index) => Some((position, index)),
            _ => None,
        })
    }

    /// The rows that a step may read.
    pub fn reads(&self, step: usize) -> impl Iterator<Item = Row> + use<> {
        let mut indexed = 0..0;
        let values = match &self.steps[step].action {
            Action::Compute { operands, .. } => operands.to_vec(),
            Action::ReadArray { array, index, .. } => {
                indexed = array.clone();
                vec![*index]
            }
            Action::WriteArray { index: first, value, .. } | Action::AcrossLanes { lane: first, value, .. } => {
                vec![*first, *value]
            }
            Action::ReadTable { index: value, .. }
            | Action::ReadQuad { value, .. }
            | Action::MissResource { element: value, .. }
            | Action::Sleep { cycles: value } => {
                vec![*value]
            }
            Action::Branch { when, .. } | Action::Retire { when } | Action::Discard { when } => match when {
                Condition::Always => Vec::new(),
                Condition::Zero(value) | Condition::NonZero(value) => vec![*value],
            },
            Action::Memory(access) => {
                [self.accesses[*access].address.values(), self.accesses[*access].operands.clone()].concat()
            }
            _ => Vec::new(),
        };
        values.into_iter().filter_map(Value::rows).flatten().chain(indexed)
    }

    /// The rows that a step is sure to overwrite in its active lanes.
    pub fn overwrites(&self, step: usize) -> Vec<Row> {
        match &self.steps[step].action {
            Action::Compute { target, .. }
            | Action::ReadArray { target, .. }
            | Action::ReadTable { target, .. }
            | Action::AcrossLanes { target, .. }
            | Action::ReadQuad { target, .. } => vec![*target],
            Action::Memory(access) => self.accesses[*access].results.iter().map(|result| result.0).collect(),
            _ => Vec::new(),
        }
    }

    /// The rows that a step may write.
    pub fn writes(&self, step: usize) -> Vec<Row> {
        match &self.steps[step].action {
            Action::WriteArray { array, .. } => array.clone().collect(),
            _ => self.overwrites(step),
        }
    }

    /// The steps from which a lane may come to one that passes a test, those included.
    pub fn leading_to(&self, is_goal: impl Fn(&Action) -> bool) -> FixedBitSet {
        let mut leading: FixedBitSet =
            (0..self.steps.len()).filter(|&step| is_goal(&self.steps[step].action)).collect();
        leading.grow(self.steps.len());
        let mut grew = !leading.is_clear();
        while std::mem::take(&mut grew) {
            for step in (0..self.steps.len()).rev() {
                grew |= self.successors(step).any(|next| leading.contains(next)) && !leading.put(step);
            }
        }
        leading
    }

    /// Whether an action is an access that passes a test.
    pub fn is_access(&self, action: &Action, passes: impl Fn(&MemoryStep) -> bool) -> bool {
        matches!(*action, Action::Memory(index) if passes(&self.accesses[index]))
    }

    /// The steps that a lane may execute next.
    pub fn successors(&self, step: usize) -> impl Iterator<Item = usize> + use<> {
        let (falls_through, jump) = match self.steps[step].action {
            Action::Branch { when, target, .. } => (when != Condition::Always, Some(target)),
            Action::Repeat { head, .. } => (false, Some(head)),
            Action::Retire { when } => (when != Condition::Always, None),
            _ => (true, None),
        };
        falls_through.then_some(step + 1).into_iter().chain(jump)
    }
}
