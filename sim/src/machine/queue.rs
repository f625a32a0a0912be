//! The building blocks of contention: a server that takes one request at a time, and a queue with limited room.

use crate::cycles::Cycles;

/// Serves requests in the order in which they are offered.
#[derive(Debug, Clone, Copy, Default)]
pub struct Server {
    pub free_at: Cycles,
}

impl Server {
    /// Books it for a request that is ready at `ready`, and returns when service starts.
    #[inline]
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
    #[inline]
    pub fn room_at(&self) -> Cycles {
        self.free_at[self.next]
    }

    #[inline]
    pub fn hold_until(&mut self, time: Cycles) {
        self.last_freed = self.last_freed.max(time);
        self.free_at[self.next] = self.last_freed;
        self.next = if self.next + 1 == self.free_at.len() { 0 } else { self.next + 1 };
    }
}

/// Values that are reused, so that a request allocates nothing.
pub struct Pool<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), free: Vec::new() }
    }
}

impl<T: Default> Pool<T> {
    /// Free items too.
    pub fn all(&self) -> &[T] {
        &self.items
    }

    pub fn all_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The item is as its last user left it.
    #[inline]
    pub fn take(&mut self) -> (u32, &mut T) {
        let id = self.free.pop().unwrap_or_else(|| self.grow());
        (id, &mut self.items[id as usize])
    }

    #[cold]
    fn grow(&mut self) -> u32 {
        self.items.push(T::default());
        self.items.len() as u32 - 1
    }

    #[inline]
    pub fn give_back(&mut self, id: u32) {
        self.free.push(id);
    }
}

impl<T> std::ops::Index<u32> for Pool<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.items[id as usize]
    }
}

impl<T> std::ops::IndexMut<u32> for Pool<T> {
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.items[id as usize]
    }
}
