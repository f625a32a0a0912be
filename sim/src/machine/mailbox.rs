//! What is on its way to each part of one kind, and which of those parts have work. Idle parts are never visited.

use crate::cycles::Cycles;

/// Up to this many items are sorted in place. More are sorted by their keys, and moved once.
const FEW: usize = 12;

pub trait Timed: Copy {
    fn time(&self) -> Cycles;

    /// Orders items that arrive together. Equals go in the order in which they were posted.
    fn tie_break(&self) -> u32;
}

pub struct Mailboxes<T> {
    boxes: Vec<Mailbox<T>>,
    awake: Vec<usize>,
    earliest: Cycles,
    keys: Vec<u128>,
    spare: Vec<T>,
}

struct Mailbox<T> {
    items: Vec<T>,
    /// When its part next has work; `NEVER` while it sleeps.
    due: Cycles,
}

impl<T: Timed> Mailboxes<T> {
    pub fn new(parts: u32) -> Self {
        let boxes = (0..parts).map(|_| Mailbox { items: Vec::new(), due: Cycles::NEVER }).collect();
        Self { boxes, awake: Vec::new(), earliest: Cycles::NEVER, keys: Vec::new(), spare: Vec::new() }
    }

    #[inline(always)]
    pub fn post(&mut self, part: usize, item: T) {
        self.wake(part, item.time()).push(item);
    }

    #[inline(always)]
    pub fn wake(&mut self, part: usize, time: Cycles) -> &mut Vec<T> {
        let mailbox = &mut self.boxes[part];
        if mailbox.due == Cycles::NEVER {
            self.awake.push(part);
        }
        mailbox.due = mailbox.due.min(time);
        self.earliest = self.earliest.min(time);
        &mut mailbox.items
    }

    pub fn earliest(&self) -> Cycles {
        self.earliest
    }

    /// Gives each part that has work before `end` its items from before then, in time order. The part answers with
    /// the time of the next work that it has of its own.
    #[inline(always)]
    pub fn deliver(&mut self, end: Cycles, mut run: impl FnMut(usize, &[T]) -> Cycles) {
        let (mut still_awake, mut earliest) = (0, Cycles::NEVER);
        for position in 0..self.awake.len() {
            let part = self.awake[position];
            let Mailbox { items, due } = &mut self.boxes[part];
            if *due < end {
                sort(items, &mut self.keys, &mut self.spare);
                let count = items.iter().take_while(|item| item.time() < end).count();
                let own_work = run(part, &items[..count]);
                items.drain(..count);
                *due = items.first().map_or(own_work, |item| item.time().min(own_work));
            }
            self.awake[still_awake] = part;
            still_awake += usize::from(*due != Cycles::NEVER);
            earliest = earliest.min(*due);
        }
        self.awake.truncate(still_awake);
        self.earliest = earliest;
    }
}

#[inline(always)]
fn rank(item: &impl Timed) -> u128 {
    u128::from(item.time().ticks()) << 64 | u128::from(item.tie_break()) << 32
}

#[inline(always)]
fn sort<T: Timed>(items: &mut Vec<T>, keys: &mut Vec<u128>, spare: &mut Vec<T>) {
    if items.len() > FEW {
        return sort_many(items, keys, spare);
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

#[inline(never)]
fn sort_many<T: Timed>(items: &mut Vec<T>, keys: &mut Vec<u128>, spare: &mut Vec<T>) {
    if items.is_sorted_by_key(rank) {
        return;
    }
    keys.clear();
    keys.extend(items.iter().zip(0..).map(|(item, position)| rank(item) | position));
    keys.sort_unstable();
    spare.clear();
    spare.extend(keys.iter().map(|&key| items[key as u32 as usize]));
    std::mem::swap(items, spare);
}
