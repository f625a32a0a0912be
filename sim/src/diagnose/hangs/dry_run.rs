//! Runs copies of the waves, one at a time and with no timing, until each repeats itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::copies::{GroupCopy, LoopTrace, WaveCopy};
use super::deciders::Deciders;
use crate::cycles::Cycles;
use crate::diagnose::shadow::{Requester, ShadowMemory};
use crate::kernel::Action;
use crate::machine::{Access, Completions, Context, GroupPlace, Snapshot, Watcher, Wavefront};
use crate::measure::Tallies;
use crate::random::{Garbage, scatter};

const BASE_STEPS: u64 = 20_000;
const STEPS_PER_WAVE: u64 = 600;

/// The waves' accesses under way, by unit, slot, time and number. Most dry runs end at the first wave, so a heap beats a
/// sort.
type Landings = BinaryHeap<Reverse<(u16, u16, Cycles, usize)>>;

/// The deciders of each loop, by its first step.
pub type KnownDeciders = FxHashMap<usize, Deciders>;

/// No wave can progress.
pub struct Standstill {
    pub groups: Vec<GroupCopy>,
    pub memory: ShadowMemory,
    pub deciding_writes: Vec<usize>,
    /// A hash of the words that decide loops.
    pub words: u64,
    /// Spinners change those words, and change them back.
    pub is_restless: bool,
}

pub struct Attempt {
    pub standstill: Option<Standstill>,
    /// How many steps it took.
    pub spent: u64,
    /// It ran out of steps in a waiting loop, so a longer one might find a standstill.
    pub is_unsettled: bool,
}

pub struct DryRun<'a> {
    machine: &'a Snapshot<'a>,
    pub memory: ShadowMemory,
    /// The accesses that are known to write deciding words.
    deciding_writes: Vec<usize>,
    deciders: KnownDeciders,
    steps_left: u64,
    /// A step outside all loops is progress, and ends the dry run.
    stays_in_loops: bool,
    access: Access,
    tallies: &'a mut Tallies,
    undefined: Garbage,
    completions: Completions,
    watcher: Watcher,
    /// The last loop that it went round waits on memory.
    is_waiting: bool,
}

impl<'a> DryRun<'a> {
    fn new(machine: &'a Snapshot<'a>, tallies: &'a mut Tallies, steps_left: u64) -> Self {
        let (memory, deciding_writes, deciders, access, completions, watcher) = Default::default();
        let undefined = Garbage::seeded(0, 0);
        Self {
            machine,
            memory,
            deciding_writes,
            deciders,
            steps_left,
            stays_in_loops: true,
            access,
            tallies,
            undefined,
            completions,
            watcher,
            is_waiting: false,
        }
    }

    /// A dry run that goes on from a standstill, in which waves may leave their loops.
    pub fn beyond(standstill: &Standstill, machine: &'a Snapshot<'a>, tallies: &'a mut Tallies, steps: u64) -> Self {
        let (memory, deciding_writes) = (standstill.memory.clone(), standstill.deciding_writes.clone());
        Self { memory, deciding_writes, stays_in_loops: false, ..Self::new(machine, tallies, steps) }
    }

    /// `deciders` are kept for the next dry run of the same kernel.
    pub fn find_standstill(
        machine: &'a Snapshot<'a>,
        tallies: &'a mut Tallies,
        deciders: &mut KnownDeciders,
        allowance: u64,
    ) -> Attempt {
        let waves = machine.waves.len() as u64;
        let budget = BASE_STEPS + STEPS_PER_WAVE * waves + allowance;
        let mut run = Self { deciders: std::mem::take(deciders), ..Self::new(machine, tallies, budget) };
        loop {
            let standstill = run.attempt();
            let known = run.deciding_writes.len();
            if known == 0 {
                *deciders = std::mem::take(&mut run.deciders);
            }
            for write in run.memory.deciding_writes() {
                if !run.deciding_writes.contains(&write.access) {
                    run.deciding_writes.push(write.access);
                }
            }
            // What those writes store decides loops too, which this attempt did not know.
            if standstill.is_none() || run.deciding_writes.len() == known {
                let is_unsettled = run.steps_left == 0 && run.is_waiting;
                return Attempt { standstill, spent: budget - run.steps_left + waves, is_unsettled };
            }
            (run.memory, run.deciders) = Default::default();
        }
    }

