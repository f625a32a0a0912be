//! Divergence: where each lane of a wave is, and which lanes run next.
//!
//! The lanes that are furthest behind run, and lanes that meet at a step merge. In structured code that is lockstep
//! with reconvergence at the end of each block. Independent lanes add one rule: those that go round a waiting loop
//! stand aside until the others have had a turn. They still converge where they read one another's registers.

use crate::machine::lane_mask::LaneMask;

/// A loop that is not known to wait gives the others a turn after this many passes, so that they always progress.
const PASSES_PER_TURN: u16 = 256;

#[derive(Clone)]
pub struct Paths {
    /// The running lanes and their next step.
    pub active: LaneMask,
    pub step: usize,
    parked: Vec<Path>,
    /// The first step ahead at which lanes are parked.
    next_meeting: u32,
    takes_turns: bool,
    passes: u16,
    /// The lanes that wait for others to catch up.
    converging: LaneMask,
    /// Those of them that the others have come for, at another step.
    met: LaneMask,
    never_converges: bool,
}

#[derive(Clone, Copy)]
struct Path {
    step: usize,
    lanes: LaneMask,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Ready,
    StandingAside,
    AtBarrier,
}

impl Paths {
    pub fn new(takes_turns: bool) -> Self {
        let (active, step, parked, passes, converging, met, never_converges) = Default::default();
        Self { active, step, parked, next_meeting: u32::MAX, takes_turns, passes, converging, met, never_converges }
    }

    pub fn start(&mut self, lanes: LaneMask) {
        (self.active, self.step, self.next_meeting, self.passes) = (lanes, 0, u32::MAX, 0);
    }

    pub fn is_diverged(&self) -> bool {
        !self.parked.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        self.active.is_empty() && self.parked.is_empty()
    }

    /// The step of a barrier at which lanes wait.
    pub fn barrier(&self) -> Option<usize> {
        self.parked.iter().find(|path| path.state == State::AtBarrier).map(|path| path.step)
    }

    fn parked_lanes(&self, at_barrier: bool) -> LaneMask {
        let paths = self.parked.iter().filter(|path| (path.state == State::AtBarrier) == at_barrier);
        paths.fold(LaneMask::NONE, |lanes, path| lanes | path.lanes)
    }

    pub fn at_barrier(&self) -> LaneMask {
        self.parked_lanes(true)
    }

    /// The lanes that get to run if the running ones stay in their loop for ever.
    pub fn runnable(&self) -> LaneMask {
        self.active | if self.takes_turns { self.parked_lanes(false) & !self.converging } else { LaneMask::NONE }
    }

    pub fn has_other_lanes_to_run(&self) -> bool {
        self.runnable() != self.active
    }

    /// The first step at which lanes are parked that would then never run.
    pub fn starved(&self) -> Option<usize> {
        let is_starved = |path: &&Path| path.state != State::AtBarrier && !self.runnable().covers(path.lanes);
        self.parked.iter().filter(is_starved).map(|path| path.step).min()
    }

    pub fn is_converging(&self) -> bool {
        !self.converging.is_empty()
    }

    /// From now on no lane waits for another, which shows what the parked ones would do.
    pub fn set_free(&mut self) {
        (self.takes_turns, self.never_converges, self.converging) = (true, true, LaneMask::NONE);
    }

    /// Has the running lanes stand aside if any others are behind them, and says whether they did.
    pub fn wait_for_stragglers(&mut self) -> bool {
        let is_behind = |path: &Path| path.state != State::AtBarrier && path.step < self.step;
        let must_wait = !self.never_converges && self.parked.iter().any(is_behind);
        if must_wait {
            self.converging |= self.active;
            self.switch(State::StandingAside);
        }
        must_wait
    }

