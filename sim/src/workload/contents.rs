//! What a buffer holds at the start. Any part can be made without making the rest.

use std::sync::Arc;

use rand::{Rng, RngExt};
use rand_distr::Zipf;

use crate::input::Number;
use crate::random::Random;
use crate::sm5::NumberType;

#[derive(Debug, Clone)]
pub struct Contents {
    pub leading: Arc<[u32]>,
    pub rest: Generator,
}

#[derive(Debug, Clone, Copy)]
pub enum Generator {
    Fill(u32),
    Values(NumberType, Series),
    Garbage,
}

#[derive(Debug, Clone, Copy)]
pub enum Series {
    Steps {
        start: Number,
        step: Number,
    },
    Uniform {
        least: i128,
        span: u64,
    },
    UniformReal {
        least: f64,
        most: f64,
    },
    /// Ranks from 0, the commonest, plus `least`.
    Zipf {
        least: i128,
        ranks: Zipf<f64>,
    },
}

impl Contents {
    /// Makes the words from `first` on, which must be where a value starts. The same `first` gives the same words.
    pub fn make(&self, first: u32, words: &mut [u32], random: &mut Random) {
        if !matches!(self.rest, Generator::Fill(_) | Generator::Values(_, Series::Steps { .. })) {
            random.set_stream(first.into());
            random.set_word_pos(0);
        }
        let leading = self.leading.get(first as usize..).unwrap_or_default();
        let (given, rest) = words.split_at_mut(leading.len().min(words.len()));
        given.copy_from_slice(&leading[..given.len()]);
        match self.rest {
            Generator::Fill(word) => rest.fill(word),
            Generator::Garbage => rest.fill_with(|| random.next_u32()),
            Generator::Values(ty, series) => {
                let (size, before) =
                    (u64::from(ty.bytes()), u64::from(first).saturating_sub(self.leading.len() as u64));
                for number in 0..(4 * rest.len() as u64).div_ceil(size) {
                    ty.write(rest, number * size, ty.bits(series.value(4 * before / size + number, random)));
                }
            }
        }
    }
}

impl Series {
    fn value(self, position: u64, random: &mut Random) -> Number {
        match self {
            Self::Steps { start: Number::Integer(start), step: Number::Integer(step) } => {
                Number::Integer(start + step * i128::from(position))
            }
            Self::Steps { start, step } if step.real() == 0.0 => start,
            Self::Steps { start, step } => Number::Float(start.real() + step.real() * position as f64),
            // A span that fits 32 bits draws only so many.
            Self::Uniform { least, span } => Number::Integer(match u32::try_from(span) {
                Ok(span) => least + i128::from(random.random_range(0..=span)),
                Err(_) => least + i128::from(random.random_range(0..=span)),
            }),
            Self::UniformReal { least, most } => Number::Float(least + (most - least) * random.random::<f64>()),
            Self::Zipf { least, ranks } => Number::Integer(least + (random.sample(ranks) - 1.0) as i128),
        }
    }
}
