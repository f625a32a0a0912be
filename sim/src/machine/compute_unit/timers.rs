//! The events that a compute unit has set itself, in time order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::{cold_path, select_unpredictable};

use crate::cycles::Cycles;
use crate::machine::host::warm_item;

/// Those that are due together fire in this order, and then by number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// One piece of the access of that number has its answer.
    Answered,
    SchedulerFree,
    QueueHasRoom,
    /// These two are numbered by the wave's slot.
    WaveReady,
    BarrierOpen,
}

/// Its time, event and number as one integer, which the host compares at once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Timer(u128);

const NO_TIMER: Timer = Timer(u128::MAX);
const EVENTS: [Event; 5] =
    [Event::Answered, Event::SchedulerFree, Event::QueueHasRoom, Event::WaveReady, Event::BarrierOpen];

pub struct Timers {
    /// These are kept out of the heap, since there are seldom more.
    next: Timer,
    second: Timer,
    later: BinaryHeap<Reverse<Timer>>,
}

impl Timer {
    #[inline(always)]
    fn time(self) -> Cycles {
        Cycles::from_ticks((self.0 >> 64) as u64)
    }
}

impl Timers {
    pub fn new() -> Self {
        Self { next: NO_TIMER, second: NO_TIMER, later: BinaryHeap::new() }
    }

    #[inline(always)]
    pub fn set(&mut self, time: Cycles, event: Event, number: u32) {
        let timer = Timer(u128::from(time.ticks()) << 64 | (event as u128) << 32 | u128::from(number));
        let is_first = timer < self.next;
        let other = select_unpredictable(is_first, self.next, timer);
        self.next = select_unpredictable(is_first, timer, self.next);
        if self.second.time() == Cycles::NEVER {
            self.second = other;
        } else {
            cold_path();
            self.set_another(other);
        }
    }

    #[inline(never)]
    fn set_another(&mut self, timer: Timer) {
        self.later.push(Reverse(timer.max(self.second)));
        self.second = timer.min(self.second);
    }

    #[inline(always)]
    pub fn warm(&self) {
        warm_item(self.later.as_slice(), 0);
    }

    #[inline(always)]
    pub fn next_time(&self) -> Cycles {
        self.next.time()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> (Cycles, Event, u32) {
        let fired = (self.next_time(), EVENTS[(self.next.0 >> 32) as u32 as usize], self.next.0 as u32);
        self.next = std::mem::replace(&mut self.second, NO_TIMER);
        if let Some(Reverse(third)) = self.later.pop() {
            cold_path();
            self.second = third;
        }
        fired
    }
}
