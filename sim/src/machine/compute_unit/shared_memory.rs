//! A compute unit's shared memory: banks that each serve one word at a time.

use bevy_ecs::component::Component;

use crate::cycles::Cycles;
use crate::gpu::{Gpu, SharedSpec};
use crate::kernel::{AccessKind, MemoryStep, Merging};
use crate::machine::access::Access;
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::machine::queue::{BoundedQueue, Server};
use crate::measure::{Leg, Meter, Tallies};

const MAX_BANKS: usize = 64;

/// The words themselves belong to the groups.
#[derive(Component)]
pub struct SharedMemory {
    queue: BoundedQueue,
    banks: Server,
    /// For each word, the last pass over the banks that touched it.
    last_use: Vec<u64>,
    passes: u64,
    /// For each word, how many atomics it has had in all groups.
    heat: Vec<u64>,
    pub meter: Meter,
}

/// One group's part of the memory.
#[derive(Default)]
pub struct SharedWords {
    pub words: Vec<u32>,
    /// When each word can take another atomic, as far as any has been held.
    free_at: Vec<Cycles>,
}

pub struct Served {
    /// When the queue had room for the access.
    pub accepted: Cycles,
    pub done: Cycles,
}

#[derive(Default)]
struct Cost {
    time: Cycles,
    /// How many lanes went with another on the same word.
    merged: u32,
}

impl SharedMemory {
    pub fn new(spec: &SharedSpec) -> Self {
        Self {
            queue: BoundedQueue::new(spec.queue_depth),
            banks: Server::default(),
            last_use: Vec::new(),
            passes: 0,
            heat: Vec::new(),
            meter: Meter::default(),
        }
    }

    pub fn take_heat(&mut self) -> Vec<u64> {
        std::mem::take(&mut self.heat)
    }

    /// Executes an access on a group's words at once, and says when that is done.
    pub fn serve(
        &mut self,
        step: &MemoryStep,
        access: &mut Access,
        SharedWords { words, free_at }: &mut SharedWords,
        gpu: &Gpu,
        tallies: &mut Tallies,
    ) -> Served {
        self.last_use.resize(words.len(), 0);
        let (spec, now, Cost { time: passes, merged }) = (&gpu.shared, access.reached, self.cost(step, access, gpu));
        let (accepted, busy) = (now.max(self.queue.room_at()), passes.max(step.least_busy));
        let start = self.banks.book(accepted, busy);
        let holds_words = step.is_atomic() && spec.word_hold > Cycles::ZERO;
        let last_turn = if holds_words { take_words(step, access, start, free_at, spec) } else { start };
        self.queue.hold_until(last_turn);
        self.meter.serve(now, start, busy);
        let done = last_turn.max(start + passes.saturating_sub(spec.per_bank_word)) + spec.latency;

        let (lanes, locate) = (std::mem::take(&mut access.unexecuted), |word| step.in_shared_memory(word));
        match step.kind {
            AccessKind::Load => access.load(step, lanes, words, |word| Some(locate(word))),
            AccessKind::Store => access.store(step, lanes, words, |word| Some(locate(word))),
            AccessKind::Atomic(_) if lanes.is_empty() => {}
            AccessKind::Atomic(op) => {
                self.heat.resize(words.len(), 0);
                lanes.lanes().for_each(|lane| self.heat[locate(access.word(lane))] += 1);
                let outcomes = match step.is_wide() {
                    true => access.modify_wide(op, lanes, words, locate),
                    false => access.modify(op, lanes, words, locate),
                };
                let (count, merged) = (lanes.size(), merged / step.offsets.end);
                tallies.count_atomics(step.site, start, count, count - merged, outcomes);
                tallies.spend(Leg::IssueStall, accepted - now, count);
                tallies.spend(Leg::SharedMemory, done - accepted, count);
                tallies.site(step.site).count_answers(done - now, count);
            }
        }
        Served { accepted, done }
    }

    /// Plain accesses to one word go together. Atomics go some lanes at a time and, unless merged, one after another.
    fn cost(&mut self, step: &MemoryStep, access: &Access, gpu: &Gpu) -> Cost {
        let is_plain = !step.is_atomic() || access.is_folded(step);
        let (merges, mut cost) = (is_plain || step.merging == Merging::IfLanesMeet, Cost::default());
        for lanes in access.unexecuted.in_runs_of(if is_plain { MAX_LANES as u32 } else { gpu.lsu.atomic_lanes }) {
            let Cost { time, merged } = self.busiest_bank(step, access, lanes, merges, &gpu.shared);
            cost = Cost { time: cost.time + time, merged: cost.merged + merged };
        }
        cost
    }

    /// The busiest bank sets the pace.
    fn busiest_bank(
        &mut self,
        step: &MemoryStep,
        access: &Access,
        lanes: LaneMask,
        merges: bool,
        spec: &SharedSpec,
    ) -> Cost {
        self.passes += 1;
        let (mut banks, mut cost) = ([Cycles::ZERO; MAX_BANKS], Cost::default());
        for lane in lanes.lanes() {
            for word in step.offsets.clone().map(|offset| step.in_shared_memory(access.word(lane) + offset)) {
                let bank = &mut banks[word & (spec.banks as usize - 1)];
                match std::mem::replace(&mut self.last_use[word], self.passes) == self.passes {
                    true if merges => cost.merged += 1,
                    true => *bank += spec.same_word,
                    false => *bank += spec.per_bank_word,
                }
                cost.time = cost.time.max(*bank);
            }
        }
        cost
    }
}

/// Holds each lane's word in turn, and returns when the last lane has its own.
fn take_words(
    step: &MemoryStep,
    access: &Access,
    start: Cycles,
    free_at: &mut Vec<Cycles>,
    spec: &SharedSpec,
) -> Cycles {
    let words = access.unexecuted.lanes().map(|lane| step.in_shared_memory(access.word(lane)));
    words.take(if access.is_folded(step) { 1 } else { MAX_LANES }).fold(start, |last, word| {
        free_at.resize(free_at.len().max(word + 1), Cycles::ZERO);
        let turn = free_at[word].max(start);
        free_at[word] = turn + spec.word_hold;
        last.max(turn)
    })
}
