//! Follows the machine's groups, fences and accesses, and applies the rules to each lane's word.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clock::Depth;
use super::group::Group;
use super::hazard::{Hazard, HazardKind, Hazards};
use super::history::{Histories, History};
use super::links::Signals;
use super::roles::Role;
use super::rules::{Effect, Visit};
use super::stamp::Stamp;
use crate::cycles::Cycles;
use crate::diagnose::party::Party;
use crate::kernel::{AccessKind, Action, Kernel, MemoryStep, SiteId, Space};
use crate::machine::{Access, GroupPlace, LaneMask, Observer, Owner, Word};
use crate::sm5::{AtomicOp, Compiler, SyncFlags, halves, joined};
use crate::workload::Shape;

/// Watches one pass, since all of a pass happens before the next.
pub struct RaceDetector {
    roles: Vec<Role>,
    /// The fences by their steps, and the sites of barriers and meetings.
    fences: FxHashMap<usize, SyncFlags>,
    sites: FxHashMap<usize, SiteId>,
    /// The words that a loop waits on by a constant address, whether or not it comes to.
    polled: FxHashSet<(Space, u32)>,
    shape: Shape,
    depth: Depth,
    groups: FxHashMap<GroupPlace, Group>,
    histories: Histories,
    signals: Signals,
    /// The one word to watch, if all that is wanted is who writes it.
    only: Option<Word>,
    hazards: Hazards,
    unless_polled: FxHashMap<Word, Hazard>,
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

/// What the lanes' 64-bit atomics do to each half, one lane after another.
fn wide_effects(op: AtomicOp, access: &Access, lanes: LaneMask, word_at: &dyn Fn(u32) -> Option<u32>) -> Vec<Effect> {
    let mut values = FxHashMap::default();
    let of_lane = |lane| {
        let word = access.word(lane);
        let value =
            values.entry(word).or_insert_with(|| joined([word, word + 1].map(|half| word_at(half).unwrap_or(0))));
        let (new, fails) = access.modified(op, true, lane, *value);
        let changes = std::mem::replace(value, new) != new;
        [0, 1].map(|half| Effect { new: halves(new)[half], changes, fails, is_last: half == 1 })
    };
    lanes.lanes().flat_map(of_lane).collect()
}

impl RaceDetector {
    pub fn new(kernel: &Kernel, compiler: Option<Compiler>, shape: Shape, only: Option<Word>) -> Self {
        let (roles, mut hazards) = (Role::all(kernel, compiler), Hazards::default());
        for (role, compiler) in roles.iter().filter(|role| role.is_hoistable).zip(compiler.into_iter().cycle()) {
            hazards.add(Hazard::of(HazardKind::HoistedLoad(compiler), Party { site: role.site, thread: 0 }));
        }
        hazards.steering = roles.iter().filter(|role| role.steers).map(|role| role.site).collect();
        let fences = kernel.steps.iter().enumerate().filter_map(|(position, step)| match step.action {
            Action::Sync(flags) => Some((position, flags)),
            _ => None,
        });
        let polls = roles.iter().zip(&kernel.accesses).filter(|(role, _)| role.polls);
        Self {
            fences: fences.collect(),
            sites: kernel
                .steps
                .iter()
                .enumerate()
                .filter_map(|(position, step)| Some((position, step.site?)))
                .collect(),
            polled: polls.filter_map(|(role, access)| Some((role.space, access.constant_word()?))).collect(),
            roles,
            shape,
            depth: Depth::for_threads(shape.groups.saturating_mul(shape.threads_per_group.into())),
            groups: FxHashMap::default(),
            histories: Histories::default(),
            signals: Signals::new(shape.threads_per_group),
            only,
            hazards,
            unless_polled: FxHashMap::default(),
        }
    }

    pub fn last_writer(&self, word: Word) -> Option<Party> {
        let write = self.history(word)?.write?;
        Some(Party { site: self.roles[write.access as usize].site, thread: write.thread })
    }

    fn history(&self, word: Word) -> Option<&History> {
        match word.owner {
            Owner::Buffer(_) => self.histories.get(word),
            Owner::Group(at) => self.groups.get(&at)?.histories.get(word),
        }
    }

