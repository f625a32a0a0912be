//! What each step that touches only a wave's own registers does, lane by lane.

use std::ops::Range;

use super::{Context, Wavefront};
use crate::cycles::Cycles;
use crate::kernel::{Action, Row, SiteId, Value};
use crate::machine::lane_mask::LaneMask;
use crate::machine::observer::Stall;
use crate::measure::{BadAddress, FaultKind, Tallies};
use crate::sm5::{Reading, WaveOp, halves};

impl Wavefront {
    /// Executes an action for the running lanes, at a time, and moves them on.
    #[inline(never)]
    pub fn execute(&mut self, action: &Action, time: Cycles, context: &mut Context<'_>) {
        let active = self.paths.active;
        match *action {
            Action::Compute { op, target, ref operands } => {
                self.registers.compute(op, target, operands, active);
                self.paths.advance();
            }
            Action::Branch { when, target, ref leaves } => {
                let taken = self.registers.test(when, active);
                if !taken.is_empty() {
                    leaves.iter().for_each(|&operation| self.leave(operation, taken, time, context));
                }
                self.paths.branch(taken, target);
            }
            Action::Repeat { head, operation } => {
                if let Some(operation) = operation {
                    self.operations.next_pass(operation, active);
                }
                self.paths.repeat(head, operation.is_some());
            }
            Action::Retire { when } => self.retire(self.registers.test(when, active), time, context),
            Action::Discard { when } => {
                let discarded = self.registers.test(when, active);
                self.helpers |= discarded;
                self.retire(if context.kernel.needs_helpers { LaneMask::NONE } else { discarded }, time, context);
            }
            Action::Memory(_) | Action::Sync(_) => unreachable!("other parts execute these"),
            _ => {
                self.execute_rare(action, time, context);
                self.paths.advance();
            }
        }
    }

    fn leave(&mut self, operation: usize, lanes: LaneMask, time: Cycles, context: &mut Context<'_>) {
        self.operations.leave(operation, lanes, time, |finished| {
            context.completions.operations.push((self.seat.number, finished))
        });
    }

    #[inline(never)]
    fn retire(&mut self, lanes: LaneMask, time: Cycles, context: &mut Context<'_>) {
        (0..context.kernel.operations.len()).for_each(|operation| self.leave(operation, lanes, time, context));
        self.paths.retire(lanes);
        self.newly_ended += if context.kernel.barriers_skip_ended_threads { lanes.size() as u8 } else { 0 };
        if !context.kernel.needs_helpers {
            self.registers.live &= !lanes;
        }
    }

    #[inline(never)]
    fn execute_rare(&mut self, action: &Action, time: Cycles, context: &mut Context<'_>) {
        let active = self.paths.active;
        let real = active & !self.helpers;
        match *action {
            Action::EnterLoop { operation: Some(operation) } => self.operations.enter(operation, false, real, time),
            Action::Begin { operation } => self.operations.enter(operation, true, real, time),
            Action::End { operation } => self.leave(operation, active, time, context),
            Action::Sleep { cycles } => {
                let (sleep, position) =
                    (Cycles::whole(self.registers.greatest(cycles, active).into()), self.paths.step);
                context
                    .watcher
                    .tell(|observer| observer.stalled(self.seat.id(), position, Stall::Sleep, time..time + sleep));
                self.ready_at += sleep;
            }
            Action::ReadTable { target, table, index, component } => {
                for lane in active.lanes() {
                    let position = 4 * self.registers.get(index, lane) as usize + component as usize;
                    self.registers.set(target, lane, context.kernel.tables[table].get(position).copied().unwrap_or(0));
                }
            }
            Action::ReadArray { target, ref array, index, site } => {
                for lane in active.lanes() {
                    let row = self.element(array, index, lane, (site, FaultKind::UndefinedValue), context.tallies);
                    let word =
                        row.map_or_else(|| context.undefined.word(), |row| self.registers.get(Value::Row(row), lane));
                    self.registers.set(target, lane, word);
                }
            }
            Action::WriteArray { ref array, index, value, site } => {
                for lane in active.lanes() {
                    if let Some(row) =
                        self.element(array, index, lane, (site, FaultKind::DroppedWrite), context.tallies)
                    {
                        self.registers.set(row, lane, self.registers.get(value, lane));
                    }
                }
            }
            Action::MissResource { element, site } => {
                for lane in real.lanes() {
                    let cause = BadAddress::NoResource { element: self.registers.get(element, lane) };
                    context.tallies.fault(site, FaultKind::Unbound, self.thread(lane), cause);
                }
            }
            Action::AcrossLanes { op: WaveOp::Read(reading), target, .. } => {
                let word = match reading {
                    Reading::ClockLow => halves(time.rounded())[0],
                    Reading::ClockHigh => halves(time.rounded())[1],
                    Reading::Unit => self.seat.group.unit.into(),
                    Reading::CycleTime | Reading::Units => unreachable!("these are decoded as constants"),
                };
                active.lanes().for_each(|lane| self.registers.set(target, lane, word));
            }
            Action::AcrossLanes { op, target, value, lane } => {
                // To ask which lanes are active is no meeting.
                for observer in context.watcher.each().filter(|_| context.kernel.steps[self.paths.step].converges) {
                    observer.lanes_met(self.seat.group, self.seat.slot, active, time);
                    if op == WaveOp::Meet && !(self.mask_of([value, lane]) & self.paths.at_barrier()).is_empty() {
                        observer.lanes_missed(self.seat.group, self.seat.slot, active, self.paths.step);
                    }
                }
                self.across_lanes(op, target, value, lane, context.undefined)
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
        let (index, elements) = (self.registers.get(index, lane), array.len() as u32);
        if index >= elements {
            tallies.fault(fault.0, fault.1, self.thread(lane), BadAddress::PastTheElements { index, elements });
            return None;
        }
        Some(array.start + index)
    }
}
