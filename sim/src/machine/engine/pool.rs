//! Values that are reused, so that a request allocates nothing.

use std::ops::{Index, IndexMut};

#[derive(Default)]
pub struct Pool<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T: Default> Pool<T> {
    /// Every item by its number, whether taken or free.
    pub fn all(&self) -> &[T] {
        &self.items
    }

    /// The item is as its last user left it.
    pub fn take(&mut self) -> (u32, &mut T) {
        let id = self.free.pop().unwrap_or_else(|| self.grow());
        (id, &mut self[id])
    }

    #[cold]
    fn grow(&mut self) -> u32 {
        self.items.push(T::default());
        self.items.len() as u32 - 1
    }

    /// The item can still be read, until another is taken.
    pub fn give_back(&mut self, id: u32) -> &T {
        self.free.push(id);
        &self[id]
    }
}

impl<T> Index<u32> for Pool<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.items[id as usize]
    }
}

impl<T> IndexMut<u32> for Pool<T> {
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.items[id as usize]
    }
}
