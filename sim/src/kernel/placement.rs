//! Where a kernel's buffers lie in the GPU's memory, and which of them its L1s can hold.

use std::collections::HashSet;

use super::waits::deciding_accesses;
use super::{AccessKind, Action, Kernel, MemoryStep, Placement, Space, Step};
use crate::gpu::Gpu;
use crate::workload::{BLOCK_WORDS, BufferSpec};

/// Addresses count words, and each buffer starts on a page of its own.
pub fn base_addresses(buffers: &[BufferSpec], gpu: &Gpu) -> Vec<u64> {
    let page = u64::from(gpu.l2.page_words.max(BLOCK_WORDS as u32));
    let place = |next: &mut u64, spec: &BufferSpec| {
        Some(std::mem::replace(next, (*next + u64::from(spec.counter_word()) + 1).next_multiple_of(page)))
    };
    buffers.iter().scan(0, place).collect()
}

/// A loop that empties the L1 in each pass gets nothing from it, so a load that it polls with is never stale.
pub fn bypass_emptied_l1(kernel: &mut Kernel) {
    let empties = |step: &Step| matches!(step.action, Action::Sync(flags) if flags.empties_l1());
    let loops = kernel.loops.iter().filter(|&steps| kernel.steps[steps.clone()].iter().any(empties));
    let deciding: Vec<_> = loops.flat_map(|steps| deciding_accesses(kernel, steps)).collect();
    for (index, _) in deciding {
        if let Space::Buffer { coherent, .. } = &mut kernel.accesses[index].space {
            *coherent = true;
        }
    }
}

pub fn place_accesses(accesses: &mut [MemoryStep], buffers: &[BufferSpec], gpu: &Gpu) {
    let through_l1 = |step: &MemoryStep| match (step.kind, step.space) {
        (AccessKind::Load, Space::Buffer { index, coherent: false }) => Some(index),
        _ => None,
    };
    let (bases, cached) =
        (base_addresses(buffers, gpu), accesses.iter().filter_map(through_l1).collect::<HashSet<_>>());
    for step in accesses {
        if let Space::Buffer { index: buffer, .. } = step.space {
            let (uses_l1, may_be_in_l1) = (through_l1(step).is_some(), cached.contains(&buffer));
            let is_direct = !may_be_in_l1 && step.offsets == (0..1) && !step.is_partial;
            step.placement = Placement { buffer, base: bases[buffer], uses_l1, may_be_in_l1, is_direct };
        }
    }
}
