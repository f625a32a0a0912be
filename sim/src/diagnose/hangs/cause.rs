//! Finds why the waves stand still, by trying what would happen if parked lanes or waiting groups could run.

use indexmap::IndexMap;

use super::copies::{GroupCopy, WaveCopy};
use super::dry_run::{DryRun, Standstill};
use crate::diagnose::party::Party;
use crate::diagnose::shadow::Reading;
use crate::kernel::{Action, Kernel, SiteId, Value};
use crate::machine::{GroupPlace, LaneMask, Seat, Snapshot, Wavefront, Word};
use crate::measure::Tallies;
use crate::random::Garbage;
use crate::sm5::{Location, Scope};

const STEPS_FOR_EACH_GUESS: u64 = 3_000_000;
const MOST_STALLED_THREADS: u32 = 1 << 18;
/// No real compute unit has this number.
const NOWHERE: u16 = u16::MAX;

#[derive(Debug, Clone)]
pub struct Hang {
    pub cause: Cause,
    pub spin: Option<Spin>,
    /// The head of a loop that lanes spin in, or else the barrier at which they wait.
    pub at: Location,
    pub spinning_threads: u64,
    pub resident_groups: u64,
    pub waiting_groups: u64,
    lanes: Vec<LiveLanes>,
}

/// Some lanes of a wave that have not ended, and where they are.
#[derive(Debug, Clone, Copy)]
struct LiveLanes {
    first_thread: u64,
    lanes: LaneMask,
    at: Location,
    spin: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Cause {
    /// Lanes that are parked here would change the word at that site.
    Divergence {
        parked_at: Location,
        reason: Parking,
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
    /// Only helper pixels are left.
    Helpers,
    /// The threads go round so many words, and none lets them out.
    Search {
        words: usize,
    },
    /// Each wave would go on if it ran alone.
    Livelock,
    /// The spinners change the word, and change it back.
    Restless,
    Other,
}

/// Why lanes wait for the rest of their wave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parking {
    Lockstep,
    /// The same, in a loop that DXC has changed.
    ThreadedJump,
    WaveIntrinsic,
}

/// A word that lanes spin on.
#[derive(Debug, Clone, Copy)]
pub struct Spin {
    pub word: Word,
    pub index: u32,
    pub value: u32,
    pub is_float: bool,
    pub is_atomic: bool,
    /// It is an atomic load, but only within its group.
    pub is_narrow: bool,
    pub reader: Party,
    pub last_writer: Option<Party>,
}

impl Hang {
    /// Where a thread is, and whether it spins there; none if it has ended.
    pub fn whereabouts(&self, thread: u64) -> Option<(Location, bool)> {
        let holds = |first: u64, lanes: LaneMask| lanes.lanes().any(|lane| first + lane as u64 == thread);
        self.lanes.iter().find(|path| holds(path.first_thread, path.lanes)).map(|path| (path.at, path.spin))
    }

