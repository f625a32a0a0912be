//! What is on its way to each part of one kind, and which of those parts have work. Idle parts are never visited.

use crate::cycles::Cycles;

pub trait Timed {
    fn time(&self) -> Cycles;

    /// Orders items that arrive together.
    fn tie_break(&self) -> u32;
}

pub struct Mailboxes<T> {
    boxes: Vec<Mailbox<T>>,
    awake: Vec<usize>,
}

struct Mailbox<T> {
    items: Vec<T>,
    is_sorted: bool,
    /// When its part next has work; `NEVER` while it sleeps.
    due: Cycles,
}

impl<T: Timed> Mailboxes<T> {
    pub fn new(parts: u32) -> Self {
        let empty = |_| Mailbox { items: Vec::new(), is_sorted: true, due: Cycles::NEVER };
        Self { boxes: (0..parts).map(empty).collect(), awake: Vec::new() }
    }

    #[inline(always)]
    pub fn post(&mut self, part: usize, item: T) {
        self.wake(part, item.time());
        let mailbox = &mut self.boxes[part];
        mailbox.is_sorted &= mailbox.items.last().is_none_or(|last| last.time() < item.time());
        mailbox.items.push(item);
    }

    #[inline]
    pub fn wake(&mut self, part: usize, time: Cycles) {
        let due = &mut self.boxes[part].due;
        if *due == Cycles::NEVER {
            self.awake.push(part);
        }
        *due = time.min(*due);
    }

    pub fn earliest(&self) -> Cycles {
        self.awake.iter().map(|&part| self.boxes[part].due).min().unwrap_or(Cycles::NEVER)
    }

    /// Gives each part that has work before `end` its items from before then, in time order. The part answers with
    /// the time of the next work that it has of its own.
    pub fn deliver(&mut self, end: Cycles, mut run: impl FnMut(usize, &[T]) -> Cycles) {
        self.awake.retain(|&part| {
            let mailbox = &mut self.boxes[part];
            if mailbox.due >= end {
                return true;
            }
            if !std::mem::replace(&mut mailbox.is_sorted, true) {
                mailbox.items.sort_by_key(|item| (item.time(), item.tie_break()));
            }
            let count = mailbox.items.iter().take_while(|item| item.time() < end).count();
            let own_work = run(part, &mailbox.items[..count]);
            mailbox.items.drain(..count);
            mailbox.due = mailbox.items.first().map_or(own_work, |item| item.time().min(own_work));
            mailbox.due != Cycles::NEVER
        });
    }
}
