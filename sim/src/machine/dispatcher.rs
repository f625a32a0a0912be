//! Deals thread groups to compute units as they have room.

use bevy_ecs::prelude::*;
use rand::{Rng, RngExt};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::engine::Clock;
use super::queue::Server;
use crate::cycles::Cycles;
use crate::gpu::{Gpu, LaunchOrder};
use crate::random::{Random, Stream};
use crate::workload::Shape;

#[derive(Resource)]
pub struct Dispatcher {
    groups: u64,
    launched: u64,
    pub finished: u64,
    /// The places that are free, each with the time from which the dispatcher can use it.
    vacancies: Vec<(Cycles, GroupPlace)>,
    server: Server,
    /// The n-th group to launch is `first + n * step`, modulo the number of groups.
    first: u64,
    step: u64,
    random: Random,
    /// With ordered layers: the running groups by their places, and when the news came of those that have finished
    /// and have yet to be followed.
    running: FxHashMap<GroupPlace, u64>,
    finished_at: FxHashMap<u64, Cycles>,
}

/// Room for one resident group: a compute unit, and a number within it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupPlace {
    pub unit: u16,
    pub place: u16,
}

/// The groups that have ended in this window, and when.
#[derive(Resource, Default)]
pub struct FinishedGroups(pub Vec<(Cycles, GroupPlace)>);

/// The groups that compute units are to start.
#[derive(Resource, Default)]
pub struct Launches(pub Vec<Launch>);

pub struct Launch {
    pub launched: Launched,
    /// When each of its waves starts.
    pub starts: SmallVec<[Cycles; 8]>,
}

#[derive(Clone, Copy)]
pub struct Launched {
    pub at: GroupPlace,
    pub group: u64,
    /// How many groups were launched before it.
    pub turn: u64,
}

/// Fills the places that have come free, earliest first.
pub fn dispatch(
    gpu: Res<Gpu>,
    shape: Res<Shape>,
    clock: Res<Clock>,
    mut dispatcher: ResMut<Dispatcher>,
    mut finished: ResMut<FinishedGroups>,
    mut launches: ResMut<Launches>,
) {
    let dispatcher = &mut *dispatcher;
    for (time, at) in finished.0.drain(..) {
        dispatcher.finished += 1;
        // The news of a finished group, and the launch of the next, take as long as a request and its answer.
        let heard = time + gpu.round_trip();
        dispatcher.vacancies.push((heard, at));
        if let Some(group) = dispatcher.running.remove(&at) {
            dispatcher.finished_at.insert(group, heard);
        }
    }
    dispatcher.vacancies.sort_by_key(|&(time, _)| time);
    for (time, at) in std::mem::take(&mut dispatcher.vacancies).into_iter().take(dispatcher.waiting() as usize) {
        let Some(ready) = dispatcher.next_is_ready(at, &shape) else {
            dispatcher.vacancies.push((time, at));
            continue;
        };
        let (launched, start) =
            (dispatcher.launch(at), dispatcher.server.book(time.max(ready), gpu.dispatcher.per_group));
        if start >= clock.limit {
            break;
        }
        let skewed = |_| start + gpu.dispatcher.skew.fraction(dispatcher.random.next_u32());
        let starts = (0..shape.waves_per_group()).map(skewed).collect();
        launches.0.push(Launch { launched, starts });
    }
}

impl Dispatcher {
    /// The first `resident` groups go to the compute units in turn.
    pub fn new(gpu: &Gpu, shape: &Shape, resident: u32, start: Cycles, seed: u64) -> Self {
        let mut random = Stream::Dispatcher.of(seed, start.ticks() as usize);
        let (groups, count) = (shape.groups, shape.groups.max(1));
        let (first, step) = match if shape.orders_layers { LaunchOrder::Forward } else { gpu.dispatcher.order } {
            LaunchOrder::Forward => (0, 1),
            LaunchOrder::Reverse => (count - 1, count - 1),
            LaunchOrder::Random => {
                let step = (random.random_range(1..=count)..).find(|&step| are_coprime(step, count)).unwrap_or(1);
                (random.random_range(0..count), step)
            }
        };
        let place =
            |turn| GroupPlace { unit: (turn % gpu.compute_units) as u16, place: (turn / gpu.compute_units) as u16 };
        let vacancies = (0..resident).map(|turn| (start, place(turn))).collect();
        let (server, running, finished_at) = Default::default();
        Self { groups, launched: 0, finished: 0, vacancies, server, first, step, random, running, finished_at }
    }

    /// Gives a place to the next group that waits.
    pub fn launch(&mut self, at: GroupPlace) -> Launched {
        let turn = self.launched;
        self.launched += 1;
        Launched { at, group: self.group_at(turn), turn }
    }

    /// When the next group may take a place; none while it waits for the same pixels of the layer before.
    fn next_is_ready(&mut self, at: GroupPlace, shape: &Shape) -> Option<Cycles> {
        if !shape.orders_layers {
            return Some(Cycles::ZERO);
        }
        let before = self.launched.checked_sub(shape.groups_per_layer());
        let ready = before.map_or(Some(Cycles::ZERO), |group| self.finished_at.remove(&group))?;
        self.running.insert(at, self.launched);
        Some(ready)
    }

    fn group_at(&self, turn: u64) -> u64 {
        ((u128::from(self.first) + u128::from(turn) * u128::from(self.step)) % u128::from(self.groups)) as u64
    }

    /// How many groups are yet to start.
    pub fn waiting(&self) -> u64 {
        self.groups - self.launched
    }

    /// The groups that are yet to start: the next, the last, the one after the next, and so on.
    pub fn waiting_from_both_ends(&self) -> impl Iterator<Item = u64> {
        let turn = |n: u64| if n.is_multiple_of(2) { self.launched + n / 2 } else { self.groups - 1 - n / 2 };
        (0..self.waiting()).map(move |n| self.group_at(turn(n)))
    }
}

fn are_coprime(a: u64, b: u64) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}
