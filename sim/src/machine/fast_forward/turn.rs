//! One wave's turn: it tries until some of its lanes succeed, and then runs on as far as its next try.

use smallvec::SmallVec;

use super::accesses::{Accesses, words_of};
use super::plan::Win;
use crate::kernel::{AccessKind, Action, Kernel, MemoryStep};
use crate::machine::access::Access;
use crate::machine::compute_unit::ComputeUnit;
use crate::machine::lane_mask::LaneMask;
use crate::machine::observer::Watcher;
use crate::machine::wavefront::{Completions, Context, Wavefront};
use crate::machine::word::Word;
use crate::measure::{Outcomes, Tallies};
use crate::random::scatter;

/// A turn ends after so many steps, or so many passes with no success, so that no wave keeps the others from theirs.
const MOST_STEPS: u32 = 1 << 16;
const MOST_PASSES: usize = 64;

pub struct Executor<'a> {
    pub kernel: &'a Kernel,
    pub units: &'a mut [ComputeUnit],
    pub accesses: Accesses<'a>,
    pub tallies: &'a mut Tallies,
    pub watcher: &'a mut Watcher,
    pub completions: Completions,
    /// The words that a wave has read while it tried in vain.
    pub read: Vec<Word>,
    pub steps: u64,
    /// Whether an atomic has changed its word, since this was last cleared.
    pub has_changed: bool,
    access: Access,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// To succeed, and if it can be, as this did.
    Success(Win),
    NextTry,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Ready,
    /// It goes round its loops and reads nothing new.
    Blocked,
    /// It has work of its own until it is next ready.
    Busy,
    AtBarrier,
    /// It was the last to come to its group's barrier.
    OpenedBarrier,
    Ended,
}

/// The passes of one turn through waiting loops.
#[derive(Default)]
struct Passes {
    /// A hash of each: who made it, and what they read.
    seen: SmallVec<[u64; 8]>,
    reading: u64,
    stuck: LaneMask,
}

impl<'a> Executor<'a> {
    pub fn new(
        kernel: &'a Kernel,
        units: &'a mut [ComputeUnit],
        accesses: Accesses<'a>,
        tallies: &'a mut Tallies,
        watcher: &'a mut Watcher,
    ) -> Self {
        let (completions, read, steps, has_changed, access) = Default::default();
        Self { kernel, units, accesses, tallies, watcher, completions, read, steps, has_changed, access }
    }

    /// The turn takes no time. It happens when the wave is ready.
    pub fn take_turn(&mut self, wave: &mut Wavefront, mut goal: Goal) -> Stop {
        let (kernel, mut passes) = (self.kernel, Passes::default());
        let favoured = if let Goal::Success(win) = goal { favoured_lanes(wave, win) } else { LaneMask::NONE };
        self.read.clear();
        for _ in 0..MOST_STEPS {
            if wave.paths.active.is_empty() {
                let (at, ended) = (wave.seat.group, std::mem::take(&mut wave.newly_ended));
                if self.units[usize::from(at.unit)].groups[usize::from(at.place)].excuse(ended.into()) {
                    return Stop::OpenedBarrier;
                }
                return if wave.paths.is_finished() { Stop::Ended } else { Stop::AtBarrier };
            }
            self.steps += 1;
            let step = &kernel.steps[wave.paths.step];
            if wave.waits_at(step) {
                continue;
            }
            if matches!(step.action, Action::Sync(flags) if flags.empties_l1()) {
                self.accesses.l1_slices[usize::from(wave.seat.group.unit)].invalidate_all();
            }
            match step.action {
                Action::Memory(index) => match (goal, &kernel.accesses[index].awaited_by[..]) {
                    (Goal::NextTry, [_, ..]) if under_way(wave).is_empty() => return Stop::Ready,
                    (Goal::NextTry, [_, ..]) if (under_way(wave) & wave.paths.active).is_empty() => {
                        wave.paths.stand_aside(wave.paths.active)
                    }
                    (Goal::Success(_), [_, ..]) if passes.make_way(wave, favoured) => {}
                    _ => self.access(
                        wave,
                        index,
                        Some(&mut passes).filter(|passes| goal != Goal::NextTry && !passes.seen.is_empty()),
                    ),
                },
                Action::Sync(flags) if flags.threads => {
                    let (at, lanes) = (wave.seat.group, wave.paths.active);
                    wave.paths.wait_at_barrier();
                    if self.units[usize::from(at.unit)].groups[usize::from(at.place)].arrive(lanes.size()) {
                        return Stop::OpenedBarrier;
                    }
                }
                Action::Sync(_) => wave.paths.advance(),
                // What a waiter sleeps is part of the cost of a success.
                Action::Sleep { .. } if wave.operations.all_waiting().covers(wave.paths.active) => wave.paths.advance(),
                Action::Repeat { operation: Some(_), .. }
                    if goal != Goal::NextTry
                        && let Some(stop) = passes.end_one(wave) =>
                {
                    return stop;
                }
                ref action => {
                    let (time, finished) = (wave.ready_at, self.completions.operations.len());
                    wave.execute(action, time, &mut self.context(wave));
                    if self.completions.operations[finished..].iter().any(|(_, finished)| finished.is_success) {
                        goal = Goal::NextTry;
                    }
                    if wave.ready_at > time {
                        return Stop::Busy;
                    }
                }
            }
        }
        Stop::Ready
    }

