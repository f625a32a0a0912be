//! A compute unit's entities, fetched together, and their run through one window.

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use super::{ComputeUnit, Core, LoadStoreUnit, Resident, SharedMemory, warm_for};
use crate::cycles::Cycles;
use crate::machine::Shared;
use crate::machine::access::InFlight;
use crate::machine::host::{warm, warm_item};
use crate::machine::interconnect::Reply;
use crate::machine::l1::{L1Of, L1Slice};
use crate::machine::lane::{Lane, Lanes};
use crate::machine::wavefront::{ResidentOn, Wavefront, Waves};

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

#[inline(always)]
pub(in crate::machine) fn run_compute_units(
    shared: &mut Shared<'_>,
    units: &mut [Unit<'_>],
    lanes: &mut Query<'_, '_, &'static mut Lane>,
) {
    let Shared { gpu, kernel, clock, dispatcher, links, memory, in_flight, tallies } = shared;
    let mut finished = Vec::new();
    links.units.deliver(
        clock.window_end,
        #[inline(always)]
        |index, replies, following| {
            units[following.part].warm(following.first, in_flight);
            let Unit { unit, lsu, shared, l1, waves } = &mut units[index];
            warm_item(&unit.schedulers, 0);
            links.ports.warm(unit.port.into());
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
                finished: &mut finished,
                may_have_records: false,
                dispatcher,
            };
            core.run(replies, waves, lanes);
            core.tallies.instructions += core.instructions;
            clock.latest = clock.latest.max(core.now);
            core.unit.timers.next_time()
        },
    );
}

impl Unit<'_> {
    #[inline(always)]
    fn warm(&self, first: Option<&Reply>, in_flight: &InFlight) {
        warm(self.unit);

        warm(&self.unit.meter);
        warm(&self.unit.index);

        self.lsu.warm();
        if let Some(reply) = first {
            warm_for(reply, &self.waves, in_flight);
            self.lsu.warm_route(reply.slice);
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
        units.iter_mut().for_each(|unit| unit.waves.sort_unstable_by_key(|(wave, _)| wave.slot));
        units
    }
}