    /// Every group runs twice, so that each has seen what all the others write.
    fn attempt(&mut self) -> Option<Standstill> {
        let (machine, mut landings) = (self.machine, Vec::new());
        for (id, access) in machine.accesses.iter().enumerate().filter(|(_, access)| access.unanswered > 0) {
            match access.slot() {
                Some(slot) => landings.push(Reverse((access.unit, slot, access.admitted, id))),
                None => drop(self.land(access, Requester::design(GroupPlace { unit: access.unit, place: 0 }))),
            }
        }
        let (mut landings, mut groups) = (Landings::from(landings), Vec::new());
        for running in machine.running_groups() {
            let waves = machine.waves[running.waves].iter().filter(|wave| wave.is_running);
            let mut group = GroupCopy {
                threads: running.threads,
                waves: waves.map(|wave| self.copy(wave, &mut landings)).collect(),
            };
            self.settle(&mut group).filter(|()| group.is_stuck())?;
            groups.push(group);
        }
        let words = self.memory.fingerprint(machine);
        for group in &mut groups {
            self.settle(group).filter(|()| group.is_stuck())?;
        }
        let is_restless = self.memory.deciding_writes().any(|write| write.has_changed);
        let (memory, deciding_writes) = (self.memory.clone(), self.deciding_writes.clone());
        let is_still = !groups.is_empty() && memory.fingerprint(machine) == words;
        is_still.then_some(Standstill { groups, memory, deciding_writes, words, is_restless })
    }

    /// Copies a wave, and lands the accesses that it has under way.
    fn copy(&mut self, wave: &Wavefront, landings: &mut Landings) -> WaveCopy {
        let mut wave = wave.clone();
        while let Some(&Reverse((unit, slot, _, id))) = landings.peek()
            && (unit, slot) == (wave.seat.group.unit, wave.seat.slot)
        {
            landings.pop();
            let landed = self.land(&self.machine.accesses[id], Requester::wave(&wave, false));
            wave.end_access(&self.machine.kernel.accesses[landed.step as usize], &landed);
        }
        WaveCopy::new(wave)
    }

    /// Executes what is left of an access that is under way, and returns it with its results.
    fn land(&mut self, access: &Access, requester: Requester) -> Access {
        let mut access = access.clone();
        self.memory.perform(self.machine, &mut access, requester);
        access
    }

    /// Runs a group until all its waves repeat themselves, wait for ever, or end. Fails if it runs out of steps, or if it
    /// must stay in loops and leaves them.
    pub fn settle(&mut self, group: &mut GroupCopy) -> Option<()> {
        group.waves.iter_mut().for_each(|copy| (copy.loops, copy.reach) = (Vec::new(), None));
        loop {
            group.waves.iter_mut().try_for_each(|copy| self.run(copy))?;
            let live = || group.waves.iter().map(|copy| copy.wave.live().size()).sum::<u32>().max(1);
            let awaited = if self.machine.kernel.barriers_skip_ended_threads { live() } else { group.threads };
            if group.threads_at_barrier() < awaited || group.waves.iter().all(|copy| !copy.stuck().is_empty()) {
                return Some(());
            }
            for copy in &mut group.waves {
                copy.wave.paths.leave_barrier();
                copy.left_barrier = true;
            }
        }
    }

