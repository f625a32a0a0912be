//! Runs copies of the waves, one at a time and with no timing, until each repeats itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use bevy_ecs::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::stage::{Performer, Stage};
use crate::cycles::Cycles;
use crate::kernel::{Action, Deciders, Kernel};
use crate::machine::access::{Access, InFlight};
use crate::machine::compute_unit::ComputeUnit;
use crate::machine::lane_mask::LaneMask;
use crate::machine::wavefront::{Finished, Surroundings, Wavefront, Waves};
use crate::machine::world::Parts;
use crate::measure::Tallies;
use crate::random::{Random, Stream, scatter};

const BASE_STEPS: u64 = 20_000;
const STEPS_PER_WAVE: u64 = 600;

/// The accesses under way, by unit, wave and time. Most rehearsals end at the first wave, so a heap beats a sort.
type Landings = BinaryHeap<Reverse<(u16, u32, Cycles, u32)>>;

/// For each loop, by its first step.
pub type KnownDeciders = FxHashMap<usize, Deciders>;

/// A copy of a resident group.
#[derive(Clone)]
pub struct Troupe {
    pub unit: usize,
    pub threads: u32,
    pub actors: Vec<Actor>,
}

/// A copy of a wave.
#[derive(Clone)]
pub struct Actor {
    pub wave: Wavefront,
    circuits: Vec<Circuit>,
    /// The first and the last step that it has run.
    reach: Option<[usize; 2]>,
    left_barrier: bool,
}

/// Some lanes' passes through one loop.
#[derive(Clone)]
struct Circuit {
    steps: Range<usize>,
    lanes: LaneMask,
    states: FxHashSet<u64>,
    /// A hash of the deciding words that they have read in this pass.
    read: u64,
    stuck: LaneMask,
}

/// No wave can progress.
pub struct Standstill {
    pub troupes: Vec<Troupe>,
    pub stage: Stage,
    pub felt: Vec<usize>,
    /// A hash of the words that decide loops.
    pub words: u64,
    /// Spinners change those words, and change them back.
    pub is_restless: bool,
}

pub struct Rehearsal<'a> {
    world: &'a World,
    kernel: &'a Kernel,
    pub stage: Stage,
    /// The accesses that are known to write deciding words.
    felt: Vec<usize>,
    deciders: KnownDeciders,
    pub steps_left: u64,
    /// A step outside all loops is progress, and ends the rehearsal.
    pub stays_in_loops: bool,
    access: Access,
    tallies: &'a mut Tallies,
    pub undefined: Random,
    finished: Vec<Finished>,
}

impl Actor {
    pub fn new(wave: Wavefront) -> Self {
        Self { wave, circuits: Vec::new(), reach: None, left_barrier: false }
    }

    pub fn stuck(&self) -> LaneMask {
        self.circuits.iter().fold(LaneMask::NONE, |lanes, circuit| lanes | circuit.stuck)
    }

    /// The first step of a loop that it is stuck in.
    pub fn stuck_in(&self) -> Option<usize> {
        self.circuits.iter().find(|circuit| !circuit.stuck.is_empty()).map(|circuit| circuit.steps.start)
    }

    /// Whether it has run nothing but the loops that it is stuck in.
    fn has_only_spun(&self) -> bool {
        let is_in_stuck_loop =
            |step| self.circuits.iter().any(|circuit| !circuit.stuck.is_empty() && circuit.steps.contains(step));
        self.reach.iter().flatten().all(is_in_stuck_loop)
    }
}

impl<'a> Rehearsal<'a> {
    pub fn new(world: &'a World, tallies: &'a mut Tallies, stage: Stage, felt: Vec<usize>, steps_left: u64) -> Self {
        let (deciders, access, finished) = Default::default();
        let (kernel, undefined) = (world.resource(), Stream::Undefined.of(0, 0));
        Self {
            world,
            kernel,
            stage,
            felt,
            deciders,
            steps_left,
            stays_in_loops: true,
            access,
            tallies,
            undefined,
            finished,
        }
    }

