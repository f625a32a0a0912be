//! Makes rare timings common: holds waves back, and lets a wave's accesses to different words overtake one another.
//!
//! It plugs in as a design does. It is hardest on a wave's first pass through each instruction, since a lock whose holder
//! was always held back would take very long to simulate.

use fixedbitset::FixedBitSet;
use rand::{Rng, RngExt};
use rustc_hash::FxHashMap;

use super::compute_unit::{Request, UnitDesign, UnitSocket};
use super::wavefront::Wavefront;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::AccessKind;
use crate::measure::DesignCounts;
use crate::random::{Random, Stream};
use crate::sm5::AtomicOp;
use crate::workload::{Hold, Reorder, Settings, Stress};

/// These three count round trips.
const SHORT_HOLD: u32 = 8;
const LONGEST_RANDOM_DELAY: u32 = 8;
const BETWEEN_REVERSED_WRITES: u32 = 4;
const MOST_REVERSED_WRITES: u32 = 6;
const LONG_HOLDS_PER_WAVE: u32 = 4;
/// After the first pass, one access in so many is disturbed.
const RARITY: u32 = 16;

pub struct Stressor {
    stress: Stress,
    round_trip: Cycles,
    random: Random,
    waves: FxHashMap<u16, WaveRecord>,
    delayed: Vec<Delayed>,
}

#[derive(Default)]
struct WaveRecord {
    /// Its age and when it started, which tell it from the slot's earlier waves.
    launch: (u64, Cycles),
    /// The memory steps that it has come to.
    seen: FixedBitSet,
    long_holds: u32,
    current: Option<Turn>,
}

/// The access that a wave is about to make, or has just made.
#[derive(Clone, Copy)]
struct Turn {
    step: u32,
    /// The wave's `ready_at`, which tells one pass from the next.
    reached: Cycles,
    held_until: Cycles,
    is_first: bool,
}

/// A request that is slow to reach L2, which no later one for its words may overtake.
struct Delayed {
    access: u32,
    line: u64,
    words: u32,
    delay: Cycles,
}

impl Stressor {
    pub fn build(gpu: &Gpu, &Settings { stress, seed, .. }: &Settings, unit: u16) -> Option<Box<dyn UnitDesign>> {
        let (round_trip, random) = (gpu.round_trip(), Stream::Stress.of(seed, unit.into()));
        let stressor = || Self { stress, round_trip, random, waves: FxHashMap::default(), delayed: Vec::new() };
        (stress.hold.is_some() || stress.reorder.is_some()).then(|| Box::new(stressor()) as _)
    }

    fn hold(&mut self, wave: &Wavefront, is_first: bool, long_holds: &mut u32) -> Cycles {
        let (short, is_in_first_group) = (self.round_trip * SHORT_HOLD, wave.is_first_of_group && wave.thread(0) == 0);
        let mut long_at_most = |times| {
            *long_holds += 1;
            if *long_holds <= times { self.stress.hold_for.max(short * 2) } else { short }
        };
        match self.stress.hold {
            Some(Hold::Random) if is_first || self.random.random_ratio(1, RARITY) => {
                let longest = if is_first && self.random.random_ratio(1, RARITY) { long_at_most(1) } else { short };
                longest.fraction(self.random.next_u32())
            }
            _ if !is_first => Cycles::ZERO,
            Some(Hold::FirstWaves) if is_in_first_group => long_at_most(LONG_HOLDS_PER_WAVE),
            Some(Hold::FirstWaves) if wave.is_first_of_group => short,
            Some(Hold::OtherWaves) if !wave.is_first_of_group => short * 2,
            Some(Hold::OtherWaves) if !is_in_first_group => short,
            _ => Cycles::ZERO,
        }
    }

    fn delay(&mut self, wave: &Wavefront, is_posted: bool) -> Cycles {
        let is_first = self.waves[&wave.seat.slot].current.is_some_and(|turn| turn.is_first);
        match self.stress.reorder {
            // The more of its accesses are under way, the quicker the next.
            Some(Reorder::Writes) if is_posted && (is_first || self.random.random_ratio(1, RARITY)) => {
                self.round_trip * (BETWEEN_REVERSED_WRITES * (MOST_REVERSED_WRITES + 1).saturating_sub(wave.in_buffers))
            }
            Some(Reorder::Random) if self.random.random_ratio(1, if is_first { 2 } else { RARITY / 2 }) => {
                (self.round_trip * LONGEST_RANDOM_DELAY).fraction(self.random.next_u32())
            }
            _ => Cycles::ZERO,
        }
    }
}

impl UnitDesign for Stressor {
    fn holds_wave_until(&mut self, wave: &Wavefront, step: u32, socket: &UnitSocket<'_>) -> Cycles {
        let launch = (wave.age, wave.launched_at);
        let record = self.waves.remove(&wave.seat.slot).filter(|record| record.launch == launch);
        let mut record = record.unwrap_or_else(|| WaveRecord { launch, ..WaveRecord::default() });
        let known = record.current.filter(|turn| (turn.step, turn.reached) == (step, wave.ready_at));
        let turn = known.unwrap_or_else(|| {
            let is_first = !record.seen.contains(step as usize);
            record.seen.grow_and_insert(step as usize);
            let can_change = socket.kernel.accesses[step as usize].can_change;
            let hold = if can_change { self.hold(wave, is_first, &mut record.long_holds) } else { Cycles::ZERO };
            Turn { step, reached: wave.ready_at, held_until: socket.now + hold, is_first }
        });
        self.waves.insert(wave.seat.slot, WaveRecord { current: Some(turn), ..record });
        turn.held_until
    }

    fn intercept(&mut self, request: &mut Request, wave: &Wavefront, socket: &mut UnitSocket<'_>) {
        let (step, line) = (socket.step(request.access), socket.line(request));
        if !step.can_change {
            return;
        }
        // A miss in the L1 fetches more words than it asks for.
        let words = if step.placement.uses_l1 { u32::MAX } else { request.transaction.words };
        let ahead = self.delayed.iter().filter(|earlier| earlier.line == line && earlier.words & words != 0);
        let least = ahead.map(|earlier| earlier.delay).max().unwrap_or_default();
        let is_posted = step.results.is_empty()
            || (step.kind == AccessKind::Atomic(AtomicOp::Exchange) && step.awaited_by.is_empty());
        request.delay = least.max(self.delay(wave, is_posted));
        if request.delay > Cycles::ZERO {
            self.delayed.push(Delayed { access: request.access, line, words, delay: request.delay });
        }
    }

    fn answered(&mut self, access: u32, _: &mut UnitSocket<'_>) {
        self.delayed.retain(|delayed| delayed.access != access);
    }

    fn report(&self, _: &mut DesignCounts) {}
}
