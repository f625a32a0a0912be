//! The building blocks of contention: a server that takes one request at a time, and a queue with limited room.

use crate::cycles::Cycles;

/// Serves requests in the order in which they are offered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Server {
    pub free_at: Cycles,
}

impl Server {
    /// Books it for a request that is ready at `ready`, and returns when service starts.
    pub fn book(&mut self, ready: Cycles, busy: Cycles) -> Cycles {
        let start = self.free_at.max(ready);
        self.free_at = start + busy;
        start
    }
}

/// A bounded queue, kept as the times at which its entries become free. They are taken and freed in order.
#[derive(Debug, Clone)]
pub struct BoundedQueue {
    free_at: Vec<Cycles>,
    next: usize,
    last_freed: Cycles,
}

impl BoundedQueue {
    pub fn new(depth: u32) -> Self {
        Self { free_at: vec![Cycles::ZERO; depth as usize], next: 0, last_freed: Cycles::ZERO }
    }

    /// When the next request can enter. Until then it holds up the part before.
    pub fn room_at(&self) -> Cycles {
        self.free_at[self.next]
    }

    /// The same behind so many that have entered, and cannot say yet when they will leave.
    pub fn room_behind(&self, ahead: usize) -> Cycles {
        if ahead == 0 {
            return self.room_at();
        }
        let (taken_first, taken_last) = (&self.free_at[self.next..], &self.free_at[..self.next]);
        taken_first.iter().chain(taken_last).nth(ahead).copied().unwrap_or(Cycles::NEVER)
    }

    pub fn hold_until(&mut self, time: Cycles) {
        self.last_freed = self.last_freed.max(time);
        self.free_at[self.next] = self.last_freed;
        self.next = if self.next + 1 == self.free_at.len() { 0 } else { self.next + 1 };
    }
}
