//! The scheduling policies: which of the waves that want a scheduler or a queue entry gets it.

use rand::RngExt;

use crate::cycles::Cycles;
use crate::gpu::{ComputeUnitSpec, Policy};
use crate::random::Random;

#[derive(Default)]
pub struct Arbiter {
    /// They are kept in the order in which they came.
    waiting: Vec<Waiter>,
    last_slot: u16,
    grants: u32,
}

struct Waiter {
    slot: u16,
    age: u64,
    since: Cycles,
}

/// The wave that an arbiter has chosen, and since when it has waited.
pub struct Grant {
    pub slot: u16,
    pub since: Cycles,
}

impl Arbiter {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// `age` is the wave's rank under the oldest-first policy; equals go in the order in which they came.
    pub fn add(&mut self, slot: u16, age: u64, now: Cycles) {
        self.waiting.push(Waiter { slot, age, since: now });
    }

    pub fn grant(&mut self, spec: &ComputeUnitSpec, random: &mut Random) -> Option<Grant> {
        let positions = 0..self.waiting.len();
        self.grants = self.grants.wrapping_add(1);
        let chosen = match spec.policy {
            _ if positions.is_empty() => return None,
            _ if self.grants == spec.fair_turn => {
                self.grants = 0;
                0
            }
            Policy::OldestFirst => positions.min_by_key(|&at| self.waiting[at].age)?,
            Policy::RoundRobin => positions.min_by_key(|&at| self.waiting[at].slot.wrapping_sub(self.last_slot + 1))?,
            Policy::Random => random.random_range(0..positions.end as u32) as usize,
        };
        let waiter = self.waiting.remove(chosen);
        self.last_slot = waiter.slot;
        Some(Grant { slot: waiter.slot, since: waiter.since })
    }
}
