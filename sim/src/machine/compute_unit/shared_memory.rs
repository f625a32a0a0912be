//! A compute unit's shared memory: banks that each serve one word at a time.

use bevy_ecs::component::Component;

use crate::cycles::Cycles;
use crate::gpu::SharedSpec;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::Access;
use crate::machine::queue::{BoundedQueue, Server};
use crate::measure::{Leg, Meter, Tallies};

const MAX_BANKS: usize = 64;

/// The words themselves belong to the groups.
#[derive(Component)]
pub struct SharedMemory {
    queue: BoundedQueue,
    banks: Server,
    /// For each word, the last instruction that touched it.
    last_use: Vec<u64>,
    instructions: u64,
    /// For each word, how many atomics it has had in all groups.
    heat: Vec<u64>,
    pub meter: Meter,
}

pub struct Served {
    /// When the queue had room for the access.
    pub accepted: Cycles,
    pub done: Cycles,
}

impl SharedMemory {
    pub fn new(spec: &SharedSpec) -> Self {
        Self {
            queue: BoundedQueue::new(spec.queue_depth),
            banks: Server::default(),
            last_use: Vec::new(),
            instructions: 0,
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
        words: &mut [u32],
        spec: &SharedSpec,
        tallies: &mut Tallies,
    ) -> Served {
        self.last_use.resize(words.len(), 0);
        let (now, passes) = (access.reached, self.busiest_bank(step, access, spec));
        let (accepted, busy) = (now.max(self.queue.room_at()), passes.max(spec.per_instruction));
        let start = self.banks.book(accepted, busy);
        self.queue.hold_until(start);
        self.meter.serve(now, start, busy);
        let done = start + passes.saturating_sub(spec.per_bank_word) + spec.latency;

        let (lanes, locate) = (std::mem::take(&mut access.unexecuted), |word| step.in_shared_memory(word));
        match step.kind {
            AccessKind::Load => access.load(step, lanes, words, |word| Some(locate(word))),
            AccessKind::Store => access.store(step, lanes, words, |word| Some(locate(word))),
            AccessKind::Atomic(_) if lanes.is_empty() => {}
            AccessKind::Atomic(op) => {
                self.heat.resize(words.len(), 0);
                lanes.lanes().for_each(|lane| self.heat[locate(access.word(lane))] += 1);
                let (outcomes, count) = (access.modify(op, lanes, words, locate), lanes.size());
                tallies.count_atomics(step.site, start, count, count, outcomes);
                tallies.spend(Leg::IssueStall, accepted - now, count);
                tallies.spend(Leg::SharedMemory, done - accepted, count);
                tallies.site(step.site).count_answers(done - now, count);
            }
        }
        Served { accepted, done }
    }

    /// The busiest bank sets the pace. Plain accesses to one word go together, and atomics one after another.
    fn busiest_bank(&mut self, step: &MemoryStep, access: &Access, spec: &SharedSpec) -> Cycles {
        self.instructions += 1;
        let same_word = if step.is_atomic() { spec.same_word } else { Cycles::ZERO };
        let (mut banks, mut busiest) = ([Cycles::ZERO; MAX_BANKS], Cycles::ZERO);
        for lane in access.unexecuted.lanes() {
            for word in step.offsets.clone().map(|offset| step.in_shared_memory(access.word(lane) + offset)) {
                let is_repeat = std::mem::replace(&mut self.last_use[word], self.instructions) == self.instructions;
                let bank = &mut banks[word & (spec.banks as usize - 1)];
                *bank += if is_repeat { same_word } else { spec.per_bank_word };
                busiest = busiest.max(*bank);
            }
        }
        busiest
    }
}
