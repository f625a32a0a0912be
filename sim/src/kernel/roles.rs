//! What each access is for, as far as the code shows. The race detector needs it to tell data from synchronisation.

use super::slice::{Body, Slice};
use super::waits::deciding_accesses;
use super::{AccessKind, Action, Address, Kernel, SiteId, Space, Value};
use crate::sm5::AtomicOp;

const COMPARE: AccessKind = AccessKind::Atomic(AtomicOp::CompareExchange);

#[derive(Debug, Clone, Copy)]
pub struct Role {
    pub kind: AccessKind,
    pub space: Space,
    pub site: SiteId,
    pub can_change: bool,
    /// A loop's exit depends on it; and that loop stays on the same word.
    pub decides: bool,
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
        let plain = |access: &super::MemoryStep| Self {
            kind: access.kind,
            space: access.space,
            site: access.site,
            can_change: access.can_change,
            decides: false,
            polls: !access.awaited_by.is_empty(),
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
        for &(index, is_awaited) in &deciding {
            let access = &kernel.accesses[index];
            let is_written =
                accesses().any(|other| roles[other].kind != AccessKind::Load && roles[other].space == access.space);
            roles[index].decides = true;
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
