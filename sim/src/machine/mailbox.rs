//! What is on its way to each part of one kind, and which of those parts have work. Idle parts are never visited.

use std::hint::{cold_path, select_unpredictable};

use super::host::warm_item;
use super::sorter::{Sorter, Timed};
use crate::cycles::Cycles;

/// How many parts are warmed together.
const BATCH: usize = 8;
const SLACK: usize = 2;

pub struct Mailboxes<T> {
    boxes: Box<[Mailbox<T>]>,
    /// The parts that have work, in the order in which they woke.
    awake: Vec<u32>,
    /// Those of them that have work in this window.
    due: Vec<u32>,
    sorter: Sorter<T>,
}

#[repr(align(64))]
struct Mailbox<T> {
    items: Vec<T>,
    /// How many of them have been delivered. They are cleared away when they outnumber the rest by `SLACK`.
    delivered: usize,
    /// When its part next has work; `NEVER` while it sleeps.
    due: Cycles,
    /// No item is later.
    latest: Cycles,
    /// How many of its items are no later than one that was posted before them.
    strays: u32,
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

    #[inline(always)]
    pub fn next_if(&mut self, is_wanted: impl FnOnce(&T) -> bool) -> Option<&'a T> {
        self.items.first().filter(|item| item.time() < self.end && is_wanted(item))?;
        self.items.split_off_first()
    }

    /// The next, though perhaps in a later window.
    #[inline(always)]
    pub fn ahead(&self) -> Option<&'a T> {
        self.items.first()
    }
}

impl<'a, T: Timed> Iterator for Arrivals<'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        self.next_if(|_| true)
    }
}

/// The parts that are to be served next.
#[derive(Clone, Copy)]
pub struct Batch<'a, T> {
    parts: &'a [u32],
    boxes: &'a [Mailbox<T>],
}

impl<'a, T: Timed> Batch<'a, T> {
    /// Each with its first item.
    #[inline(always)]
    pub fn parts(self) -> impl Iterator<Item = (usize, Option<&'a T>)> {
        self.parts.iter().map(move |&part| (part as usize, self.boxes[part as usize].first()))
    }
}

impl<T: Timed> Mailbox<T> {
    #[inline(always)]
    fn first(&self) -> Option<&T> {
        self.items.get(self.delivered)
    }

    #[inline(always)]
    fn open(&mut self, end: Cycles, sorter: &mut Sorter<T>, run: impl FnOnce(&mut Arrivals<'_, T>) -> Cycles) {
        let waiting = &mut self.items[self.delivered..];
        if self.strays > 0 {
            sorter.sort(waiting, self.due..self.latest, std::mem::take(&mut self.strays) as usize);
        }
        let mut arrivals = Arrivals { items: waiting, end };
        let own_work = run(&mut arrivals);
        let left = arrivals.items.len();
        self.due = arrivals.items.first().map_or(own_work, |item| item.time().min(own_work));
        let kept = select_unpredictable(left == 0, 0, self.items.len());
        self.items.truncate(kept);
        self.delivered = kept - left;
        if self.delivered >= left + SLACK {
            cold_path();
            self.items.drain(..std::mem::take(&mut self.delivered));
        }
    }
}

impl<T: Timed> Mailboxes<T> {
    pub fn new(parts: u32) -> Self {
        // Made together, they lie on few of the host's pages.
        let empty = |_| Mailbox {
            items: Vec::with_capacity(16),
            delivered: 0,
            due: Cycles::NEVER,
            latest: Cycles::ZERO,
            strays: 0,
        };
        Self { boxes: (0..parts).map(empty).collect(), awake: Vec::new(), due: Vec::new(), sorter: Sorter::new() }
    }

    /// Posts an item that is to arrive at a time, and returns it for that time to be written in.
    #[inline(always)]
    pub fn forward(&mut self, part: usize, time: Cycles, item: &T) -> &mut T {
        let items = self.make_way(part, time);
        items.extend_from_slice(std::slice::from_ref(item));
        items.last_mut().expect("it has just been added")
    }

    #[inline(always)]
    pub fn post(&mut self, part: usize, item: T) {
        self.make_way(part, item.time()).push(item);
    }

    #[inline(always)]
    fn make_way(&mut self, part: usize, time: Cycles) -> &mut Vec<T> {
        let mailbox = self.wake_box(part, time);
        mailbox.strays += u32::from(time <= mailbox.latest);
        mailbox.latest = mailbox.latest.max(time);
        &mut mailbox.items
    }

    #[inline(always)]
    pub fn wake(&mut self, part: usize, time: Cycles) {
        self.wake_box(part, time);
    }

    #[inline(always)]
    fn wake_box(&mut self, part: usize, time: Cycles) -> &mut Mailbox<T> {
        let mailbox = &mut self.boxes[part];
        if mailbox.due == Cycles::NEVER {
            cold_path();
            self.awake.push(part as u32);
        }
        mailbox.due = mailbox.due.min(time);
        mailbox
    }

    /// How many parts have work.
    pub fn awake(&self) -> usize {
        self.awake.len()
    }

    /// Orders the parts that woke after the first so many, each by the least key among its items.
    #[inline(always)]
    pub fn order_woken<K: Ord>(&mut self, after: usize, key: impl Fn(&T) -> K) {
        self.awake[after..].sort_by_cached_key(|&part| self.boxes[part as usize].items.iter().map(&key).min());
    }

    pub fn earliest(&self) -> Cycles {
        self.awake.iter().map(|&part| self.boxes[part as usize].due).min().unwrap_or(Cycles::NEVER)
    }

    /// Gives each part that has work before `end` its items from before then, in time order. The part answers with
    /// the time of the next work that it has of its own.
    ///
    /// Parts go in batches, each shown to `prepare` first, so that the host can wait for all their state at once.
    #[inline(always)]
    pub fn deliver<S>(
        &mut self,
        end: Cycles,
        state: &mut S,
        prepare: impl Fn(&S, Batch<'_, T>),
        mut run: impl FnMut(&mut S, usize, &mut Arrivals<'_, T>) -> Cycles,
    ) {
        let Self { boxes, awake, due, sorter } = self;
        due.clone_from(awake);
        retain(due, |part| boxes[part].due < end);
        for parts in due.chunks(BATCH) {
            parts
                .iter()
                .map(|&part| &boxes[part as usize])
                .for_each(|mailbox| warm_item(&mailbox.items, mailbox.delivered));
            prepare(state, Batch { parts, boxes });
            for &part in parts {
                boxes[part as usize].open(
                    end,
                    sorter,
                    #[inline(always)]
                    |arrivals| run(state, part as usize, arrivals),
                );
            }
        }
        retain(awake, |part| boxes[part].due != Cycles::NEVER);
    }
}

/// It has no branch for the host to mispredict.
#[inline(always)]
fn retain(parts: &mut Vec<u32>, stays: impl Fn(usize) -> bool) {
    let (all, mut kept) = (&mut parts[..], 0);
    for position in 0..all.len() {
        all[kept] = all[position];
        kept += usize::from(stays(all[kept] as usize));
    }
    parts.truncate(kept);
}
