//! One thread's access, as a word remembers it.

use std::num::NonZeroU32;

use crate::cycles::Cycles;

#[derive(Clone, Copy)]
pub struct Stamp {
    pub thread: u64,
    pub issued: Cycles,
    pub epoch: NonZeroU32,
    pub access: u32,
}
