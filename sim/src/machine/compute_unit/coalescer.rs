//! Splits a wave's access into transactions, each of which travels as one packet.

use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::{Access, Shape};
use crate::machine::lane_mask::LaneMask;
use crate::machine::packet::{Transaction, position_of};
use crate::sm5::AtomicOp;

/// The transactions of the access that was split last.
#[derive(Debug, Default, PartialEq)]
pub struct Coalescer {
    pub transactions: Vec<Transaction>,
    /// Whether any lanes met on a word and were kept apart.
    pub replays: bool,
}

/// What may share a transaction, for one instruction on one GPU.
#[derive(Clone, Copy)]
struct Rules {
    /// The words that one can span: a line, or half a line for a compare-exchange, with its two operands.
    span: u32,
    /// Whether lanes that meet on a word must go one after another.
    keeps_apart: bool,
}

impl Rules {
    fn of(kind: AccessKind, gpu: &Gpu) -> Self {
        Self {
            span: gpu.line_words >> u32::from(kind == AccessKind::Atomic(AtomicOp::CompareExchange)),
            keeps_apart: matches!(kind, AccessKind::Atomic(op) if !(gpu.lsu.merge_atomics && op.can_merge())),
        }
    }

    fn transaction(self, word: u32, lanes: LaneMask) -> Transaction {
        Transaction { first_word: word & !(self.span - 1), words: 1 << position_of(word), lanes }
    }
}

impl Coalescer {
    /// Lanes within a span share a transaction. Lanes whose atomics meet on a word go in separate ones, lowest lane
    /// first, unless they can be merged.
    pub fn split(&mut self, step: &MemoryStep, access: &Access, gpu: &Gpu) {
        let (rules, lanes) = (Rules::of(step.kind, gpu), access.unexecuted);
        self.transactions.clear();
        self.replays = false;
        match access.shape {
            Shape::OneLane | Shape::OneWord => self.on_one_word(access.word(lanes.first_lane()), lanes, rules),
            Shape::Consecutive => self.on_consecutive_words(access.word(lanes.first_lane()), lanes, rules),
            Shape::Scattered => self.by_lane(step, access, rules),
        }
    }

    fn by_lane(&mut self, step: &MemoryStep, access: &Access, rules: Rules) {
        for lane in access.unexecuted.lanes() {
            let words = step.offsets.clone().map(|offset| access.word(lane) + offset);
            // A vector may reach past the end of its buffer. A hidden counter lies there too, and only atomics reach it.
            for word in words.filter(|&word| word < step.words || step.is_atomic()) {
                let new = rules.transaction(word, LaneMask::only(lane));
                let mut in_span = self.transactions.iter_mut().filter(|known| known.first_word == new.first_word);
                let home = in_span.find(|known| {
                    let collides = rules.keeps_apart && known.words & new.words != 0;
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

    /// A quick path.
    fn on_one_word(&mut self, word: u32, lanes: LaneMask, rules: Rules) {
        self.replays = rules.keeps_apart && lanes.single().is_none();
        if self.replays {
            self.transactions.extend(lanes.lanes().map(|lane| rules.transaction(word, LaneMask::only(lane))));
        } else {
            self.transactions.push(rules.transaction(word, lanes));
        }
    }

    /// A quick path, which takes a span at a time.
    fn on_consecutive_words(&mut self, mut word: u32, mut lanes: LaneMask, rules: Rules) {
        while !lanes.is_empty() {
            let room = rules.span - (word & (rules.span - 1));
            let taken = lanes & LaneMask(LaneMask::first(room).0 << lanes.first_lane());
            let words = ((taken.0 >> lanes.first_lane()) as u32) << position_of(word);
            self.transactions.push(Transaction { words, ..rules.transaction(word, taken) });
            (word, lanes) = (word + room, lanes & !taken);
        }
    }
}