    pub fn finish(mut self) -> Hazards {
        self.settle_stores(|_| true);
        self.hazards
    }

    /// Reports the races between stores to some words, unless a loop has waited on them.
    fn settle_stores(&mut self, is_due: impl Fn(Owner) -> bool) {
        let mut due: Vec<_> = self.unless_polled.extract_if(|word, _| is_due(word.owner)).collect();
        due.retain(|&(word, _)| self.history(word).is_none_or(|history| !history.is_polled));
        due.sort_by_key(|(_, hazard)| (hazard.word, hazard.later.site, hazard.later.thread));
        due.into_iter().for_each(|(_, hazard)| self.hazards.add(hazard));
    }

    /// The place of a wave's group, and the wave's number in that group.
    fn locate(&self, unit: u16, slot: u16) -> (GroupPlace, usize) {
        let waves = self.shape.waves_per_group() as u16;
        (GroupPlace { unit, place: slot / waves }, usize::from(slot % waves))
    }

    /// Calls `rule` for each touch of a wave's access. `touches` come with whatever the rule needs besides.
    fn visit<T>(
        &mut self,
        access: &Access,
        touches: impl Iterator<Item = (Touch, T)>,
        rule: impl Fn(&mut Visit<'_>, Touch, T),
    ) {
        let role = &self.roles[access.step as usize];
        let Some((at, member)) = access.slot().filter(|_| !role.is_ignored).map(|slot| self.locate(access.unit, slot))
        else {
            return;
        };
        let Some(group) = self.groups.get_mut(&at) else { return };
        let histories =
            if matches!(role.space, Space::Shared { .. }) { &mut group.histories } else { &mut self.histories };
        let (members, wave) =
            (group.threads[0].number..group.threads[0].number + group.threads.len() as u64, &mut group.waves[member]);
        if role.may_signal {
            wave.in_step = LaneMask::NONE;
        }
        let threads_per_layer = self.shape.thread_number(self.shape.groups_per_layer(), 0);
        for (touch, extra) in touches {
            let word = Word::of(role.space, at, touch.index);
            let word = match self.only {
                Some(only) if only != word => continue,
                None if role.is_partial => word.part(access.data(touch.lane, 1)),
                _ => word,
            };
            let (thread, history) = (&mut group.threads[wave.threads.start + touch.lane], histories.of(word));
            history.is_polled |= role.is_blind && self.polled.contains(&(role.space, touch.index));
            let epoch = thread.epoch().try_into().expect("epochs count from 1");
            let mut visit = Visit {
                stamp: Stamp { thread: thread.number, issued: access.admitted, epoch, access: access.step },
                group: if self.shape.has_thread_groups { members.clone() } else { thread.number..thread.number + 1 },
                word,
                history,
                thread,
                wave,
                role,
                roles: &self.roles,
                last_barrier: group.last_barrier,
                threads_per_layer,
                signals: &mut self.signals,
                depth: self.depth,
                hazards: &mut self.hazards,
                unless_polled: &mut self.unless_polled,
            };
            rule(&mut visit, touch, extra);
        }
    }

    /// A design's own access belongs to no thread. The threads' writes were seen when it took them over, and only their
    /// values arrive now.
    fn land_deferred(&mut self, step: &MemoryStep, access: &Access, found: impl Iterator<Item = (Touch, u32)>) {
        for (Touch { lane, offset, index }, old) in found {
            let history = self.histories.of(Word::of(step.space, GroupPlace::default(), index));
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
        if !self.unless_polled.is_empty() {
            self.settle_stores(|owner| owner == Owner::Group(at));
        }
        let (group, first) = (self.groups.entry(at).or_default(), self.shape.thread_number(number, 0));
        group
            .threads
            .drain(..)
            .filter(|thread| !thread.has_touched_data)
            .for_each(|thread| self.signals.forget(thread.number));
        group.start(first..first + u64::from(self.shape.threads_in(number)), self.shape.wave_size as usize);
    }

    fn fence_passed(&mut self, at: GroupPlace, slot: u16, lanes: LaneMask, position: usize, time: Cycles) {
        let (flags, (_, member)) = (self.fences[&position], self.locate(at.unit, slot));
        let Some(group) = self.groups.get_mut(&at).filter(|_| self.only.is_none()) else { return };
        group.fence(member, lanes, flags, time, self.depth);
        let thread = group.first_thread(member, lanes);
        if let Some(party) = self.sites.get(&position).map(|&site| Party { site, thread })
            && let earlier @ Some(_) = group.come_to_barrier(position, party)
        {
            self.hazards.add(Hazard { earlier, ..Hazard::of(HazardKind::DivergentBarrier, party) });
        }
    }

    fn barrier_opened(&mut self, at: GroupPlace, time: Cycles) {
        self.groups.get_mut(&at).into_iter().for_each(|group| group.open_barrier(time));
    }

    fn lanes_met(&mut self, at: GroupPlace, slot: u16, lanes: LaneMask, time: Cycles) {
        let (_, member) = self.locate(at.unit, slot);
        self.groups.get_mut(&at).into_iter().for_each(|group| group.meet(member, lanes, time, self.depth));
    }

    fn lanes_missed(&mut self, at: GroupPlace, slot: u16, lanes: LaneMask, position: usize) {
        let (_, member) = self.locate(at.unit, slot);
        if let Some(group) = self.groups.get(&at) {
            let party = Party { site: self.sites[&position], thread: group.first_thread(member, lanes) };
            self.hazards.add(Hazard { earlier: group.first_at_barrier(), ..Hazard::of(HazardKind::WrongMask, party) });
        }
    }

    fn executing(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask, word_at: &dyn Fn(u32) -> Option<u32>) {
        let found = touches(step, access, lanes).filter_map(|touch| Some((touch, word_at(touch.index)?)));
        if access.slot().is_none() {
            return self.land_deferred(step, access, found);
        }
        if let (AccessKind::Atomic(op), true) = (step.kind, step.is_wide()) {
            let effects = wide_effects(op, access, lanes, word_at);
            return self.visit(
                access,
                found.zip(effects).map(|((touch, found), effect)| (touch, (found, effect))),
                |visit, _, (found, effect)| {
                    visit.history.find(found);
                    visit.atomic(op, effect, !step.results.is_empty());
                },
            );
        }
        self.visit(access, found, |visit, Touch { lane, offset, .. }, found| {
            let found = if step.is_partial { found & access.data(lane, 1) } else { found };
            visit.history.find(found);
            let old = visit.history.value;
            match step.kind {
                AccessKind::Load => visit.load(old == found),
                AccessKind::Store if step.scope.is_some() => {
                    let new = access.stored(step, lane, offset, old);
                    visit.atomic(
                        AtomicOp::Exchange,
                        Effect { new, changes: new != old, fails: false, is_last: true },
                        false,
                    );
                }
                AccessKind::Store => visit.store(access.stored(step, lane, offset, old)),
                AccessKind::Atomic(op) => {
                    let (new, fails) = access.modified(op, false, lane, old.into());
                    let effect = Effect { new: new as u32, changes: new as u32 != old, fails, is_last: true };
                    visit.atomic(op, effect, !step.results.is_empty());
                }
            }
        });
    }

    fn loaded_from_cache(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask) {
        let inside = touches(step, access, lanes).filter(|touch| touch.index < step.words);
        self.visit(
            access,
            inside.map(|touch| (touch, access.data(touch.lane, touch.offset))),
            |visit, touch, value| {
                let value = if step.is_partial { value & access.data(touch.lane, 1) } else { value };
                visit.history.find(value);
                visit.load(visit.history.value == value);
            },
        );
    }

    fn deferred(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask) {
        self.visit(access, touches(step, access, lanes).map(|touch| (touch, ())), |visit, touch, ()| match step.kind {
            AccessKind::Store if step.scope.is_none() => visit.store(access.data(touch.lane, touch.offset)),
            _ => visit.deferred_atomic(),
        });
    }
}
