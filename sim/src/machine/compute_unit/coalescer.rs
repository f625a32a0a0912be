//! Splits a wave's access into transactions, each of which travels as one packet.

use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep, Merging};
use crate::machine::access::{Access, Shape};
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::machine::packet::{Transaction, position_of};
use crate::sm5::AtomicOp;

/// The transactions of the access that was split last.
#[derive(Debug, Default, PartialEq)]
pub struct Coalescer {
    pub transactions: Vec<Transaction>,
    /// Whether any lanes met on a word and were kept apart.
    pub replays: bool,
}

/// The words that one transaction can carry, for one instruction on one GPU.
#[derive(Clone, Copy)]
pub struct Reach {
    /// A line, or half a line for a compare-exchange, with its two operands.
    span: u32,
    /// A bit for each of the words that must travel together: two for a 64-bit atomic.
    item: u32,
}

/// The lanes of an access that may share one.
#[derive(Clone, Copy)]
struct Sharing {
    /// Whether lanes that meet on a word must go one after another.
    keeps_apart: bool,
    /// They must lie within an aligned run of this many.
    lanes: usize,
}

impl Reach {
    fn of(step: &MemoryStep, gpu: &Gpu) -> Self {
        let narrow = Self::narrow(step, gpu);
        if step.is_wide() { Self { span: narrow.span.max(2), item: 0b11 } } else { narrow }
    }

    /// That of any but a 64-bit atomic.
    pub fn narrow(step: &MemoryStep, gpu: &Gpu) -> Self {
        let is_comparing = step.kind == AccessKind::Atomic(AtomicOp::CompareExchange);
        Self { span: gpu.line_words >> u32::from(is_comparing), item: 0b1 }
    }

    pub fn transaction(self, word: u32, lanes: LaneMask) -> Transaction {
        Transaction { first_word: word & !(self.span - 1), words: self.item << position_of(word), lanes }
    }
}

impl Sharing {
    #[inline(always)]
    fn of(step: &MemoryStep, access: &Access, gpu: &Gpu) -> Self {
        if !step.is_atomic() || access.is_folded(step) {
            return Self { keeps_apart: false, lanes: MAX_LANES };
        }
        Self { keeps_apart: step.merging != Merging::IfLanesMeet, lanes: gpu.lsu.atomic_lanes as usize }
    }

    fn allows(self, lane: usize, other: usize) -> bool {
        (lane ^ other) < self.lanes
    }
}

/// A quick path, for the accesses that plainly make one transaction.
#[inline(always)]
pub fn only_transaction(step: &MemoryStep, access: &Access, gpu: &Gpu) -> Option<Transaction> {
    let (reach, lanes) = (Reach::of(step, gpu), access.unexecuted);
    let (sharing, word) = (Sharing::of(step, access, gpu), access.word(lanes.first_lane()));
    let first = reach.transaction(word, lanes);
    match access.shape {
        Shape::OneLane => Some(first),
        _ if !sharing.allows(lanes.first_lane(), lanes.last_lane()) => None,
        Shape::OneWord => (!sharing.keeps_apart).then_some(first),
        Shape::Consecutive => {
            let words = ((lanes.0 >> lanes.first_lane()) as u32) << position_of(word);
            (word - first.first_word + lanes.size() <= reach.span).then_some(Transaction { words, ..first })
        }
        Shape::Scattered => None,
    }
}

impl Coalescer {
    /// Lanes within a span share a transaction. Lanes whose atomics meet on a word go in separate ones, lowest lane
    /// first, unless they can be merged.
    pub fn split(&mut self, step: &MemoryStep, access: &Access, gpu: &Gpu) {
        let (reach, sharing) = (Reach::of(step, gpu), Sharing::of(step, access, gpu));
        self.transactions.clear();
        self.replays = false;
        match access.shape {
            Shape::OneWord if sharing.keeps_apart => self.replay_one_word(access, reach, sharing),
            _ => self.by_lane(step, access, reach, sharing),
        }
    }

    fn by_lane(&mut self, step: &MemoryStep, access: &Access, reach: Reach, sharing: Sharing) {
        for lane in access.unexecuted.lanes() {
            let words =
                step.offsets.clone().step_by(reach.item.count_ones() as usize).map(|offset| access.word(lane) + offset);
            // A vector may reach past the end of its buffer. A hidden counter lies there too, and only atomics reach it.
            for word in words.filter(|&word| word < step.words || step.is_atomic()) {
                let new = reach.transaction(word, LaneMask::only(lane));
                let mut in_span = (self.transactions.iter_mut()).filter(|known| {
                    known.first_word == new.first_word && sharing.allows(known.lanes.first_lane(), lane)
                });
                let home = in_span.find(|known| {
                    let collides = sharing.keeps_apart && known.words & new.words != 0;
                    self.replays |= collides;
                    !collides
                });
                match home {
                    Some(home) => (home.words, home.lanes) = (home.words | new.words, home.lanes | new.lanes),
                    None => self.transactions.push(new),
                }
            }
        }
    }

    /// A quick path, which spares each lane a search through the transactions of all the earlier ones.
    fn replay_one_word(&mut self, access: &Access, reach: Reach, sharing: Sharing) {
        let (lanes, alone) =
            (access.unexecuted.lanes(), |lane| reach.transaction(access.word(lane), LaneMask::only(lane)));
        self.transactions.extend(lanes.clone().map(alone));
        self.replays = lanes.clone().zip(lanes.skip(1)).any(|(lane, next)| sharing.allows(lane, next));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::arbitrary::{access, gpu, kind, lanes, step, words};

    proptest! {
        #[test]
        fn the_quick_paths_equal_the_rule(
            (kind, lanes, words) in (kind(), lanes(), words()),
            merging in prop::sample::select(vec![Merging::Never, Merging::IfWaveAgrees, Merging::IfLanesMeet]),
            lane_bits in 0..7,
        ) {
            let (mut gpu, step, access) = (gpu("tiny"), MemoryStep { merging, ..step(kind) }, access(lanes, words, words));
            gpu.lsu.atomic_lanes = 1u32 << lane_bits;
            let (mut quick, mut plain) = (Coalescer::default(), Coalescer::default());
            quick.split(&step, &access, &gpu);
            plain.by_lane(&step, &access, Reach::of(&step, &gpu), Sharing::of(&step, &access, &gpu));
            prop_assert_eq!(&quick, &plain);
            if let Some(only) = only_transaction(&step, &access, &gpu) {
                prop_assert_eq!((vec![only], false), (plain.transactions, plain.replays));
            }
        }
    }
}