    fn context(&mut self, wave: &Wavefront) -> Context<'_> {
        let Self { kernel, tallies, completions, watcher, units, .. } = self;
        let undefined = &mut units[usize::from(wave.seat.group.unit)].undefined;
        Context { kernel, tallies, completions, watcher, undefined }
    }

    /// What it reads goes into `passes`, if that is given.
    fn access(&mut self, wave: &mut Wavefront, index: usize, passes: Option<&mut Passes>) {
        let (step, at) = (&self.kernel.accesses[index], wave.seat.group);
        let (access, unit) = (&mut self.access, &mut self.units[usize::from(at.unit)]);
        access.open(index as u32, at.unit, Some(wave.seat.slot), wave.ready_at);
        let spoils = wave.begin_uncounted_access(step, access, self.tallies, &mut unit.undefined).spoils;
        for &operation in step.awaited_by.iter().filter(|_| step.is_atomic()) {
            wave.operations.note_atomic(operation, wave.paths.active);
        }
        let shared = &mut unit.groups[usize::from(at.place)].shared.words;
        match (spoils, step.is_to_a_buffer()) {
            (true, true) => self.accesses.memory.scramble(step.placement.buffer),
            (true, false) => unit.undefined.fill(shared),
            _ => {}
        }
        let word_at = |word| match step.is_to_a_buffer() {
            true => Some(self.accesses.memory.peek(step.placement.buffer, word)),
            false => shared.get(step.in_shared_memory(word)).copied(),
        };
        self.watcher.tell(|observer| observer.executing(step, access, access.unexecuted, &word_at));
        let changes = match step.is_to_a_buffer() {
            true => self.accesses.on_buffer(step, access, at),
            false => self.accesses.on_shared(step, access, at, shared),
        };
        count_changes(step, access, changes, self.tallies);
        self.has_changed |= changes > 0;
        if let Some(passes) = passes.filter(|_| step.can_change && !step.results.is_empty()) {
            passes.reading = scatter(passes.reading ^ access.fingerprint(step));
            self.read.extend(words_of(step, access).map(|(_, word)| Word::of(step.space, at, word)));
        }
        wave.end_access(step, access);
        wave.paths.advance();
    }
}

/// Atomics that change their word are counted as they happen. Those that do not are estimated from the samples.
fn count_changes(step: &MemoryStep, access: &Access, lanes: u32, tallies: &mut Tallies) {
    if lanes > 0 && step.kind != AccessKind::Store {
        let words = if access.is_folded(step) { 1 } else { lanes };
        tallies.count_atomics(step.site, access.reached, lanes, words, Outcomes::default());
        tallies.site(step.site).requests += u64::from(lanes);
    }
}

/// The lanes that can run and are not between tries. They may hold a lock, so no wave is left until it has none.
pub fn under_way(wave: &Wavefront) -> LaneMask {
    wave.paths.runnable() & !wave.helpers & !wave.operations.between_tries()
}

/// The lanes that should try first. In lockstep there is no choice.
fn favoured_lanes(wave: &Wavefront, win: Win) -> LaneMask {
    let first = wave.live().lanes().nth(win.lanes_before as usize).unwrap_or(0);
    let lanes = wave.operations.waiting_in(win.operation) & !LaneMask::first(first as u32);
    if wave.paths.takes_turns() { lanes } else { LaneMask::NONE }
}

impl Passes {
    /// Has the other running lanes stand aside for as long as the favoured ones might succeed. Says whether any did.
    fn make_way(&self, wave: &mut Wavefront, favoured: LaneMask) -> bool {
        let others = wave.paths.active & !favoured;
        let must_wait = !others.is_empty() && !(favoured & wave.paths.runnable() & !self.stuck).is_empty();
        if must_wait {
            wave.paths.stand_aside(others);
        }
        must_wait
    }

    /// The running lanes have come to the end of a waiting loop.
    fn end_one(&mut self, wave: &Wavefront) -> Option<Stop> {
        let lanes = wave.paths.active;
        let pass = scatter(scatter(std::mem::take(&mut self.reading) ^ lanes.0) ^ wave.paths.step as u64);
        // The first pass may have begun in an earlier turn, so it is like no other.
        let is_repeat = self.seen.iter().skip(1).any(|&seen| seen == pass);
        self.seen.push(pass);
        self.stuck = if is_repeat { self.stuck | lanes } else { self.stuck & !lanes };
        match self.stuck.covers(wave.paths.runnable()) {
            true => Some(Stop::Blocked),
            false => (self.seen.len() > MOST_PASSES).then_some(Stop::Ready),
        }
    }
}
