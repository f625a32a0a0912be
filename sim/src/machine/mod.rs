//! The simulated GPU: its parts as entities, and the systems that move requests between them.
//!
//! Nothing that a compute unit sends is answered within a round trip of the interconnect. So one run of the schedule
//! advances a whole window of that length, exactly: every unit runs to the window's end, the ports pass on what the
//! units sent, and the slices serve it in the order of arrival.

mod access;
mod atomic_unit;
mod compute_unit;
mod dispatcher;
mod dram;
mod interconnect;
mod l1;
mod l2;
mod lane;
mod mailbox;
mod memory;
mod queue;
mod tags;
mod wavefront;
mod world;

use bevy_ecs::prelude::*;

use self::dispatcher::Dispatcher;
use self::interconnect::Links;
use self::memory::Memory;
use crate::cycles::Cycles;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel};
use crate::measure::{HotWord, PartTally, Tallies};
use crate::sm5::Location;
use crate::workload::{Buffer, Shape, Workload};

pub(crate) use self::dispatcher::groups_per_unit;

/// Progress is reported after this many windows.
const WINDOWS_PER_REPORT: u64 = 256;

#[derive(Resource)]
struct Clock {
    window_end: Cycles,
    /// No wave issues from here on, but requests under way still land.
    limit: Cycles,
    reached_limit: bool,
    /// The time of the latest thing that has happened.
    latest: Cycles,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Completed,
    /// No event is left, and threads wait at this barrier of this pass.
    StuckAtBarrier {
        pass: usize,
        at: Location,
    },
    Limit,
}

/// Everything that a simulation leaves behind.
pub struct Run {
    pub ending: Ending,
    pub end: Cycles,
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

/// How to run a workload.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub seed: u64,
    pub limit: Cycles,
    pub traces: bool,
}

impl Settings {
    pub fn new(seed: u64, limit: Cycles) -> Self {
        Self { seed, limit, traces: false }
    }
}

pub fn simulate(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let Settings { seed, limit, traces } = settings;
    let mut catalogue = Catalogue::default();
    let kernels: Vec<Kernel> = workload
        .passes
        .iter()
        .map(|pass| Kernel::decode(pass, &workload.buffers, gpu, &mut catalogue))
        .collect::<Result<_>>()?;
    let shapes: Vec<Shape> =
        workload.passes.iter().map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size)).collect();

    let mut world = world::build(gpu, seed);
    world.insert_resource(Memory::new(&workload.buffers, gpu, seed));
    world.insert_resource(Tallies::new(&catalogue, traces));
    world.insert_resource(Clock { window_end: Cycles::ZERO, limit, reached_limit: false, latest: Cycles::ZERO });
    let mut schedule = Schedule::default();
    schedule.add_systems(
        (compute_unit::run_compute_units, interconnect::run_ports, l2::run_slices, dispatcher::launch_groups).chain(),
    );

    let mut progress =
        Progress { cycles: 0, atomics: 0, groups_done: 0, groups: shapes.iter().map(|shape| shape.groups).sum() };
    let (mut ending, mut hot_words) = (Ending::Completed, Vec::new());
    for (pass, (kernel, shape)) in kernels.into_iter().zip(shapes).enumerate() {
        world::begin_pass(&mut world, kernel, shape, seed)?;
        run_until_idle(&mut world, &mut schedule, progress, on_progress);
        progress.groups_done += shape.groups;
        if world.resource::<Dispatcher>().finished < shape.groups {
            ending = match world::barrier_in_use(&mut world) {
                Some(at) if !world.resource::<Clock>().reached_limit => Ending::StuckAtBarrier { pass, at },
                _ => Ending::Limit,
            };
        }
        hot_words.extend(world::end_pass(&mut world, pass));
        if ending != Ending::Completed {
            break;
        }
    }

    let (end, parts) = (world.resource::<Clock>().latest, world::part_tallies(&mut world));
    let memory = world.remove_resource::<Memory>().expect("it was inserted above");
    hot_words.extend(memory.hot_words(&gpu.l2));
    hot_words.sort_by_key(|hot| (std::cmp::Reverse(hot.requests), hot.location, hot.word));
    let tallies = world.remove_resource().expect("it was inserted above");
    Ok(Run { ending, end, buffers: memory.into_buffers(), catalogue, tallies, parts, hot_words })
}

fn run_until_idle(world: &mut World, schedule: &mut Schedule, before: Progress, on_progress: &mut dyn FnMut(Progress)) {
    let gpu = world.resource::<Gpu>();
    let (window, crossing) = (gpu.round_trip(), gpu.interconnect.latency);
    for count in 1.. {
        schedule.run(world);
        let Some(start) = world.resource::<Links>().next_work(crossing) else { return };
        world.resource_mut::<Clock>().window_end = start + window;
        if count % WINDOWS_PER_REPORT == 0 {
            let tallies = world.resource::<Tallies>();
            let groups_done = before.groups_done + world.resource::<Dispatcher>().finished;
            on_progress(Progress {
                cycles: start.rounded(),
                atomics: tallies.served + tallies.merged,
                groups_done,
                ..before
            });
        }
    }
}
