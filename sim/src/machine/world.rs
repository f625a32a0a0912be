//! Builds the world of parts, fills it with waves for each pass, runs it, and reads its meters at the end.

use std::any::Any;

use bevy_ecs::prelude::*;

use super::access::InFlight;
use super::atomic_unit::AtomicUnit;
use super::compute_unit::{ComputeUnit, LoadStoreUnit, SharedMemory, resume_waves};
use super::crossbar::{Port, ToPorts, ToSlices, ToUnits};
use super::dispatcher::{Dispatcher, FinishedGroups, Launches};
use super::dram::DramChannel;
use super::engine::{Clock, Mailboxes, all_by_number};
use super::fast_forward::{Plan, Stretch, fast_forward};
use super::l1::L1Slice;
use super::l2::{L2Slice, SliceDesigns};
use super::lane::{Exit, ExitLog, Lane, Lanes, record_unfinished};
use super::memory::Memory;
use super::observer::{Observer, Watcher};
use super::snapshot::Snapshot;
use super::stress::Stressor;
use super::wavefront::{Completions, Seat, Wavefront};
use super::{designs, schedule};
use crate::cycles::Cycles;
use crate::error::{Error, Result};
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel};
use crate::measure::{Counts, DesignCounts, HotWord, Location, Meter, PartKind, PartTally, Tallies, hottest};
use crate::workload::{Buffer, BufferSpec, Settings, Shape};

const MAX_RESIDENT_BYTES: u64 = 1 << 30;
const COMPLETE: &str = "the world has all that the system needs";

pub struct Machine {
    world: World,
    window: Schedule,
    turnover: Schedule,
    seed: u64,
    passes_ended: usize,
    hot_shared_words: Vec<HotWord>,
}

/// What a machine has at the end of a run.
pub struct Measurements {
    pub end: Cycles,
    pub buffers: Vec<Buffer>,
    pub tallies: Tallies,
    pub parts: Vec<PartTally>,
    pub designs: DesignCounts,
    /// Hottest first. The hottest word of each L2 slice is among them.
    pub hot_words: Vec<HotWord>,
}

impl Machine {
    pub fn new(gpu: &Gpu, buffers: &[BufferSpec], catalogue: &Catalogue, settings: Settings) -> Self {
        let (mut world, seed) = (World::new(), settings.seed);
        for number in 0..gpu.compute_units as u16 {
            let plugged_in = designs::in_compute_unit(gpu).into_iter().chain(Stressor::build(gpu, &settings, number));
            let unit = ComputeUnit::new(gpu, &settings, number, plugged_in.collect());
            world.spawn((unit, LoadStoreUnit::new(gpu), SharedMemory::new(&gpu.shared)));
            world.spawn(L1Slice::new(&gpu.l1));
        }
        world.spawn_batch((0..gpu.ports()).map(|_| Port::default()));
        for number in 0..gpu.l2.slices as usize {
            world.spawn((L2Slice::new(gpu, seed, number), SliceDesigns(designs::in_slice(gpu))));
            world.spawn(AtomicUnit::new(&gpu.atomic_unit));
        }
        world.spawn_batch((0..gpu.dram.channels).map(|_| DramChannel::default()));

        world.insert_resource(ToPorts::default());
        world.insert_resource(ToSlices(Mailboxes::new(gpu.l2.slices)));
        world.insert_resource(ToUnits(Mailboxes::new(gpu.compute_units)));
        world.init_resource::<Completions>();
        world.init_resource::<ExitLog>();
        world.init_resource::<FinishedGroups>();
        world.init_resource::<Launches>();
        world.init_resource::<InFlight>();
        world.insert_resource(Memory::new(buffers, gpu, settings.input_seed));
        world.insert_resource(Tallies::new(catalogue, settings.traces));
        world.insert_resource(Clock::new(gpu.round_trip(), settings.limit));
        world.insert_resource(gpu.clone());
        let (window, turnover) = (schedule::one_window(), schedule::turnover());
        Self { world, window, turnover, seed, passes_ended: 0, hot_shared_words: Vec::new() }
    }

