//! Records, for a while, what each wave waits for, and which write ended each wait in a loop.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Kernel, MemoryStep, Space};
use crate::machine::{Answer, GroupPlace, Observer, Service, Stall, WaveId, Word};

pub struct Excerpt {
    /// The resources that a loop waits on.
    awaited: Vec<Space>,
    waves_per_group: u16,
    pub waves: FxHashMap<WaveId, WaveLog>,
    /// The latest change of each awaited word, and of all of them.
    changes: FxHashMap<Word, Change>,
    pub last_change: Option<Change>,
    /// What is known of each access in flight, by its number.
    in_flight: Vec<(Trip, Option<Change>)>,
    /// The wave that came last to each group's latest barrier, and the wave that passed a fence last.
    openers: FxHashMap<GroupPlace, WaveId>,
    last_at_fence: WaveId,
}

#[derive(Default)]
pub struct WaveLog {
    /// Each with its end, in order.
    pub waits: Vec<(Cycles, Wait)>,
    /// The latest access that a loop waits on, its site, which the copies of an unrolled loop share, and its word.
    last_try: Option<Trip>,
    last_site: u32,
    last_word: u32,
}

#[derive(Clone, Copy)]
pub enum Wait {
    Stall {
        position: usize,
        stall: Stall,
        since: Cycles,
    },
    Barrier {
        opened_by: WaveId,
    },
    /// `news` is the write that a retry has been waiting to see.
    Answer {
        trip: Trip,
        news: Option<Change>,
    },
}

/// An access's way to its word.
#[derive(Clone, Copy, Default)]
pub struct Trip {
    /// Its index among the kernel's memory steps.
    pub step: usize,
    pub reached: Cycles,
    pub admitted: Cycles,
    /// None if an L1 answered it, or it was served before the excerpt began.
    pub executed: Option<Cycles>,
    pub in_dram: Cycles,
}

#[derive(Clone, Copy)]
pub struct Change {
    pub wave: WaveId,
    pub word: u32,
    pub trip: Trip,
}

impl Change {
    pub fn is_by(&self, wave: WaveId, trip: Trip) -> bool {
        (self.wave, self.trip.step, self.trip.admitted) == (wave, trip.step, trip.admitted)
    }
}

impl Excerpt {
    pub fn new(kernel: &Kernel, waves_per_group: u32) -> Self {
        let awaited = kernel.accesses.iter().filter(|step| !step.awaited_by.is_empty());
        let awaited = awaited.map(|step| step.space.resource()).collect();
        let (waves, changes, last_change, in_flight, openers, last_at_fence) = Default::default();
        let waves_per_group = waves_per_group as u16;
        Self { awaited, waves_per_group, waves, changes, last_change, in_flight, openers, last_at_fence }
    }

    fn group_of(&self, (unit, slot): WaveId) -> GroupPlace {
        GroupPlace { unit, place: slot / self.waves_per_group }
    }

    fn record_of(&mut self, id: u32) -> &mut (Trip, Option<Change>) {
        self.in_flight.resize(self.in_flight.len().max(id as usize + 1), Default::default());
        &mut self.in_flight[id as usize]
    }

    fn is_awaited(&self, step: &MemoryStep) -> bool {
        self.awaited.contains(&step.space.resource())
    }
}

impl Observer for Excerpt {
    fn serving(&mut self, service: &Service<'_>) {
        let &Service { id, step, access, lanes, time, in_dram, .. } = service;
        let Some(wave) = access.slot().map(|slot| (access.unit, slot)) else { return };
        let (reached, admitted, group) = (access.reached, access.admitted, self.group_of(wave));
        let trip = Trip { step: access.step as usize, reached, admitted, executed: Some(time), in_dram };
        let read = lanes.lanes().filter(|_| !step.awaited_by.is_empty()).map(|lane| access.word(lane));
        let seen = read.filter_map(|word| self.changes.get(&Word::of(step.space, group, word)).copied());
        let latest = seen.filter(|change| !change.is_by(wave, trip)).max_by_key(|change| change.trip.executed);
        let (slowest, news) = self.record_of(id);
        *slowest = std::cmp::max_by_key(*slowest, trip, |trip| trip.executed);
        *news = std::cmp::max_by_key(*news, latest, |change| change.map(|change| change.trip.executed));
        if self.is_awaited(step) {
            for word in service.changed_words() {
                let change = *self.last_change.insert(Change { wave, word, trip });
                self.changes.insert(Word::of(step.space, group, word), change);
            }
        }
    }

    fn answered(&mut self, &Answer { id, step, access, wave, time, awaited }: &Answer<'_>) {
        let (served, mut news) = std::mem::take(self.record_of(id));
        let trip = Trip { step: access.step as usize, reached: access.reached, admitted: access.admitted, ..served };
        let log = self.waves.entry(wave).or_default();
        if !step.awaited_by.is_empty() {
            let last = log.last_try.replace(trip);
            let is_again = std::mem::replace(&mut log.last_site, step.site.index) == step.site.index && last.is_some();
            let is_polling = access.is_retry() || is_again;
            let last_word = std::mem::replace(&mut log.last_word, access.word(access.lanes.first_lane()));
            let is_own_release = |change: &Change| (change.wave, change.word) == (wave, last_word);
            let is_own = |change: &Change| last.is_some_and(|last| change.is_by(wave, last));
            let is_new = |change: &Change| last.is_none_or(|last| change.trip.executed > last.executed);
            // Lanes that poll may have been joined by some on their first try.
            let is_load = step.kind == AccessKind::Load;
            news = news.filter(|change| {
                if is_own(change) {
                    is_polling || is_load
                } else {
                    (is_polling || is_own_release(change)) && is_new(change)
                }
            });
        }
        // With independent lanes, a poll may learn of its own wave's release while that wave is busy.
        if awaited.is_some() || news.is_some_and(|change| change.wave == wave) {
            log.waits.push((time, Wait::Answer { trip, news }));
        }
    }

    fn stalled(&mut self, wave: WaveId, position: usize, stall: Stall, span: Range<Cycles>) {
        let wait = match self.openers.get(&self.group_of(wave)) {
            Some(&opened_by) if stall == Stall::Barrier => Wait::Barrier { opened_by },
            _ => Wait::Stall { position, stall, since: span.start },
        };
        if stall == Stall::Fence {
            self.last_at_fence = wave;
        }
        self.waves.entry(wave).or_default().waits.push((span.end, wait));
    }

    fn barrier_opened(&mut self, at: GroupPlace, _time: Cycles) {
        self.openers.insert(at, self.last_at_fence);
    }
}
