//! Who merges the lanes of each atomic instruction: the hardware, the vendor's compiler, or nobody.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;

use super::{AccessKind, Action, Kernel, Merging, Value};
use crate::gpu::{Driver, Gpu, MergeWhen};
use crate::sm5::{AtomicOp, SystemValue, WaveOp};

/// The analysis stops after so many passes. Lanes are merged only if they do agree, so only timing depends on it.
const MOST_PASSES: usize = 16;

pub fn decide(kernel: &mut Kernel, gpu: &Gpu) {
    let varying = varying_addresses(kernel);
    for (index, step) in kernel.accesses.iter_mut().enumerate() {
        let AccessKind::Atomic(op) = step.kind else { continue };
        let (is_add, is_proven) = (op == AtomicOp::Add && !step.is_wide(), !step.is_wide() && !varying.contains(index));
        let is_tested =
            gpu.lsu.merge_when == Some(MergeWhen::WaveAgrees) && gpu.driver == Driver::Graphics && is_add && !is_proven;
        let by_hardware = match step.is_to_a_buffer() {
            true => gpu.lsu.merge_when == Some(MergeWhen::LanesMeet),
            false => gpu.shared.merge_increments && is_add && step.operands == [Value::Constant(1)],
        };
        let by_compiler =
            is_tested || (is_proven && gpu.lsu.merge_when.is_some_and(|when| when != MergeWhen::LanesMeet));
        step.merging = match op.can_merge() {
            true if by_hardware => Merging::IfLanesMeet,
            true if by_compiler => Merging::IfWaveAgrees,
            _ => Merging::Never,
        };
        // The test's cost has been measured only on adds of a constant.
        if is_tested && matches!(step.operands[0], Value::Constant(_)) {
            step.least_busy = gpu.lsu.tested_add;
        }
    }
}

/// The accesses whose address depends on which lane computes it, as a compiler's divergence analysis finds them.
fn varying_addresses(kernel: &Kernel) -> FixedBitSet {
    let mut accesses = FixedBitSet::with_capacity(kernel.accesses.len());
    // The rows that vary on the jumps to each step. Only those of jumps back outlast a pass.
    let mut arriving = HashMap::<usize, FixedBitSet>::new();
    for _ in 0..MOST_PASSES {
        let (mut rows, before) = (varying_inputs(kernel), arriving.clone());
        for position in 0..kernel.steps.len() {
            arriving.remove(&position).inspect(|other| rows.union_with(other));
            if let Action::Memory(index) = kernel.steps[position].action {
                accesses.set(index, kernel.accesses[index].address.rows().any(|row| rows.contains(row as usize)));
            }
            pass_through(kernel, position, &mut rows);
            for target in kernel.successors(position).filter(|&next| next != position + 1) {
                arriving.entry(target).or_default().union_with(&rows);
            }
            if kernel.successors(position).all(|next| next != position + 1) {
                rows.clear();
            }
        }
        if arriving == before {
            break;
        }
    }
    accesses
}

fn varying_inputs(kernel: &Kernel) -> FixedBitSet {
    let mut rows = FixedBitSet::with_capacity(kernel.rows as usize);
    let is_uniform = |value| matches!(value, SystemValue::GroupId | SystemValue::GroupCount | SystemValue::LaneCount);
    rows.extend(kernel.inputs.iter().filter(|input| !is_uniform(input.0)).map(|input| input.2 as usize));
    rows
}

fn pass_through(kernel: &Kernel, position: usize, varying: &mut FixedBitSet) {
    let varies = |row| varying.contains(row as usize);
    let result_varies = match kernel.steps[position].action {
        Action::Memory(index) if kernel.accesses[index].is_atomic() => true,
        Action::AcrossLanes { op: WaveOp::ReadLane, lane, .. } => lane.rows().into_iter().flatten().any(varies),
        Action::AcrossLanes { op, .. } => !matches!(op, WaveOp::ReadFirst | WaveOp::Ballot | WaveOp::Active(_)),
        _ => kernel.reads(position).any(varies),
    };
    let changed = if result_varies { kernel.writes(position) } else { kernel.overwrites(position) };
    changed.into_iter().for_each(|row| varying.set(row as usize, result_varies));
}
