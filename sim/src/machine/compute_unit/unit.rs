//! A compute unit's entities, fetched together, and its run through one window.

use std::hint::cold_path;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;

use super::{ComputeUnit, Core, LoadStoreUnit, Notes, SharedMemory};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::machine::access::InFlight;
use crate::machine::host::{warm, warm_item};
use crate::machine::interconnect::{Packet, Reply};
use crate::machine::l1::{L1Of, L1Slice};
use crate::machine::lane::Lanes;
use crate::machine::mailbox::{Arrivals, Mailboxes};
use crate::machine::races::Detector;
use crate::machine::wavefront::{ResidentOn, Wavefront};
use crate::measure::Tallies;

#[derive(SystemParam)]
pub struct UnitQueries<'w, 's> {
    units: Query<
        'w,
        's,
        (
            Entity,
            &'static mut ComputeUnit,
            &'static mut LoadStoreUnit,
            &'static mut SharedMemory,
            &'static mut InFlight,
        ),
    >,
    l1_slices: Query<'w, 's, (&'static mut L1Slice, &'static L1Of)>,
    waves: Query<'w, 's, (&'static mut Wavefront, &'static Lanes, &'static ResidentOn)>,
}

/// A compute unit with the entities that belong to it.
pub struct Unit<'a> {
    pub unit: &'a mut ComputeUnit,
    lsu: &'a mut LoadStoreUnit,
    shared: &'a mut SharedMemory,
    l1: &'a mut L1Slice,
    pub in_flight: &'a mut InFlight,
    /// By slot.
    pub waves: Vec<(&'a mut Wavefront, &'a Lanes)>,
}

/// What the units on one of the host's threads read and write, besides themselves.
pub(super) struct Desk<'a> {
    pub gpu: &'a Gpu,
    pub kernel: &'a Kernel,
    pub limit: Cycles,
    pub bases: &'a [u64],
    pub ports: &'a mut Mailboxes<Packet>,
    pub tallies: &'a mut Tallies,
    pub detector: Option<&'a mut Detector>,
    pub notes: &'a mut Notes,
}

impl Unit<'_> {
    /// Runs to the window's end, and returns when it next has work of its own.
    #[inline(always)]
    pub(super) fn run(&mut self, replies: &mut Arrivals<'_, Reply>, desk: &mut Desk<'_>) -> Cycles {
        let Self { unit, lsu, shared, l1, in_flight, waves } = self;
        [0, 2, 3].into_iter().for_each(|scheduler| warm_item(&unit.schedulers, scheduler));
        let mut core = Core {
            now: Cycles::ZERO,
            horizon: replies.next_time(),
            unit,
            lsu,
            shared,
            l1,
            in_flight,
            gpu: desk.gpu,
            kernel: desk.kernel,
            limit: desk.limit,
            bases: desk.bases,
            ports: desk.ports,
            tallies: desk.tallies,
            detector: desk.detector.as_deref_mut(),
            notes: desk.notes,
        };
        while let Some((slot, turn)) = core.next_turn(replies) {
            if let Some(next) = replies.ahead() {
                warm_for(next, waves, core.in_flight);
            }
            let wave = &mut *waves[slot as usize].0;
            core.take_turn(wave, turn);
            if !core.notes.finished.is_empty() || !wave.is_running {
                cold_path();
                core.record_operations(wave);
            }
        }
        core.notes.latest = core.notes.latest.max(core.now);
        core.unit.timers.next_time()
    }

    #[inline(always)]
    pub(super) fn warm(&self, first: Option<&Reply>) {
        warm(self.unit);

        warm(&self.unit.meter);
        warm(&self.unit.index);

        warm(self.in_flight);
        self.lsu.warm();
        if let Some(reply) = first {
            warm_for(reply, &self.waves, self.in_flight);
            self.lsu.warm_route(reply.slice);
        }
    }
}

#[inline(always)]
fn warm_for(reply: &Reply, waves: &[(&mut Wavefront, &Lanes)], in_flight: &InFlight) {
    in_flight.accesses[reply.access].warm(reply.lane.into(), 1);
    waves[usize::from(reply.wave)].0.warm();
}

impl UnitQueries<'_, '_> {
    /// The units, by number.
    pub fn gather(&mut self) -> Vec<Unit<'_>> {
        let mut l1_slices: EntityHashMap<_> =
            self.l1_slices.iter_mut().map(|(l1, of)| (of.0, l1.into_inner())).collect();
        let mut units = EntityHashMap::new();
        for (entity, unit, lsu, shared, in_flight) in &mut self.units {
            let (unit, lsu, shared) = (unit.into_inner(), lsu.into_inner(), shared.into_inner());
            let l1 = l1_slices.remove(&entity).expect("a unit has an L1");
            units.insert(entity, Unit { unit, lsu, shared, l1, in_flight: in_flight.into_inner(), waves: Vec::new() });
        }
        for (wave, members, on) in &mut self.waves {
            units.get_mut(&on.0).expect("a wave is resident on a unit").waves.push((wave.into_inner(), members));
        }
        let mut units: Vec<Unit<'_>> = units.into_iter().map(|(_, unit)| unit).collect();
        units.sort_unstable_by_key(|unit| unit.unit.index);
        units.iter_mut().for_each(|unit| unit.waves.sort_unstable_by_key(|(wave, _)| wave.slot));
        units
    }
}
