//! Follows the machine's groups, fences and accesses, and applies the rules to each lane's word.

use rustc_hash::FxHashMap;

use super::clock::Depth;
use super::hazard::{Hazard, HazardKind, Hazards};
use super::roles::Role;
use super::rules::{History, Signals, Stamp, Visit};
use super::thread::{Meeting, Thread};
use crate::cycles::Cycles;
use crate::diagnose::word::{Owner, Party, Word};
use crate::kernel::{AccessKind, Kernel, MemoryStep, Space};
use crate::machine::{Access, GroupPlace, LaneMask, Observer, Wavefront};
use crate::sm5::SyncFlags;
use crate::workload::Shape;

/// Watches one pass, since all of a pass happens before the next.
pub struct RaceDetector {
    roles: Vec<Role>,
    shape: Shape,
    wave_size: usize,
    depth: Depth,
    groups: FxHashMap<GroupPlace, Group>,
    histories: FxHashMap<Word, History>,
    /// None if the kernel has no data to hand over.
    signals: Option<Signals>,
    /// The one word to watch, if all that is wanted is who writes it.
    only: Option<Word>,
    pub hazards: Hazards,
}

#[derive(Default)]
struct Group {
    threads: Vec<Thread>,
    histories: FxHashMap<Word, History>,
    meeting: Meeting,
    last_barrier: Cycles,
}

/// One lane's access to one word.
#[derive(Clone, Copy)]
struct Touch {
    lane: usize,
    offset: u32,
    /// The word's index in its resource.
    index: u32,
}

fn touches(step: &MemoryStep, access: &Access, lanes: LaneMask) -> impl Iterator<Item = Touch> {
    let of_lane =
        move |lane| step.offsets.clone().map(move |offset| Touch { lane, offset, index: access.word(lane) + offset });
    lanes.lanes().flat_map(of_lane)
}

impl RaceDetector {
    pub fn new(kernel: &Kernel, shape: Shape, wave_size: u32, only: Option<Word>) -> Self {
        let (roles, mut hazards) = (Role::all(kernel), Hazards::default());
        for role in roles.iter().filter(|role| role.is_hoistable) {
            let later = Party { site: role.site, thread: 0 };
            hazards.add(Hazard { kind: HazardKind::HoistedLoad, word: 0, later, earlier: None });
        }
        hazards.steering = roles.iter().filter(|role| role.steers).map(|role| role.site).collect();
        let signals = roles.iter().any(|role| role.kind == AccessKind::Store).then(Signals::default);
        let depth = Depth::for_threads(shape.groups.saturating_mul(shape.threads_per_group.into()));
        let (groups, histories) = Default::default();
        Self { roles, shape, wave_size: wave_size as usize, depth, groups, histories, signals, only, hazards }
    }

    pub fn last_writer(&self, word: Word) -> Option<Party> {
        let histories = match word.owner {
            Owner::Buffer(_) => &self.histories,
            Owner::Group(at) => &self.groups.get(&at)?.histories,
        };
        let write = histories.get(&word)?.write?;
        Some(Party { site: self.roles[write.access as usize].site, thread: write.thread })
    }

    /// The place of a wave's group, and the index in that group of the wave's first thread.
    fn locate(&self, unit: u16, slot: u16) -> (GroupPlace, usize) {
        let waves = self.shape.waves_per_group() as u16;
        (GroupPlace { unit, place: slot / waves }, usize::from(slot % waves) * self.wave_size)
    }

