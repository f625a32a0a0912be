//! Splits a wave's access into the pieces that travel as packets.

use crate::gpu::Gpu;
use crate::kernel::{AccessKind, MemoryStep};
use crate::machine::access::{Access, Layout, Piece};
use crate::machine::host::unrolled;
use crate::machine::lane_mask::LaneMask;
use crate::workload::BLOCK_WORDS;

#[inline(always)]
fn bit(word: u32) -> u32 {
    1 << (word as usize % BLOCK_WORDS)
}

#[inline(always)]
fn first_word(step: &MemoryStep, word: u32) -> u32 {
    word & !(step.passage.span - 1)
}

/// The piece of an access that is one lane's, to one word.
#[inline(always)]
pub fn lone_piece(step: &MemoryStep, word: u32, lanes: LaneMask) -> Piece {
    Piece { first_word: first_word(step, word), words: bit(word), lanes }
}

/// Lanes within a span share a piece. Lanes whose atomics meet on a word go in separate pieces, lowest lane first,
/// unless they can be merged.
///
/// Returns whether any lanes met on a word and were kept apart.
#[inline(always)]
pub fn coalesce(step: &MemoryStep, access: &mut Access, lanes: LaneMask, gpu: &Gpu, pieces: &mut Vec<Piece>) -> bool {
    let span = step.passage.span;
    let keeps_apart = matches!(step.kind, AccessKind::Atomic(op) if !(gpu.lsu.merge_atomics && op.can_merge()));
    pieces.clear();

    if let (1, Some(leader)) = (step.offsets.end, lanes.lanes().next()) {
        let leader = access.by_lane.words[leader];
        if lanes.single().is_some() {
            pieces.push(lone_piece(step, leader, lanes));
            return false;
        }
        if let Some(range) = lanes.as_range().filter(|range| (leader & (span - 1)) + range.len() as u32 <= span) {
            let strays = unrolled(
                range.clone(),
                #[inline(always)]
                |range| {
                    access.by_lane.words[range]
                        .iter()
                        .enumerate()
                        .fold(0, |strays, (next, word)| strays | (leader.wrapping_add(next as u32) ^ word))
                },
            );
            if strays == 0 {
                access.layout = Layout::Consecutive;
                let words = u32::MAX >> (BLOCK_WORDS - range.len()) << (leader as usize % BLOCK_WORDS);
                pieces.push(Piece { first_word: first_word(step, leader), words, lanes });
                return false;
            }
        }
        if let Some(range) = lanes.as_range()
            && unrolled(
                range,
                #[inline(always)]
                |range| access.by_lane.words[range].iter().fold(0, |strays, word| strays | (leader ^ word)),
            ) == 0
        {
            let piece = |lanes| Piece { first_word: first_word(step, leader), words: bit(leader), lanes };
            if keeps_apart {
                pieces.extend(lanes.lanes().map(|lane| piece(LaneMask::only(lane))));
            } else {
                access.layout = Layout::OneWord;
                pieces.push(piece(lanes));
            }
            return keeps_apart;
        }
        let (spread, words) = lanes
            .lanes()
            .map(|lane| access.by_lane.words[lane])
            .fold((0, 0u32), |(spread, words), word| (spread | (word ^ leader), words | bit(word)));
        if spread < span && (!keeps_apart || words.count_ones() == lanes.size()) {
            pieces.push(Piece { first_word: first_word(step, leader), words, lanes });
            return false;
        }
    }

    let mut replays = false;
    for lane in lanes.lanes() {
        let words = step.offsets.clone().map(|offset| access.by_lane.words[lane] + offset);
        for word in words.filter(|&word| word < step.words || step.is_atomic()) {
            // A word's lanes fill its line's pieces from the first, so the search can stop at the last that has it.
            let mut home = None;
            for (position, piece) in
                pieces.iter().enumerate().rev().filter(|(_, piece)| piece.first_word == first_word(step, word))
            {
                if keeps_apart && piece.words & bit(word) != 0 {
                    replays = true;
                    break;
                }
                home = Some(position);
                if !keeps_apart {
                    break;
                }
            }
            match home {
                Some(position) => {
                    pieces[position].words |= bit(word);
                    pieces[position].lanes |= LaneMask::only(lane);
                }
                None => pieces.push(Piece {
                    first_word: first_word(step, word),
                    words: bit(word),
                    lanes: LaneMask::only(lane),
                }),
            }
        }
    }
    replays
}
