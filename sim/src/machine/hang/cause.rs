//! Finds why the waves stand still, by rehearsing what would happen if parked lanes or waiting groups could run.

use bevy_ecs::prelude::*;

use super::rehearsal::{Actor, Rehearsal, Standstill, Troupe};
use super::stage::Reading;
use crate::gpu::Gpu;
use crate::kernel::{Kernel, SiteId};
use crate::machine::dispatcher::Dispatcher;
use crate::machine::lane_mask::LaneMask;
use crate::machine::wavefront::{Operations, Wavefront};
use crate::machine::word::Word;
use crate::measure::{Party, Tallies};
use crate::sm5::Location;

const STEPS_FOR_EACH_GUESS: u64 = 3_000_000;
const MOST_STALLED_THREADS: u32 = 1 << 18;
/// No real unit or place has this number.
const NOWHERE: usize = u16::MAX as usize;

#[derive(Debug, Clone)]
pub struct Hang {
    pub cause: Cause,
    pub spin: Option<Spin>,
    /// The head of a loop that lanes spin in, or else the barrier at which they wait.
    pub at: Location,
    pub spinning_threads: u64,
    pub resident_groups: u64,
    pub waiting_groups: u64,
    /// Where all live lanes are: their wave's first thread, which they are, and whether they spin.
    lanes: Vec<(u64, LaneMask, Location, bool)>,
}

#[derive(Debug, Clone, Copy)]
pub enum Cause {
    /// Lanes that are parked here would change the word at that site.
    Divergence {
        parked_at: Location,
        frees: SiteId,
    },
    /// This group, which cannot be launched, would.
    Occupancy {
        group: u64,
        frees: SiteId,
    },
    /// The word has this value, and an L1 keeps another.
    Stale {
        current: u32,
    },
    /// Some of a group's threads have ended without reaching a barrier.
    Barrier,
    Other,
}

/// A word that lanes spin on.
#[derive(Debug, Clone, Copy)]
pub struct Spin {
    pub word: Word,
    pub index: u32,
    pub value: u32,
    pub reader: Party,
    pub last_writer: Option<Party>,
}

impl Hang {
    /// Where a thread is, and whether it spins there; none if it has ended.
    pub fn whereabouts(&self, thread: u64) -> Option<(Location, bool)> {
        let holds = |first: u64, lanes: LaneMask| lanes.lanes().any(|lane| first + lane as u64 == thread);
        self.lanes.iter().find(|path| holds(path.0, path.1)).map(|path| (path.2, path.3))
    }

    /// The lanes of a thread's wave that spin.
    pub fn spinning_lanes_beside(&self, thread: u64) -> Vec<usize> {
        let first = self.lanes.iter().map(|path| path.0).filter(|&first| first <= thread).max();
        let paths = self.lanes.iter().filter(|path| Some(path.0) == first && path.3);
        paths.fold(LaneMask::NONE, |lanes, path| lanes | path.1).lanes().collect()
    }
}

pub fn explain(world: &World, tallies: &mut Tallies, standstill: Standstill) -> Hang {
    let (kernel, dispatcher) = (world.resource::<Kernel>(), world.resource::<Dispatcher>());
    let actors = || standstill.troupes.iter().flat_map(|troupe| &troupe.actors);
    let watched = || standstill.stage.watched.iter().map(|(word, reading)| (*word, *reading));
    let stale = watched().find(|(_, reading)| reading.value != reading.current);
    let is_abandoned = |troupe: &&Troupe| troupe.actors.iter().all(|actor| actor.stuck().is_empty());
    let barrier = standstill
        .troupes
        .iter()
        .filter(is_abandoned)
        .flat_map(|troupe| &troupe.actors)
        .find_map(|actor| actor.wave.paths.barrier());

    let mut guess = Guess { world, kernel, tallies, standstill: &standstill };
    let (cause, word) = match (barrier, stale) {
        (Some(_), _) => (Cause::Barrier, None),
        (_, Some(stale)) => (Cause::Stale { current: stale.1.current }, Some(stale)),
        _ => (guess.parked_lanes().or_else(|| guess.waiting_groups()))
            .map_or_else(|| (Cause::Other, watched().next()), |(cause, word)| (cause, Some(word))),
    };
    let spin = word.map(|(word, Reading { access, thread, value, .. })| {
        let access = &kernel.accesses[access];
        Spin {
            word,
            index: word.within(access.space),
            value,
            reader: Party { site: access.site, thread },
            last_writer: None,
        }
    });
    let mut lanes = Vec::new();
    for actor in actors() {
        for (step, members) in actor.wave.paths.all() {
            let spins_in = actor.stuck_in().filter(|_| !(members & actor.stuck()).is_empty());
            lanes.push((actor.wave.thread(0), members, kernel.steps[spins_in.unwrap_or(step)].at, spins_in.is_some()));
        }
    }
    Hang {
        cause,
        spin,
        at: kernel.steps[barrier.or_else(|| actors().find_map(Actor::stuck_in)).unwrap_or(0)].at,
        spinning_threads: actors().map(|actor| u64::from(actor.stuck().size())).sum(),
        resident_groups: standstill.troupes.len() as u64,
        waiting_groups: dispatcher.waiting(),
        lanes,
    }
}

