//! A wave's registers, laid out so that one operation runs over its lanes as vector code.

use rand::RngExt;

use crate::kernel::{Condition, Row, Value};
use crate::machine::lane::{LaneMask, MAX_LANES};
use crate::random::Random;
use crate::sm5::{Alu, for_each_alu};

const WIDTH: usize = 32;

type Vector = [u32; WIDTH];

#[derive(Clone)]
pub struct Registers {
    vectors: Vec<Vector>,
    /// Two for a wave of 64 lanes, and otherwise one.
    per_row: usize,
}

impl Registers {
    pub fn new(rows: u32, wave_size: u32) -> Self {
        let per_row = (wave_size as usize).div_ceil(WIDTH);
        Self { vectors: vec![[0; WIDTH]; rows as usize * per_row], per_row }
    }

    pub fn scramble(&mut self, undefined: &mut Random) {
        undefined.fill(self.vectors.as_flattened_mut());
    }

    #[inline(always)]
    pub fn get(&self, value: Value, lane: usize) -> u32 {
        match value {
            Value::Row(row) => self.vectors.as_flattened()[row as usize * self.per_row * WIDTH + lane],
            Value::Constant(word) => word,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, row: Row, lane: usize, word: u32) {
        self.vectors.as_flattened_mut()[row as usize * self.per_row * WIDTH + lane] = word;
    }

    #[inline(always)]
    fn vector(&self, value: Value, half: usize) -> Vector {
        match value {
            Value::Row(row) => self.vectors[row as usize * self.per_row + half],
            Value::Constant(word) => [word; WIDTH],
        }
    }

    #[inline(always)]
    fn blend(&mut self, row: Row, half: usize, lanes: LaneMask, words: &Vector) {
        let (target, mask) =
            (&mut self.vectors[row as usize * self.per_row + half], (lanes.0 >> (half * WIDTH)) as u32);
        if mask == u32::MAX {
            *target = *words;
        } else {
            *target = std::array::from_fn(|lane| if mask & LANE_BITS[lane] != 0 { words[lane] } else { target[lane] });
        }
    }

    /// Copies a value out for these lanes, and perhaps for others.
    #[inline]
    pub fn read(&self, value: Value, lanes: LaneMask, words: &mut [u32; MAX_LANES]) {
        if lanes.is_few() {
            return lanes.lanes().for_each(|lane| words[lane] = self.get(value, lane));
        }
        for (half, words) in words.as_chunks_mut().0.iter_mut().enumerate().take(self.per_row) {
            *words = self.vector(value, half);
        }
    }

    #[inline]
    pub fn write(&mut self, row: Row, lanes: LaneMask, words: &[u32; MAX_LANES]) {
        if lanes.is_few() {
            return lanes.lanes().for_each(|lane| self.set(row, lane, words[lane]));
        }
        for (half, words) in words.as_chunks().0.iter().enumerate().take(self.per_row) {
            self.blend(row, half, lanes, words);
        }
    }

    /// Those of the lanes for which a condition holds.
    #[inline]
    pub fn test(&self, condition: Condition, lanes: LaneMask) -> LaneMask {
        match condition {
            Condition::Always => lanes,
            Condition::NonZero(value) => self.non_zero(value, lanes),
            Condition::Zero(value) => lanes & !self.non_zero(value, lanes),
        }
    }

    #[inline]
    fn non_zero(&self, value: Value, lanes: LaneMask) -> LaneMask {
        if lanes.is_few() {
            return lanes.those(|lane| self.get(value, lane) != 0);
        }
        let bits = |half| {
            let words = self.vector(value, half);
            if words.iter().fold(0, |differences, word| differences | (word ^ words[0])) == 0 {
                return u64::from(if words[0] == 0 { 0 } else { u32::MAX }) << (half * WIDTH);
            }
            let mask = (0..WIDTH).fold(0, |mask, lane| mask | if words[lane] != 0 { LANE_BITS[lane] } else { 0 });
            u64::from(mask) << (half * WIDTH)
        };
        lanes & LaneMask((0..self.per_row).map(bits).sum())
    }

    #[inline]
    pub fn compute(&mut self, op: Alu, target: Row, operands: &[Value; 4], lanes: LaneMask) {
        if !lanes.is_few() {
            return self.compute_vectors(op, target, operands, lanes);
        }
        lanes.lanes().for_each(|lane| self.compute_lane(op, target, operands, lane));
    }

    /// Each operation has its own code, which fetches only the operands that it has.
    #[inline(never)]
    fn compute_lane(&mut self, op: Alu, target: Row, operands: &[Value; 4], lane: usize) {
        let (words, stride) = (self.vectors.as_flattened(), self.per_row * WIDTH);
        let get = |position: usize| match operands[position] {
            Value::Row(row) => words.get(row as usize * stride + lane).copied().unwrap_or(0),
            Value::Constant(word) => word,
        };
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match op { $(Alu::$name => Alu::$name.apply([get(0), get(1), get(2), get(3)])),* }
            };
        }
        let word = for_each_alu!(dispatch);
        self.set(target, lane, word);
    }

    #[inline(never)]
    fn compute_vectors(&mut self, op: Alu, target: Row, operands: &[Value; 4], lanes: LaneMask) {
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match op { $(Alu::$name => self.map(target, operands, lanes, |words| Alu::$name.apply(words))),* }
            };
        }
        for_each_alu!(dispatch);
    }

    #[inline(never)]
    fn map(&mut self, target: Row, &[a, b, c, d]: &[Value; 4], lanes: LaneMask, apply: impl Fn([u32; 4]) -> u32) {
        for half in 0..self.per_row {
            let (a, b, c, d) = (self.vector(a, half), self.vector(b, half), self.vector(c, half), self.vector(d, half));
            let mut words = [0; WIDTH];
            for lane in 0..WIDTH {
                words[lane] = apply([a[lane], b[lane], c[lane], d[lane]]);
            }
            self.blend(target, half, lanes, &words);
        }
    }
}

/// A table vectorises where a shift by the lane's number does not.
const LANE_BITS: Vector = {
    let (mut bits, mut lane) = ([0; WIDTH], 0);
    while lane < WIDTH {
        bits[lane] = 1 << lane;
        lane += 1;
    }
    bits
};
