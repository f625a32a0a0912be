//! `l1.atomic_buffer_words`: a compute unit combines atomics whose result is unused and whose order does not matter.
//!
//! The buffer has an entry for a line, with one operation and an operand for each word. An entry goes to L2, as one
//! packet, when it must make room, when another access needs its words, when a wave that added to it comes to a fence,
//! and when the unit falls idle. It also goes after a time-out, so that a thread which polls for it is sure to see it.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::AccessKind;
use crate::machine::compute_unit::{Request, UnitDesign, UnitSocket};
use crate::machine::lane_mask::LaneMask;
use crate::machine::packet::{Transaction, position_of};
use crate::machine::wavefront::Wavefront;
use crate::measure::DesignCounts;
use crate::sm5::AtomicOp;

#[derive(Default)]
pub struct AtomicBuffer {
    capacity: u32,
    timeout: Cycles,
    /// The entries by their numbers, which rise, so the first is the oldest.
    entries: BTreeMap<u64, Entry>,
    /// Each entry's number, by its line.
    numbers: FxHashMap<u64, u64>,
    opened: u64,
    words_held: u32,
    /// For each access that an entry has become and that has not landed, the slots of the waves that added to it.
    sent: FxHashMap<u32, FixedBitSet>,
    held_at_fence: Vec<u16>,
    counts: Counts,
}

struct Entry {
    line: u64,
    op: AtomicOp,
    /// The access that holds its operands. Each word has the lane of its own position.
    access: u32,
    transaction: Transaction,
    waves: FixedBitSet,
    deadline: Cycles,
}

#[derive(Default)]
struct Counts {
    absorbed: u64,
    words_sent: u64,
    evictions: u64,
    conflicts: u64,
    fences: u64,
    timeouts: u64,
    drains: u64,
}

impl AtomicBuffer {
    pub fn build(gpu: &Gpu) -> Option<Box<dyn UnitDesign>> {
        let (capacity, timeout) = (gpu.l1.atomic_buffer_words, gpu.l1.atomic_buffer_timeout);
        (capacity > 0).then(|| Box::new(Self { capacity, timeout, ..Self::default() }) as _)
    }

    fn entry_for(&self, line: u64) -> Option<(u64, &Entry)> {
        self.numbers.get(&line).map(|&number| (number, &self.entries[&number]))
    }

    /// Folds a request's operands into its line's entry, for which there must be room.
    fn absorb(&mut self, line: u64, op: AtomicOp, request: &Request, slot: u16, socket: &mut UnitSocket<'_>) {
        let number = *self.numbers.entry(line).or_insert(self.opened);
        let entry = self.entries.entry(number).or_insert_with(|| {
            self.opened += 1;
            let transaction = Transaction { words: 0, lanes: LaneMask::NONE, ..request.transaction };
            let (access, deadline) = (socket.open_like(request.access), socket.now + self.timeout);
            Entry { line, op, access, transaction, waves: FixedBitSet::new(), deadline }
        });
        entry.waves.grow_and_insert(slot.into());
        for lane in request.transaction.lanes.lanes() {
            let (word, operand) =
                (socket.accesses[request.access].word(lane), socket.accesses[request.access].data(lane, 0));
            let (combined, position) = (&mut socket.accesses[entry.access], position_of(word));
            if combined.lanes.has(position) {
                *combined.data_mut(position, 0) = op.apply(combined.data(position, 0), operand, 0);
            } else {
                combined.add_lane(position, word, operand);
                self.words_held += 1;
            }
        }
        entry.transaction.words |= request.transaction.words;
        entry.transaction.lanes = socket.accesses[entry.access].lanes;
        self.counts.absorbed += u64::from(request.transaction.lanes.size());
    }

    fn send(&mut self, number: u64, socket: &mut UnitSocket<'_>) {
        let Entry { line, access, transaction, waves, .. } = self.entries.remove(&number).expect("it is in the buffer");
        self.numbers.remove(&line);
        self.words_held -= transaction.lanes.size();
        self.counts.words_sent += u64::from(transaction.lanes.size());
        self.sent.insert(access, waves);
        socket.send(access, transaction);
    }

