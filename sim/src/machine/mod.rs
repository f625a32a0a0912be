//! The simulated GPU: its parts as entities, and the systems that move requests between them.
//!
//! Nothing that a compute unit sends is answered within a round trip of the interconnect. So the machine
//! advances by a whole window of that length, exactly: every unit runs to the window's end, the ports pass on what the
//! units sent, and the slices serve it in the order of arrival.

mod access;
mod atomic_unit;
mod compute_unit;
mod dispatcher;
mod dram;
mod hang;
mod host;
mod interconnect;
mod l1;
mod l2;
mod lane;
mod lane_mask;
mod mailbox;
mod memory;
mod queue;
mod races;
mod sorter;
mod tags;
mod wavefront;
mod window;
mod word;
mod world;

use bevy_ecs::prelude::*;

use self::dispatcher::Dispatcher;
use self::hang::Lookout;
use self::interconnect::Links;
use self::memory::Memory;
use self::races::Detector;
use self::word::Word;
use crate::cycles::Cycles;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel};
use crate::measure::{Hazards, HotWord, PartTally, Party, Tallies};
use crate::workload::{Buffer, Settings, Shape, Workload};

pub(crate) use self::dispatcher::groups_per_unit;
pub(crate) use self::hang::{Cause, Hang, Spin};

/// Of progress.
const INSTRUCTIONS_PER_REPORT: u64 = 1 << 20;

/// What every phase of a window works with.
struct Shared<'a> {
    gpu: &'a Gpu,
    kernel: &'a Kernel,
    clock: &'a mut Clock,
    dispatcher: &'a mut Dispatcher,
    links: &'a mut Links,
    memory: &'a mut Memory,
    in_flight: &'a mut access::InFlight,
    tallies: &'a mut Tallies,
}

#[derive(Resource)]
struct Clock {
    window_end: Cycles,
    /// No wave issues from here on, but requests under way still land.
    limit: Cycles,
    /// The time of the latest thing that has happened.
    latest: Cycles,
}

#[derive(Debug, Clone)]
pub enum Ending {
    Completed,
    Hang {
        pass: usize,
        hang: Hang,
    },
    /// With the share of the pass's groups that had finished.
    Limit {
        share_done: f64,
    },
}

/// Everything that a simulation leaves behind.
pub struct Run {
    pub ending: Ending,
    pub end: Cycles,
    pub longest_pass: Cycles,
    pub hazards: Hazards,
    pub buffers: Vec<Buffer>,
    pub catalogue: Catalogue,
    pub tallies: Tallies,
    pub parts: Vec<PartTally>,
    /// Hottest first. The hottest word of each L2 slice is among them.
    pub hot_words: Vec<HotWord>,
}

/// How far a simulation has come.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// Simulated core cycles.
    pub cycles: u64,
    /// Lanes' atomics that have been executed.
    pub atomics: u64,
    /// Thread groups that have finished, over all passes.
    pub groups_done: u64,
    /// Thread groups in all passes.
    pub groups: u64,
}

pub fn simulate(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let (mut run, _) = run_passes(workload, gpu, settings, None, on_progress)?;
    // A run repeats exactly, so a second can find who wrote a word, and no run need keep that for every word.
    if let Ending::Hang { hang: Hang { spin: Some(spin), .. }, .. } = &mut run.ending {
        let settings = Settings { traces: false, finds_races: false, ..settings };
        spin.last_writer = run_passes(workload, gpu, settings, Some(spin.word), on_progress)?.1;
    }
    Ok(run)
}

