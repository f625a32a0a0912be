//! The place of one resident thread group: its waves, its barrier and its words of shared memory.

use std::ops::Range;

use super::shared_memory::SharedWords;
use crate::random::Garbage;

pub struct Group {
    /// The slots of its waves.
    pub slots: Range<usize>,
    pub threads: u32,
    pub shared: SharedWords,
    running_waves: usize,
    threads_at_barrier: u32,
}

impl Group {
    pub fn new(slots: Range<usize>) -> Self {
        Self { slots, threads: 0, shared: SharedWords::default(), running_waves: 0, threads_at_barrier: 0 }
    }

    pub fn start(&mut self, threads: u32, shared_words: u32, undefined: &mut Garbage) {
        (self.threads, self.running_waves) = (threads, self.slots.len());
        self.shared.words.resize(shared_words as usize, 0);
        undefined.fill(&mut self.shared.words[..]);
    }

    pub fn is_running(&self) -> bool {
        self.running_waves > 0
    }

    /// Some threads come to the barrier. Says whether they were the last, so that it opens.
    pub fn arrive(&mut self, threads: u32) -> bool {
        self.threads_at_barrier += threads;
        let opens = self.threads_at_barrier == self.threads;
        if opens {
            self.threads_at_barrier = 0;
        }
        opens
    }

    /// The barrier no longer waits for some threads, which have ended. Says whether it opens.
    pub fn excuse(&mut self, threads: u32) -> bool {
        self.threads -= threads;
        threads > 0 && self.threads_at_barrier > 0 && self.arrive(0)
    }

    pub fn end_wave(&mut self) {
        self.running_waves -= 1;
    }
}
