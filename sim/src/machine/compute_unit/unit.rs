//! The state of a compute unit that belongs to none of its memory parts.

use std::ops::Range;

use bevy_ecs::prelude::*;

use super::events::Events;
use super::fence_unit::FenceUnit;
use super::group::Group;
use super::scheduler::Schedulers;
use super::socket::UnitDesign;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::machine::dispatcher::{GroupPlace, Launched};
use crate::machine::observer::Watcher;
use crate::machine::wavefront::{Seat, Wavefront};
use crate::random::{Garbage, Random, Stream};
use crate::workload::{Settings, Shape};

#[derive(Component)]
#[repr(C, align(64))]
pub struct ComputeUnit {
    pub events: Events,
    pub number: u16,
    pub port: u16,
    /// The numbers of its wavefronts, by slot.
    pub waves: Range<usize>,
    pub designs: Vec<Box<dyn UnitDesign>>,
    pub schedulers: Schedulers,
    /// Its draws for the random policy, and for the order of packets that arrive together.
    pub arbitration: Random,
    pub fences: FenceUnit,
    /// The places for its resident groups.
    pub groups: Vec<Group>,
    /// Its draws for what registers and shared memory hold before they are written.
    pub undefined: Garbage,
}

impl ComputeUnit {
    pub fn new(gpu: &Gpu, settings: &Settings, number: u16, designs: Vec<Box<dyn UnitDesign>>) -> Self {
        let seed = settings.seed;
        Self {
            events: Events::default(),
            number,
            port: number % gpu.ports() as u16,
            waves: 0..0,
            designs,
            schedulers: Schedulers::new(gpu.compute_unit.schedulers),
            arbitration: Stream::Arbitration.of(seed, number.into()),
            fences: FenceUnit::default(),
            groups: Vec::new(),
            undefined: if settings.zeroes_garbage { Garbage::default() } else { Garbage::seeded(seed, number.into()) },
        }
    }

    /// Puts a group into its place. Returns the numbers of its waves, among all the GPU's.
    pub fn start_group(
        &mut self,
        Launched { at, group, turn }: Launched,
        waves: &mut [Wavefront],
        (kernel, shape): (&Kernel, &Shape),
        watcher: &mut Watcher,
    ) -> Range<usize> {
        self.groups[usize::from(at.place)].start(shape.threads_in(group), kernel.shared_words, &mut self.undefined);
        watcher.tell(|observer| observer.group_started(at, group));
        let members = self.waves_of(at);
        for (member, wave) in (0..).zip(&mut waves[members.clone()]) {
            wave.launch(kernel, shape, group, shape.threads_of_wave(group, member), &mut self.undefined);
            wave.age = turn * u64::from(shape.waves_per_group()) + u64::from(member);
        }
        members
    }

    /// The numbers of a group's waves, among all the GPU's.
    pub fn waves_of(&self, at: GroupPlace) -> Range<usize> {
        let slots = &self.groups[usize::from(at.place)].slots;
        self.waves.start + slots.start..self.waves.start + slots.end
    }

    /// Divides the unit into places for a pass's groups, and returns the seats of their waves.
    pub fn make_places(&mut self, places: usize, waves_per_group: usize, first_wave: usize) -> Vec<Seat> {
        self.waves = first_wave..first_wave + places * waves_per_group;
        self.groups =
            (0..places).map(|place| Group::new(place * waves_per_group..(place + 1) * waves_per_group)).collect();
        let seat = |(slot, number)| Seat {
            number: number as u32,
            slot: slot as u16,
            group: GroupPlace { unit: self.number, place: (slot / waves_per_group) as u16 },
        };
        self.waves.clone().enumerate().map(seat).collect()
    }
}
