//! A wave's registers. A row in which all lanes agree is one word, and is computed once; any other is laid out so that
//! an operation runs over its lanes as vector code.

use rand::RngExt;

use crate::kernel::{Condition, PLACES, Row, Terms, Value, place_of};
use crate::machine::host::warm;
use crate::machine::lane_mask::{LaneMask, MAX_LANES};
use crate::random::Random;
use crate::sm5::{Alu, for_each_alu};

const WIDTH: usize = 32;

type Vector = [u32; WIDTH];

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Vector);

#[derive(Clone)]
#[repr(C)]
pub struct Registers {
    /// A bit for the place of each row that is held as vectors.
    pub varying: u64,
    /// The lanes whose registers may yet be read.
    pub live: LaneMask,
    scalars: [u32; PLACES],
    vectors: Box<[Aligned]>,
    /// Two for a wave of 64 lanes, and otherwise one.
    per_row: usize,
}

/// Gives each operation a loop of its own, which becomes vector code.
#[inline(always)]
fn evaluate_vectors(op: Alu, [a, b, c, d]: [&Vector; 4]) -> Vector {
    let mut words = [0; WIDTH];
    macro_rules! dispatch {
        ($($name:ident)*) => {
            match op {
                $(Alu::$name => for lane in 0..WIDTH {
                    words[lane] = Alu::$name.apply([a[lane], b[lane], c[lane], d[lane]]);
                })*
            }
        };
    }
    for_each_alu!(dispatch);
    words
}

impl Registers {
    pub fn new(rows: u32, wave_size: u32) -> Self {
        let per_row = (wave_size as usize).div_ceil(WIDTH);
        let vectors = vec![Aligned([0; WIDTH]); rows as usize * per_row].into();
        Self { varying: u64::MAX, live: LaneMask::NONE, scalars: [0; PLACES], vectors, per_row }
    }

    #[inline(always)]
    pub fn warm(&self) {
        warm(&self.scalars);
    }

    /// The vectors of the rows in these places.
    #[inline(always)]
    pub fn warm_rows(&self, places: u64) {
        for row in LaneMask(places & self.varying).lanes() {
            if let Some(vector) = self.vectors.get(row * self.per_row) {
                warm(vector);
                warm(&vector.0[WIDTH / 2]);
            }
        }
    }

    pub fn start(&mut self, live: LaneMask, undefined: &mut Random) {
        (self.varying, self.live) = (u64::MAX, live);
        self.vectors.iter_mut().for_each(|vector| undefined.fill(&mut vector.0[..]));
    }

    /// A value that is known to be the same in all lanes.
    #[inline(always)]
    fn scalar(&self, value: Value) -> u32 {
        match value {
            Value::Row(row) => self.scalars[row as usize % PLACES],
            Value::Constant(word) => word,
        }
    }

    #[inline(always)]
    fn varying_row(&self, value: Value) -> Option<usize> {
        match value {
            Value::Row(row) if self.varying & (1 << place_of(row)) != 0 => Some(row as usize),
            _ => None,
        }
    }

    /// Whether a write of one word by these lanes leaves the row the same in all.
    #[inline(always)]
    fn becomes_scalar(&self, row: Row, lanes: LaneMask) -> bool {
        lanes.covers(self.live) && (row as usize) < PLACES - 1
    }

    #[inline(always)]
    fn set_scalar(&mut self, row: Row, word: u32) {
        self.varying &= !(1 << place_of(row));
        self.scalars[row as usize % PLACES] = word;
    }

    /// Has a row held as vectors, for a write by these lanes.
    #[inline(always)]
    fn make_vectors(&mut self, row: Row, lanes: LaneMask) {
        let place = 1 << place_of(row);
        if self.varying & place == 0 && !lanes.covers(self.live) {
            let spread = Aligned([self.scalars[row as usize % PLACES]; WIDTH]);
            self.vectors[row as usize * self.per_row..][..self.per_row].fill(spread);
        }
        self.varying |= place;
    }