    /// Sends the oldest entries for as long as a condition holds, and returns how many.
    fn send_while(&mut self, socket: &mut UnitSocket<'_>, must_go: impl Fn(&Self, &Entry) -> bool) -> u64 {
        let mut count = 0;
        while let Some((&number, _)) = self.entries.first_key_value().filter(|(_, oldest)| must_go(self, oldest)) {
            self.send(number, socket);
            count += 1;
        }
        count
    }

    fn has_sent_for(&self, slot: u16) -> bool {
        self.sent.values().any(|waves| waves.contains(slot.into()))
    }
}

impl UnitDesign for AtomicBuffer {
    fn intercept(&mut self, request: &mut Request, wave: &Wavefront, socket: &mut UnitSocket<'_>) {
        let (step, line, words) = (socket.step(request.access), socket.line(request), request.transaction.words);
        let combinable = match step.kind {
            AccessKind::Atomic(op)
                if op.can_merge()
                    && !step.is_wide()
                    && step.results.is_empty()
                    && words.count_ones() <= self.capacity =>
            {
                Some(op)
            }
            _ => None,
        };
        if let Some((number, entry)) = self.entry_for(line)
            && combinable.map_or(entry.transaction.words & words != 0, |op| op != entry.op)
        {
            self.counts.conflicts += 1;
            self.send(number, socket);
        }
        let Some(op) = combinable else { return };
        self.counts.evictions += self.send_while(socket, |buffer, _| {
            let new_words = words & !buffer.entry_for(line).map_or(0, |(_, entry)| entry.transaction.words);
            buffer.words_held + new_words.count_ones() > buffer.capacity
        });
        self.absorb(line, op, request, wave.seat.slot, socket);
        request.is_absorbed = true;
    }

    fn holds_at_fence(&mut self, wave: &Wavefront, socket: &mut UnitSocket<'_>) -> bool {
        let slot = wave.seat.slot;
        let own = self.entries.iter().filter(|(_, entry)| entry.waves.contains(slot.into())).map(|(&number, _)| number);
        for number in own.collect::<Vec<_>>() {
            self.counts.fences += 1;
            self.send(number, socket);
        }
        let must_wait = self.has_sent_for(slot);
        self.held_at_fence.extend(must_wait.then_some(slot));
        must_wait
    }

    fn answered(&mut self, access: u32, socket: &mut UnitSocket<'_>) {
        if self.sent.remove(&access).is_some() {
            let (held, free): (Vec<u16>, _) = self.held_at_fence.iter().partition(|&&slot| self.has_sent_for(slot));
            self.held_at_fence = held;
            free.into_iter().for_each(|slot| socket.wake(slot));
        }
    }

    fn unit_is_idle(&mut self, socket: &mut UnitSocket<'_>) {
        self.counts.drains += self.send_while(socket, |_, _| true);
    }

    fn next_alarm(&self) -> Cycles {
        self.entries.first_key_value().map_or(Cycles::NEVER, |(_, oldest)| oldest.deadline)
    }

    fn alarm(&mut self, socket: &mut UnitSocket<'_>) {
        let now = socket.now;
        self.counts.timeouts += self.send_while(socket, |_, oldest| oldest.deadline <= now);
    }

    fn report(&self, counts: &mut DesignCounts) {
        let Counts { absorbed, words_sent, evictions, conflicts, fences, timeouts, drains } = self.counts;
        counts.add("atomic_buffer", &[("absorbed", absorbed), ("words_sent", words_sent)]);
        counts.add("atomic_buffer", &[("evictions", evictions), ("conflicts", conflicts), ("fences", fences)]);
        counts.add("atomic_buffer", &[("timeouts", timeouts), ("drains", drains)]);
    }
}
