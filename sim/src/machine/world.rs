//! Builds the world of parts, fills it with waves for each pass, and reads its meters at the end.

use bevy_ecs::prelude::*;

use super::Clock;
use super::access::InFlight;
use super::atomic_unit::{AtomicUnit, Beside};
use super::compute_unit::{ComputeUnit, LoadStoreUnit, SharedMemory};
use super::dispatcher::{Dispatcher, groups_per_unit};
use super::dram::{BackedBy, DramChannel};
use super::interconnect::{Links, Port};
use super::l1::{L1Of, L1Slice};
use super::l2::L2Slice;
use super::lane::{Lane, Lanes};
use super::memory::hottest;
use super::wavefront::{Operations, ResidentOn, Wavefront};
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::measure::{HotWord, Location, Meter, PartKind, PartTally, Tallies};
use crate::workload::Shape;

const MAX_RESIDENT_BYTES: u64 = 1 << 30;

/// The entities that packets address by number.
#[derive(Resource)]
pub struct Parts {
    pub units: Vec<Entity>,
    pub ports: Vec<Entity>,
    pub slices: Vec<Entity>,
    channels: Vec<Entity>,
}

pub fn build(gpu: &Gpu, seed: u64) -> World {
    let mut world = World::new();
    let channels: Vec<Entity> = world.spawn_batch((0..gpu.dram.channels).map(|_| DramChannel::default())).collect();
    let ports = world.spawn_batch((0..gpu.ports()).map(|_| Port::default())).collect();
    let mut slices = Vec::new();
    for index in 0..gpu.l2.slices as usize {
        let slice = world.spawn((L2Slice::new(gpu, seed, index), BackedBy(channels[index % channels.len()]))).id();
        world.spawn((AtomicUnit::new(&gpu.atomic_unit), Beside(slice)));
        slices.push(slice);
    }
    let mut units = Vec::new();
    for index in 0..gpu.compute_units as usize {
        let parts = (ComputeUnit::new(gpu, seed, index), LoadStoreUnit::new(gpu), SharedMemory::new(&gpu.shared));
        let unit = world.spawn(parts).id();
        world.spawn((L1Slice::new(&gpu.l1), L1Of(unit)));
        units.push(unit);
    }
    world.insert_resource(Parts { units, ports, slices, channels });
    world.insert_resource(Links::new(gpu));
    world.insert_resource(InFlight::default());
    world.insert_resource(gpu.clone());
    world
}

/// Spawns as many waves and lanes as can be resident. Later groups reuse them.
pub fn begin_pass(world: &mut World, kernel: Kernel, shape: Shape, seed: u64) -> Result<()> {
    let gpu = world.resource::<Gpu>().clone();
    let slots = groups_per_unit(&gpu, &shape, 4 * kernel.shared_words)?;
    let resident = shape.groups.min(u64::from(slots) * u64::from(gpu.compute_units));
    let bytes_per_group =
        u64::from(shape.waves_per_group()) * Wavefront::bytes(&kernel, &gpu) + 4 * u64::from(kernel.shared_words);
    if resident * bytes_per_group > MAX_RESIDENT_BYTES {
        return Err(Error::new(format!(
            "the resident threads would take {} MiB of this computer's memory",
            (resident * bytes_per_group) >> 20
        ))
        .help(format!(
            "the limit is {} MiB: use smaller local arrays, fewer groups or a smaller GPU",
            MAX_RESIDENT_BYTES >> 20
        )));
    }

    let units = world.resource::<Parts>().units.clone();
    remove_waves(world);
    // Made together, they lie on few of the host's pages.
    let mut operations =
        vec![Operations::new(kernel.operations.len()); resident as usize * shape.waves_per_group() as usize]
            .into_iter();
    for &unit in units.iter().cycle().take(resident as usize) {
        let group = world.get_mut::<ComputeUnit>(unit).expect("a unit is a compute unit").add_group();
        for (index, operations) in (0..shape.waves_per_group()).zip(&mut operations) {
            let slot = group * shape.waves_per_group() as usize + index as usize;
            let lanes = gpu.wave_size.min(shape.threads_per_group - index * gpu.wave_size);
            let lanes = Lanes(world.spawn_batch((0..lanes).map(|_| Lane::default())).collect());
            world.spawn((Wavefront::new(&kernel, &gpu, slot, group, operations), lanes, ResidentOn(unit)));
        }
    }
    let start = world.resource::<Clock>().latest;
    world.insert_resource(Dispatcher::new(&gpu, shape, resident as usize, start, seed));
    world.insert_resource(kernel);
    Ok(())
}

