//! A compute unit: resident groups, schedulers, a coalescer, a load/store unit and shared memory, beside an L1 slice.
//!
//! These answer one another within a few cycles, far less than a window. So one system runs them all, and they meet in
//! the unit's own queue of events. [`pipeline`] wires them together.

mod arbiter;
mod coalescer;
mod events;
mod fence_unit;
mod group;
mod load_store;
mod pipeline;
mod prefetch;
mod scheduler;
mod shared_memory;
mod socket;
mod unit;

use bevy_ecs::prelude::*;

use self::coalescer::Coalescer;
use self::events::Event;
pub use self::load_store::{LoadStoreUnit, Request};
use self::pipeline::Pipeline;
pub use self::shared_memory::SharedMemory;
pub use self::socket::{UnitDesign, UnitSocket};
pub use self::unit::ComputeUnit;
use super::access::InFlight;
use super::crossbar::{ToPorts, ToUnits};
use super::dispatcher::{FinishedGroups, Launch, Launched, Launches};
use super::engine::{Clock, by_number};
use super::l1::L1Slice;
use super::observer::Watcher;
use super::wavefront::{Completions, Wavefront};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;
use crate::workload::Shape;

/// Runs each compute unit that has work to the end of the window. A unit has the L1 slice of its own number.
#[expect(clippy::too_many_arguments, reason = "a system's signature lists all that it may touch")]
pub fn run_compute_units(
    (gpu, kernel, mut clock): (Res<Gpu>, Res<Kernel>, ResMut<Clock>),
    (mut units, mut waves): (Query<&mut ComputeUnit>, Query<&mut Wavefront>),
    (mut load_store_units, mut coalescer): (Query<&mut LoadStoreUnit>, Local<Coalescer>),
    (mut l1_slices, mut shared_memories): (Query<&mut L1Slice>, Query<&mut SharedMemory>),
    mut in_flight: ResMut<InFlight>,
    (mut to_units, mut to_ports): (ResMut<ToUnits>, ResMut<ToPorts>),
    (mut completions, mut finished_groups): (ResMut<Completions>, ResMut<FinishedGroups>),
    (mut tallies, mut watcher): (ResMut<Tallies>, ResMut<Watcher>),
) {
    let (units, waves, load_store_units) =
        (by_number(&mut units), by_number(&mut waves), by_number(&mut load_store_units));
    let (l1_slices, shared_memories, clock) = (by_number(&mut l1_slices), by_number(&mut shared_memories), &mut *clock);
    let (in_flight, to_ports, tallies, watcher) = (&mut *in_flight, &mut *to_ports, &mut *tallies, &mut *watcher);
    let (completions, finished_groups) = (&mut *completions, &mut *finished_groups);
    let counts_steps = watcher.each().any(|observer| observer.counts_steps());
    to_units.0.deliver(clock.window.end, |number, replies| {
        let unit = &mut units[number];
        let waves = &mut waves[unit.waves.clone()];
        prefetch::for_replies(replies.clone(), waves, in_flight, &kernel);
        unit.events.limit = clock.limit.min(clock.pause);
        let mut pipeline = Pipeline {
            unit,
            coalescer: &mut coalescer,
            load_store: &mut load_store_units[number],
            l1: &mut l1_slices[number],
            shared: &mut shared_memories[number],
            in_flight,
            to_ports,
            completions,
            finished_groups,
            tallies,
            watcher,
            gpu: &gpu,
            kernel: &kernel,
            counts_steps,
        };
        pipeline.run(replies, waves);
        clock.latest = clock.latest.max(unit.events.now());
        unit.events.next_time()
    });
}

/// Puts the groups that the dispatcher has launched into their places, and starts their waves.
pub fn start_groups(
    (kernel, shape): (Res<Kernel>, Res<Shape>),
    mut launches: ResMut<Launches>,
    (mut units, mut waves): (Query<&mut ComputeUnit>, Query<&mut Wavefront>),
    (mut to_units, mut clock): (ResMut<ToUnits>, ResMut<Clock>),
    mut watcher: ResMut<Watcher>,
) {
    for Launch { launched: launched @ Launched { at, .. }, starts } in launches.0.drain(..) {
        let unit = &mut by_number(&mut units)[usize::from(at.unit)];
        let waves = by_number(&mut waves);
        let members = unit.start_group(launched, waves, (&kernel, &shape), &mut watcher);
        for (wave, start) in waves[members].iter_mut().zip(starts) {
            (wave.launched_at, wave.ready_at) = (start, start);
            unit.events.set(start, Event::WaveReady { slot: wave.seat.slot });
            to_units.0.wake(at.unit.into(), start);
            clock.expect_work_at(start);
        }
    }
}

/// Ends a pause in which all requests have landed. Each wave goes on when it is ready, and none before `now`.
pub fn resume_waves(
    In(now): In<Cycles>,
    mut clock: ResMut<Clock>,
    (mut units, mut waves): (Query<&mut ComputeUnit>, Query<&mut Wavefront>),
    (mut load_store_units, mut to_units): (Query<&mut LoadStoreUnit>, ResMut<ToUnits>),
) {
    (clock.pause, clock.latest) = (Cycles::NEVER, clock.latest.max(now));
    load_store_units.iter_mut().for_each(|mut unit| unit.queue.forget_stalled());
    let units = by_number(&mut units);
    for wave in by_number(&mut waves).iter_mut().filter(|wave| wave.is_running) {
        let unit = usize::from(wave.seat.group.unit);
        wave.ready_at = wave.ready_at.max(now);
        units[unit].events.set(wave.ready_at, Event::WaveReady { slot: wave.seat.slot });
        to_units.0.wake(unit, wave.ready_at);
        clock.expect_work_at(wave.ready_at);
    }
}
