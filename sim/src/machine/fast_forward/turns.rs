//! Gives the waves their turns, and moves the clock and their retries on at each success.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use fixedbitset::FixedBitSet;
use rand::seq::IndexedRandom;

use super::census::Census;
use super::likeness::Likeness;
use super::plan::{Plan, Stretch, Win};
use super::turn::{Executor, Goal, Stop, under_way};
use super::winners::Winners;
use crate::cycles::Cycles;
use crate::figures::ratio;
use crate::machine::dispatcher::Dispatcher;
use crate::machine::lane::Records;
use crate::machine::wavefront::Wavefront;
use crate::workload::Shape;

/// It gives up after this many steps for each wave with no success.
const PATIENCE: u64 = 2_000;
const LEAST_PATIENCE: u64 = 1 << 20;

pub struct Turns<'a> {
    plan: Plan,
    executor: Executor<'a>,
    waves: &'a mut [Wavefront],
    shape: &'a Shape,
    dispatcher: &'a mut Dispatcher,
    now: Cycles,
    limit: Cycles,
    successes: u64,
    likeness: Likeness,
    winners: Winners,
    /// The waves that are not known to be blocked, the one to try first at the back.
    awake: VecDeque<usize>,
    is_awake: FixedBitSet,
    /// The waves that have yet to come to a try, by when they go on.
    busy: BinaryHeap<Reverse<(Cycles, usize)>>,
    first_census: Census,
    census: Census,
    /// For each loop, the retries of a lane that had waited in it all along; and as far as each wave has been given them.
    retries: Vec<f64>,
    retries_given: Vec<u64>,
}

impl<'a> Turns<'a> {
    /// The span is that in which it may run.
    pub fn new(
        plan: Plan,
        span: Range<Cycles>,
        executor: Executor<'a>,
        waves: &'a mut [Wavefront],
        (shape, dispatcher): (&'a Shape, &'a mut Dispatcher),
    ) -> Self {
        let census = Census::of(waves);
        let can_run = |&wave: &usize| waves[wave].is_running && !waves[wave].paths.active.is_empty();
        let waits =
            |&wave: &usize| waves[wave].ready_at <= span.start && !waves[wave].operations.all_waiting().is_empty();
        let busy = (0..waves.len()).filter(can_run).filter(|wave| !waits(wave) || !under_way(&waves[*wave]).is_empty());
        let mut awake: Vec<_> = (0..waves.len()).filter(can_run).filter(waits).collect();
        awake.sort_by_cached_key(|&wave| Reverse((waves[wave].operations.waiting_since(), wave)));
        let mut is_awake = FixedBitSet::with_capacity(waves.len());
        is_awake.extend(awake.iter().copied());
        Self {
            winners: Winners::new(waves),
            awake: awake.into(),
            is_awake,
            busy: busy.map(|wave| Reverse((waves[wave].ready_at, wave))).collect(),
            retries: vec![0.0; census.loops.len()],
            retries_given: vec![0; census.loops.len() * waves.len()],
            first_census: census.clone(),
            census,
            likeness: Likeness::new(&plan),
            plan,
            executor,
            waves,
            shape,
            dispatcher,
            now: span.start,
            limit: span.end,
            successes: 0,
        }
    }

    pub fn run(mut self, records: &mut Records) -> Stretch {
        let (start, mut is_stuck) = (self.now, false);
        self.end_due_work(records);
        self.likeness.require(&self.plan.hallmarks, self.executor.tallies);
        for win in std::mem::take(&mut self.plan.wins).into_iter().cycle() {
            let has_changed =
                self.census.differs_from(&self.first_census, self.plan.most_change) || self.likeness.is_lost();
            if is_stuck || has_changed || self.successes >= self.plan.successes || self.now >= self.limit {
                break;
            }
            let can_win = |wave: usize| {
                let Wavefront { operations, paths, ready_at, .. } = &self.waves[wave];
                *ready_at <= self.now && !(operations.waiting_in(win.operation) & paths.runnable()).is_empty()
            };
            let (picked, before) =
                (self.winners.pick(win, &self.plan.standings, &mut self.plan.random, can_win), self.successes);
            for wave in [picked, self.winners.latest().filter(|&latest| Some(latest) != picked && can_win(latest))] {
                if let Some(wave) = wave.filter(|_| self.successes == before) {
                    self.give_turn(wave, Goal::Success(win), records);
                }
            }
            is_stuck = self.successes == before && !self.find_a_winner(win, records);
            self.end_due_work(records);
        }
        for wave in 0..self.waves.len() {
            self.give_retries(wave);
        }
        Stretch {
            span: start..self.now,
            successes: self.likeness.like,
            uncharged: self.likeness.unlike,
            is_stuck: is_stuck && self.census.running_waves > 0,
        }
    }

    /// Tries every wave that might succeed, until one does.
    fn find_a_winner(&mut self, win: Win, records: &mut Records) -> bool {
        let (before, give_up) =
            (self.successes, self.executor.steps + LEAST_PATIENCE + PATIENCE * self.waves.len() as u64);
        while self.successes == before && self.executor.steps < give_up {
            match self.next_awake().or_else(|| self.executor.accesses.sleepers.wake_one()) {
                Some(wave) => self.give_turn(wave, Goal::Success(win), records),
                None if self.busy.is_empty() => break,
                None => self.end_work(records),
            }
        }
        self.successes > before
    }

    fn next_awake(&mut self) -> Option<usize> {
        loop {
            let wave = self.awake.pop_back()?;
            self.is_awake.remove(wave);
            if self.waves[wave].ready_at <= self.now && !self.executor.accesses.sleepers.has(wave) {
                return Some(wave);
            }
        }
    }