    pub fn begin_pass(&mut self, kernel: Kernel, shape: Shape) -> Result<()> {
        self.world.resource_mut::<Gpu>().wave_size = shape.wave_size;
        let gpu = self.world.resource::<Gpu>().clone();
        let places = shape.groups_per_unit(&gpu, 4 * kernel.shared_words)?;
        let resident = shape.groups.min(u64::from(places * gpu.compute_units)) as u32;
        let wave_bytes = u64::from(shape.waves_per_group()) * Wavefront::bytes(&kernel, &gpu);
        let bytes = u64::from(resident) * (wave_bytes + 4 * u64::from(kernel.shared_words));
        if bytes > MAX_RESIDENT_BYTES {
            let (mib, most) = (bytes >> 20, MAX_RESIDENT_BYTES >> 20);
            return Err(Error::new(format!("the resident threads would take {mib} MiB of this computer's memory"))
                .help(format!("the limit is {most} MiB: use smaller local arrays, fewer groups or a smaller GPU")));
        }
        self.replace_waves(&gpu, &kernel, &shape, resident);
        self.world.insert_resource(Dispatcher::new(&gpu, &shape, resident, self.latest(), self.seed));
        self.world.insert_resource(Watcher::default());
        self.world.resource_mut::<Tallies>().note_kernel(&kernel);
        self.world.insert_resource(kernel);
        self.world.insert_resource(shape);
        Ok(())
    }

    /// Spawns waves and lanes for as many groups as can be resident. Later groups reuse them.
    fn replace_waves(&mut self, gpu: &Gpu, kernel: &Kernel, shape: &Shape, resident: u32) {
        let world = &mut self.world;
        let mut earlier = world.query_filtered::<Entity, Or<(With<Wavefront>, With<Lane>)>>();
        for entity in earlier.iter(world).collect::<Vec<_>>() {
            world.despawn(entity);
        }
        let (mut seats, waves_per_group) = (Vec::new(), shape.waves_per_group() as usize);
        for mut unit in world.query::<&mut ComputeUnit>().iter_mut(world) {
            let places = resident.saturating_sub(unit.number.into()).div_ceil(gpu.compute_units) as usize;
            seats.extend(unit.make_places(places, waves_per_group, seats.len()));
        }
        let mut first_lane = 0;
        for seat @ Seat { slot, .. } in seats {
            let first_thread = (usize::from(slot) % waves_per_group) as u32 * gpu.wave_size;
            let threads = (first_thread..shape.threads_per_group).take(gpu.wave_size as usize);
            world.spawn((Wavefront::new(kernel, gpu, seat), Lanes::new(first_lane, kernel.operations.len())));
            first_lane += world.spawn_batch(threads.map(|_| Lane::default())).count();
        }
    }

    /// Runs windows until the tallies pass a test, and says whether work is left.
    pub fn run(&mut self, is_far_enough: impl Fn(&Tallies) -> bool) -> bool {
        self.turnover.run(&mut self.world);
        while self.world.resource_mut::<Clock>().advance() {
            self.window.run(&mut self.world);
            if !self.world.resource::<Completions>().is_empty() {
                self.turnover.run(&mut self.world);
            }
            if is_far_enough(self.tallies()) {
                break;
            }
        }
        self.world.resource::<Clock>().has_work()
    }

    /// Lets the requests that are under way land, runs the waves with no timing, and sets them going again.
    pub fn fast_forward(&mut self, plan: Plan) -> Stretch {
        self.world.resource_mut::<Clock>().pause = self.now();
        self.run(|_| false);
        let stretch = self.world.run_system_cached_with(fast_forward, plan).expect(COMPLETE);
        self.world.run_system_cached_with(resume_waves, stretch.span.end).expect(COMPLETE);
        stretch
    }

    /// The operations that have finished since the last call. None are kept before the first.
    pub fn take_exits(&mut self) -> Vec<Exit> {
        self.world.resource_mut::<ExitLog>().0.replace(Vec::new()).unwrap_or_default()
    }

    pub fn counts(&self) -> Counts {
        Counts::new(self.now(), self.tallies(), &self.part_tallies(), self.design_counts())
    }

    /// No wave issues from the next window on, and the requests that are under way land.
    pub fn stop_waves(&mut self) {
        self.world.resource_mut::<Clock>().limit = self.now();
    }

    /// The start of the next window.
    pub fn now(&self) -> Cycles {
        self.world.resource::<Clock>().now()
    }

    /// The time of the latest thing that has happened.
    pub fn latest(&self) -> Cycles {
        self.world.resource::<Clock>().latest
    }

    pub fn groups_finished(&self) -> u64 {
        self.world.resource::<Dispatcher>().finished
    }

    pub fn tallies(&self) -> &Tallies {
        self.world.resource()
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot::of(&self.world)
    }

