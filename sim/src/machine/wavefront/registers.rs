//! A wave's registers. A row in which all lanes agree is held in a scalar register; any other is laid out so that
//! an operation runs over its lanes as vector code.

use crate::kernel::{Condition, Row, SCALARS, ScalarOperands, Value, ZERO_SCALAR, scalar_of};
use crate::machine::engine::host::prefetch;
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::random::Garbage;
use crate::sm5::{Alu, Wide, for_each_alu};

const WIDTH: usize = 32;

type Vector = [u32; WIDTH];

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Vector);

#[derive(Clone)]
#[repr(C)]
pub struct Registers {
    /// A bit for the scalar register of each row that is held as vectors instead.
    pub varying: u64,
    /// The lanes whose registers may yet be read.
    pub live: LaneMask,
    scalars: [u32; SCALARS],
    vectors: Box<[Aligned]>,
    /// A row takes two vectors in a wave of 64 lanes, and otherwise one.
    per_row: usize,
}

/// Gives each operation on integers or floats a loop of its own, which becomes vector code.
fn evaluate_vectors(op: Alu, operands: [&Vector; 4], words: &mut Vector) {
    macro_rules! dispatch_wide {
        ($op:expr, $($name:ident)*) => {
            match $op {
                $(Wide::$name => each_lane(operands, words, |lane| Wide::$name.apply(lane)),)*
                op => each_lane(operands, words, |lane| op.apply(lane)),
            }
        };
    }
    macro_rules! dispatch {
        ($($name:ident)*) => {
            match op {
                $(Alu::$name => each_lane(operands, words, |lane| Alu::$name.apply(lane)),)*
                Alu::Wide(op) => dispatch_wide!(op, AddHigh ShlHigh ShrLow ShrSignedLow ULt ILt),
            }
        };
    }
    for_each_alu!(dispatch);
}

/// In one function, every operation would pay for the loads of all.
#[inline(never)]
fn each_lane([a, b, c, d]: [&Vector; 4], words: &mut Vector, apply: impl Fn([u32; 4]) -> u32) {
    for lane in 0..WIDTH {
        words[lane] = apply([a[lane], b[lane], c[lane], d[lane]]);
    }
}

impl Registers {
    pub fn new(rows: u32, wave_size: u32) -> Self {
        let per_row = (wave_size as usize).div_ceil(WIDTH);
        let vectors = vec![Aligned([0; WIDTH]); rows as usize * per_row].into();
        Self { varying: u64::MAX, live: LaneMask::NONE, scalars: [0; SCALARS], vectors, per_row }
    }

    pub fn prefetch_scalars(&self) {
        prefetch(self);
        prefetch(&self.scalars[SCALARS / 4]);
    }

    /// `rows` has a bit for each row.
    pub fn prefetch_vectors(&self, rows: u64) {
        for vector in LaneMask(rows & self.varying >> 1).lanes().filter_map(|row| self.vectors.get(row * self.per_row))
        {
            prefetch(&vector.0[0]);
            prefetch(&vector.0[WIDTH / 2]);
        }
    }

    pub fn start(&mut self, live: LaneMask, undefined: &mut Garbage) {
        (self.varying, self.live) = (u64::MAX, live);
        self.vectors.iter_mut().for_each(|vector| undefined.fill(&mut vector.0[..]));
    }

    /// A value that is known to be the same in all lanes.
    fn scalar(&self, value: Value) -> u32 {
        match value {
            Value::Row(row) => self.scalars[scalar_of(row)],
            Value::Constant(word) => word,
        }
    }

    fn varying_row(&self, value: Value) -> Option<usize> {
        match value {
            Value::Row(row) if self.varying & (1 << scalar_of(row)) != 0 => Some(row as usize),
            _ => None,
        }
    }

    /// Whether a write of one word by these lanes leaves the row the same in all.
    fn becomes_scalar(&self, row: Row, lanes: LaneMask) -> bool {
        lanes.covers(self.live) && scalar_of(row) != ZERO_SCALAR
    }

    fn set_scalar(&mut self, row: Row, word: u32) {
        self.varying &= !(1 << scalar_of(row));
        self.scalars[scalar_of(row)] = word;
    }

    /// Has a row held as vectors, for a write by these lanes.
    fn make_vectors(&mut self, row: Row, lanes: LaneMask) {
        let bit = 1 << scalar_of(row);
        if self.varying & bit == 0 && !lanes.covers(self.live) {
            let spread = Aligned([self.scalars[scalar_of(row)]; WIDTH]);
            self.vectors[row as usize * self.per_row..][..self.per_row].fill(spread);
        }
        self.varying |= bit;
    }