    /// The lanes of a thread's wave that spin.
    pub fn spinning_lanes_beside(&self, thread: u64) -> Vec<usize> {
        let first = self.lanes.iter().map(|path| path.first_thread).filter(|&first| first <= thread).max();
        let paths = self.lanes.iter().filter(|path| Some(path.first_thread) == first && path.spin);
        paths.fold(LaneMask::NONE, |lanes, path| lanes | path.lanes).lanes().collect()
    }
}

pub fn explain(machine: &Snapshot<'_>, tallies: &mut Tallies, standstill: Standstill) -> Hang {
    let (kernel, dispatcher) = (machine.kernel, machine.dispatcher);
    let copies = || standstill.groups.iter().flat_map(|group| &group.waves);
    let watched = || standstill.memory.watched.iter().map(|(word, reading)| (*word, *reading));
    let stale = watched().find(|(_, reading)| reading.value != reading.current);
    let is_abandoned = |group: &&GroupCopy| group.waves.iter().all(|copy| copy.stuck().is_empty());
    let barrier = standstill
        .groups
        .iter()
        .filter(is_abandoned)
        .flat_map(|group| &group.waves)
        .find_map(|copy| copy.wave.paths.barrier());

    let mut guess = Guess { machine, tallies, standstill: &standstill };
    let (cause, word) = match (barrier, stale) {
        (Some(_), _) => (Cause::Barrier, None),
        _ if copies().all(|copy| copy.wave.helpers.covers(copy.stuck())) => (Cause::Helpers, None),
        (_, Some(stale)) => (Cause::Stale { current: stale.1.current }, Some(stale)),
        _ => (guess.parked_lanes().or_else(|| guess.waiting_groups()))
            .map_or_else(|| left_alone(kernel, &standstill), |(cause, word)| (cause, Some(word))),
    };
    let spin = word.map(|(word, Reading { access, thread, value, .. })| {
        let (is_float, access) = (reads_a_float(kernel, access), &kernel.accesses[access]);
        Spin {
            is_float,
            is_atomic: access.is_atomic(),
            is_narrow: access.scope == Some(Scope::Group),
            word,
            index: word.within(access.space),
            value,
            reader: Party { site: access.site, thread },
            last_writer: None,
        }
    });
    let mut lanes = Vec::new();
    for copy in copies() {
        for (step, members) in copy.wave.paths.all() {
            let spins_in = copy.stuck_in().filter(|_| !(members & copy.stuck()).is_empty());
            let (first_thread, at) = (copy.wave.thread(0), kernel.steps[spins_in.unwrap_or(step)].at);
            lanes.push(LiveLanes { first_thread, lanes: members, at, spin: spins_in.is_some() });
        }
    }
    Hang {
        cause,
        spin,
        at: kernel.steps[barrier.or_else(|| copies().find_map(WaveCopy::stuck_in)).unwrap_or(0)].at,
        spinning_threads: copies().map(|copy| u64::from(copy.stuck().size())).sum(),
        resident_groups: standstill.groups.len() as u64,
        waiting_groups: dispatcher.waiting(),
        lanes,
    }
}

/// The waves go round and round, and one of them is here.
pub fn livelock(machine: &Snapshot<'_>) -> Hang {
    let (kernel, running) = (machine.kernel, || machine.waves.iter().filter(|wave| wave.is_running));
    let outermost =
        |wave: &Wavefront| kernel.loops.iter().rfind(|steps| steps.contains(&wave.paths.step)).map(|steps| steps.start);
    Hang {
        cause: Cause::Livelock,
        spin: None,
        at: kernel.steps[running().find_map(outermost).unwrap_or(0)].at,
        spinning_threads: running().map(|wave| u64::from(wave.paths.runnable().size())).sum(),
        resident_groups: machine.running_groups().count() as u64,
        waiting_groups: machine.dispatcher.waiting(),
        lanes: Vec::new(),
    }
}

/// What the spinners' own reads show, when no other thread could free them.
fn left_alone(kernel: &Kernel, standstill: &Standstill) -> (Cause, Option<Freed>) {
    let mut by_reader = IndexMap::<_, Vec<Freed>>::new();
    for (&word, &reading) in &standstill.memory.watched {
        by_reader.entry((reading.access, reading.thread)).or_default().push((word, reading));
    }
    let width = |read: &Vec<Freed>| read.len() / kernel.accesses[read[0].1.access].offsets.len();
    let Some(widest) = by_reader.values().rev().max_by_key(|read| width(read)) else { return (Cause::Other, None) };
    let cause = match width(widest) {
        _ if standstill.is_restless => Cause::Restless,
        words if words > 1 || kernel.accesses[widest[0].1.access].awaited_by.is_empty() => {
            let readings = standstill.memory.watched.values().filter(|reading| reading.access == widest[0].1.access);
            Cause::Search { words: readings.count() }
        }
        _ => Cause::Other,
    };
    (cause, Some(widest[0]))
}

/// Whether the loop around an access treats its result, or its comparand, as a float.
fn reads_a_float(kernel: &Kernel, index: usize) -> bool {
    let access = &kernel.accesses[index];
    let words = || access.results.iter().map(|result| Value::Row(result.0)).chain(access.operands.get(1).copied());
    let is_theirs = |operand: &Value| operand.rows().is_some() && words().any(|word| word == *operand);
    let around =
        kernel.loops.iter().find(|steps| kernel.accesses_in((*steps).clone()).any(|(_, other)| other == index));
    kernel.steps[around.cloned().unwrap_or_default()].iter().any(|step| {
        matches!(&step.action, Action::Compute { op, operands, .. } if op.takes_floats() && operands.iter().any(is_theirs))
    })
}

struct Guess<'a> {
    machine: &'a Snapshot<'a>,
    tallies: &'a mut Tallies,
    standstill: &'a Standstill,
}

