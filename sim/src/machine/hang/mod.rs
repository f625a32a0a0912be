//! Establishes that no wave can progress.
//!
//! Now and then the waves are copied and rehearsed, with no timing, against a copy of memory. It is a hang if every one
//! comes back to a state that it has been in, as far as anything that decides its loop goes, and the words that those
//! loops read are as they were. A count of tries or a back-off delay decides nothing, so it hides no hang; a loop that
//! gives up after so many tries never repeats a state, so it is never called one.

mod cause;
mod rehearsal;
mod stage;

use bevy_ecs::prelude::*;

pub use self::cause::{Cause, Hang, Spin};
use self::rehearsal::{KnownDeciders, Rehearsal, Standstill};
use super::dispatcher::Dispatcher;
use crate::kernel::Catalogue;
use crate::measure::Tallies;

/// The simulation runs this many instructions for each step of the last rehearsal, which bounds what rehearsals cost.
const PATIENCE: u64 = 30;
const LEAST_INTERVAL: u64 = 30_000;
/// A hang is reported once so many rehearsals in a row have shown it. More are asked for when spinners change a word
/// and change it back, since another order of their steps might get further.
const CONFIRMATIONS: u32 = 2;
const RESTLESS_CONFIRMATIONS: u32 = 8;

pub struct Lookout {
    /// The count of instructions at which to look next.
    pub next: u64,
    /// What the last rehearsals showed, and how many did.
    sighting: Option<([u64; 3], u32)>,
    scratch: Tallies,
    deciders: KnownDeciders,
}

impl Lookout {
    pub fn new(catalogue: &Catalogue) -> Self {
        Self {
            next: LEAST_INTERVAL,
            sighting: None,
            scratch: Tallies::new(catalogue, false),
            deciders: KnownDeciders::default(),
        }
    }

    pub fn begin_pass(&mut self) {
        self.deciders.clear();
    }

    /// Called between windows. At the end, with nothing under way, one rehearsal settles it.
    pub fn look(&mut self, world: &World, is_at_rest: bool) -> Option<Hang> {
        let (tallies, finished) = (world.resource::<Tallies>(), world.resource::<Dispatcher>().finished);
        let (instructions, operations) =
            (tallies.instructions, tallies.operations.iter().map(|tally| tally.count).sum());
        let allowance = instructions / (2 * PATIENCE);
        let (standstill, spent) = Rehearsal::find_standstill(world, &mut self.scratch, &mut self.deciders, allowance);
        let Some(Standstill { words, is_restless, .. }) = standstill else {
            (self.next, self.sighting) = (instructions + LEAST_INTERVAL.max(PATIENCE * spent), None);
            return None;
        };
        let sighting = [words, finished, operations];
        let count = 1 + self.sighting.filter(|last| last.0 == sighting).map_or(0, |last| last.1);
        let is_repeat = count > 1 || self.sighting.is_none();
        self.next = instructions + LEAST_INTERVAL.max(if is_repeat { spent / 8 } else { PATIENCE * spent });
        self.sighting = Some((sighting, count));
        let is_sure = if is_restless { count >= RESTLESS_CONFIRMATIONS } else { is_at_rest || count >= CONFIRMATIONS };
        standstill.filter(|_| is_sure).map(|standstill| cause::explain(world, &mut self.scratch, standstill))
    }
}