/// Also returns who last changed the watched word.
fn run_passes(
    workload: &Workload,
    gpu: &Gpu,
    Settings { seed, limit, traces, finds_races, moves_exit_blocks }: Settings,
    watched: Option<Word>,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<(Run, Option<Party>)> {
    let mut catalogue = Catalogue::default();
    let decode = |pass| Kernel::decode(pass, &workload.buffers, gpu, moves_exit_blocks, &mut catalogue);
    let kernels: Vec<Kernel> = workload.passes.iter().map(decode).collect::<Result<_>>()?;
    let shapes: Vec<Shape> =
        workload.passes.iter().map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size)).collect();

    let mut world = world::build(gpu, seed);
    world.insert_resource(Memory::new(&workload.buffers, gpu, seed));
    world.insert_resource(Tallies::new(&catalogue, traces));
    world.insert_resource(Clock { window_end: Cycles::ZERO, limit, latest: Cycles::ZERO });

    let mut progress =
        Progress { cycles: 0, atomics: 0, groups_done: 0, groups: shapes.iter().map(|shape| shape.groups).sum() };
    let (mut ending, mut lookout) = (Ending::Completed, Lookout::new(&catalogue));
    let (mut hot_words, mut hazards, mut longest_pass, mut last_writer) =
        (Vec::new(), Hazards::default(), Cycles::ZERO, None);
    for (pass, (kernel, shape)) in kernels.into_iter().zip(shapes).enumerate() {
        let detector =
            (finds_races || watched.is_some()).then(|| Detector::new(&kernel, shape, gpu.wave_size, watched));
        world.resource_mut::<Memory>().detector = detector;
        let start = world.resource::<Clock>().latest;
        world::begin_pass(&mut world, kernel, shape, seed)?;
        lookout.begin_pass();
        let hang = run_until_idle(&mut world, &mut lookout, progress, on_progress);
        progress.groups_done += shape.groups;
        longest_pass = longest_pass.max(world.resource::<Clock>().latest - start);
        let finished = world.resource::<Dispatcher>().finished;
        if finished < shape.groups {
            let limit = Ending::Limit { share_done: finished as f64 / shape.groups as f64 };
            ending = hang.or_else(|| lookout.look(&world, true)).map_or(limit, |hang| Ending::Hang { pass, hang });
        }
        if let Some(detector) = world.resource_mut::<Memory>().detector.take() {
            last_writer = watched.and_then(|word| detector.last_writer(word));
            hazards.merge(detector.hazards);
        }
        hot_words.extend(world::end_pass(&mut world, pass));
        if finished < shape.groups {
            break;
        }
    }

    let (end, parts) = (world.resource::<Clock>().latest, world::part_tallies(&mut world));
    let memory = world.remove_resource::<Memory>().expect("it was inserted above");
    hot_words.extend(memory.hot_words(&gpu.l2));
    hot_words.sort_by_key(|hot| (std::cmp::Reverse(hot.requests), hot.location, hot.word));
    let (tallies, buffers) = (world.remove_resource().expect("it was inserted above"), memory.into_buffers());
    Ok((Run { ending, end, longest_pass, hazards, buffers, catalogue, tallies, parts, hot_words }, last_writer))
}

/// At a hang the waves stop, and the requests that are under way land.
fn run_until_idle(
    world: &mut World,
    lookout: &mut Lookout,
    before: Progress,
    on_progress: &mut dyn FnMut(Progress),
) -> Option<Hang> {
    let mut hang = None;
    loop {
        let until = if hang.is_some() { u64::MAX } else { lookout.next };
        let pause = until.min(world.resource::<Tallies>().instructions + INSTRUCTIONS_PER_REPORT);
        if !world.run_system_cached_with(window::advance, pause).expect("the world has all that the system needs") {
            return hang;
        }
        let start = world.resource::<Clock>().window_end - world.resource::<Gpu>().round_trip();
        let tallies = world.resource::<Tallies>();
        let groups_done = before.groups_done + world.resource::<Dispatcher>().finished;
        on_progress(Progress {
            cycles: start.rounded(),
            atomics: tallies.served + tallies.merged,
            groups_done,
            ..before
        });
        if tallies.instructions >= until {
            hang = lookout.look(world, false);
            if hang.is_some() {
                world.resource_mut::<Clock>().limit = start;
            }
        }
    }
}
