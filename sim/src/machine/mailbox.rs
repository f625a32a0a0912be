//! What is on its way to each part of one kind, and which of those parts have work. Idle parts are never visited.

use std::ops::Range;

use super::host::warm_item;
use crate::cycles::Cycles;

/// Up to this many items are sorted by insertion.
const FEW: usize = 12;

pub trait Timed: Copy {
    fn time(&self) -> Cycles;

    /// Orders items that arrive together. Equals go in the order in which they were posted.
    fn tie_break(&self) -> u32;
}

pub struct Mailboxes<T> {
    boxes: Box<[Mailbox<T>]>,
    awake: Vec<u32>,

    sorter: Sorter<T>,
}

#[repr(align(64))]
struct Mailbox<T> {
    items: Vec<T>,
    /// How many of them have been delivered. They are cleared away when they outnumber the rest.
    delivered: usize,
    /// When its part next has work; `NEVER` while it sleeps.
    due: Cycles,
    /// No item is later.
    latest: Cycles,
    is_sorted: bool,
}

/// The items that reach a part within a window, in time order.
pub struct Arrivals<'a, T> {
    items: &'a [T],
    end: Cycles,
}

impl<'a, T: Timed> Arrivals<'a, T> {
    /// Or else the window's end.
    #[inline(always)]
    pub fn next_time(&self) -> Cycles {
        self.items.first().map_or(self.end, |item| item.time().min(self.end))
    }

    /// One that is still to come, though perhaps in a later window.
    #[inline(always)]
    pub fn ahead(&self, distance: usize) -> Option<&'a T> {
        self.items.get(distance)
    }
}

impl<'a, T: Timed> Iterator for Arrivals<'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        self.items.first().filter(|item| item.time() < self.end)?;
        self.items.split_off_first()
    }
}

/// The part that is likely to be served next, and one of its items.
pub struct Following<T> {
    pub part: usize,
    pub first: Option<T>,
}

impl<T: Timed> Mailboxes<T> {
    pub fn new(parts: u32) -> Self {
        let empty =
            |_| Mailbox { items: Vec::new(), delivered: 0, due: Cycles::NEVER, latest: Cycles::ZERO, is_sorted: true };
        Self {
            boxes: (0..parts).map(empty).collect(),
            awake: Vec::new(),

            sorter: Sorter { starts: Vec::new(), spare: Vec::new() },
        }
    }

    /// Posts an item that is to arrive at a time, and returns it for that time to be written in.
    #[inline(always)]
    pub fn forward(&mut self, part: usize, time: Cycles, item: &T) -> &mut T {
        let mailbox = self.wake_box(part, time);
        mailbox.is_sorted &= mailbox.latest < time;
        mailbox.latest = mailbox.latest.max(time);
        mailbox.items.push_mut(*item)
    }

    #[inline(always)]
    pub fn post(&mut self, part: usize, item: T) {
        self.forward(part, item.time(), &item);
    }

    #[inline(always)]
    pub fn wake(&mut self, part: usize, time: Cycles) {
        self.wake_box(part, time);
    }

    #[inline(always)]
    fn wake_box(&mut self, part: usize, time: Cycles) -> &mut Mailbox<T> {
        let mailbox = &mut self.boxes[part];
        if mailbox.due == Cycles::NEVER {
            self.awake.push(part as u32);
        }
        mailbox.due = mailbox.due.min(time);
        mailbox
    }

    pub fn earliest(&self) -> Cycles {
        self.awake.iter().map(|&part| self.boxes[part as usize].due).min().unwrap_or(Cycles::NEVER)
    }

    /// Gives each part that has work before `end` its items from before then, in time order. The part answers with
    /// the time of the next work that it has of its own.
    #[inline(always)]
    pub fn deliver(&mut self, end: Cycles, mut run: impl FnMut(usize, &mut Arrivals<'_, T>, Following<T>) -> Cycles) {
        let (awake, boxes, mut still_awake) = (&mut self.awake[..], &mut self.boxes[..], 0);
        for position in 0..awake.len() {
            let part = awake[position] as usize;
            if boxes[part].due < end {
                let next = awake.get(position + 1).map_or(part, |&next| next as usize);
                let following = Following { part: next, first: boxes[next].items.get(boxes[next].delivered).copied() };
                if let Some(mailbox) = awake.get(position + 2).and_then(|&part| boxes.get(part as usize)) {
                    warm_item(&mailbox.items, mailbox.delivered);
                }
                let Mailbox { items, delivered, due, latest, is_sorted } = &mut boxes[part];
                let waiting = &mut items[*delivered..];
                if !std::mem::replace(is_sorted, true) {
                    self.sorter.sort(waiting, *due..*latest);
                }
                let mut arrivals = Arrivals { items: waiting, end };
                let own_work = run(part, &mut arrivals, following);
                let left = arrivals.items.len();
                *due = arrivals.items.first().map_or(own_work, |item| item.time().min(own_work));
                *delivered = items.len() - left;
                if *delivered >= left {
                    items.drain(..std::mem::take(delivered));
                }
            }
            awake[still_awake] = part as u32;
            still_awake += usize::from(boxes[part].due != Cycles::NEVER);
        }
        self.awake.truncate(still_awake);
    }

    /// Gets ready for a post.
    #[inline(always)]
    pub fn warm(&self, part: usize) {
        let items = &self.boxes[part].items;
        warm_item(items, items.len());
    }
}

/// Sorts in about linear time, as times are spread evenly over a short span.
struct Sorter<T> {
    starts: Vec<u32>,
    spare: Vec<T>,
}

impl<T: Timed> Sorter<T> {
    #[inline(never)]
    fn sort(&mut self, items: &mut [T], span: Range<Cycles>) {
        if items.len() > FEW && !self.sort_roughly(items, span) {
            return items.sort_by_key(rank);
        }
        for next in 1..items.len() {
            if rank(&items[next]) < rank(&items[next - 1]) {
                let (item, mut place) = (items[next], next);
                while place > 0 && rank(&item) < rank(&items[place - 1]) {
                    items[place] = items[place - 1];
                    place -= 1;
                }
                items[place] = item;
            }
        }
    }

    /// Deals the items into narrow bins of time, unless too many would share one.
    fn sort_roughly(&mut self, items: &mut [T], span: Range<Cycles>) -> bool {
        let width = (span.end - span.start).ticks();
        let shift = (width / (2 * items.len() as u64)).max(1).ilog2();
        let bin = |item: &T| ((item.time() - span.start).ticks() >> shift) as usize;
        self.starts.clear();
        self.starts.resize((width >> shift) as usize + 1, 0);
        let starts = &mut self.starts[..];
        items.iter().for_each(|item| starts[bin(item)] += 1);
        if starts.iter().fold(0, |most, &count| count.max(most)) as usize > FEW {
            return false;
        }
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        items.clone_into(&mut self.spare);
        for item in &self.spare {
            let start = &mut starts[bin(item)];
            items[*start as usize] = *item;
            *start += 1;
        }

        true
    }
}

#[inline(always)]
fn rank(item: &impl Timed) -> (Cycles, u32) {
    (item.time(), item.tie_break())
}