type Freed = (Word, Reading);

impl Guess<'_> {
    fn parked_lanes(&mut self) -> Option<(Cause, Freed)> {
        let parked_at = |copy: &WaveCopy| copy.wave.paths.starved().filter(|_| !copy.stuck().is_empty());
        let groups =
            self.standstill.groups.iter().filter(|group| group.waves.iter().any(|copy| parked_at(copy).is_some()));
        let taking_turns = groups.map(|group| {
            let (mut group, step) = (group.clone(), group.waves.iter().find_map(parked_at).unwrap_or(0));
            group.waves.iter_mut().for_each(|copy| copy.wave.paths.set_free());
            (group, step)
        });
        let (step, frees, freed) = self.first_that_frees(taking_turns)?;
        let mut copies = self.standstill.groups.iter().flat_map(|group| &group.waves);
        let reason = match self.machine.kernel.has_threaded_jumps {
            _ if copies.any(|copy| copy.wave.paths.is_converging()) => Parking::WaveIntrinsic,
            true => Parking::ThreadedJump,
            false => Parking::Lockstep,
        };
        Some((Cause::Divergence { parked_at: self.machine.kernel.steps[step].at, reason, frees }, freed))
    }

    fn waiting_groups(&mut self) -> Option<(Cause, Freed)> {
        let &Snapshot { kernel, gpu, dispatcher, shape, .. } = self.machine;
        let mut undefined = Garbage::seeded(0, 0);
        let newcomers = dispatcher.waiting_from_both_ends().enumerate().map(|(turn, group)| {
            let (at, threads) = (GroupPlace { unit: NOWHERE, place: turn as u16 }, shape.threads_in(group));
            let waves = (0..threads.div_ceil(shape.wave_size)).map(|member| {
                let mut wave = Wavefront::new(kernel, gpu, Seat { group: at, ..Seat::default() });
                wave.launch(kernel, shape, group, shape.threads_of_wave(group, member), &mut undefined);
                WaveCopy::new(wave)
            });
            (GroupCopy { threads, waves: waves.collect() }, group)
        });
        let (group, frees, freed) = self.first_that_frees(newcomers)?;
        Some((Cause::Occupancy { group, frees }, freed))
    }

    /// The first of these groups to change a word that is waited on, in a way that the spinners do not.
    fn first_that_frees<T: Copy>(
        &mut self,
        groups: impl Iterator<Item = (GroupCopy, T)>,
    ) -> Option<(T, SiteId, Freed)> {
        let (kernel, memory) = (self.machine.kernel, &self.standstill.memory);
        let mut run = DryRun::beyond(self.standstill, self.machine, self.tallies, STEPS_FOR_EACH_GUESS);
        let churning: Vec<usize> =
            memory.deciding_writes().filter(|write| write.has_changed).map(|write| write.access).collect();
        let mut try_out = |group: &mut GroupCopy| {
            run.memory.forget_writes();
            let has_steps_left = run.settle(group).is_some();
            let changes = || run.memory.writes().filter(|write| write.has_changed && !churning.contains(&write.access));
            let freed = changes().find_map(|write| {
                Some((kernel.accesses[write.access].site, (write.word, *memory.watched.get(&write.word)?)))
            });
            (freed, has_steps_left.then(|| changes().next().is_some()))
        };
        let (mut stalled, mut stalled_threads) = (Vec::new(), 0);
        for (mut group, label) in groups {
            match try_out(&mut group) {
                (Some((site, freed)), _) => return Some((label, site, freed)),
                (None, None) => return None,
                _ if stalled_threads < MOST_STALLED_THREADS => {
                    stalled_threads += group.threads.max(64);
                    stalled.push((group, label));
                }
                _ => {}
            }
        }
        // They may wait for one another in a chain, in either direction.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            stalled.reverse();
            for (group, label) in &mut stalled {
                match try_out(group) {
                    (Some((site, freed)), _) => return Some((*label, site, freed)),
                    (None, changed) => has_changed |= changed?,
                }
            }
        }
        None
    }
}