    pub fn get(&self, value: Value, lane: usize) -> u32 {
        match self.varying_row(value) {
            Some(row) => self.vectors.get(row * self.per_row + lane / WIDTH).map_or(0, |vector| vector.0[lane % WIDTH]),
            None => self.scalar(value),
        }
    }

    pub fn set(&mut self, row: Row, lane: usize, word: u32) {
        if self.becomes_scalar(row, LaneMask::only(lane)) {
            return self.set_scalar(row, word);
        }
        self.make_vectors(row, LaneMask::only(lane));
        self.vectors[row as usize * self.per_row + lane / WIDTH].0[lane % WIDTH] = word;
    }

    /// A value in 32 lanes. If it is not held so, it is spread over `spare`.
    fn vector<'v>(&'v self, value: Value, half: usize, spare: &'v mut Option<Vector>) -> &'v Vector {
        match self.varying_row(value) {
            Some(row) => self.vectors.get(row * self.per_row + half).map_or(&[0; WIDTH], |vector| &vector.0),
            None if self.scalar(value) == 0 => &[0; WIDTH],
            None => spare.insert([self.scalar(value); WIDTH]),
        }
    }

    /// Writes to a row that is held as vectors.
    fn blend(&mut self, row: Row, half: usize, lanes: LaneMask, words: &Vector) {
        let mask = ((lanes | !self.live).0 >> (half * WIDTH)) as u32;
        let target = &mut self.vectors[row as usize * self.per_row + half].0;
        if mask == u32::MAX {
            *target = *words;
        } else {
            for lane in 0..WIDTH {
                target[lane] = if mask & LANE_BITS[lane] != 0 { words[lane] } else { target[lane] };
            }
        }
    }

    /// Copies a value out for these lanes, and perhaps for others.
    pub fn read(&self, value: Value, lanes: LaneMask, words: &mut [u32; MAX_LANES]) {
        if lanes.is_few() {
            return lanes.lanes().for_each(|lane| words[lane] = self.get(value, lane));
        }
        let [low, high] = words.as_chunks_mut().0 else { return };
        let copy = |half: usize| match self.varying_row(value) {
            Some(row) => self.vectors.get(row * self.per_row + half).map_or([0; WIDTH], |vector| vector.0),
            None => [self.scalar(value); WIDTH],
        };
        *low = copy(0);
        if self.per_row > 1 {
            *high = copy(1);
        }
    }

    pub fn write(&mut self, row: Row, lanes: LaneMask, words: &[u32; MAX_LANES]) {
        if let Some(lane) = lanes.single() {
            return self.set(row, lane, words[lane]);
        }
        let [low, high] = words.as_chunks().0 else { return };
        self.make_vectors(row, lanes);
        self.blend(row, 0, lanes, low);
        if self.per_row > 1 {
            self.blend(row, 1, lanes, high);
        }
    }

    pub fn greatest(&self, value: Value, lanes: LaneMask) -> u32 {
        match self.varying_row(value) {
            Some(_) => lanes.lanes().map(|lane| self.get(value, lane)).max().unwrap_or(0),
            None => self.scalar(value),
        }
    }

    /// Those of the lanes for which a condition holds.
    pub fn test(&self, condition: Condition, lanes: LaneMask) -> LaneMask {
        match condition {
            Condition::Always => lanes,
            Condition::NonZero(value) => self.non_zero(value, lanes),
            Condition::Zero(value) => lanes & !self.non_zero(value, lanes),
        }
    }

    fn non_zero(&self, value: Value, lanes: LaneMask) -> LaneMask {
        match self.varying_row(value) {
            Some(row) => self.off_the_line(row, lanes, 0, 0),
            None if self.scalar(value) == 0 => LaneMask::NONE,
            None => lanes,
        }
    }

    /// By how much a value rises from each of these neighbouring lanes to the next, if that is always 0, 1 or 4.
    pub fn rise(&self, value: Value, lanes: LaneMask) -> Option<u32> {
        let Some(row) = self.varying_row(value) else { return Some(0) };
        let (lane, word) = (lanes.first_lane(), |lane| self.get(value, lane));
        let rise = word(lane + 1).wrapping_sub(word(lane));
        let start = word(lane).wrapping_sub(rise.wrapping_mul(lane as u32));
        // Constants make far better vector code.
        let strays = match rise {
            0 => self.off_the_line(row, lanes, start, 0),
            1 => self.off_the_line(row, lanes, start, 1),
            4 => self.off_the_line(row, lanes, start, 4),
            _ => return None,
        };
        strays.is_empty().then_some(rise)
    }

