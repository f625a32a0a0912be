//! What a compiler back end settles before a shader runs: which results are waited for, and when each step can issue.

use std::collections::{HashMap, HashSet};

use super::{Action, Kernel, Row, scalar_of};
use crate::cycles::Cycles;
use crate::gpu::{ComputeUnitSpec, Gpu};

/// An atomic whose result is never read returns nothing, and so does not hold its wave.
pub fn drop_unread_results(kernel: &mut Kernel) {
    let read_somewhere: HashSet<Row> = (0..kernel.steps.len()).flat_map(|step| kernel.reads(step)).collect();
    let mut unread = Vec::new();
    for (position, step) in kernel.steps.iter().enumerate() {
        if let Action::Memory(index) = step.action
            && let access = &kernel.accesses[index]
            && access.is_atomic()
            && !access
                .results
                .iter()
                .any(|(row, _)| read_somewhere.contains(row) && is_read_after(kernel, position, *row))
        {
            unread.push(index);
        }
    }
    unread.into_iter().for_each(|index| kernel.accesses[index].results.clear());
}

fn is_read_after(kernel: &Kernel, writer: usize, row: Row) -> bool {
    let (mut unvisited, mut seen) = (vec![writer + 1], HashSet::new());
    while let Some(step) = unvisited.pop() {
        if kernel.reads(step).any(|read| read == row) {
            return true;
        }
        if !kernel.overwrites(step).contains(&row) {
            unvisited.extend(kernel.successors(step).filter(|&next| seen.insert(next)));
        }
    }
    false
}

/// Gives each row that memory fills a scoreboard bit: that of its scalar register, if it can. Past 64 such rows, bits are shared,
/// as they are in hardware.
pub fn assign_scoreboard(kernel: &mut Kernel) {
    let (mut bits, mut dealt, mut free) = (HashMap::<Row, u64>::new(), Vec::new(), u64::MAX);
    for access in &mut kernel.accesses {
        for &(row, _) in &access.results {
            let turn = bits.len() % 64;
            access.marks |= *bits.entry(row).or_insert_with(|| {
                if free != 0 {
                    let own = free & 1 << scalar_of(row);
                    dealt.push(if own != 0 { own } else { 1 << free.ilog2() });
                    free &= !dealt[turn];
                }
                dealt[turn]
            });
        }
    }
    for step in 0..kernel.steps.len() {
        let rows = kernel.reads(step).chain(kernel.overwrites(step));
        kernel.steps[step].needs = rows.filter_map(|row| bits.get(&row)).fold(0, |needs, bit| needs | bit);
    }
}

/// Spaces the steps as they would issue in straight-line code: back to back, unless one needs another's result.
pub fn assign_times(kernel: &mut Kernel, spec: &ComputeUnitSpec) {
    let mut ready = vec![Cycles::ZERO; kernel.rows as usize];
    let (mut previous_start, mut earliest) = (Cycles::ZERO, Cycles::ZERO);
    for position in 0..kernel.steps.len() {
        let step = &kernel.steps[position];
        let operands_ready = kernel.reads(position).map(|row| ready[row as usize]).fold(earliest, Cycles::max);
        let (issue, hold, latency) = match step.action {
            _ if step.is_free => Default::default(),
            Action::Compute { op, .. } if op.is_slow() => {
                (spec.slow_issue, spec.slow_issue, spec.slow_issue + spec.alu_latency)
            }
            Action::Branch { .. } | Action::Repeat { .. } => (spec.issue, spec.issue.max(spec.branch), Cycles::ZERO),
            // The scoreboard times a memory result.
            Action::Memory(_) => (spec.issue, spec.issue, Cycles::ZERO),
            _ => (spec.issue, spec.issue, spec.alu_latency),
        };
        let start = if step.is_free { earliest } else { operands_ready };
        for row in kernel.writes(position) {
            ready[row as usize] = operands_ready + latency;
        }
        if let Some(previous) = position.checked_sub(1) {
            kernel.steps[previous].delay = start - previous_start;
        }
        kernel.steps[position].issue = issue;
        (previous_start, earliest) = (start, start + hold);
    }
}

pub fn assign_access_times(kernel: &mut Kernel, gpu: &Gpu) {
    for step in &mut kernel.accesses {
        let least = if step.is_to_a_buffer() { gpu.lsu.per_instruction } else { gpu.shared.per_instruction };
        step.least_busy = step.least_busy.max(least);
        step.interval = gpu.lsu.interval_after(if step.is_atomic() { step.operands.len() } else { 0 });
    }
}
