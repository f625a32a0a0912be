//! What each access is for, as far as the code shows. The race detector needs it to tell data from synchronisation.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::shapes;
use crate::kernel::{AccessKind, Action, Body, Kernel, MemoryStep, SiteId, Slice, Space, Value, deciding_accesses};
use crate::sm5::{AtomicOp, Compiler, Scope};

const COMPARE: AccessKind = AccessKind::Atomic(AtomicOp::CompareExchange);
const EXCHANGE: AccessKind = AccessKind::Atomic(AtomicOp::Exchange);
/// Each costs a pass over the kernel.
const MOST_BLIND_STORES: usize = 64;

/// What a load is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Purpose {
    #[default]
    Data,
    /// It is tested ahead of an atomic on the same resource, which it may spare.
    Peek,
    /// A second read of a version says whether it holds.
    Validated,
    /// It follows links, or scans, until what it reads ends the loop.
    Walk,
    /// It is coherent and is tested, and a fence follows.
    Flag,
    /// A loop waits on it, or a compare-exchange confirms it.
    Synchronisation,
}

#[derive(Debug, Clone, Copy)]
pub struct Role {
    pub kind: AccessKind,
    pub space: Space,
    pub site: SiteId,
    /// These two are as in the access.
    pub is_partial: bool,
    pub is_ordered: bool,
    pub is_atomic: bool,
    /// It is atomic only within its group.
    pub is_narrow: bool,
    /// No fence would make it see another group's write, unless it goes past the L1.
    pub may_be_stale: bool,
    pub purpose: Purpose,
    /// Nothing that it does can bear on a race.
    pub is_ignored: bool,
    /// A loop's exit depends on it.
    pub decides: bool,
    /// That loop stays on the same word.
    pub polls: bool,
    /// What it reads becomes the comparand of a compare-exchange on the same resource.
    pub seeds: bool,
    /// A compare-exchange later in its loop says whether what it read still holds.
    pub is_speculative: bool,
    /// What it reads reaches a branch or an address.
    pub steers: bool,
    /// What it reads reaches a branch, or shared memory, through which a group may branch on it.
    pub gates: bool,
    /// A compare-exchange whose comparand is no constant.
    pub compares_a_read: bool,
    /// A store, or an exchange whose result is unused.
    pub overwrites: bool,
    /// An atomic that builds on its word, and that no loop waits on.
    pub accumulates: bool,
    /// A store to a fenced resource that is polled, of a value that owes nothing to that resource.
    pub is_blind: bool,
    pub has_fixed_address: bool,
    /// Some access reads its resource as synchronisation, and some as data.
    pub may_signal: bool,
    pub is_read_as_data: bool,
    /// The compiler would spoil the loop that polls with it.
    pub is_hoistable: bool,
}

impl Role {
    /// One for each of the kernel's accesses.
    pub fn all(kernel: &Kernel, compiler: Option<Compiler>) -> Vec<Self> {
        let plain = |access: &MemoryStep| Self {
            kind: if access.kind == AccessKind::Store && access.scope.is_some() { EXCHANGE } else { access.kind },
            space: access.space,
            site: access.site,
            is_partial: access.is_partial,
            is_ordered: access.is_ordered,
            is_narrow: access.scope == Some(Scope::Group) && access.is_to_a_buffer(),
            is_atomic: access.is_atomic() || access.scope.is_some(),
            may_be_stale: !kernel.is_causal || !access.awaited_by.is_empty(),
            purpose: if access.scope.is_some() && !access.is_atomic() {
                Purpose::Synchronisation
            } else {
                Purpose::Data
            },
            is_ignored: false,
            decides: false,
            polls: false,
            seeds: false,
            is_speculative: false,
            steers: false,
            gates: false,
            compares_a_read: access.kind == COMPARE
                && comparand(access).iter().any(|half| matches!(half, Value::Row(_))),
            overwrites: access.kind == AccessKind::Store || (access.kind == EXCHANGE && access.results.is_empty()),
            accumulates: matches!(access.kind, AccessKind::Atomic(op) if op.accumulates()),
            is_blind: false,
            has_fixed_address: access.address.rows().next().is_none(),
            may_signal: false,
            is_read_as_data: false,
            is_hoistable: false,
        };
        let (mut roles, body): (Vec<Self>, _) =
            (kernel.accesses.iter().map(plain).collect(), Body::new(kernel, 0..kernel.steps.len()));
        let locked = mark_loops(kernel, compiler, &mut roles);
        let tested = mark_flows(kernel, &body, &mut roles);
        mark_tested_loads(kernel, &body, tested.difference(&locked).collect(), &mut roles);
        mark_resources(kernel, &body, &mut roles);
        roles
    }

