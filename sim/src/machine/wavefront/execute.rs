//! Runs a wave through the steps that touch only its own registers.

use std::hint::cold_path;
use std::ops::Range;

use rand::Rng;

use super::{Finished, Wavefront};
use crate::cycles::Cycles;
use crate::kernel::{Action, Brief, Counts, Gist, Kernel, Row, SiteId, Value, for_each_simple_alu};

use crate::machine::lane_mask::LaneMask;
use crate::measure::{FaultKind, Tallies};
use crate::random::Random;
use crate::sm5::Alu;

/// After this many steps, a wave lets its scheduler choose again.
const LONGEST_BURST: u8 = 32;

/// What a wave needs of the world while it executes.
pub struct Surroundings<'a> {
    pub kernel: &'a Kernel,
    pub tallies: &'a mut Tallies,
    pub undefined: &'a mut Random,
    pub finished: &'a mut Vec<Finished>,
}

/// What the steps of a burst add up to.
#[derive(Clone, Copy, Default)]
pub struct Burst {
    /// How long they hold the scheduler.
    pub issue: Cycles,
    pub counts: Counts,
}

impl Burst {
    #[inline(always)]
    fn add(&mut self, brief: &Brief) {
        self.issue += brief.issue;
        self.counts += brief.counts;
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.counts.has_work(LONGEST_BURST)
    }
}

