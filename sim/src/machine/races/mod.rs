//! A happens-before race detector for Direct3D's memory model. It only watches, and so changes no result.

mod clock;
mod rules;
mod thread;

use rustc_hash::FxHashMap;

use self::clock::Depth;
use self::rules::{History, Signals, Stamp, Visit};
use self::thread::{Meeting, Thread};
use super::access::Access;
use super::lane_mask::LaneMask;
use super::wavefront::Wavefront;
use super::word::{Owner, Word};
use crate::cycles::Cycles;
use crate::kernel::{AccessKind, Kernel, MemoryStep, Role, Space};
use crate::measure::{Hazard, HazardKind, Hazards, Party};
use crate::sm5::SyncFlags;
use crate::workload::Shape;

/// Watches one pass, since all of a pass happens before the next.
pub struct Detector {
    roles: Vec<Role>,
    shape: Shape,
    wave_size: usize,
    depth: Depth,
    /// By compute unit and place.
    groups: FxHashMap<(usize, usize), Group>,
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

impl Detector {
    pub fn new(kernel: &Kernel, shape: Shape, wave_size: u32, only: Option<Word>) -> Self {
        let (roles, mut hazards) = (Role::all(kernel), Hazards::default());
        for role in roles.iter().filter(|role| role.is_hoistable) {
            hazards.add(Hazard {
                kind: HazardKind::HoistedLoad,
                word: 0,
                later: Party { site: role.site, thread: 0 },
                earlier: None,
            });
        }
        hazards.steering = roles.iter().filter(|role| role.steers).map(|role| role.site).collect();
        let signals = roles.iter().any(|role| role.kind == AccessKind::Store).then(Signals::default);
        let depth = Depth::for_threads(shape.groups.saturating_mul(shape.threads_per_group.into()));
        let (groups, histories) = Default::default();
        Self { roles, shape, wave_size: wave_size as usize, depth, groups, histories, signals, only, hazards }
    }

    pub fn start_group(&mut self, unit: usize, place: usize, number: u64) {
        let group = self.groups.entry((unit, place)).or_default();
        for thread in group.threads.drain(..).filter(|thread| !thread.has_touched_data) {
            self.signals.as_mut().map(|signals| signals.remove(&thread.number));
        }
        group.threads.extend(
            (0..self.shape.threads_in(number)).map(|index| Thread::new(self.shape.thread_number(number, index))),
        );
        group.histories.clear();
    }

    /// The place of a wave's group, and the index in that group of its first thread.
    fn locate(&self, slot: u32) -> (usize, usize) {
        let (slot, waves) = (slot as usize, self.shape.waves_per_group() as usize);
        (slot / waves, slot % waves * self.wave_size)
    }

    /// The wave's running lanes pass a fence, and perhaps come to a barrier.
    pub fn fence(&mut self, unit: usize, wave: &Wavefront, flags: SyncFlags) {
        let (place, first) = self.locate(wave.slot);
        let Some(group) = self.groups.get_mut(&(unit, place)).filter(|_| self.only.is_none()) else { return };
        for lane in wave.paths.active.lanes() {
            let thread = &mut group.threads[first + lane];
            thread.fence(flags);
            if flags.threads {
                thread.arrive(&mut group.meeting, self.depth);
            }
        }
    }

    pub fn open_barrier(&mut self, unit: usize, place: usize, time: Cycles) {
        let Some(group) = self.groups.get_mut(&(unit, place)) else { return };
        let meeting = std::mem::take(&mut group.meeting);
        group.threads.iter_mut().for_each(|thread| thread.depart(&meeting));
        group.last_barrier = time;
    }

    /// Some lanes of an access are about to be executed. `peek` gives a word of the resource as it is now, if the
    /// access reaches it here; a load that an L1 has answered brings its own.
    #[inline(never)]
    pub fn observe(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask, peek: impl Fn(u32) -> Option<u32>) {
        let (role, (place, first)) = (&self.roles[access.step as usize], self.locate(access.wave.into()));
        let Some(group) = self.groups.get_mut(&(access.unit.into(), place)).filter(|_| role.can_change) else { return };
        let histories =
            if matches!(role.space, Space::Shared { .. }) { &mut group.histories } else { &mut self.histories };
        let members = group.threads[0].number..group.threads[0].number + group.threads.len() as u64;
        for (lane, offset) in lanes.lanes().flat_map(|lane| step.offsets.clone().map(move |offset| (lane, offset))) {
            let index = access.by_lane.words[lane] + offset;
            let word = Word::of(role.space, access.unit.into(), place, index);
            let Some(value) = peek(index).filter(|_| self.only.is_none_or(|only| only == word)) else { continue };
            let history = histories.entry(word).or_default();
            let is_cached =
                role.kind == AccessKind::Load && matches!(role.space, Space::Buffer { coherent: false, .. });
            let value = if is_cached { access.by_lane.data[offset as usize][lane] } else { value };
            if history.write.is_none() {
                history.value = value;
            }
            let (thread, is_exact) = (&mut group.threads[first + lane], history.value == value);
            let epoch = thread.epoch().try_into().expect("epochs count from 1");
            let mut visit = Visit {
                stamp: Stamp { thread: thread.number, issued: access.admitted, epoch, access: access.step },
                word,
                history,
                thread,
                role,
                roles: &self.roles,
                group: members.clone(),
                last_barrier: group.last_barrier,
                signals: self.signals.as_mut(),
                depth: self.depth,
                hazards: &mut self.hazards,
            };
            match role.kind {
                AccessKind::Load => visit.load(is_exact),
                AccessKind::Store => visit.store(access.by_lane.data[offset as usize][lane]),
                AccessKind::Atomic(op) => visit.atomic(
                    op,
                    [access.by_lane.data[0][lane], access.by_lane.data[1][lane]],
                    !step.results.is_empty(),
                ),
            }
        }
    }

    pub fn last_writer(&self, word: Word) -> Option<Party> {
        let histories = match word.owner {
            Owner::Buffer(_) => &self.histories,
            Owner::Group { unit, place } => &self.groups.get(&(unit.into(), place.into()))?.histories,
        };
        let write = histories.get(&word)?.write?;
        Some(Party { site: self.roles[write.access as usize].site, thread: write.thread })
    }
}
