//! What each access is for, as far as the code shows. The race detector needs it to tell data from synchronisation.

use crate::kernel::{
    AccessKind, Action, Address, Body, Kernel, MemoryStep, SiteId, Slice, Space, Value, deciding_accesses,
};
use crate::sm5::AtomicOp;

const COMPARE: AccessKind = AccessKind::Atomic(AtomicOp::CompareExchange);

#[derive(Debug, Clone, Copy)]
pub struct Role {
    pub kind: AccessKind,
    pub space: Space,
    pub site: SiteId,
    pub can_change: bool,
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
    /// A compare-exchange whose comparand is no constant.
    pub compares_a_read: bool,
    /// fxc would load it once, ahead of its loop.
    pub is_hoistable: bool,
}

impl Role {
    /// One for each of the kernel's accesses.
    pub fn all(kernel: &Kernel) -> Vec<Self> {
        let plain = |access: &MemoryStep| Self {
            kind: access.kind,
            space: access.space,
            site: access.site,
            can_change: access.can_change,
            decides: false,
            polls: false,
            seeds: false,
            is_speculative: false,
            steers: false,
            compares_a_read: access.kind == COMPARE && matches!(access.operands[1], Value::Row(_)),
            is_hoistable: false,
        };
        let mut roles: Vec<Self> = kernel.accesses.iter().map(plain).collect();
        mark_loops(kernel, &mut roles);
        mark_flows(kernel, &mut roles);
        roles
    }
}

fn mark_loops(kernel: &Kernel, roles: &mut [Role]) {
    for steps in &kernel.loops {
        let deciding = deciding_accesses(kernel, steps);
        let accesses = || kernel.accesses_in(steps.clone()).map(|(_, index)| index);
        let has_fence = kernel.steps[steps.clone()].iter().any(|step| matches!(step.action, Action::Sync(_)));
        let locked = critical_sections(kernel, steps);
        for &(index, is_awaited) in deciding
            .iter()
            .filter(|(index, _)| kernel.accesses[*index].kind != AccessKind::Load || !locked.contains(index))
        {
            let access = &kernel.accesses[index];
            let is_written =
                accesses().any(|other| roles[other].kind != AccessKind::Load && roles[other].space == access.space);
            roles[index].decides = true;
            roles[index].polls |= is_awaited;
            roles[index].is_hoistable |=
                is_awaited && !has_fence && !is_written && matches!(access.address, Address::Structured { .. });
            if access.kind == COMPARE && roles[index].compares_a_read {
                accesses()
                    .take_while(|&earlier| earlier != index)
                    .for_each(|earlier| roles[earlier].is_speculative = true);
            }
        }
    }
}

/// The accesses in a loop that run only if an atomic in the same pass allows it, in a block that writes to that atomic's
/// resource. They are data under a lock, even if they decide the loop.
fn critical_sections(kernel: &Kernel, steps: &std::ops::Range<usize>) -> Vec<usize> {
    let mut locked = Vec::new();
    for position in steps.clone() {
        let Action::Branch { target, .. } = kernel.steps[position].action else { continue };
        let block = || kernel.accesses_in(position..target).map(|(_, index)| index);
        let writes = |space| {
            block()
                .any(|index| kernel.accesses[index].kind != AccessKind::Load && kernel.accesses[index].space == space)
        };
        if target < steps.end && block().next().is_some() {
            let body = Body::new(kernel, steps.start..position + 1);
            let mut condition = Slice::new(&body);
            condition.include(position);
            condition.grow(false);
            let mut sources = condition.feeding_accesses().map(|(_, index)| &kernel.accesses[index]);
            if sources.any(|source| matches!(source.kind, AccessKind::Atomic(_)) && writes(source.space)) {
                locked.extend(block());
            }
        }
    }
    locked
}

fn mark_flows(kernel: &Kernel, roles: &mut [Role]) {
    let everything = 0..kernel.steps.len();
    let body = Body::new(kernel, everything.clone());
    let (mut steering, mut comparands) = (Slice::new(&body), Slice::new(&body));
    let mut compared_spaces = Vec::new();
    for position in everything {
        match kernel.steps[position].action {
            Action::Branch { .. } | Action::Retire { .. } | Action::Discard { .. } => steering.include(position),
            Action::Memory(index) => {
                let access = &kernel.accesses[index];
                steering.include_part(position, access.address.rows());
                if roles[index].compares_a_read {
                    comparands.include_part(position, access.operands[1].rows().into_iter().flatten());
                    compared_spaces.push(access.space);
                }
            }
            _ => {}
        }
    }
    steering.grow(false);
    comparands.grow(false);
    steering.feeding_accesses().for_each(|(_, index)| roles[index].steers = true);
    comparands
        .feeding_accesses()
        .for_each(|(_, index)| roles[index].seeds = compared_spaces.contains(&roles[index].space));
}
