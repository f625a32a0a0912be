//! Shapes of code that tell what an access is for.

use std::ops::Range;

use crate::kernel::{AccessKind, Action, Address, Body, Kernel, MemoryStep, Slice, Space};
use crate::sm5::{Alu, AtomicOp, Compiler, SyncFlags};

/// No more branches than this are tried for one that compares two reads.
const MOST_BRANCHES: usize = 4;

/// The accesses in a loop that run only if an atomic in the same pass allows it, in a block that writes to that atomic's
/// resource. They are data under a lock, even if they decide the loop.
pub fn critical_sections(kernel: &Kernel, steps: &Range<usize>) -> Vec<usize> {
    let mut locked = Vec::new();
    for position in steps.clone() {
        let Action::Branch { target, .. } = kernel.steps[position].action else { continue };
        let block = || kernel.accesses_in(position..target).map(|(_, index)| index);
        let writes = |source| {
            block().any(|index| {
                kernel.accesses[index].kind != AccessKind::Load && kernel.accesses[index].shares_resource_with(source)
            })
        };
        if target < steps.end && block().next().is_some() {
            let body = Body::new(kernel, steps.start..position + 1);
            let mut condition = Slice::new(&body);
            condition.include(position);
            condition.grow(false);
            let mut sources = condition.feeding_accesses().map(|(_, index)| &kernel.accesses[index]);
            if sources.any(|source| matches!(source.kind, AccessKind::Atomic(_)) && writes(source)) {
                locked.extend(block());
            }
        }
    }
    locked
}

/// Whether a load in a loop moves on to a new word in every pass, whatever it has read, and so never waits for one.
pub fn walks(kernel: &Kernel, steps: &Range<usize>, position: usize, load: &MemoryStep) -> bool {
    let body = Body::new(kernel, steps.clone());
    let mut address = Slice::new(&body);
    address.include_part(position, load.address.rows());
    address.grow(false);
    let skips = |branch: usize, step| matches!(kernel.steps[branch].action, Action::Branch { target, .. } if (step + 1..steps.end).contains(&target));
    let selects = |step: usize| matches!(kernel.steps[step].action, Action::Compute { op, .. } if op.compares() || op == Alu::Movc);
    !address.steps().any(|step| selects(step) || (steps.start..step).any(|branch| skips(branch, step)))
}

/// Whether a compiler would spoil a loop that polls with this load, having taken it for one that reads the same each time.
pub fn is_spoilt_by(compiler: Compiler, kernel: &Kernel, steps: &Range<usize>, load: &MemoryStep) -> bool {
    let writes = |access: &MemoryStep| {
        access.kind != AccessKind::Load && (compiler == Compiler::Dxc || access.shares_resource_with(load))
    };
    let is_kept = |action: &Action| {
        matches!(action, Action::Sync(_) | Action::Sleep { .. } | Action::AcrossLanes { .. })
            || kernel.is_access(action, writes)
    };
    let body = Body::new(kernel, steps.clone());
    let mut exits = Slice::of_exits(&body);
    exits.grow(true);
    // A count of tries would end the loop.
    let counts = |step: usize| matches!(kernel.steps[step].action, Action::Compute { op: Alu::IAdd, target, .. } if exits.inputs().contains(&target));
    (compiler == Compiler::Dxc || matches!(load.address, Address::Structured { .. }))
        && !kernel.steps[steps.clone()].iter().any(|step| is_kept(&step.action))
        && !exits.steps().any(counts)
}

/// Whether a fence orders accesses to a space for threads that meet through a word. A barrier has no need of a word.
pub fn fences(flags: SyncFlags, space: Space) -> bool {
    match space {
        Space::Buffer { coherent, .. } => coherent && flags.uav_global,
        Space::Shared { .. } => flags.shared && !flags.threads,
    }
}

/// The loads that lie, fenced on both sides, between two reads of one word that are then compared, as in a sequence lock.
pub fn validated_loads(kernel: &Kernel) -> Vec<usize> {
    let reads = |access: &MemoryStep| {
        access.kind == AccessKind::Load
            || (access.kind == AccessKind::Atomic(AtomicOp::Or) && !access.results.is_empty())
    };
    let accesses: Vec<_> = kernel.accesses_in(0..kernel.steps.len()).collect();
    let mut validated = Vec::new();
    for (count, &(last, index)) in accesses.iter().enumerate() {
        let (version, earlier) = (&kernel.accesses[index], accesses[..count].iter().rev());
        let is_fence =
            |&step: &usize| matches!(kernel.steps[step].action, Action::Sync(flags) if fences(flags, version.space));
        let follows_a_fence =
            accesses[..count].last().is_some_and(|&(before, _)| (before..last).any(|step| is_fence(&step)));
        let is_same_word = |other: &MemoryStep| (other.space, other.address) == (version.space, version.address);
        let mut unbroken =
            earlier.take_while(|(_, other)| follows_a_fence && reads(version) && reads(&kernel.accesses[*other]));
        if let Some(&(first, _)) = unbroken.find(|(_, other)| is_same_word(&kernel.accesses[*other]))
            && let Some((opening, closing)) = (first..last).find(is_fence).zip((first..last).rfind(is_fence))
            && are_compared(kernel, first, last)
        {
            validated.extend(kernel.accesses_in(opening..closing).map(|(_, index)| index));
        }
    }
    validated
}

fn are_compared(kernel: &Kernel, first: usize, last: usize) -> bool {
    let is_branch = |&step: &usize| matches!(kernel.steps[step].action, Action::Branch { .. } | Action::Retire { .. });
    (last..kernel.steps.len()).filter(is_branch).take(MOST_BRANCHES).any(|branch| {
        let body = Body::new(kernel, first..branch + 1);
        let mut condition = Slice::new(&body);
        condition.include(branch);
        condition.grow(false);
        condition.feeding_accesses().filter(|(position, _)| [first, last].contains(position)).count() == 2
    })
}

/// Whether a store's value owes nothing to what has been read from its own resource.
pub fn is_blind(body: &Body<'_>, kernel: &Kernel, position: usize, store: &MemoryStep) -> bool {
    let mut value = Slice::new(body);
    value.include_part(position, store.operands.iter().filter_map(|operand| operand.rows()).flatten());
    value.grow(false);
    !value.feeding_accesses().any(|(_, index)| kernel.accesses[index].shares_resource_with(store))
}

/// Whether some shared memory is given what an atomic on a buffer has returned, for the rest of the group to read.
pub fn is_broadcast(body: &Body<'_>, kernel: &Kernel, space: Space) -> bool {
    let is_a_store = |access: &MemoryStep| (access.kind, access.space) == (AccessKind::Store, space);
    let mut stores = Slice::new(body);
    (0..kernel.steps.len())
        .filter(|&step| kernel.is_access(&kernel.steps[step].action, is_a_store))
        .for_each(|step| stores.include(step));
    stores.grow(true);
    let mut sources = stores.feeding_accesses().map(|(_, index)| &kernel.accesses[index]);
    sources.any(|source| source.is_to_a_buffer() && source.is_atomic() && source.awaited_by.is_empty())
}
