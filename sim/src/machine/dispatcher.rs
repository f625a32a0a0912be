//! Deals thread groups to compute units as they have room.

use bevy_ecs::prelude::*;
use rand::{Rng, RngExt};

use super::Shared;
use super::compute_unit::Unit;
use super::queue::Server;
use crate::cycles::Cycles;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, LaunchOrder};
use crate::random::{Random, Stream};
use crate::workload::Shape;

#[derive(Resource)]
pub struct Dispatcher {
    shape: Shape,
    launched: u64,
    pub finished: u64,
    vacancies: Vec<Vacancy>,
    server: Server,
    /// The n-th group to launch is `first + n * step`, modulo the number of groups.
    first: u64,
    step: u64,
    random: Random,
}

/// Room for a group, and when the dispatcher knows of it.
struct Vacancy {
    time: Cycles,
    unit: usize,
    place: usize,
}

/// How many groups one compute unit holds at a time.
pub fn groups_per_unit(gpu: &Gpu, shape: &Shape, shared_bytes: u32) -> Result<u32> {
    let (spec, threads) = (&gpu.compute_unit, shape.waves_per_group() * gpu.wave_size);
    let refuse = |need: String, key: &str, value: u32| {
        Err(Error::new(format!("a group needs {need}, more than a compute unit of {} has", gpu.name))
            .help(format!("make the group smaller, or raise `gpu.compute_unit.{key}` from {value}")))
    };
    if threads > spec.max_threads {
        return refuse(format!("{threads} lanes"), "max_threads", spec.max_threads);
    }
    if shared_bytes > spec.shared_bytes {
        return refuse(format!("{shared_bytes} bytes of shared memory"), "shared_kib", spec.shared_bytes / 1024);
    }
    let by_count = if shape.has_thread_groups { spec.max_groups } else { u32::MAX };
    Ok(by_count.min(spec.max_threads / threads).min(spec.shared_bytes.checked_div(shared_bytes).unwrap_or(u32::MAX)))
}

impl Dispatcher {
    pub fn new(gpu: &Gpu, shape: Shape, resident: usize, start: Cycles, seed: u64) -> Self {
        let mut random = Stream::Dispatcher.of(seed, start.ticks() as usize);
        let groups = shape.groups.max(1);
        let (first, step) = match gpu.dispatcher.order {
            LaunchOrder::Forward => (0, 1),
            LaunchOrder::Reverse => (groups - 1, groups - 1),
            LaunchOrder::Random => {
                let step = (random.random_range(1..=groups)..).find(|&step| are_coprime(step, groups)).unwrap_or(1);
                (random.random_range(0..groups), step)
            }
        };
        let units = gpu.compute_units as usize;
        let vacancies =
            (0..resident).map(|turn| Vacancy { time: start, unit: turn % units, place: turn / units }).collect();
        Self { shape, launched: 0, finished: 0, vacancies, server: Server::default(), first, step, random }
    }

    /// The news of a finished group, and the launch of the next, each cross the interconnect.
    pub fn group_finished(&mut self, time: Cycles, unit: usize, place: usize, gpu: &Gpu) {
        self.finished += 1;
        self.vacancies.push(Vacancy { time: time + gpu.round_trip(), unit, place });
    }

    fn next_group(&mut self) -> Option<u64> {
        let group = (self.waiting() > 0).then(|| self.group_at(self.launched))?;
        self.launched += 1;
        Some(group)
    }

    fn group_at(&self, turn: u64) -> u64 {
        ((u128::from(self.first) + u128::from(turn) * u128::from(self.step)) % u128::from(self.shape.groups)) as u64
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// How many groups are yet to start.
    pub fn waiting(&self) -> u64 {
        self.shape.groups - self.launched
    }

    /// Those groups: the next, the last, the one after the next, and so on.
    pub fn waiting_from_both_ends(&self) -> impl Iterator<Item = u64> {
        let turn = |n: u64| if n.is_multiple_of(2) { self.launched + n / 2 } else { self.shape.groups - 1 - n / 2 };
        (0..self.waiting()).map(move |n| self.group_at(turn(n)))
    }
}

fn are_coprime(a: u64, b: u64) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

pub(super) fn launch_groups(shared: &mut Shared<'_>, units: &mut [Unit<'_>]) {
    if shared.dispatcher.vacancies.is_empty() {
        return;
    }
    let Shared { gpu, kernel, clock, dispatcher, links, memory, .. } = shared;
    let mut vacancies = std::mem::take(&mut dispatcher.vacancies);
    vacancies.sort_by_key(|vacancy| vacancy.time);
    for Vacancy { time, unit: index, place } in vacancies.drain(..) {
        let (age, shape) = (dispatcher.launched, dispatcher.shape);
        let Some(group) = dispatcher.next_group() else { break };
        let start = dispatcher.server.book(time, gpu.dispatcher.per_group);
        if start >= clock.limit {
            break;
        }
        let Unit { unit, waves, .. } = &mut units[index];
        unit.start_group(place, shape.threads_in(group), shape.waves_per_group(), kernel.shared_words);
        if let Some(detector) = &mut memory.detector {
            detector.start_group(index, place, group);
        }
        for member in 0..shape.waves_per_group() {
            let (wave, _) = &mut waves[place * shape.waves_per_group() as usize + member as usize];
            let ready = start + gpu.dispatcher.skew.fraction(dispatcher.random.next_u32());
            wave.launch(kernel, &shape, group, shape.threads_of_wave(group, member), &mut unit.undefined);
            (wave.age, wave.ready_at) = (age * u64::from(shape.waves_per_group()) + u64::from(member), ready);
            wave.launched_at = ready;
            unit.start_wave(wave.slot, ready);
            links.units.wake(index, ready);
        }
    }
    dispatcher.vacancies = vacancies;
}