    fn run(&mut self, copy: &mut WaveCopy) -> Option<()> {
        let kernel = self.machine.kernel;
        while !copy.wave.paths.active.is_empty() {
            let (position, active) = (copy.wave.paths.step, copy.wave.paths.active);
            self.spend(1)?;
            if copy.wave.waits_at(&kernel.steps[position]) {
                continue;
            }
            if self.stays_in_loops && !kernel.loops.iter().any(|steps| steps.contains(&position)) {
                return None;
            }
            copy.reach =
                Some(copy.reach.map_or([position; 2], |[first, last]| [first.min(position), last.max(position)]));
            let is_inside = |trace: &LoopTrace| position > trace.steps.start && position < trace.steps.end;
            copy.loops.retain(|trace| is_inside(trace) || (trace.lanes & active).is_empty());
            match kernel.steps[position].action {
                Action::Memory(index) => self.access(copy, index)?,
                Action::Sync(flags) if flags.threads => copy.wave.paths.wait_at_barrier(),
                Action::Sync(_) => copy.wave.paths.advance(),
                Action::Repeat { head, .. } if self.repeats_itself(copy, head - 1..position + 1)? => return Some(()),
                ref action => {
                    self.completions.operations.clear();
                    copy.wave.execute(action, copy.wave.ready_at, &mut self.context().0);
                }
            }
        }
        Some(())
    }

    fn context(&mut self) -> (Context<'_>, &mut Access) {
        let Self { machine, tallies, completions, watcher, undefined, access, .. } = self;
        (Context { kernel: machine.kernel, tallies, completions, watcher, undefined }, access)
    }

    fn spend(&mut self, steps: u32) -> Option<()> {
        self.steps_left = self.steps_left.saturating_sub(steps.into());
        (self.steps_left > 0).then_some(())
    }

    fn deciders(&mut self, steps: &Range<usize>) -> &Deciders {
        self.deciders
            .entry(steps.start)
            .or_insert_with(|| Deciders::of(self.machine.kernel, steps, &self.deciding_writes))
    }

    fn access(&mut self, copy: &mut WaveCopy, index: usize) -> Option<()> {
        let (kernel, wave) = (self.machine.kernel, &mut copy.wave);
        let (step, position) = (&kernel.accesses[index], wave.paths.step);
        self.spend(wave.paths.active.size() / 2)?;
        let around = kernel.loops.iter().filter(|steps| steps.contains(&position));
        let decided: SmallVec<[_; 4]> = around.filter(|steps| self.deciders(steps).accesses.contains(&index)).collect();
        let (context, access) = self.context();
        access.open(index as u32, wave.seat.group.unit, Some(wave.seat.slot), Cycles::ZERO);
        wave.begin_access(step, access, context.tallies, context.undefined);
        let read = self.memory.perform(self.machine, &mut self.access, Requester::wave(wave, !decided.is_empty()));
        wave.end_access(step, &self.access);
        wave.paths.advance();
        for trace in copy.loops.iter_mut().filter(|trace| decided.contains(&&trace.steps)) {
            trace.read = scatter(trace.read ^ read);
        }
        Some(())
    }

    /// Notes the state at a loop's back edge, and says whether all the lanes that can ever run now repeat themselves.
    fn repeats_itself(&mut self, copy: &mut WaveCopy, steps: Range<usize>) -> Option<bool> {
        let active = copy.wave.paths.active;
        self.is_waiting =
            matches!(self.machine.kernel.steps[steps.start].action, Action::EnterLoop { operation: Some(_) });
        self.spend(2 + active.size() / 8)?;
        let state = copy.wave.fingerprint(&Some(self.deciders(&steps)).filter(|deciders| !deciders.has_clock)?.rows);
        let trace = copy.trace_of(steps);
        trace.lanes |= active;
        if trace.states.insert(state ^ std::mem::take(&mut trace.read)) {
            trace.stuck &= !active;
            return Some(false);
        }
        trace.stuck |= active;
        // If the loop holds a barrier, the group's other waves need this one there.
        Some(!std::mem::take(&mut copy.left_barrier) && (copy.wave.paths.runnable() & !copy.stuck()).is_empty())
    }
}
