//! Recognises waves that get in one another's way for ever, though each would go on if it ran alone.
//!
//! A dry run cannot show that, so the real run is sampled. It is a livelock if, for a long time, every wave keeps running
//! in a loop, and neither a wave nor memory comes to a state that has not been seen before.

use rustc_hash::{FxHashMap, FxHashSet};

use super::deciders::Deciders;
use crate::cycles::Cycles;
use crate::machine::{Snapshot, Wavefront};
use crate::random::scatter;

const LEAST_LOOKS: u32 = 12;
const INSTRUCTIONS_PER_WAVE: u64 = 2_000;
/// A look costs time for each wave, so they are at least so far apart.
const INSTRUCTIONS_PER_WAVE_AND_LOOK: u64 = INSTRUCTIONS_PER_WAVE / LEAST_LOOKS as u64;
const MOST_STATES: usize = 1 << 16;
const MOST_WORDS: usize = 1 << 18;

#[derive(Default)]
pub struct LivelockWatch {
    /// What decides each loop, by its first step.
    deciders: FxHashMap<usize, Deciders>,
    states: FxHashSet<u64>,
    /// The looks that have shown nothing new, and the count of instructions before the first.
    looks: u32,
    since: u64,
    next_look: u64,
    /// The waves that ran at the last look, and the groups that had finished.
    progress: (u64, u64),
    /// For each wave, when it was ready at the last look, and at how many it had moved.
    moves: Vec<(Cycles, u32)>,
    /// When the latest access had been made, at the last look that showed something new.
    latest_access: Cycles,
}

impl LivelockWatch {
    /// Says whether the machine is in a livelock.
    pub fn look(&mut self, machine: &Snapshot<'_>) -> bool {
        let (instructions, known) = (machine.tallies.instructions, self.states.len());
        let running = || machine.waves.iter().filter(|wave| wave.is_running);
        if instructions < self.next_look {
            return false;
        }
        let progress = (running().count() as u64, machine.dispatcher.finished);
        self.next_look = instructions + INSTRUCTIONS_PER_WAVE_AND_LOOK * progress.0;
        // While waves come and go, their states are not worth keeping.
        let are_in_loops = std::mem::replace(&mut self.progress, progress) == progress
            && running().all(|wave| self.state_of(wave, machine).map(|state| self.states.insert(state)).is_some());
        let memory =
            (are_in_loops && self.states.len() == known).then(|| machine.memory_fingerprint(MOST_WORDS)).flatten();
        let under_way = || machine.accesses.iter().filter(|access| access.unanswered > 0).map(|access| access.reached);
        if memory.is_none_or(|memory| self.states.insert(memory)) {
            if self.states.len() > MOST_STATES {
                self.states.clear();
            }
            (self.looks, self.since, self.moves) = (0, instructions, Vec::new());
            self.latest_access = under_way().max().unwrap_or_default();
            return false;
        }
        self.looks += 1;
        self.moves.resize(machine.waves.len(), Default::default());
        for (wave, (ready_at, moves)) in machine.waves.iter().zip(&mut self.moves) {
            let has_moved = std::mem::replace(ready_at, wave.ready_at) != wave.ready_at;
            *moves += u32::from(has_moved || !wave.is_running || wave.paths.active.is_empty());
        }
        self.looks >= LEAST_LOOKS
            && instructions - self.since >= INSTRUCTIONS_PER_WAVE * progress.0
            && self.moves.iter().all(|&(_, moves)| 2 * moves > self.looks)
            && under_way().all(|reached| reached > self.latest_access)
    }

    /// A hash of where a wave's lanes are, and of all that decides the loops around them; none if it runs outside
    /// loops, or waits for the clock.
    fn state_of(&mut self, wave: &Wavefront, Snapshot { kernel, .. }: &Snapshot<'_>) -> Option<u64> {
        let places = wave.paths.all().map(|(step, lanes)| scatter(scatter(step as u64) ^ lanes.0));
        let mut state = places.fold(scatter(wave.age), u64::wrapping_add);
        let mut is_in_a_loop = wave.paths.active.is_empty();
        for steps in kernel.loops.iter().filter(|steps| steps.contains(&wave.paths.step)) {
            let Deciders { rows, has_clock: false, .. } =
                self.deciders.entry(steps.start).or_insert_with(|| Deciders::of(kernel, steps, &[]))
            else {
                return None;
            };
            (state, is_in_a_loop) = (scatter(state ^ wave.fingerprint(rows)), true);
        }
        is_in_a_loop.then_some(state)
    }
}