    /// It watches from the next window on, until it is taken back or the pass ends.
    pub fn add_observer(&mut self, observer: Box<dyn Observer>) {
        self.world.resource_mut::<Watcher>().0.push(observer);
    }

    /// Gives back the observer of this type, if there is one.
    pub fn take_observer<T: Observer>(&mut self) -> Option<Box<T>> {
        let observers = &mut self.world.resource_mut::<Watcher>().into_inner().0;
        let position = observers.iter().position(|observer| (&**observer as &dyn Any).is::<T>())?;
        (observers.remove(position) as Box<dyn Any>).downcast().ok()
    }

    /// Empties the L1s, so that the next pass sees all that this one wrote.
    pub fn end_pass(&mut self) {
        let world = &mut self.world;
        world.run_system_cached(record_unfinished).expect(COMPLETE);
        world.query::<&mut L1Slice>().iter_mut(world).for_each(|mut l1| l1.invalidate_all());

        let mut heat = vec![0; world.resource::<Kernel>().shared_words as usize];
        for mut shared in world.query::<&mut SharedMemory>().iter_mut(world) {
            heat.iter_mut().zip(shared.take_heat()).for_each(|(sum, count)| *sum += count);
        }
        let location = Location::Shared { pass: self.passes_ended };
        self.hot_shared_words.extend(hottest((0..).zip(heat).map(|(word, requests)| HotWord {
            location,
            word,
            requests,
        })));
        self.passes_ended += 1;
    }

    pub fn finish(mut self) -> Measurements {
        let (end, parts, designs) = (self.latest(), self.part_tallies(), self.design_counts());
        let memory = self.world.remove_resource::<Memory>().expect("the world was built with it");
        let mut tallies: Tallies = self.world.remove_resource().expect("the world was built with them");
        tallies.uses.past_l2 = all_by_number::<L2Slice>(&self.world).iter().any(|slice| slice.has_evicted);
        let mut hot_words = [self.hot_shared_words, memory.hot_words(&self.world.resource::<Gpu>().l2)].concat();
        hot_words.sort_by_key(|hot| (std::cmp::Reverse(hot.requests), hot.location, hot.word));
        Measurements { end, buffers: memory.into_buffers(), tallies, parts, designs, hot_words }
    }

    fn part_tallies(&self) -> Vec<PartTally> {
        let servers = self.world.resource::<Gpu>().compute_unit.schedulers;
        let schedulers = self.meters(PartKind::Scheduler, |unit: &ComputeUnit| &unit.schedulers.meter);
        let atomic_units = self.meters(PartKind::AtomicUnit, |unit: &AtomicUnit| &unit.meter);
        let with_sites =
            |(tally, unit): (_, &AtomicUnit)| PartTally { lanes_by_site: unit.lanes_by_site.clone(), ..tally };
        (schedulers.map(|tally| PartTally { servers, ..tally }))
            .chain(self.meters(PartKind::SharedMemory, |shared: &SharedMemory| &shared.meter))
            .chain(self.meters(PartKind::LoadStoreUnit, |unit: &LoadStoreUnit| &unit.meter))
            .chain(self.meters(PartKind::L1Slice, |slice: &L1Slice| &slice.meter))
            .chain(self.meters(PartKind::Port, |port: &Port| &port.meter))
            .chain(self.meters(PartKind::L2Slice, |slice: &L2Slice| &slice.meter))
            .chain(atomic_units.zip(all_by_number(&self.world)).map(with_sites))
            .chain(self.meters(PartKind::DramChannel, |channel: &DramChannel| &channel.meter))
            .collect()
    }

    fn meters<T: Component>(&self, kind: PartKind, meter: fn(&T) -> &Meter) -> impl Iterator<Item = PartTally> {
        let tally = move |(index, part)| PartTally {
            kind,
            index,
            servers: 1,
            meter: meter(part).clone(),
            lanes_by_site: Vec::new(),
        };
        all_by_number(&self.world).iter().enumerate().map(tally)
    }

    fn design_counts(&self) -> DesignCounts {
        let mut counts = DesignCounts::default();
        for unit in all_by_number::<ComputeUnit>(&self.world) {
            unit.designs.iter().for_each(|design| design.report(&mut counts));
        }
        for SliceDesigns(designs) in all_by_number(&self.world) {
            designs.iter().for_each(|design| design.report(&mut counts));
        }
        counts
    }
}
