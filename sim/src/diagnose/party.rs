//! Who touched a word.

use crate::kernel::SiteId;

/// A thread, and the instruction with which it touched a word.
#[derive(Debug, Clone, Copy)]
pub struct Party {
    pub site: SiteId,
    pub thread: u64,
}
