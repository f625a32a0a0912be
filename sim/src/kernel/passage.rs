//! How a buffer access travels on one GPU.

use std::collections::HashSet;

use super::{AccessKind, MemoryStep, Space};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::sm5::AtomicOp;

#[derive(Debug, Clone, Copy, Default)]
pub struct Passage {
    pub buffer: usize,
    pub uses_l1: bool,
    /// Whether any access of its kernel brings this buffer into an L1.
    pub may_be_in_l1: bool,
    /// The words that it carries out for each word that it reaches.
    operands: u32,
    /// The words that one packet can span: a line, or half a line for a compare-exchange, with its two operands.
    pub span: u32,
    /// Until its wave can start another access.
    pub wave_interval: Cycles,
}

impl Passage {
    pub fn work_out(accesses: &mut [MemoryStep], gpu: &Gpu) {
        accesses.iter_mut().for_each(|step| step.passage = Self::of(step, gpu));
        let cached: HashSet<usize> =
            accesses.iter().filter(|step| step.passage.uses_l1).map(|step| step.passage.buffer).collect();
        accesses.iter_mut().for_each(|step| step.passage.may_be_in_l1 = cached.contains(&step.passage.buffer));
    }

    fn of(step: &MemoryStep, gpu: &Gpu) -> Self {
        let Space::Buffer { index: buffer, coherent } = step.space else { return Self::default() };
        let operands = match step.kind {
            AccessKind::Load => 0,
            AccessKind::Store => 1,
            AccessKind::Atomic(op) => op.operands(),
        };
        let is_cas = step.kind == AccessKind::Atomic(AtomicOp::CompareExchange);
        Self {
            buffer,
            uses_l1: step.kind == AccessKind::Load && !coherent,
            may_be_in_l1: true,
            operands,
            span: gpu.line_words / operands.max(1),
            wave_interval: if is_cas { gpu.lsu.cas_wave_interval } else { gpu.lsu.wave_interval },
        }
    }

    /// A header, then the operands by whole sectors. The operand of a packet for one word rides in its header.
    #[inline(always)]
    pub fn flits(&self, words: u32, sectors: u32) -> u32 {
        if words.is_power_of_two() { self.operands.max(1) } else { 1 + self.operands * sectors }
    }
}