    /// Also returns how many steps it took. `deciders` are kept for the next rehearsal of the same kernel.
    pub fn find_standstill(
        world: &'a World,
        tallies: &'a mut Tallies,
        deciders: &mut KnownDeciders,
        allowance: u64,
    ) -> (Option<Standstill>, u64) {
        let units = world.resource::<Parts>().units.iter().filter_map(|&unit| world.get::<Waves>(unit));
        let waves = units.map(|waves| waves.count() as u64).sum::<u64>();
        let budget = BASE_STEPS + STEPS_PER_WAVE * waves + allowance;
        let mut rehearsal = Self::new(world, tallies, Stage::default(), Vec::new(), budget);
        rehearsal.deciders = std::mem::take(deciders);
        loop {
            let standstill = rehearsal.attempt();
            let known = rehearsal.felt.len();
            if known == 0 {
                *deciders = std::mem::take(&mut rehearsal.deciders);
            }
            for (_, access, _) in rehearsal.stage.felt_writes() {
                if !rehearsal.felt.contains(&access) {
                    rehearsal.felt.push(access);
                }
            }
            // What those writes store decides loops too, which this attempt did not know.
            if standstill.is_none() || rehearsal.felt.len() == known {
                return (standstill, budget - rehearsal.steps_left + waves);
            }
            (rehearsal.stage, rehearsal.deciders) = Default::default();
        }
    }

    /// Every group runs twice, so that each has seen what all the others write.
    fn attempt(&mut self) -> Option<Standstill> {
        let world = self.world;
        let accesses = world.resource::<InFlight>().accesses.all().iter().zip(0..);
        let mut in_flight: Landings = accesses
            .filter(|(access, _)| access.unanswered > 0)
            .map(|(access, id)| Reverse((access.unit, access.wave.into(), access.admitted, id)))
            .collect();
        let mut troupes = Vec::new();
        for (unit, &entity) in world.resource::<Parts>().units.iter().enumerate() {
            for (threads, slots) in world.get::<ComputeUnit>(entity)?.running_groups() {
                let waves = slots.filter_map(|slot| world.get::<Wavefront>(world.get::<Waves>(entity)?.get(slot)));
                let actors =
                    waves.filter(|wave| wave.is_running).map(|wave| self.cast(wave, unit, &mut in_flight)).collect();
                troupes.push(Troupe { unit, threads, actors });
                self.settle(troupes.last_mut()?).filter(|()| troupes.last().is_some_and(Troupe::is_stuck))?;
            }
        }
        let words = self.stage.fingerprint(world);
        for troupe in &mut troupes {
            self.settle(troupe).filter(|()| troupe.is_stuck())?;
        }
        let is_restless = self.stage.felt_writes().any(|(.., changed)| changed);
        let (stage, felt) = (self.stage.clone(), self.felt.clone());
        (!troupes.is_empty() && stage.fingerprint(world) == words).then_some(Standstill {
            troupes,
            stage,
            felt,
            words,
            is_restless,
        })
    }

    /// Copies a wave, and lands the accesses that it has under way.
    fn cast(&mut self, wave: &Wavefront, unit: usize, in_flight: &mut Landings) -> Actor {
        let mut wave = wave.clone();
        let who = Performer { unit, place: wave.group, first_thread: wave.thread(0), decides: false };
        while let Some(&Reverse((on, slot, _, id))) = in_flight.peek()
            && (on.into(), slot) == (unit, wave.slot)
        {
            in_flight.pop();
            let mut access = self.world.resource::<InFlight>().accesses[id].by_lanes();
            let step = &self.kernel.accesses[access.step as usize];
            let lanes = access.unexecuted;
            self.stage.perform(self.world, step, &mut access, lanes, who);
            wave.end_access(step, &access);
        }
        Actor::new(wave)
    }

    /// Runs a group until all its waves repeat themselves, wait for ever, or end.
    pub fn settle(&mut self, troupe: &mut Troupe) -> Option<()> {
        troupe.actors.iter_mut().for_each(|actor| (actor.circuits, actor.reach) = (Vec::new(), None));
        loop {
            for actor in &mut troupe.actors {
                self.run(actor, troupe.unit)?;
            }
            let is_stuck = |actor: &Actor| !actor.stuck().is_empty();
            if troupe.threads_at_barrier() < troupe.threads || troupe.actors.iter().all(is_stuck) {
                return Some(());
            }
            for actor in &mut troupe.actors {
                actor.wave.paths.leave_barrier();
                actor.left_barrier = true;
            }
        }
    }

