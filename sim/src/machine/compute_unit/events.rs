//! A compute unit's clock, and the queue of events through which its parts call one another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cycles::Cycles;

/// Those that are due together fire in this order, and then by number. A reply that arrives then goes before them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    /// One transaction of an access has its answer.
    Answered {
        access: u32,
    },
    SchedulerFree {
        scheduler: u16,
    },
    /// The load/store unit's queue has room for a wave that has stalled.
    QueueHasRoom,
    WaveReady {
        slot: u16,
    },
    BarrierOpen {
        slot: u16,
    },
    /// A design has asked to be called.
    Alarm,
}

#[derive(Default)]
pub struct Events {
    now: Cycles,
    /// When the next reply arrives, or else when the window ends.
    pub horizon: Cycles,
    /// No wave issues from here on.
    pub limit: Cycles,
    queue: BinaryHeap<Reverse<(Cycles, Event)>>,
    alarm: Option<Cycles>,
}

impl Events {
    pub fn now(&self) -> Cycles {
        self.now
    }

    pub fn is_past_limit(&self) -> bool {
        self.now >= self.limit
    }

    pub fn set(&mut self, time: Cycles, event: Event) {
        self.queue.push(Reverse((time, event)));
    }

    /// Replaces the alarm, of which there is only one.
    pub fn set_alarm(&mut self, time: Option<Cycles>) {
        if std::mem::replace(&mut self.alarm, time) != time {
            self.queue.retain(|Reverse((_, event))| *event != Event::Alarm);
            self.queue.extend(time.map(|time| Reverse((time, Event::Alarm))));
        }
    }

    pub fn next_time(&self) -> Cycles {
        self.queue.peek().map_or(Cycles::NEVER, |Reverse((time, _))| *time)
    }

    /// Moves on to the next event, if that comes before the horizon.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Event> {
        if self.next_time() >= self.horizon {
            return None;
        }
        let Reverse((time, event)) = self.queue.pop()?;
        self.now = time;
        self.alarm.take_if(|_| event == Event::Alarm);
        Some(event)
    }

    /// Moves on to the arrival of a reply.
    pub fn reach_horizon(&mut self, next_horizon: Cycles) {
        self.now = std::mem::replace(&mut self.horizon, next_horizon);
    }

    /// Says whether a wave that waits for a time can go on at once. If not, it is called then, unless the limit is first.
    #[inline(always)]
    pub fn wait_until(&mut self, time: Cycles, slot: u16) -> bool {
        if time <= self.now {
            return true;
        }
        if time >= self.limit {
            return false;
        }
        let has_skipped = self.skip_to(time);
        if !has_skipped {
            self.set(time, Event::WaveReady { slot });
        }
        has_skipped
    }

    /// A quick path: an event that would be the very next to fire need not be queued.
    fn skip_to(&mut self, time: Cycles) -> bool {
        let is_next = time < self.horizon && time < self.next_time();
        if is_next {
            self.now = time;
        }
        is_next
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn skipping_equals_queueing_and_firing(others in prop::collection::vec(0..20u64, 0..4), time in 1..20u64, horizon in 0..20u64) {
            let (time, ours) = (Cycles::whole(time), Event::WaveReady { slot: 9 });
            let [mut quick, mut plain] = [(); 2].map(|()| {
                let mut events = Events { horizon: Cycles::whole(horizon), limit: Cycles::NEVER, ..Events::default() };
                others.iter().for_each(|&other| events.set(Cycles::whole(other), Event::QueueHasRoom));
                events
            });
            plain.set(time, ours);
            let first = if quick.wait_until(time, 9) { Some(ours) } else { quick.pop() };
            prop_assert_eq!((first, quick.now), (plain.pop(), plain.now));
            prop_assert_eq!(quick.queue.into_sorted_vec(), plain.queue.into_sorted_vec());
        }
    }
}
