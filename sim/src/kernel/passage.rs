//! How a buffer access travels on one GPU.

use std::collections::HashSet;

use super::{AccessKind, MemoryStep, Space};
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::sm5::AtomicOp;
use crate::workload::{BLOCK_WORDS, BufferSpec};

/// Addresses count words, and each buffer starts on a page of its own.
pub fn base_addresses(buffers: &[BufferSpec], gpu: &Gpu) -> Vec<u64> {
    let page = u64::from(gpu.l2.page_words.max(BLOCK_WORDS as u32));
    let place = |next: &mut u64, spec: &BufferSpec| {
        Some(std::mem::replace(next, (*next + u64::from(spec.counter_word()) + 1).next_multiple_of(page)))
    };
    buffers.iter().scan(0, place).collect()
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Passage {
    pub buffer: usize,
    /// The address of the buffer's first word.
    pub base: u64,
    pub uses_l1: bool,
    /// Whether any access of its kernel brings this buffer into an L1.
    pub may_be_in_l1: bool,
    /// The words that it carries out for each word that it reaches.
    operands: u32,
    /// The words that one packet can span: a line, or half a line for a compare-exchange, with its two operands.
    pub span: u32,
    /// Until its wave can start another access.
    pub wave_interval: Cycles,
    /// If one lane makes it, for one word: its packet's flits, and how long it holds the load/store unit.
    pub lone_flits: u8,
    pub lone_busy: Cycles,
}

impl Passage {
    pub fn work_out(accesses: &mut [MemoryStep], buffers: &[BufferSpec], gpu: &Gpu) {
        let bases = base_addresses(buffers, gpu);
        accesses.iter_mut().for_each(|step| step.passage = Self::of(step, &bases, gpu));
        let cached: HashSet<usize> =
            accesses.iter().filter(|step| step.passage.uses_l1).map(|step| step.passage.buffer).collect();
        accesses.iter_mut().for_each(|step| step.passage.may_be_in_l1 = cached.contains(&step.passage.buffer));
    }

    fn of(step: &MemoryStep, bases: &[u64], gpu: &Gpu) -> Self {
        let Space::Buffer { index: buffer, coherent } = step.space else { return Self::default() };
        let operands = match step.kind {
            AccessKind::Load => 0,
            AccessKind::Store => 1,
            AccessKind::Atomic(op) => op.operands(),
        };
        let is_cas = step.kind == AccessKind::Atomic(AtomicOp::CompareExchange);
        Self {
            buffer,
            base: bases[buffer],
            uses_l1: step.kind == AccessKind::Load && !coherent,
            may_be_in_l1: true,
            operands,
            span: gpu.line_words / operands.max(1),
            wave_interval: if is_cas { gpu.lsu.cas_wave_interval } else { gpu.lsu.wave_interval },
            lone_flits: operands.max(1) as u8,
            lone_busy: gpu.lsu.per_packet.max(gpu.lsu.per_instruction).max(gpu.lsu.per_flit * operands.max(1)),
        }
    }

    /// A header, then the operands by whole sectors. The operand of a packet for one word rides in its header.
    #[inline(always)]
    pub fn flits(&self, is_one_word: bool, sectors: u8) -> u8 {
        if is_one_word { self.lone_flits } else { 1 + self.operands as u8 * sectors }
    }
}
