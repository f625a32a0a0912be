//! Memory as a dry run sees it: the real words, under those that the dry run has written.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::kernel::{AccessKind, Space};
use crate::machine::{Access, GroupPlace, Owner, Snapshot, Wavefront, Word};
use crate::random::scatter;
use crate::sm5::{halves, joined};

#[derive(Clone, Default)]
pub struct ShadowMemory {
    /// The words that have been written, each with its value and the compute unit that wrote it.
    written: FxHashMap<Word, (u32, u16)>,
    /// The words that decide loops, each with its last reading.
    pub watched: IndexMap<Word, Reading, FxBuildHasher>,
    /// The words that each access has written, and whether it changed them.
    writes: IndexMap<(Word, usize), bool, FxBuildHasher>,
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub access: usize,
    pub thread: u64,
    pub value: u32,
    /// What L2 holds, where an L1 answered with something else.
    pub current: u32,
}

/// What one of the kernel's accesses has done to one word.
#[derive(Clone, Copy)]
pub struct Write {
    pub word: Word,
    pub access: usize,
    pub has_changed: bool,
}

/// Who makes an access.
#[derive(Clone, Copy)]
pub struct Requester {
    group: GroupPlace,
    first_thread: u64,
    /// Whether what it reads decides a loop.
    decides: bool,
}

impl Requester {
    pub fn wave(wave: &Wavefront, decides: bool) -> Self {
        Self { group: wave.seat.group, first_thread: wave.thread(0), decides }
    }

    pub fn design(group: GroupPlace) -> Self {
        Self { group, first_thread: 0, decides: false }
    }
}

impl ShadowMemory {
    /// Executes an access's remaining lanes at once. Returns a hash of what they read.
    pub fn perform(&mut self, machine: &Snapshot<'_>, access: &mut Access, who: Requester) -> u64 {
        let (step, lanes, mut hash) = (&machine.kernel.accesses[access.step as usize], access.unexecuted, 0);
        for lane in lanes.lanes() {
            let first = access.word(lane);
            let word_at = |offset| Word::of(step.space, who.group, first + offset);
            let modified = if let AccessKind::Atomic(op) = step.kind {
                let found =
                    [0, 1].map(|half| if half < step.offsets.end { self.read(machine, word_at(half)) } else { 0 });
                halves(access.modified(op, step.is_wide(), lane, joined(found)).0)
            } else {
                [0; 2]
            };
            for offset in step.offsets.clone().filter(|offset| first + offset < step.words || step.is_atomic()) {
                let word = word_at(offset);
                let current = self.read(machine, word);
                let (new, cached) = match step.kind {
                    AccessKind::Load => (None, self.cached(machine, word, step.space, who.group.unit)),
                    AccessKind::Store => (Some(access.stored(step, lane, offset, current)), None),
                    AccessKind::Atomic(_) => (Some(modified[offset as usize]), None),
                };
                if let Some(new) = new {
                    self.written.insert(word, (new, who.group.unit));
                    self.note_write(word, access.step as usize, new != current);
                }
                let value = cached.unwrap_or(current);
                *access.data_mut(lane, offset) = value;
                if who.decides {
                    hash = scatter(hash ^ u64::from(value)).wrapping_add(1);
                    let thread = who.first_thread + lane as u64;
                    self.watched.insert(word, Reading { access: access.step as usize, thread, value, current });
                }
            }
        }
        hash
    }

    /// Those that have changed their word are kept in the order in which they first did.
    fn note_write(&mut self, word: Word, access: usize, changes: bool) {
        let entry = self.writes.entry((word, access));
        let (position, has_changed) = (entry.index(), entry.or_default());
        if changes && !std::mem::replace(has_changed, true) {
            self.writes.move_index(position, self.writes.len() - 1);
        }
    }

    fn read(&self, machine: &Snapshot<'_>, word: Word) -> u32 {
        self.written.get(&word).map_or_else(|| real(machine, word), |written| written.0)
    }

    /// The copy in the unit's L1, if a load would get that.
    fn cached(&self, machine: &Snapshot<'_>, word: Word, space: Space, unit: u16) -> Option<u32> {
        let Space::Buffer { index, coherent: false } = space else { return None };
        let is_own_write = self.written.get(&word).is_some_and(|written| written.1 == unit);
        machine.cached_word(unit, index, word.index).filter(|_| !is_own_write)
    }

    /// A hash of the words that decide loops.
    pub fn fingerprint(&self, machine: &Snapshot<'_>) -> u64 {
        let of = |word: &Word| scatter(u64::from(word.index) << 32 | u64::from(self.read(machine, *word)));
        self.watched.keys().map(of).fold(0, u64::wrapping_add)
    }

    pub fn writes(&self) -> impl Iterator<Item = Write> {
        self.writes.iter().map(|(&(word, access), &has_changed)| Write { word, access, has_changed })
    }

    /// The writes to words that decide loops.
    pub fn deciding_writes(&self) -> impl Iterator<Item = Write> {
        self.writes().filter(|write| self.watched.contains_key(&write.word))
    }

    pub fn forget_writes(&mut self) {
        self.writes.clear();
    }
}

fn real(machine: &Snapshot<'_>, word: Word) -> u32 {
    match word.owner {
        Owner::Buffer(buffer) => machine.buffer_word(buffer as usize, word.index),
        Owner::Group(at) => machine.shared_word(at, word.index).unwrap_or(0),
    }
}
