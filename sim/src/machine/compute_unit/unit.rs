//! A compute unit's entities, fetched together, and their run through one window.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use super::{ComputeUnit, Core, LoadStoreUnit, Resident, SharedMemory, warm_for};
use crate::cycles::Cycles;
use crate::kernel::Kernel;
use crate::machine::Shared;
use crate::machine::access::{InFlight, Piece};
use crate::machine::host::{warm, warm_item};
use crate::machine::interconnect::Reply;
use crate::machine::l1::{L1Of, L1Slice};
use crate::machine::lane::{Lane, Lanes};
use crate::machine::mailbox::Batch;
use crate::machine::wavefront::{Finished, ResidentOn, Wavefront, Waves};

type UnitParts =
    (Entity, &'static mut ComputeUnit, &'static mut LoadStoreUnit, &'static mut SharedMemory, Option<&'static Waves>);

#[derive(SystemParam)]
pub struct UnitQueries<'w, 's> {
    units: Query<'w, 's, UnitParts>,
    l1_slices: Query<'w, 's, (&'static mut L1Slice, &'static L1Of)>,
    waves: Query<'w, 's, (&'static mut Wavefront, &'static Lanes, &'static ResidentOn)>,
}

/// A compute unit with the entities that belong to it.
pub struct Unit<'a> {
    pub unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,
    /// By slot.
    pub waves: Vec<Resident<'a>>,
}

/// What a unit fills and empties again within a turn.
#[derive(Default)]
pub struct Scratch {
    finished: Vec<Finished>,
    pieces: Vec<Piece>,
}

#[inline(always)]
pub(in crate::machine) fn run_compute_units(
    shared: &mut Shared<'_>,
    units: &mut [Unit<'_>],
    scratch: &mut Scratch,
    lanes: &mut Query<'_, '_, &'static mut Lane>,
) {
    let Shared { gpu, kernel, clock, dispatcher, links, memory, in_flight, tallies } = shared;
    links.units.deliver(
        clock.window_end,
        &mut (units, &mut **in_flight),
        #[inline(always)]
        |(units, in_flight), batch| prepare(batch, units, in_flight, kernel),
        #[inline(always)]
        |(units, in_flight), index, replies| {
            let Unit { unit, lsu, shared, l1, waves } = &mut units[index];

            let mut core = Core {
                now: Cycles::ZERO,
                horizon: replies.next_time(),
                instructions: 0,
                unit,
                lsu,
                shared,
                l1,
                in_flight,
                gpu,
                kernel,
                briefs: &kernel.briefs,
                accesses: &kernel.accesses,
                limit: clock.limit,
                memory,
                ports: &mut links.ports,
                tallies,
                finished: &mut scratch.finished,
                pieces: &mut scratch.pieces,
                has_records: false,
                dispatcher,
            };
            core.run(replies, waves, lanes);
            core.tallies.instructions += core.instructions;
            clock.latest = clock.latest.max(core.now);
            core.unit.timers.next_time()
        },
    );
}

/// Warms the units, and the wave that each will serve first. A pass follows the pointers that the one before has warmed.
#[inline(always)]
fn prepare(batch: Batch<'_, Reply>, units: &[Unit<'_>], in_flight: &InFlight, kernel: &Kernel) {
    let mut are_lone = true;
    for (index, first) in batch.parts() {
        let Unit { unit, lsu, waves, .. } = &units[index];
        warm(*unit);
        warm(&unit.meter);
        warm(&unit.index);
        lsu.warm();
        if let Some(reply) = first {
            warm_for(reply, waves, in_flight);
            are_lone &= reply.is_lone;
        }
    }
    if are_lone {
        return;
    }
    for (index, first) in batch.parts() {
        let Unit { unit, lsu, waves, .. } = &units[index];
        unit.timers.warm();
        warm_item(&unit.schedulers, 0);
        if let Some(reply) = first {
            let access = &in_flight.accesses[reply.access];
            lsu.warm_route(reply.slice);
            access.warm_for_reuse();
            waves[usize::from(reply.wave)].0.warm_beyond(&kernel.accesses[access.step as usize]);
        }
    }
}

impl UnitQueries<'_, '_> {
    /// The units, by number.
    pub fn gather(&mut self) -> Vec<Unit<'_>> {
        let mut units: Vec<_> = self.units.iter_mut().collect();
        units.sort_by_key(|(_, unit, ..)| unit.index);
        let numbers: EntityHashMap<usize> =
            units.iter().map(|(entity, unit, ..)| (*entity, unit.index.into())).collect();
        let mut l1_slices: Vec<_> =
            self.l1_slices.iter_mut().map(|(l1, of)| (numbers[&of.0], l1.into_inner())).collect();
        l1_slices.sort_by_key(|(number, _)| *number);
        let mut units: Vec<Unit<'_>> = units
            .into_iter()
            .zip(l1_slices)
            .map(|((_, unit, lsu, shared, waves), (_, l1))| Unit {
                unit: unit.into_inner(),
                lsu: lsu.into_inner(),
                shared: shared.into_inner(),
                l1,
                waves: Vec::with_capacity(waves.map_or(0, Waves::count)),
            })
            .collect();
        for (wave, members, on) in &mut self.waves {
            units[numbers[&on.0]].waves.push((wave.into_inner(), members));
        }
        // Waves are spawned by slot and removed all together, so they come in order.
        debug_assert!(units.iter().all(|unit| unit.waves.is_sorted_by_key(|(wave, _)| wave.slot)));
        units
    }
}
