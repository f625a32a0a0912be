//! What a buffer holds at the start. Any part can be made without making the rest.

use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::Zipf;

use crate::random::Random;

#[derive(Debug, Clone)]
pub struct Contents {
    pub leading: Arc<[u32]>,
    pub rest: Generator,
}

#[derive(Debug, Clone, Copy)]
pub enum Generator {
    Fill(u32),
    Sequence {
        start: u32,
        step: u32,
    },
    Uniform {
        least: u32,
        span: u32,
    },
    /// Ranks from 0, the commonest, plus `least`.
    Zipf {
        least: u32,
        ranks: Zipf<f64>,
    },
    Garbage,
}

impl Contents {
    /// Makes the words from `first` on. The same `first` gives the same words.
    pub fn make(&self, first: u32, words: &mut [u32], random: &mut Random) {
        if !matches!(self.rest, Generator::Fill(_) | Generator::Sequence { .. }) {
            random.set_stream(first.into());
            random.set_word_pos(0);
        }
        for (index, word) in (first as usize..).zip(words) {
            *word = self.leading.get(index).copied().unwrap_or_else(|| match self.rest {
                Generator::Fill(word) => word,
                Generator::Sequence { start, step } => {
                    start.wrapping_add(step.wrapping_mul((index - self.leading.len()) as u32))
                }
                Generator::Uniform { least, span } => least.wrapping_add(random.random_range(0..=span)),
                Generator::Zipf { least, ranks } => least.wrapping_add((random.sample(ranks) - 1.0) as u32),
                Generator::Garbage => random.next_u32(),
            });
        }
    }
}