    pub fn is_synchronisation(&self) -> bool {
        matches!(self.purpose, Purpose::Walk | Purpose::Flag | Purpose::Synchronisation)
    }
}

fn comparand(access: &MemoryStep) -> &[Value] {
    &access.operands[access.offsets.len()..]
}

/// Returns the accesses that are under a lock which their own loop takes.
fn mark_loops(kernel: &Kernel, compiler: Option<Compiler>, roles: &mut [Role]) -> FixedBitSet {
    let mut all_locked = FixedBitSet::new();
    for steps in &kernel.loops {
        let (deciding, locked) = (deciding_accesses(kernel, steps), shapes::critical_sections(kernel, steps));
        let has_barrier =
            kernel.steps[steps.clone()].iter().any(|step| matches!(step.action, Action::Sync(flags) if flags.threads));
        for (position, index) in kernel.accesses_in(steps.clone()) {
            let (access, is_load) = (&kernel.accesses[index], roles[index].kind == AccessKind::Load);
            // A group that goes through barriers must agree on when to leave, so its shared words are no flags.
            let is_data = is_load && (locked.contains(&index) || (has_barrier && !access.is_to_a_buffer()));
            let Some(&(_, is_awaited)) = deciding.iter().find(|pair| pair.0 == index && !is_data) else {
                continue;
            };
            let role = &mut roles[index];
            let walks = !is_awaited
                && role.purpose != Purpose::Synchronisation
                && shapes::walks(kernel, steps, position, access);
            role.purpose = if walks { Purpose::Walk } else { Purpose::Synchronisation };
            (role.decides, role.polls, role.accumulates) = (true, role.polls || is_awaited, false);
            role.is_hoistable |= is_load
                && is_awaited
                && compiler.is_some_and(|compiler| shapes::is_spoilt_by(compiler, kernel, steps, access));
            if role.compares_a_read {
                kernel.accesses_in(steps.start..position).for_each(|(_, earlier)| roles[earlier].is_speculative = true);
            }
        }
        all_locked.extend(locked);
    }
    all_locked
}

/// Returns the accesses whose results reach a branch.
fn mark_flows(kernel: &Kernel, body: &Body<'_>, roles: &mut [Role]) -> FixedBitSet {
    let [mut branches, mut addresses, mut shared_stores, mut comparands] = [(); 4].map(|()| Slice::new(body));
    let (mut compared_spaces, rows) =
        (Vec::new(), |values: &[Value]| values.iter().filter_map(|value| value.rows()).flatten().collect::<Vec<_>>());
    for (position, step) in kernel.steps.iter().enumerate() {
        match step.action {
            Action::Branch { .. } | Action::Retire { .. } | Action::Discard { .. } => branches.include(position),
            Action::Memory(index) => {
                let access = &kernel.accesses[index];
                addresses.include_part(position, access.address.rows());
                if roles[index].compares_a_read {
                    comparands.include_part(position, rows(comparand(access)).into_iter());
                    compared_spaces.push(access.space.resource());
                } else if access.kind == AccessKind::Store && !access.is_to_a_buffer() {
                    shared_stores.include_part(position, rows(&access.operands).into_iter());
                }
            }
            _ => {}
        }
    }
    let [tested, addressing, broadcast, compared] =
        [branches, addresses, shared_stores, comparands].map(|mut slice| {
            slice.grow(false);
            slice.feeding_accesses().map(|(_, index)| index).collect::<FixedBitSet>()
        });
    for (index, role) in roles.iter_mut().enumerate() {
        role.steers = tested.contains(index) || addressing.contains(index);
        role.gates = tested.contains(index) || (broadcast.contains(index) && role.kind != AccessKind::Load);
        role.seeds = compared.contains(index) && compared_spaces.contains(&role.space.resource());
        role.purpose = if role.seeds { Purpose::Synchronisation } else { role.purpose };
    }
    tested
}