    #[inline(always)]
    pub fn get(&self, value: Value, lane: usize) -> u32 {
        match self.varying_row(value) {
            Some(row) => self.vectors.get(row * self.per_row + lane / WIDTH).map_or(0, |vector| vector.0[lane % WIDTH]),
            None => self.scalar(value),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, row: Row, lane: usize, word: u32) {
        if self.becomes_scalar(row, LaneMask::only(lane)) {
            return self.set_scalar(row, word);
        }
        self.make_vectors(row, LaneMask::only(lane));
        self.vectors[row as usize * self.per_row + lane / WIDTH].0[lane % WIDTH] = word;
    }

    /// A value in 32 lanes. If it is not held so, it is spread over `spare`.
    #[inline(always)]
    fn vector<'v>(&'v self, value: Value, half: usize, spare: &'v mut Option<Vector>) -> &'v Vector {
        match self.varying_row(value) {
            Some(row) => self.vectors.get(row * self.per_row + half).map_or(&[0; WIDTH], |vector| &vector.0),
            None if self.scalar(value) == 0 => &[0; WIDTH],
            None => spare.insert([self.scalar(value); WIDTH]),
        }
    }

    /// Writes to a row that is held as vectors.
    #[inline(always)]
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
    #[inline(always)]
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

    #[inline(always)]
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
    #[inline(always)]
    pub fn test(&self, condition: Condition, lanes: LaneMask) -> LaneMask {
        match condition {
            Condition::Always => lanes,
            Condition::NonZero(value) => self.non_zero(value, lanes),
            Condition::Zero(value) => lanes & !self.non_zero(value, lanes),
        }
    }

    #[inline(always)]
    fn non_zero(&self, value: Value, lanes: LaneMask) -> LaneMask {
        match self.varying_row(value) {
            Some(row) => self.non_zero_in(row, lanes),
            None if self.scalar(value) == 0 => LaneMask::NONE,
            None => lanes,
        }
    }

    #[inline(always)]
    fn non_zero_in(&self, row: usize, lanes: LaneMask) -> LaneMask {
        let vectors = &self.vectors[row * self.per_row..][..self.per_row];
        if lanes.is_few() {
            return lanes.those(|lane| vectors[lane / WIDTH].0[lane % WIDTH] != 0);
        }
        let bits = |(half, Aligned(words)): (usize, &Aligned)| {
            let mask = (0..WIDTH).fold(0, |mask, lane| mask | if words[lane] != 0 { LANE_BITS[lane] } else { 0 });
            u64::from(mask) << (half * WIDTH)
        };
        lanes & LaneMask(vectors.iter().enumerate().map(bits).sum())
    }

    /// An operand of a step whose rows are all held as words.
    #[inline(always)]
    pub fn word(&self, place: u8, constant: u32) -> u32 {
        self.scalars[usize::from(place) % PLACES].wrapping_add(constant)
    }

    #[inline(always)]
    pub fn term(&self, terms: &Terms, position: usize) -> u32 {
        self.word(terms.places[position], terms.constants[position])
    }

    #[inline(always)]
    pub fn compute_words(&mut self, op: Alu, target: u8, terms: &Terms) {
        let operands = [self.term(terms, 0), self.term(terms, 1), self.term(terms, 2), self.term(terms, 3)];
        self.scalars[usize::from(target) % PLACES] = op.apply(operands);
    }

    #[inline(always)]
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
            for half in 0..self.per_row {
                let [a, b, c, d] = &mut [None; 4];
                let vectors = [
                    self.vector(operands[0], half, a),
                    self.vector(operands[1], half, b),
                    self.vector(operands[2], half, c),
                    self.vector(operands[3], half, d),
                ];
                let words = evaluate_vectors(op, vectors);
                self.blend(target, half, lanes, &words);
            }
        }
    }

    #[inline(never)]
    fn compute_lane(&self, op: Alu, operands: &[Value; 4], lane: usize) -> u32 {
        // Each operation fetches only the operands that it has.
        let operand = |position: usize| self.get(operands[position], lane);
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match op { $(Alu::$name => Alu::$name.apply([operand(0), operand(1), operand(2), operand(3)])),* }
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