impl Wavefront {
    /// Starts a burst, which goes on until a step needs memory, a result that is still out, or a barrier. It moves
    /// `ready_at` on by the time that it takes.
    ///
    /// Runs steps once for all lanes, for as long as those agree. If that ends the burst, returns the next step.
    #[inline(always)]
    pub fn run_as_one<'k>(
        &mut self,
        mut brief: &'k Brief,
        briefs: &'k [Brief],
        so_far: &mut Burst,
    ) -> Option<&'k Brief> {
        if self.paths.is_diverged() || self.paths.active != self.registers.live {
            cold_path();
            return None;
        }
        if brief.places & self.registers.varying != 0 {
            cold_path();
            return (!brief.gist.is_done_alone()).then_some(brief);
        }
        let (mut burst, mut position, mut ready_at) = (*so_far, self.paths.step, self.ready_at);
        let obstacles = self.pending | self.registers.varying;
        while let Some(next) = self.step_as_one(&brief.gist, position) {
            ready_at += brief.delay;
            burst.add(brief);
            (position, brief) = (next, &briefs[next]);
            if burst.is_full() {
                cold_path();
                break;
            }
            if brief.places & obstacles != 0 {
                break;
            }
        }
        (*so_far, self.paths.step, self.ready_at) = (burst, position, ready_at);
        (brief.needs & self.pending != 0 || !brief.gist.is_done_alone() || burst.is_full()).then_some(brief)
    }

    /// Returns the position of the next step, unless this one needs more than the wave's words.
    #[inline(always)]
    fn step_as_one(&mut self, gist: &Gist, position: usize) -> Option<usize> {
        macro_rules! dispatch {
            ($($name:ident)*) => {
                match *gist {
                    $(Gist::$name { target, ref terms } => self.registers.compute_words(Alu::$name, target, terms),)*
                    Gist::Branch { on_zero, place, constant, leaves_loops, target } => {
                        if on_zero == (self.registers.word(place, constant) == 0) {
                            return (!leaves_loops).then_some(target as usize);
                        }
                    }
                    Gist::Repeat { head, operation } => {
                        if let Some(operation) = operation {
                            self.operations.next_pass(operation as usize, self.paths.active);
                        }
                        return Some(head as usize);
                    }
                    Gist::Other | Gist::Buffer(_) | Gist::Shared(_) | Gist::Sync(_) => return None,
                }
            };
        }
        for_each_simple_alu!(dispatch);
        Some(position + 1)
    }

    /// Runs the rest of a burst.
    #[inline(always)]
    pub fn run_by_lanes(&mut self, world: &mut Surroundings<'_>, mut burst: Burst) -> Burst {
        let Kernel { steps, briefs, .. } = world.kernel;
        loop {
            let brief = &briefs[self.paths.step];
            if !self.execute(&steps[self.paths.step].action, world) {
                return burst;
            }
            self.ready_at += brief.delay;
            burst.add(brief);
            if self.paths.active.is_empty() || burst.is_full() {
                return burst;
            }
            let next = &briefs[self.paths.step];
            if next.needs & self.pending != 0 || self.run_as_one(next, briefs, &mut burst).is_some() {
                return burst;
            }
        }
    }

    /// Says whether the action was one that a wave can do alone.
    #[inline(always)]
    pub fn execute(&mut self, action: &Action, world: &mut Surroundings<'_>) -> bool {
        let (active, time) = (self.paths.active, self.ready_at);
        match *action {
            Action::Compute { op, target, ref operands } => {
                self.registers.compute(op, target, operands, active);
                self.paths.advance();
            }
            Action::Branch { when, target, ref leaves } => {
                let taken = self.registers.test(when, active);
                if !taken.is_empty() {
                    leaves.iter().for_each(|&operation| self.operations.leave(operation, taken, time, world.finished));
                }
                self.paths.branch(taken, target);
            }
            Action::Repeat { head, operation } => {
                if let Some(operation) = operation {
                    self.operations.next_pass(operation, active);
                }
                self.paths.repeat(head, operation.is_some());
            }
            Action::Retire { when } => self.retire(self.registers.test(when, active), world),
            Action::Discard { when } => {
                let discarded = self.registers.test(when, active);
                self.helpers |= discarded;
                self.retire(if world.kernel.needs_helpers { LaneMask::NONE } else { discarded }, world);
            }
            Action::Memory(_) | Action::Sync(_) => return false,
            _ => {
                self.execute_rare(action, world);
                self.paths.advance();
            }
        }
        true
    }

    #[inline(never)]
    fn retire(&mut self, lanes: LaneMask, world: &mut Surroundings<'_>) {
        self.operations.leave_all(lanes, self.ready_at, world.finished);
        self.paths.retire(lanes);
        if !world.kernel.needs_helpers {
            self.registers.live &= !lanes;
        }
    }

    #[inline(never)]
    fn execute_rare(&mut self, action: &Action, world: &mut Surroundings<'_>) {
        let (active, time) = (self.paths.active, self.ready_at);
        let real = active & !self.helpers;
        match *action {
            Action::EnterLoop { operation: Some(operation) } => self.operations.enter(operation, false, real, time),
            Action::Begin { operation } => self.operations.enter(operation, true, real, time),
            Action::End { operation } => self.operations.leave(operation, active, time, world.finished),
            Action::Sleep { cycles } => {
                self.ready_at += Cycles::whole(self.registers.greatest(cycles, active).into());
            }
            Action::ReadTable { target, table, index, component } => {
                for lane in active.lanes() {
                    let position = 4 * self.registers.get(index, lane) as usize + component as usize;
                    self.registers.set(target, lane, world.kernel.tables[table].get(position).copied().unwrap_or(0));
                }
            }
            Action::ReadArray { target, ref array, index, site } => {
                for lane in active.lanes() {
                    let row = self.element(array, index, lane, (site, FaultKind::UndefinedValue), world.tallies);
                    let word =
                        row.map_or_else(|| world.undefined.next_u32(), |row| self.registers.get(Value::Row(row), lane));
                    self.registers.set(target, lane, word);
                }
            }
            Action::WriteArray { ref array, index, value, site } => {
                for lane in active.lanes() {
                    if let Some(row) = self.element(array, index, lane, (site, FaultKind::DroppedWrite), world.tallies)
                    {
                        self.registers.set(row, lane, self.registers.get(value, lane));
                    }
                }
            }
            Action::AcrossLanes { op, target, value, lane } => {
                self.across_lanes(op, target, value, lane, world.undefined)
            }
            Action::ReadQuad { target, value, clear, set } => {
                for lane in active.lanes() {
                    self.registers.set(target, lane, self.registers.get(value, lane & !clear | set));
                }
            }
            _ => {}
        }
    }

    fn element(
        &self,
        array: &Range<Row>,
        index: Value,
        lane: usize,
        fault: (SiteId, FaultKind),
        tallies: &mut Tallies,
    ) -> Option<Row> {
        let (index, length) = (self.registers.get(index, lane), array.len());
        if index as usize >= length {
            tallies
                .fault(fault.0, fault.1, self.thread(lane), || format!("index {index} is past its {length} elements"));
            return None;
        }
        Some(array.start + index)
    }
}