    fn run(&mut self, actor: &mut Actor, unit: usize) -> Option<()> {
        let kernel = self.kernel;
        while !actor.wave.paths.active.is_empty() {
            let (position, active) = (actor.wave.paths.step, actor.wave.paths.active);
            self.spend(1)?;
            if self.stays_in_loops && !kernel.loops.iter().any(|steps| steps.contains(&position)) {
                return None;
            }
            actor.reach =
                Some(actor.reach.map_or([position; 2], |[first, last]| [first.min(position), last.max(position)]));
            let is_inside = |circuit: &Circuit| position > circuit.steps.start && position < circuit.steps.end;
            actor.circuits.retain(|circuit| is_inside(circuit) || (circuit.lanes & active).is_empty());
            match kernel.steps[position].action {
                Action::Memory(index) => self.access(actor, unit, index)?,
                Action::Sync(flags) if flags.threads => actor.wave.paths.wait_at_barrier(),
                Action::Sync(_) => actor.wave.paths.advance(),
                Action::Repeat { head, .. } if self.ends_in_a_rut(actor, head - 1..position + 1)? => return Some(()),
                ref action => {
                    self.finished.clear();
                    let (tallies, undefined, finished) = (&mut *self.tallies, &mut self.undefined, &mut self.finished);
                    actor.wave.execute(action, &mut Surroundings { kernel, tallies, undefined, finished });
                }
            }
        }
        Some(())
    }

    fn spend(&mut self, steps: u32) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps.into())?;
        Some(())
    }

    fn deciders(&mut self, steps: &Range<usize>) -> &Deciders {
        self.deciders.entry(steps.start).or_insert_with(|| Deciders::of(self.kernel, steps, &self.felt))
    }

    fn access(&mut self, actor: &mut Actor, unit: usize, index: usize) -> Option<()> {
        let (kernel, wave) = (self.kernel, &mut actor.wave);
        let (step, position) = (&kernel.accesses[index], wave.paths.step);
        self.spend(wave.paths.active.size() / 2)?;
        let around = kernel.loops.iter().filter(|steps| steps.contains(&position));
        let decided: SmallVec<[_; 4]> = around.filter(|steps| self.deciders(steps).accesses.contains(&index)).collect();
        let (tallies, undefined, finished) = (&mut *self.tallies, &mut self.undefined, &mut self.finished);
        let lanes =
            wave.begin_access(step, &mut self.access, &mut Surroundings { kernel, tallies, undefined, finished }).lanes;
        self.access.step = index as u32;
        let who = Performer { unit, place: wave.group, first_thread: wave.thread(0), decides: !decided.is_empty() };
        let read = self.stage.perform(self.world, step, &mut self.access, lanes, who);
        wave.end_access(step, &self.access);
        wave.paths.advance();
        for circuit in actor.circuits.iter_mut().filter(|circuit| decided.contains(&&circuit.steps)) {
            circuit.read = scatter(circuit.read ^ read);
        }
        Some(())
    }

    /// Notes the state at a loop's back edge, and says whether all the lanes that can ever run now repeat themselves.
    fn ends_in_a_rut(&mut self, actor: &mut Actor, steps: Range<usize>) -> Option<bool> {
        let active = actor.wave.paths.active;
        self.spend(2 + active.size() / 8)?;
        let state = actor.wave.fingerprint(&self.deciders(&steps).rows);
        let place = actor.circuits.iter().position(|circuit| circuit.steps == steps).unwrap_or_else(|| {
            actor.circuits.push(Circuit {
                steps,
                lanes: active,
                states: FxHashSet::default(),
                read: 0,
                stuck: LaneMask::NONE,
            });
            actor.circuits.len() - 1
        });
        let circuit = &mut actor.circuits[place];
        circuit.lanes |= active;
        if circuit.states.insert(state ^ std::mem::take(&mut circuit.read)) {
            circuit.stuck &= !active;
            return Some(false);
        }
        circuit.stuck |= active;
        // If the loop holds a barrier, the group's other waves need this one there.
        Some(!std::mem::take(&mut actor.left_barrier) && (actor.wave.paths.runnable() & !actor.stuck()).is_empty())
    }
}

impl Troupe {
    pub fn threads_at_barrier(&self) -> u32 {
        self.actors.iter().map(|actor| actor.wave.paths.at_barrier().size()).sum()
    }

    fn is_stuck(&self) -> bool {
        self.actors.iter().all(Actor::has_only_spun) && self.actors.iter().any(|actor| !actor.wave.paths.is_finished())
    }
}