struct Guess<'a> {
    world: &'a World,
    kernel: &'a Kernel,
    tallies: &'a mut Tallies,
    standstill: &'a Standstill,
}

type Freed = (Word, Reading);

impl Guess<'_> {
    fn parked_lanes(&mut self) -> Option<(Cause, Freed)> {
        let parked_at = |actor: &Actor| actor.wave.paths.starved().filter(|_| !actor.stuck().is_empty());
        let troupes = self
            .standstill
            .troupes
            .iter()
            .filter(|troupe| troupe.actors.iter().any(|actor| parked_at(actor).is_some()));
        let taking_turns = troupes.map(|troupe| {
            let (mut troupe, step) = (troupe.clone(), troupe.actors.iter().find_map(parked_at).unwrap_or(0));
            troupe.actors.iter_mut().for_each(|actor| actor.wave.paths.take_turns());
            (troupe, step)
        });
        let (step, frees, freed) = self.first_that_frees(taking_turns)?;
        Some((Cause::Divergence { parked_at: self.kernel.steps[step].at, frees }, freed))
    }

    fn waiting_groups(&mut self) -> Option<(Cause, Freed)> {
        let (kernel, gpu, dispatcher) =
            (self.kernel, self.world.resource::<Gpu>(), self.world.resource::<Dispatcher>());
        let (shape, mut undefined) = (dispatcher.shape(), crate::random::Stream::Undefined.of(0, 0));
        let newcomers = dispatcher.waiting_from_both_ends().enumerate().map(|(turn, group)| {
            let (place, threads) = (turn % NOWHERE, shape.threads_in(group));
            let actors = (0..threads.div_ceil(gpu.wave_size)).map(|member| {
                let mut wave =
                    Wavefront::new(kernel, gpu, member as usize, place, Operations::new(kernel.operations.len()));
                wave.launch(kernel, &shape, group, shape.threads_of_wave(group, member), &mut undefined);
                Actor::new(wave)
            });
            (Troupe { unit: NOWHERE, threads, actors: actors.collect() }, group)
        });
        let (group, frees, freed) = self.first_that_frees(newcomers)?;
        Some((Cause::Occupancy { group, frees }, freed))
    }

    /// The first of these groups to change a word that is waited on, in a way that the spinners do not.
    fn first_that_frees<T: Copy>(&mut self, troupes: impl Iterator<Item = (Troupe, T)>) -> Option<(T, SiteId, Freed)> {
        let Standstill { stage, felt, .. } = self.standstill;
        let mut rehearsal = Rehearsal::new(self.world, self.tallies, stage.clone(), felt.clone(), STEPS_FOR_EACH_GUESS);
        rehearsal.stays_in_loops = false;
        let churning: Vec<usize> = stage.felt_writes().filter(|write| write.2).map(|write| write.1).collect();
        let mut try_out = |troupe: &mut Troupe| {
            rehearsal.stage.writes.clear();
            let has_steps_left = rehearsal.settle(troupe).is_some();
            let changes =
                || rehearsal.stage.writes.iter().filter(|(key, changed)| **changed && !churning.contains(&key.1));
            let freed = changes().find_map(|(&(word, access), _)| {
                Some((self.kernel.accesses[access].site, (word, *stage.watched.get(&word)?)))
            });
            (freed, has_steps_left.then(|| changes().next().is_some()))
        };
        let (mut stalled, mut stalled_threads) = (Vec::new(), 0);
        for (mut troupe, label) in troupes {
            match try_out(&mut troupe) {
                (Some((site, freed)), _) => return Some((label, site, freed)),
                (None, None) => return None,
                _ if stalled_threads < MOST_STALLED_THREADS => {
                    stalled_threads += troupe.threads.max(64);
                    stalled.push((troupe, label));
                }
                _ => {}
            }
        }
        // They may wait for one another in a chain, in either direction.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            stalled.reverse();
            for (troupe, label) in &mut stalled {
                match try_out(troupe) {
                    (Some((site, freed)), _) => return Some((*label, site, freed)),
                    (None, changed) => has_changed |= changed?,
                }
            }
        }
        None
    }
}