    /// Calls `rule` for each touch of a wave's access. `touches` come with whatever the rule needs besides.
    fn visit<T>(
        &mut self,
        access: &Access,
        touches: impl Iterator<Item = (Touch, T)>,
        rule: impl Fn(&mut Visit<'_>, Touch, T),
    ) {
        let Some(slot) = access.slot() else { return };
        let (role, (at, first)) = (&self.roles[access.step as usize], self.locate(access.unit, slot));
        let Some(group) = self.groups.get_mut(&at).filter(|_| role.can_change) else { return };
        let histories =
            if matches!(role.space, Space::Shared { .. }) { &mut group.histories } else { &mut self.histories };
        let members = group.threads[0].number..group.threads[0].number + group.threads.len() as u64;
        for (touch, extra) in touches {
            let word = Word::of(role.space, at, touch.index);
            if self.only.is_some_and(|only| only != word) {
                continue;
            }
            let thread = &mut group.threads[first + touch.lane];
            let epoch = thread.epoch().try_into().expect("epochs count from 1");
            let mut visit = Visit {
                stamp: Stamp { thread: thread.number, issued: access.admitted, epoch, access: access.step },
                word,
                history: histories.entry(word).or_default(),
                thread,
                role,
                roles: &self.roles,
                group: members.clone(),
                last_barrier: group.last_barrier,
                signals: self.signals.as_mut(),
                depth: self.depth,
                hazards: &mut self.hazards,
            };
            rule(&mut visit, touch, extra);
        }
    }

    /// A design's own access belongs to no thread. The threads' writes were seen when it took them over, and only their
    /// values arrive now.
    fn land_deferred(&mut self, step: &MemoryStep, access: &Access, found: impl Iterator<Item = (Touch, u32)>) {
        for (Touch { lane, offset, index }, old) in found {
            let Some(history) = self.histories.get_mut(&Word::of(step.space, GroupPlace::default(), index)) else {
                continue;
            };
            history.find(old);
            match step.kind {
                AccessKind::Load => {}
                AccessKind::Store => history.set_value(access.data(lane, offset)),
                AccessKind::Atomic(op) => {
                    history.set_value(op.apply(history.value, access.data(lane, 0), access.data(lane, 1)))
                }
            }
        }
    }
}

impl Observer for RaceDetector {
    fn group_started(&mut self, at: GroupPlace, number: u64) {
        let group = self.groups.entry(at).or_default();
        for thread in group.threads.drain(..).filter(|thread| !thread.has_touched_data) {
            self.signals.as_mut().map(|signals| signals.remove(&thread.number));
        }
        let threads = (0..self.shape.threads_in(number)).map(|index| self.shape.thread_number(number, index));
        group.threads.extend(threads.map(Thread::new));
        group.histories.clear();
    }

    fn fence_passed(&mut self, wave: &Wavefront, flags: SyncFlags) {
        let (at, first) = self.locate(wave.seat.group.unit, wave.seat.slot);
        let Some(group) = self.groups.get_mut(&at).filter(|_| self.only.is_none()) else { return };
        for lane in wave.paths.active.lanes() {
            let thread = &mut group.threads[first + lane];
            thread.fence(flags);
            if flags.threads {
                thread.arrive(&mut group.meeting, self.depth);
            }
        }
    }

    fn barrier_opened(&mut self, at: GroupPlace, time: Cycles) {
        let Some(group) = self.groups.get_mut(&at) else { return };
        let meeting = std::mem::take(&mut group.meeting);
        group.threads.iter_mut().for_each(|thread| thread.depart(&meeting));
        group.last_barrier = time;
    }

    fn executing(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask, word_at: &dyn Fn(u32) -> Option<u32>) {
        let found = touches(step, access, lanes).filter_map(|touch| Some((touch, word_at(touch.index)?)));
        if access.slot().is_none() {
            return self.land_deferred(step, access, found);
        }
        self.visit(access, found, |visit, Touch { lane, offset, .. }, value| {
            visit.history.find(value);
            match step.kind {
                AccessKind::Load => visit.load(visit.history.value == value),
                AccessKind::Store => visit.store(access.data(lane, offset)),
                AccessKind::Atomic(op) => {
                    visit.atomic(op, [access.data(lane, 0), access.data(lane, 1)], !step.results.is_empty())
                }
            }
        });
    }

    fn loaded_from_cache(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask) {
        let inside = touches(step, access, lanes).filter(|touch| touch.index < step.words);
        self.visit(access, inside.map(|touch| (touch, access.data(touch.lane, touch.offset))), |visit, _, value| {
            visit.history.find(value);
            visit.load(visit.history.value == value);
        });
    }

    fn deferred(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask) {
        self.visit(access, touches(step, access, lanes).map(|touch| (touch, ())), |visit, touch, ()| match step.kind {
            AccessKind::Store => visit.store(access.data(touch.lane, touch.offset)),
            _ => visit.deferred_atomic(),
        });
    }
}
