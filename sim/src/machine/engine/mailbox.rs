//! What is on its way to each part of one kind, and which of those parts have work. Idle parts are never visited.
//!
//! Parts are visited in the order in which they woke, and each gets its items in order of time, then of tie-break, then
//! of posting.

use super::sorter::{Sorter, Timed};
use crate::cycles::Cycles;

/// Delivered items are cleared away once they outnumber the rest by this many.
const SLACK: usize = 2;

pub struct Mailboxes<T> {
    boxes: Box<[Mailbox<T>]>,
    /// The parts that have work, in the order in which they woke.
    awake: Vec<u32>,
    sorter: Sorter<T>,
}

#[repr(align(64))]
struct Mailbox<T> {
    items: Vec<T>,
    /// How many of the items have been delivered.
    delivered: usize,
    /// When its part next has work; `NEVER` while it sleeps.
    due: Cycles,
    /// No item is later than this.
    latest: Cycles,
    /// How many items are no later than one that was posted before them.
    strays: usize,
}

/// The items that reach a part within a window, in time order.
#[derive(Clone)]
pub struct Arrivals<'a, T> {
    items: &'a [T],
    end: Cycles,
}

impl<'a, T: Timed> Arrivals<'a, T> {
    /// When the next item arrives, or else when the window ends.
    pub fn next_time(&self) -> Cycles {
        self.items.first().map_or(self.end, |item| item.time().min(self.end))
    }

    /// The next item, though it may arrive in a later window.
    pub fn peek(&self) -> Option<&'a T> {
        self.items.first()
    }
}

impl<'a, T: Timed> Iterator for Arrivals<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        self.items.first().filter(|item| item.time() < self.end)?;
        self.items.split_off_first()
    }
}

impl<T: Timed> Mailbox<T> {
    #[inline(always)]
    fn deliver(&mut self, end: Cycles, sorter: &mut Sorter<T>, run: impl FnOnce(&mut Arrivals<'_, T>) -> Cycles) {
        let waiting = &mut self.items[self.delivered..];
        if self.strays > 0 {
            sorter.sort(waiting, self.due..self.latest, std::mem::take(&mut self.strays));
        }
        let mut arrivals = Arrivals { items: waiting, end };
        let own_work = run(&mut arrivals);
        let left = arrivals.items.len();
        self.due = arrivals.peek().map_or(own_work, |item| item.time().min(own_work));
        self.delivered = self.items.len() - left;
        if left == 0 || self.delivered > left + SLACK {
            self.items.drain(..std::mem::take(&mut self.delivered));
        }
    }
}

impl<T: Timed> Mailboxes<T> {
    pub fn new(parts: u32) -> Self {
        let empty =
            |_| Mailbox { items: Vec::new(), delivered: 0, due: Cycles::NEVER, latest: Cycles::ZERO, strays: 0 };
        Self { boxes: (0..parts).map(empty).collect(), awake: Vec::new(), sorter: Sorter::new() }
    }

    #[inline(always)]
    pub fn post(&mut self, part: usize, item: T) {
        let mailbox = self.woken(part, item.time());
        mailbox.strays += usize::from(item.time() <= mailbox.latest);
        mailbox.latest = mailbox.latest.max(item.time());
        mailbox.items.push(item);
    }

    /// Has a part visited at a time, though nothing may arrive then.
    pub fn wake(&mut self, part: usize, time: Cycles) {
        self.woken(part, time);
    }

    fn woken(&mut self, part: usize, time: Cycles) -> &mut Mailbox<T> {
        let mailbox = &mut self.boxes[part];
        if mailbox.due == Cycles::NEVER {
            self.awake.push(part as u32);
        }
        mailbox.due = mailbox.due.min(time);
        mailbox
    }

    /// When any part next has work.
    pub fn earliest(&self) -> Option<Cycles> {
        self.awake.iter().map(|&part| self.boxes[part as usize].due).min()
    }

    /// Gives each part that has work before `end` its items from before then. The part answers with the time of the
    /// next work that it has of its own.
    pub fn deliver(&mut self, end: Cycles, mut run: impl FnMut(usize, &mut Arrivals<'_, T>) -> Cycles) {
        for part in self.awake.iter().map(|&part| part as usize) {
            if self.boxes[part].due < end {
                self.boxes[part].deliver(end, &mut self.sorter, |arrivals| run(part, arrivals));
            }
        }
        self.awake.retain(|&part| self.boxes[part as usize].due != Cycles::NEVER);
    }
}
