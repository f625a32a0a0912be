//! Establishes that no wave can progress.
//!
//! Now and then the waves are copied and given a dry run, with no timing, against a shadow of memory. It is a hang if
//! every one comes back to a state that it has been in, as far as anything that decides its loop goes, and the words that
//! those loops read are as they were. A count of tries or a back-off delay decides nothing, so it hides no hang; a loop
//! that gives up after so many tries never repeats a state, so it is never called one.

mod cause;
mod copies;
mod deciders;
mod dry_run;
mod message;
mod shadow;

pub use self::cause::Hang;
use self::dry_run::{DryRun, KnownDeciders, Standstill};
pub use self::message::describe_hang;
use crate::kernel::Catalogue;
use crate::machine::Snapshot;
use crate::measure::Tallies;

/// The simulation runs this many instructions for each step of the last dry run, which bounds what dry runs cost.
const PATIENCE: u64 = 30;
const LEAST_INTERVAL: u64 = 30_000;
/// A hang is reported once so many dry runs in a row have shown it. More are asked for when spinners change a word and
/// change it back, since another order of their steps might get further.
const CONFIRMATIONS: u32 = 2;
const RESTLESS_CONFIRMATIONS: u32 = 8;

pub struct HangDetector {
    /// The count of instructions at which to look next.
    pub next: u64,
    /// What the last dry runs showed, and how many did.
    sighting: Option<(Sighting, u32)>,
    /// Dry runs count into these, and nobody reads them.
    scratch: Tallies,
    deciders: KnownDeciders,
}

/// What must stay the same for two standstills to be one.
#[derive(Clone, Copy, PartialEq)]
struct Sighting {
    words: u64,
    groups_finished: u64,
    operations_finished: u64,
}

impl HangDetector {
    pub fn new(catalogue: &Catalogue) -> Self {
        let (scratch, deciders) = (Tallies::new(catalogue, false), KnownDeciders::default());
        Self { next: LEAST_INTERVAL, sighting: None, scratch, deciders }
    }

    pub fn begin_pass(&mut self) {
        self.deciders.clear();
    }

    /// Called between windows. At the end, with nothing under way, one dry run settles it.
    pub fn look(&mut self, machine: &Snapshot<'_>, is_at_rest: bool) -> Option<Hang> {
        let instructions = machine.tallies.instructions;
        let allowance = instructions / (2 * PATIENCE);
        let (standstill, spent) = DryRun::find_standstill(machine, &mut self.scratch, &mut self.deciders, allowance);
        let Some(Standstill { words, is_restless, .. }) = standstill else {
            (self.next, self.sighting) = (instructions + LEAST_INTERVAL.max(PATIENCE * spent), None);
            return None;
        };
        let operations_finished = machine.tallies.operations.iter().map(|tally| tally.count).sum();
        let sighting = Sighting { words, groups_finished: machine.dispatcher.finished, operations_finished };
        let count = 1 + self.sighting.filter(|last| last.0 == sighting).map_or(0, |last| last.1);
        let is_repeat = count > 1 || self.sighting.is_none();
        self.next = instructions + LEAST_INTERVAL.max(if is_repeat { spent / 8 } else { PATIENCE * spent });
        self.sighting = Some((sighting, count));
        let is_sure = if is_restless { count >= RESTLESS_CONFIRMATIONS } else { is_at_rest || count >= CONFIRMATIONS };
        standstill.filter(|_| is_sure).map(|standstill| cause::explain(machine, &mut self.scratch, standstill))
    }
}
