//! The system that advances the machine, a window of time after another.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use super::access::InFlight;
use super::compute_unit::{Scratch, UnitQueries};
use super::dispatcher::{self, Dispatcher};
use super::host::tuned;
use super::interconnect::{self, Links, Port};
use super::l2::{self, SliceQueries};
use super::lane::Lane;
use super::memory::Memory;
use super::world::Parts;
use super::{Clock, Shared, compute_unit};
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::Tallies;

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

/// Runs windows until the count of instructions reaches `until`. Says whether work is left.
///
/// The parts are fetched once for all those windows, since to look an entity up costs as much as to serve a request.
pub fn advance(
    In(until): In<u64>,
    all: Resources<'_>,
    mut units: UnitQueries<'_, '_>,
    mut lanes: Query<&'static mut Lane>,
    mut ports: Query<(Entity, &mut Port)>,
    mut slices: SliceQueries<'_, '_>,
) -> bool {
    let (mut units, mut slices) = (units.gather(), slices.gather(&all.parts.slices));
    let mut ports: EntityHashMap<_> = ports.iter_mut().collect();
    let by_number = |entity| ports.remove(entity).expect("every port is spawned").into_inner();
    let mut ports: Vec<&mut Port> = all.parts.ports.iter().map(by_number).collect();
    let mut shared = Shared {
        gpu: &all.gpu,
        kernel: &all.kernel,
        clock: all.clock.into_inner(),
        dispatcher: all.dispatcher.into_inner(),
        links: all.links.into_inner(),
        memory: all.memory.into_inner(),
        in_flight: all.in_flight.into_inner(),
        tallies: all.tallies.into_inner(),
    };
    let mut scratch = Scratch::default();
    loop {
        tuned(
            #[inline(always)]
            || compute_unit::run_compute_units(&mut shared, &mut units, &mut scratch, &mut lanes),
        );
        tuned(
            #[inline(always)]
            || interconnect::run_ports(&mut shared, &mut ports),
        );
        tuned(
            #[inline(always)]
            || l2::run_slices(&mut shared, &mut slices),
        );
        dispatcher::launch_groups(&mut shared, &mut units);
        let Some(start) = shared.links.next_work(shared.gpu.interconnect.latency) else { return false };
        shared.clock.window_end = start + shared.gpu.round_trip();
        if shared.tallies.instructions >= until {
            return true;
        }
    }
}
