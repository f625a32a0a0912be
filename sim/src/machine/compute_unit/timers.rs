//! The events that a compute unit has set itself, in time order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cycles::Cycles;

/// Those that are due together fire in this order, and then by number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    /// One piece of the access of that number has its answer.
    Answered,
    SchedulerFree,
    QueueHasRoom,
    /// These two are numbered by the wave's slot.
    WaveReady,
    BarrierOpen,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timer {
    pub time: Cycles,
    pub event: Event,
    pub number: u32,
}

const NO_TIMER: Timer = Timer { time: Cycles::NEVER, event: Event::QueueHasRoom, number: 0 };

pub struct Timers {
    /// It is kept out of the heap, since it is often the only one.
    next: Timer,
    later: BinaryHeap<Reverse<Timer>>,
}

impl Timers {
    pub fn new() -> Self {
        Self { next: NO_TIMER, later: BinaryHeap::new() }
    }

    #[inline(always)]
    pub fn set(&mut self, time: Cycles, event: Event, number: u32) {
        let timer = Timer { time, event, number };
        if self.next.time == Cycles::NEVER {
            self.next = timer;
        } else {
            self.set_another(timer);
        }
    }

    #[inline(never)]
    fn set_another(&mut self, timer: Timer) {
        self.later.push(Reverse(timer.max(self.next)));
        self.next = timer.min(self.next);
    }

    #[inline(always)]
    pub fn next_time(&self) -> Cycles {
        self.next.time
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Timer {
        let following = if self.later.is_empty() { None } else { self.later.pop() };
        std::mem::replace(&mut self.next, following.map_or(NO_TIMER, |timer| timer.0))
    }
}