    /// The same until every live lane of a mask has come here, or waits in this way somewhere else.
    pub fn wait_for(&mut self, wanted: LaneMask) -> bool {
        let (elsewhere, waiting) = (wanted & self.parked_lanes(false), self.converging & !self.met);
        let has_met = self.met.covers(self.active);
        let must_wait = !self.never_converges && !has_met && !waiting.covers(elsewhere);
        if must_wait {
            self.converging |= self.active;
            self.switch(State::StandingAside);
        } else {
            self.met = self.met & !self.active | if has_met { LaneMask::NONE } else { elsewhere & waiting };
        }
        must_wait
    }

    /// Where the live lanes are.
    pub fn all(&self) -> impl Iterator<Item = (usize, LaneMask)> {
        self.parked.iter().map(|path| (path.step, path.lanes)).chain([(self.step, self.active)])
    }

    pub fn advance(&mut self) {
        self.go_to(self.step + 1);
    }

    fn go_to(&mut self, step: usize) {
        self.step = step;
        if step as u32 >= self.next_meeting {
            self.switch(State::Ready);
        }
    }

    /// Sends some of the running lanes forward.
    pub fn branch(&mut self, taken: LaneMask, target: usize) {
        if taken == self.active {
            return self.go_to(target);
        }
        if !taken.is_empty() {
            self.park(Path { step: target, lanes: taken, state: State::Ready });
            self.active &= !taken;
            self.next_meeting = self.next_meeting.min(target as u32);
        }
        self.advance();
    }

    /// Sends the running lanes back to the head of their loop.
    pub fn repeat(&mut self, head: usize, is_waiting: bool) {
        self.step = head;
        if self.takes_turns && !self.parked.is_empty() {
            self.passes = (self.passes + 1) % PASSES_PER_TURN;
            self.switch(if is_waiting || self.passes == 0 { State::StandingAside } else { State::Ready });
        }
    }

    /// Ends some of the running lanes.
    pub fn retire(&mut self, lanes: LaneMask) {
        self.active &= !lanes;
        if self.active.is_empty() { self.switch(State::Ready) } else { self.advance() }
    }

    /// Some of the running lanes let the others have a turn.
    pub fn stand_aside(&mut self, lanes: LaneMask) {
        if lanes == self.active {
            return self.switch(State::StandingAside);
        }
        self.park(Path { step: self.step, lanes, state: State::StandingAside });
        self.active &= !lanes;
    }

    pub fn takes_turns(&self) -> bool {
        self.takes_turns
    }

    pub fn wait_at_barrier(&mut self) {
        self.switch(State::AtBarrier);
    }

    pub fn leave_barrier(&mut self) {
        for path in &mut self.parked {
            *path = Path { step: path.step + 1, state: State::Ready, ..*path };
        }
        self.switch(State::Ready);
    }

    /// Lanes that join some that stand aside stand aside too, or two loops could starve a third path between them.
    #[inline(never)]
    fn park(&mut self, new: Path) {
        let at_barrier = |path: &Path| path.state == State::AtBarrier;
        match self.parked.iter_mut().find(|path| path.step == new.step && at_barrier(path) == at_barrier(&new)) {
            Some(path) => *path = Path { lanes: path.lanes | new.lanes, state: path.state.max(new.state), ..new },
            None => self.parked.push(new),
        }
    }

    /// Parks the running lanes and picks the next.
    #[inline(never)]
    fn switch(&mut self, state: State) {
        let lanes = std::mem::take(&mut self.active);
        if !lanes.is_empty() {
            self.park(Path { step: self.step, lanes, state });
        }
        let next = (0..self.parked.len()).min_by_key(|&at| (self.parked[at].state, self.parked[at].step));
        let Some(next) = next.filter(|&at| self.parked[at].state != State::AtBarrier) else { return };
        let chosen = self.parked.swap_remove(next);
        self.converging &= !chosen.lanes;
        (self.active, self.step, self.next_meeting) = (chosen.lanes, chosen.step, u32::MAX);
        for path in self.parked.iter_mut().filter(|path| path.state != State::AtBarrier) {
            if chosen.state == State::StandingAside {
                path.state = State::Ready;
            }
            if path.step > chosen.step {
                self.next_meeting = self.next_meeting.min(path.step as u32);
            }
        }
    }
}