fn remove_waves(world: &mut World) {
    let mut residents = world.query_filtered::<Entity, Or<(With<Wavefront>, With<Lane>)>>();
    for entity in residents.iter(world).collect::<Vec<_>>() {
        world.despawn(entity);
    }
}

/// Empties the L1s, so that the next pass sees all that this one wrote. Returns the hottest words of shared memory.
pub fn end_pass(world: &mut World, pass: usize) -> Vec<HotWord> {
    let operations = world.resource::<Kernel>().operations.clone();

    let mut state = bevy_ecs::system::SystemState::<(
        Query<(&mut Wavefront, &Lanes)>,
        Query<&'static mut Lane>,
        ResMut<Tallies>,
    )>::new(world);
    let (mut resident, mut lanes, mut tallies) = state.get_mut(world).expect("the resources are there");
    for (mut wave, members) in resident.iter_mut().filter(|(wave, _)| wave.is_running) {
        wave.operations.count_unfinished(&operations, &mut tallies);
        wave.hand_in(&operations, members, &mut lanes, &mut tallies);
    }

    let mut heat: Vec<u64> = Vec::new();
    for (mut unit, mut shared) in world.query::<(&mut ComputeUnit, &mut SharedMemory)>().iter_mut(world) {
        unit.remove_groups();
        let counts = shared.take_heat();
        heat.resize(heat.len().max(counts.len()), 0);
        heat.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    world.query::<&mut L1Slice>().iter_mut(world).for_each(|mut l1| l1.invalidate_all());
    hottest((0..).zip(heat).map(|(word, requests)| HotWord { location: Location::Shared { pass }, word, requests }))
}

pub fn part_tallies(world: &mut World) -> Vec<PartTally> {
    let (parts, schedulers) = (world.resource::<Parts>(), world.resource::<Gpu>().compute_unit.schedulers);
    let mut tallies = Vec::new();
    let mut add = |kind, index, meter: &Meter, lanes_by_site: &[u64]| {
        let servers = if kind == PartKind::Scheduler { schedulers } else { 1 };
        tallies.push(PartTally { kind, index, servers, meter: meter.clone(), lanes_by_site: lanes_by_site.to_vec() });
    };
    for (index, unit) in parts.units.iter().map(|&unit| world.entity(unit)).enumerate() {
        add(PartKind::Scheduler, index, &component::<ComputeUnit>(unit).meter, &[]);
        add(PartKind::SharedMemory, index, &component::<SharedMemory>(unit).meter, &[]);
        add(PartKind::LoadStoreUnit, index, &component::<LoadStoreUnit>(unit).meter, &[]);
        let l1 = world.entity(component::<super::l1::L1>(unit).entity());
        add(PartKind::L1Slice, index, &component::<L1Slice>(l1).meter, &[]);
    }
    for (index, &port) in parts.ports.iter().enumerate() {
        add(PartKind::Port, index, &component::<Port>(world.entity(port)).meter, &[]);
    }
    for (index, slice) in parts.slices.iter().map(|&slice| world.entity(slice)).enumerate() {
        add(PartKind::L2Slice, index, &component::<L2Slice>(slice).meter, &[]);
        let unit = component::<AtomicUnit>(world.entity(component::<super::atomic_unit::Atomics>(slice).entity()));
        add(PartKind::AtomicUnit, index, &unit.meter, &unit.lanes_by_site);
    }
    for (index, &channel) in parts.channels.iter().enumerate() {
        add(PartKind::DramChannel, index, &component::<DramChannel>(world.entity(channel)).meter, &[]);
    }
    tallies.sort_by_key(|part| (part.kind, part.index));
    tallies
}

fn component<C: Component>(entity: EntityRef<'_>) -> &C {
    entity.get().expect("the world was built with it")
}
