//! What travels between a compute unit and an L2 slice. These are plain values, not entities.

use super::engine::Timed;
use super::lane_mask::LaneMask;
use crate::cycles::Cycles;
use crate::workload::BLOCK_WORDS;

/// The part of an access that one packet carries: some words of one line, and the lanes that want them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transaction {
    /// The first word of the line, or of the half of a line, that holds them.
    pub first_word: u32,
    /// A bit for each word of the aligned block of [`BLOCK_WORDS`] in which the line lies.
    pub words: u32,
    pub lanes: LaneMask,
}

/// A word's position in its block.
pub fn position_of(word: u32) -> usize {
    word as usize % BLOCK_WORDS
}

impl Transaction {
    /// A word's position in the block, if it is one of this transaction's.
    pub fn locate(self, word: u32) -> Option<usize> {
        let is_in_block = ((word ^ self.first_word) as usize) < BLOCK_WORDS;
        (is_in_block && self.words >> position_of(word) & 1 == 1).then_some(position_of(word))
    }

    /// Its words, as indices in their buffer.
    pub fn each_word(self) -> impl Iterator<Item = u32> {
        let block = self.first_word - position_of(self.first_word) as u32;
        LaneMask(self.words.into()).lanes().map(move |position| block + position as u32)
    }
}

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Packet {
    /// When it reaches the part that it is on its way to.
    pub time: Cycles,
    pub transaction: Transaction,
    /// Its access's number in flight.
    pub access: u32,
    /// Its access's index among the kernel's memory steps.
    pub step: u32,
    /// For an L1 miss, where L2 puts the words.
    pub fill: Option<u32>,
    /// A word that a design in the compute unit sends to a design in the slice.
    pub hint: Option<u32>,
    pub tie_break: u32,
    pub unit: u16,
    pub port: u16,
    pub slice: u16,
    pub sectors: u8,
    pub flits: u8,
    /// How many threads' atomics wait for it, which is the weight of its cycles in the tallies.
    pub atomics: u8,
}

#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
pub struct Reply {
    pub time: Cycles,
    /// These three are as in its packet.
    pub access: u32,
    pub fill: Option<u32>,
    pub atomics: u8,
    pub slice: u16,
    /// How many packets the unit may have under way to this slice.
    pub allowance: u16,
    pub flits: u8,
}

impl Timed for Packet {
    fn time(&self) -> Cycles {
        self.time
    }

    fn tie_break(&self) -> u32 {
        self.tie_break
    }
}

impl Timed for Reply {
    fn time(&self) -> Cycles {
        self.time
    }

    fn tie_break(&self) -> u32 {
        0
    }
}