    /// Those of the lanes whose word in a row of vectors is not `start + rise * lane`.
    #[inline(always)]
    fn off_the_line(&self, row: usize, lanes: LaneMask, start: u32, rise: u32) -> LaneMask {
        let vectors = &self.vectors[row * self.per_row..][..self.per_row];
        let on_the_line = |lane: usize| start.wrapping_add(rise * lane as u32);
        if lanes.is_few() {
            return lanes.those(|lane| vectors[lane / WIDTH].0[lane % WIDTH] != on_the_line(lane));
        }
        let mut strays = 0;
        for (half, Aligned(words)) in vectors.iter().enumerate() {
            let first = on_the_line(half * WIDTH);
            let bit =
                |lane: usize| if words[lane].wrapping_sub(rise * lane as u32) != first { LANE_BITS[lane] } else { 0 };
            strays |= u64::from((0..WIDTH).fold(0, |mask, lane| mask | bit(lane))) << (half * WIDTH);
        }
        lanes & LaneMask(strays)
    }

    /// An operand of a step whose rows are all in scalar registers.
    pub fn scalar_operand(&self, scalar: u8, constant: u32) -> u32 {
        self.scalars[usize::from(scalar) % SCALARS].wrapping_add(constant)
    }

    #[inline(always)]
    pub fn compute_scalar(&mut self, op: Alu, target: u8, ScalarOperands { scalars, constants }: &ScalarOperands) {
        let operand = |position: usize| self.scalar_operand(scalars[position], constants[position]);
        self.scalars[usize::from(target) % SCALARS] = op.apply([operand(0), operand(1), operand(2), operand(3)]);
    }

    pub fn compute(&mut self, op: Alu, target: Row, operands: &[Value; 4], lanes: LaneMask) {
        if lanes.is_few() && !self.becomes_scalar(target, lanes) || lanes.single().is_some() {
            for lane in lanes.lanes() {
                self.set(target, lane, self.compute_lane(op, operands, lane));
            }
        } else if self.becomes_scalar(target, lanes) && operands.iter().all(|&value| self.varying_row(value).is_none())
        {
            self.set_scalar(target, self.compute_lane(op, operands, 0));
        } else {
            // The target may be an operand, and must be a vector in both halves before either is written.
            self.make_vectors(target, LaneMask::NONE);
            (0..self.per_row).for_each(|half| self.compute_vector(op, target, operands, half, lanes));
        }
    }

    #[inline(never)]
    fn compute_vector(&mut self, op: Alu, target: Row, operands: &[Value; 4], half: usize, lanes: LaneMask) {
        let ([a, b, c, d], words) = (&mut [None; 4], &mut [0; WIDTH]);
        let vectors = [
            self.vector(operands[0], half, a),
            self.vector(operands[1], half, b),
            self.vector(operands[2], half, c),
            self.vector(operands[3], half, d),
        ];
        evaluate_vectors(op, vectors, words);
        self.blend(target, half, lanes, words);
    }

    #[inline(never)]
    fn compute_lane(&self, op: Alu, operands: &[Value; 4], lane: usize) -> u32 {
        // Each operation fetches only the operands that it has.
        let operand = |position: usize| self.get(operands[position], lane);
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match op {
                    $(Alu::$name => Alu::$name.apply([operand(0), operand(1), operand(2), operand(3)]),)*
                    Alu::Wide(op) => op.apply([0, 1, 2, 3].map(operand)),
                }
            };
        }
        for_each_alu!(dispatch)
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::arbitrary::{ROWS, alu, lanes, row, value, words};

    proptest! {
        #[test]
        fn they_equal_a_plain_array_for_each_row(
            live in lanes(),
            steps in prop::collection::vec((alu(), row(), prop::array::uniform(value()), lanes(), prop::option::of(words())), 1..20),
        ) {
            let mut registers = Registers::new(ROWS, 64);
            registers.start(live, &mut Garbage::seeded(0, 0));
            let mut plain: Vec<[u32; MAX_LANES]> =
                (0..ROWS).map(|row| std::array::from_fn(|lane| registers.get(Value::Row(row), lane))).collect();
            for (op, target, operands, lanes, loaded) in steps {
                let lanes = if (lanes & live).is_empty() { live } else { lanes & live };
                match loaded {
                    Some(words) => registers.write(target, lanes, &words),
                    None => registers.compute(op, target, &operands, lanes),
                }
                for lane in lanes.lanes() {
                    let operands = operands.map(|value| match value {
                        Value::Row(row) => plain[row as usize][lane],
                        Value::Constant(word) => word,
                    });
                    plain[target as usize][lane] = loaded.map_or(op.apply(operands), |words| words[lane]);
                }
                let (row, wanted, mut read) = (Value::Row(target), plain[target as usize], [0; MAX_LANES]);
                registers.read(row, live, &mut read);
                prop_assert!(live.lanes().all(|lane| [read[lane], registers.get(row, lane)] == [wanted[lane]; 2]));
                prop_assert_eq!(registers.test(Condition::Zero(row), live), live.those(|lane| wanted[lane] == 0));
            }
        }
    }
}
