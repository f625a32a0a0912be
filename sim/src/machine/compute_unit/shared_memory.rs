//! A compute unit's shared memory: banks that each serve one word at a time.

use bevy_ecs::component::Component;
use rand::RngExt;

use super::{Core, Event};
use crate::cycles::Cycles;
use crate::gpu::SharedSpec;
use crate::kernel::{AccessKind, MemoryStep, Space};
use crate::machine::access::{Access, Target};
use crate::machine::lane_mask::LaneMask;
use crate::machine::queue::{BoundedQueue, Server};
use crate::machine::wavefront::{Resolved, Wavefront};
use crate::measure::{Executed, Leg, Meter};

const MAX_BANKS: usize = 64;

/// The words themselves belong to the groups.
#[derive(Component)]
pub struct SharedMemory {
    queue: BoundedQueue,
    banks: Server,
    /// For each word, the last instruction that touched it.
    last_use: Vec<u64>,
    instructions: u64,
    heat: Vec<u64>,
    pub meter: Meter,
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

    /// How many atomics each word has had, over all groups.
    pub fn take_heat(&mut self) -> Vec<u64> {
        std::mem::take(&mut self.heat)
    }

    /// The busiest bank sets the pace. Plain accesses to one word go together, and atomics one after another.
    fn occupancy(
        &mut self,
        step: &MemoryStep,
        access: &Access,
        first_word: u32,
        lanes: LaneMask,
        spec: &SharedSpec,
    ) -> Cycles {
        self.instructions += 1;
        let same_word = if step.is_atomic() { spec.same_word } else { Cycles::ZERO };
        let (mut banks, mut busiest) = ([Cycles::ZERO; MAX_BANKS], Cycles::ZERO);
        for word in lanes
            .lanes()
            .flat_map(|lane| step.offsets.clone().map(move |offset| first_word + access.by_lane.words[lane] + offset))
        {
            let is_repeat =
                std::mem::replace(&mut self.last_use[word as usize], self.instructions) == self.instructions;
            let bank = &mut banks[(word & (spec.banks - 1)) as usize];
            *bank += if is_repeat { same_word } else { spec.per_bank_word };
            busiest = busiest.max(*bank);
        }
        busiest
    }
}

impl Core<'_> {
    /// Executes an access to shared memory, and returns when the queue had room for it.
    #[inline(always)]
    pub(super) fn access_shared(&mut self, wave: &mut Wavefront, index: u32) -> Cycles {
        let step = &self.kernel.accesses[index as usize];
        let Space::Shared { first_word } = step.space else { unreachable!("the step's brief says so") };
        let (id, Resolved { lanes, spoils }) = self.begin_access(wave, index, self.now);
        let (shared, spec, access) = (&mut *self.shared, &self.gpu.shared, &mut self.in_flight.accesses[id]);
        let memory = &mut self.unit.groups[wave.group].shared[..];
        if spoils {
            self.unit.undefined.fill(memory);
        }
        shared.last_use.resize(memory.len(), 0);
        let passes = shared.occupancy(step, access, first_word, lanes, spec);
        let (accepted, busy) = (self.now.max(shared.queue.room_at()), passes.max(spec.per_instruction));
        let start = shared.banks.book(accepted, busy);
        shared.queue.hold_until(start);
        shared.meter.serve(self.now, start, busy);
        let done = start + passes.saturating_sub(spec.per_bank_word) + spec.latency;

        let locate = |word: u32| (first_word + word) as usize;
        access.unexecuted = LaneMask::NONE;
        if let Some(detector) = &mut self.memory.detector {
            detector.observe(step, access, lanes, |word| Some(memory[locate(word)]));
        }
        match step.kind {
            AccessKind::Load => access.load(step, lanes, memory, |word| Some(locate(word))),
            AccessKind::Store => access.store(step, lanes, memory, |word| Some(locate(word))),
            AccessKind::Atomic(_) if lanes.is_empty() => {}
            AccessKind::Atomic(op) => {
                shared.heat.resize(memory.len(), 0);
                let outcome =
                    access.modify(op, lanes, Target { memory, heat: &mut shared.heat, whole_heat: None }, locate);
                let mut executed = Executed::default();
                executed.add(lanes.size(), lanes.size(), outcome);
                self.tallies.count_atomics(step.site, executed);
                self.tallies.date_atomics(start, lanes.size(), outcome);
                self.tallies.spend(Leg::IssueStall, accepted - self.now, lanes.size());
                self.tallies.spend(Leg::SharedMemory, done - accepted, lanes.size());
                self.tallies.site(step.site).count_answers(done - self.now, lanes.size());
            }
        }
        access.unanswered = 1;
        self.unit.timers.set(done, Event::Answered, id);
        accepted
    }
}