fn mark_tested_loads(kernel: &Kernel, body: &Body<'_>, tested: FixedBitSet, roles: &mut [Role]) {
    let mut ahead = FxHashMap::default();
    for (position, index) in kernel.accesses_in(0..kernel.steps.len()) {
        let (role, space) = (&mut roles[index], kernel.accesses[index].space);
        if (role.kind, role.purpose) == (AccessKind::Load, Purpose::Data) && tested.contains(index) {
            let [fence, atomic] = ahead.entry(space).or_insert_with(|| {
                let is_atomic = |action: &Action| {
                    kernel.is_access(action, |other| other.is_atomic() && other.space.resource() == space.resource())
                };
                let can_flag = matches!(space, Space::Buffer { .. }) || !shapes::is_broadcast(body, kernel, space);
                [
                    kernel.leading_to(
                        |action| matches!(*action, Action::Sync(flags) if can_flag && shapes::fences(flags, space)),
                    ),
                    kernel.leading_to(is_atomic),
                ]
            });
            role.purpose = match (fence.contains(position), atomic.contains(position)) {
                (true, _) => Purpose::Flag,
                (_, true) => Purpose::Peek,
                _ => Purpose::Data,
            };
        }
    }
    for index in shapes::validated_loads(kernel) {
        roles[index].purpose = if roles[index].decides { roles[index].purpose } else { Purpose::Validated };
    }
}

/// What all the accesses to one resource do with it.
#[derive(Clone, Copy, Default)]
struct Usage {
    has_plain_access: bool,
    is_polled: bool,
    is_listened_to: bool,
    is_read_as_data: bool,
    is_fenced: bool,
}

fn mark_resources(kernel: &Kernel, body: &Body<'_>, roles: &mut [Role]) {
    let syncs: Vec<_> = kernel
        .steps
        .iter()
        .filter_map(|step| if let Action::Sync(flags) = step.action { Some(flags) } else { None })
        .collect();
    let mut usages = FxHashMap::<_, Usage>::default();
    for (role, access) in roles.iter().zip(&kernel.accesses) {
        let (usage, is_load) = (usages.entry(role.space.resource()).or_default(), role.kind == AccessKind::Load);
        usage.has_plain_access |= !access.is_atomic() || role.overwrites || role.is_narrow;
        usage.is_polled |= role.polls;
        usage.is_listened_to |= match is_load {
            true => role.purpose != Purpose::Data,
            false => !access.results.is_empty() && (role.steers || role.gates || role.seeds || !syncs.is_empty()),
        };
        usage.is_read_as_data |= is_load && role.purpose == Purpose::Data;
        usage.is_fenced = usage.is_fenced || syncs.iter().any(|&flags| shapes::fences(flags, role.space));
    }
    let mut slices_left = MOST_BLIND_STORES;
    for (position, index) in kernel.accesses_in(0..kernel.steps.len()) {
        let (role, access) = (&mut roles[index], &kernel.accesses[index]);
        let usage = usages[&role.space.resource()];
        role.is_ignored =
            !access.can_change || (access.is_to_a_buffer() && !usage.has_plain_access && !usage.is_listened_to);
        (role.may_signal, role.is_read_as_data) = (usage.is_listened_to, usage.is_read_as_data);
        if role.kind == AccessKind::Store && usage.is_polled && usage.is_fenced && slices_left > 0 {
            slices_left -= 1;
            role.is_blind = shapes::is_blind(body, kernel, position, access);
        }
    }
}
