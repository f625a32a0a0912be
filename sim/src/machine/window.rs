//! The system that advances the machine, a window of time after another.

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use super::access::InFlight;
use super::compute_unit::Units;
use super::dispatcher::{self, Dispatcher};
use super::interconnect::{self, Links, Port};
use super::l2::{self, Slices};
use super::memory::Memory;
use super::world::Parts;
use super::{Clock, Shared, compute_unit};
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;

/// Between batches the caller reports progress and looks for a hang.
const WINDOWS_PER_BATCH: usize = 256;

#[derive(SystemParam)]
pub struct Resources<'w> {
    gpu: Res<'w, Gpu>,
    kernel: Res<'w, Kernel>,
    parts: Res<'w, Parts>,
    clock: ResMut<'w, Clock>,
    dispatcher: ResMut<'w, Dispatcher>,
    links: ResMut<'w, Links>,
    memory: ResMut<'w, Memory>,
    in_flight: ResMut<'w, InFlight>,
    tallies: ResMut<'w, Tallies>,
}

/// Runs a batch of windows, or fewer if the count of instructions reaches `until`. Says whether work is left.
///
/// The phases are one system, since fetching a system's parameters costs as much as a window with one request in it.
pub fn advance(
    In(until): In<u64>,
    all: Resources<'_>,
    mut units: Units<'_, '_>,
    mut ports: Query<&mut Port>,
    mut slices: Slices<'_, '_>,
) -> bool {
    let mut shared = Shared {
        gpu: &all.gpu,
        kernel: &all.kernel,
        parts: &all.parts,
        clock: all.clock.into_inner(),
        dispatcher: all.dispatcher.into_inner(),
        links: all.links.into_inner(),
        memory: all.memory.into_inner(),
        in_flight: all.in_flight.into_inner(),
        tallies: all.tallies.into_inner(),
    };
    for _ in 0..WINDOWS_PER_BATCH {
        compute_unit::run_compute_units(&mut shared, &mut units);
        interconnect::run_ports(&mut shared, &mut ports);
        l2::run_slices(&mut shared, &mut slices);
        dispatcher::launch_groups(&mut shared, &mut units);
        let Some(start) = shared.links.next_work(shared.gpu.interconnect.latency) else { return false };
        shared.clock.window_end = start + shared.gpu.round_trip();
        if shared.tallies.instructions >= until {
            break;
        }
    }
    true
}