    fn end_due_work(&mut self, records: &mut Records) {
        while self.busy.peek().is_some_and(|&Reverse((time, _))| time <= self.now) {
            self.end_work(records);
        }
    }

    /// Lets the wave whose work ends first come to its next try.
    fn end_work(&mut self, records: &mut Records) {
        let Some(Reverse((time, wave))) = self.busy.pop() else { return };
        if self.waves[wave].ready_at == time {
            self.now = self.now.max(time);
            self.give_turn(wave, Goal::NextTry, records);
        }
    }

    fn give_turn(&mut self, number: usize, goal: Goal, records: &mut Records) {
        if !self.waves[number].is_running {
            return;
        }
        self.give_retries(number);
        self.count_waiting(number, u64::wrapping_sub);
        let wave = &mut self.waves[number];
        wave.ready_at = wave.ready_at.max(self.now);
        let stop = self.executor.take_turn(wave, goal);
        self.count_waiting(number, u64::wrapping_add);
        self.winners.field.update(&self.waves[number]);
        self.executor.accesses.sleepers.end_turn();
        let has_won = self.charge_successes(number);
        self.place(number, stop, has_won || goal == Goal::NextTry);
        let Executor { completions, kernel, tallies, .. } = &mut self.executor;
        records.take(completions, self.waves, kernel, tallies);
        if stop == Stop::Ended {
            self.end_wave(number);
        }
    }

    /// Files a wave where it will next be looked for.
    fn place(&mut self, number: usize, stop: Stop, has_moved_on: bool) {
        let (wave, Executor { accesses, read, units, completions, .. }) = (&self.waves[number], &mut self.executor);
        accesses.sleepers.remove(number);
        match stop {
            Stop::Ready if self.is_awake.put(number) => {}
            Stop::Ready if has_moved_on => self.awake.push_back(number),
            Stop::Ready => self.awake.push_front(number),
            Stop::Blocked => accesses.sleepers.add(number, wave.operations.waiting_since(), read),
            Stop::Busy => self.busy.push(Reverse((wave.ready_at, number))),
            Stop::AtBarrier => {}
            Stop::OpenedBarrier => {
                for member in units[usize::from(wave.seat.group.unit)].waves_of(wave.seat.group) {
                    self.waves[member].paths.leave_barrier();
                    self.start_now(member);
                }
            }
            Stop::Ended => completions.waves.push((number as u32, wave.ready_at)),
        }
    }

    fn start_now(&mut self, wave: usize) {
        self.waves[wave].ready_at = self.now;
        self.busy.push(Reverse((self.now, wave)));
    }

    fn end_wave(&mut self, number: usize) {
        let (wave, Executor { kernel, units, watcher, .. }) = (&mut self.waves[number], &mut self.executor);
        let (at, unit) = (wave.seat.group, &mut units[usize::from(wave.seat.group.unit)]);
        wave.is_running = false;
        self.winners.ended(number);
        self.census.running_waves -= 1;
        unit.groups[usize::from(at.place)].end_wave();
        if unit.groups[usize::from(at.place)].is_running() {
            return;
        }
        self.dispatcher.finished += 1;
        if self.dispatcher.waiting() > 0 {
            for member in unit.start_group(self.dispatcher.launch(at), self.waves, (kernel, self.shape), watcher) {
                self.waves[member].launched_at = self.now;
                self.winners.started(member);
                self.census.running_waves += 1;
                self.start_now(member);
            }
        }
    }

    fn count_waiting(&mut self, wave: usize, change: fn(u64, u64) -> u64) {
        for (count, lanes) in self.census.loops.iter_mut().zip(self.waves[wave].operations.waiting()) {
            count.waiting = change(count.waiting, lanes.size().into());
        }
    }

    fn give_retries(&mut self, wave: usize) {
        let (operations, given) =
            (&mut self.waves[wave].operations, &mut self.retries_given[wave * self.retries.len()..]);
        for (operation, (&retries, given)) in self.retries.iter().zip(given).enumerate() {
            let more = retries as u64 - std::mem::replace(given, retries as u64);
            operations.add_retries(operation, operations.waiting_in(operation), more);
        }
    }

    /// Moves the clock and the waiters' retries on for what a turn has finished. Says whether that was any success.
    fn charge_successes(&mut self, wave: usize) -> bool {
        let (Plan { short_waits, random, .. }, mut lanes) = (&mut self.plan, 0);
        for (_, finished) in &mut self.executor.completions.operations {
            lanes += if finished.is_success { finished.lanes.size() } else { 0 };
            if finished.latency < short_waits.below
                && let Some(&seen) = short_waits.seen[finished.operation].choose(random)
            {
                (finished.latency, finished.retries) = seen;
            } else {
                finished.latency = finished.latency.max(short_waits.least[finished.operation]);
            }
        }
        let has_changed = std::mem::take(&mut self.executor.has_changed);
        let charged =
            self.likeness.sort(&self.executor.completions.operations, has_changed, self.executor.tallies) as f64;
        if lanes == 0 {
            return false;
        }
        let change = ratio(self.census.waiting() as f64, self.first_census.waiting() as f64) - 1.0;
        self.now += Cycles::from_f64(charged * self.plan.cycles.at(change));
        for ((each, pace), count) in self.retries.iter_mut().zip(&self.plan.retries).zip(&self.census.loops) {
            *each += ratio(charged * pace.at(change), count.waiting as f64);
        }
        self.successes += u64::from(lanes);
        self.winners.won(wave);
        true
    }
}
