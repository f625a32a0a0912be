//! Executes a transaction's atomics on their block.

use std::ops::Range;

use crate::machine::access::{Access, Shape, modify_word};
use crate::machine::memory::Heat;
use crate::machine::packet::{Transaction, position_of};
use crate::measure::Outcomes;
use crate::sm5::AtomicOp;
use crate::workload::BLOCK_WORDS;

type Block = [u32; BLOCK_WORDS];

/// Lanes go in their order, and each counts once against its word.
#[inline(always)]
pub fn execute_atomics(
    op: AtomicOp,
    access: &mut Access,
    transaction: Transaction,
    block: &mut Block,
    heat: &mut Heat,
) -> Outcomes {
    if access.shape == Shape::OneLane {
        one_lane(op, access, block, heat)
    } else {
        many_lanes(op, access, transaction, block, heat)
    }
}

#[inline(never)]
fn many_lanes(
    op: AtomicOp,
    access: &mut Access,
    transaction: Transaction,
    block: &mut Block,
    heat: &mut Heat,
) -> Outcomes {
    match (access.shape, op) {
        (Shape::Consecutive, AtomicOp::Add) if let Some(lanes) = transaction.lanes.as_range() => {
            add_to_consecutive_words(access, lanes, block, heat)
        }
        (Shape::OneWord, AtomicOp::Add) if let Some(lanes) = transaction.lanes.as_range() => {
            add_to_one_word(access, lanes, block, heat)
        }
        _ => by_lane(op, access, transaction, block, heat),
    }
}

/// A 64-bit atomic counts against its first word.
pub fn execute_wide_atomics(
    op: AtomicOp,
    access: &mut Access,
    transaction: Transaction,
    block: &mut Block,
    heat: &mut Heat,
) -> Outcomes {
    transaction.lanes.lanes().for_each(|lane| heat.add(position_of(access.word(lane)), 1));
    access.modify_wide(op, transaction.lanes, block, position_of)
}

#[inline(always)]
fn by_lane(
    op: AtomicOp,
    access: &mut Access,
    transaction: Transaction,
    block: &mut Block,
    heat: &mut Heat,
) -> Outcomes {
    transaction.lanes.lanes().for_each(|lane| heat.add(position_of(access.word(lane)), 1));
    access.modify(op, transaction.lanes, block, position_of)
}

/// A quick path, with no loop.
#[inline(always)]
fn one_lane(op: AtomicOp, access: &mut Access, block: &mut Block, heat: &mut Heat) -> Outcomes {
    let (position, comparand, mut outcomes) = (position_of(access.word(0)), access.data(0, 1), Outcomes::default());
    heat.add(position, 1);
    modify_word(op, &mut block[position], access.data_mut(0, 0), comparand, &mut outcomes);
    outcomes
}

/// A quick path, whose loop becomes vector code.
fn add_to_consecutive_words(access: &mut Access, lanes: Range<usize>, block: &mut Block, heat: &mut Heat) -> Outcomes {
    let (first, mut outcomes) = (position_of(access.word(lanes.start)), Outcomes::default());
    heat.add_one_each(first..first + lanes.len());
    for (word, operand) in block[first..].iter_mut().zip(&mut access.by_lane.data[0][lanes]) {
        modify_word(AtomicOp::Add, word, operand, 0, &mut outcomes);
    }
    outcomes
}

/// A quick path, which keeps the word in one of the host's registers.
fn add_to_one_word(access: &mut Access, lanes: Range<usize>, block: &mut Block, heat: &mut Heat) -> Outcomes {
    let (position, mut outcomes) = (position_of(access.word(lanes.start)), Outcomes::default());
    heat.add(position, lanes.len() as u64);
    let mut word = block[position];
    for operand in &mut access.by_lane.data[0][lanes] {
        modify_word(AtomicOp::Add, &mut word, operand, 0, &mut outcomes);
    }
    block[position] = word;
    outcomes
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::arbitrary::{access, lanes, words};

    proptest! {
        #[test]
        fn the_quick_paths_equal_the_rule(
            op in prop::sample::select(vec![AtomicOp::Add, AtomicOp::UMax, AtomicOp::CompareExchange]),
            (lanes, words, operands) in (lanes(), words(), words()),
            block: Block,
        ) {
            let first = words[lanes.first_lane()] as usize / BLOCK_WORDS;
            let lanes = lanes.those(|lane| words[lane] as usize / BLOCK_WORDS == first);
            let outcomes = [execute_atomics, by_lane].map(|execute| {
                let (mut access, mut block, mut heat) = (access(lanes, words, operands), block, Heat::default());
                let transaction = Transaction { first_word: (first * BLOCK_WORDS) as u32, words: u32::MAX, lanes };
                let outcomes = execute(op, &mut access, transaction, &mut block, &mut heat);
                (outcomes, block, heat.counts(), lanes.lanes().map(|lane| access.data(lane, 0)).collect::<Vec<_>>())
            });
            prop_assert_eq!(&outcomes[0], &outcomes[1]);
        }
    }
}
