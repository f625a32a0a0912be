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
mod livelock;
mod message;

pub use self::cause::Hang;
use self::dry_run::{Attempt, DryRun, KnownDeciders, Standstill};
use self::livelock::LivelockWatch;
pub use self::message::describe_hang;
use crate::kernel::Catalogue;
use crate::machine::Snapshot;
use crate::measure::Tallies;

/// The simulation runs this many instructions for each step of the last dry run, which bounds what dry runs cost.
const PATIENCE: u64 = 30;
/// It runs only so many while lanes wait and no operation finishes.
const PATIENCE_IN_A_STALL: u64 = 1;
const LEAST_INTERVAL: u64 = 12_000;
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
    /// The last dry run needed all its steps, or may have.
    was_unsettled: bool,
    livelock: LivelockWatch,
    /// The groups and operations that had finished at the last look, and the count of instructions when that last changed.
    progress: ([u64; 2], u64),
}

/// What must stay the same for two standstills to be one.
#[derive(Clone, Copy, PartialEq)]
struct Sighting {
    words: u64,
    finished: [u64; 2],
}

impl HangDetector {
    pub fn new(catalogue: &Catalogue) -> Self {
        let (scratch, deciders) = (Tallies::new(catalogue, false), KnownDeciders::default());
        Self {
            next: LEAST_INTERVAL,
            sighting: None,
            scratch,
            deciders,
            was_unsettled: false,
            livelock: LivelockWatch::default(),
            progress: ([0; 2], 0),
        }
    }

    pub fn begin_pass(&mut self) {
        (self.deciders, self.livelock) = Default::default();
    }

    /// Called between windows. At the end, with nothing under way, one dry run settles it.
    pub fn look(&mut self, machine: &Snapshot<'_>, is_at_rest: bool) -> Option<Hang> {
        let instructions = machine.tallies.instructions;
        let finished = [machine.dispatcher.finished, machine.tallies.operations.iter().map(|tally| tally.count).sum()];
        if self.progress.0 != finished {
            self.progress = (finished, instructions);
        }
        let stalled = instructions - self.progress.1;
        let allowance = instructions / (2 * PATIENCE) + stalled / PATIENCE_IN_A_STALL * u64::from(self.was_unsettled);
        let Attempt { standstill, spent, is_unsettled } =
            DryRun::find_standstill(machine, &mut self.scratch, &mut self.deciders, allowance);
        self.was_unsettled = is_unsettled || standstill.is_some();
        let is_restless = standstill.as_ref().is_none_or(|standstill| standstill.is_restless);
        if !is_at_rest && self.livelock.look(machine) && is_restless && self.sighting.is_none_or(|(_, count)| count < 2)
        {
            return Some(cause::livelock(machine));
        }
        let patience = if is_unsettled && stalled > 0 { PATIENCE_IN_A_STALL } else { PATIENCE };
        let Some(Standstill { words, .. }) = standstill else {
            (self.next, self.sighting) = (instructions + LEAST_INTERVAL.max(patience * spent), None);
            return None;
        };
        let sighting = Sighting { words, finished };
        let count = 1 + self.sighting.filter(|last| last.0 == sighting).map_or(0, |last| last.1);
        let is_repeat = count > 1 || self.sighting.is_none();
        self.next = instructions + LEAST_INTERVAL.max(if is_repeat { spent / 8 } else { PATIENCE * spent });
        self.sighting = Some((sighting, count));
        let is_sure = if is_restless { count >= RESTLESS_CONFIRMATIONS } else { is_at_rest || count >= CONFIRMATIONS };
        standstill.filter(|_| is_sure).map(|standstill| cause::explain(machine, &mut self.scratch, standstill))
    }
}
