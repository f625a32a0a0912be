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
    queue: Agenda,
    alarm: Option<Cycles>,
}

/// A priority queue whose first entry lies apart, since that is looked at all the time and is often the only one.
struct Agenda {
    first: (Cycles, Event),
    later: BinaryHeap<Reverse<(Cycles, Event)>>,
}

impl Default for Agenda {
    fn default() -> Self {
        Self { first: Self::NOTHING, later: BinaryHeap::new() }
    }
}

impl Agenda {
    const NOTHING: (Cycles, Event) = (Cycles::NEVER, Event::Alarm);

    #[inline(always)]
    fn push(&mut self, entry: (Cycles, Event)) {
        if self.first.0 == Cycles::NEVER {
            self.first = entry;
        } else {
            self.push_among_others(entry.0, entry.1);
        }
    }

    #[inline(never)]
    fn push_among_others(&mut self, time: Cycles, event: Event) {
        let entry = (time, event);
        self.later.push(Reverse(if entry < self.first { std::mem::replace(&mut self.first, entry) } else { entry }));
    }

    #[inline(always)]
    fn pop(&mut self) -> (Cycles, Event) {
        let next = if self.later.is_empty() { None } else { self.later.pop() };
        std::mem::replace(&mut self.first, next.map_or(Self::NOTHING, |Reverse(entry)| entry))
    }

    fn remove(&mut self, event: Event) {
        self.later.retain(|Reverse((_, other))| *other != event);
        if self.first.1 == event {
            self.pop();
        }
    }
}

impl Events {
    pub fn now(&self) -> Cycles {
        self.now
    }

    pub fn is_past_limit(&self) -> bool {
        self.now >= self.limit
    }

    pub fn set(&mut self, time: Cycles, event: Event) {
        self.queue.push((time, event));
    }

    /// Replaces the alarm, of which there is only one.
    pub fn set_alarm(&mut self, time: Option<Cycles>) {
        if std::mem::replace(&mut self.alarm, time) != time {
            self.queue.remove(Event::Alarm);
            time.into_iter().for_each(|time| self.set(time, Event::Alarm));
        }
    }

    pub fn next_time(&self) -> Cycles {
        self.queue.first.0
    }

    /// Moves on to the next event, if that comes before the horizon.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Event> {
        if self.next_time() >= self.horizon {
            return None;
        }
        let (time, event) = self.queue.pop();
        self.now = time;
        if event == Event::Alarm {
            self.alarm = None;
        }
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
            prop_assert_eq!([(); 5].map(|()| quick.queue.pop()), [(); 5].map(|()| plain.queue.pop()));
        }

        #[test]
        fn the_agenda_gives_its_entries_in_order(entries in prop::collection::vec((0..5u64, 0..3u16), 0..9)) {
            let mut entries: Vec<_> = entries.into_iter().map(|(time, slot)| (Cycles::whole(time), Event::WaveReady { slot })).collect();
            let mut agenda = Agenda::default();
            entries.iter().for_each(|&entry| agenda.push(entry));
            entries.sort();
            entries.push(Agenda::NOTHING);
            prop_assert_eq!(entries.iter().map(|_| agenda.pop()).collect::<Vec<_>>(), entries);
        }
    }
}
