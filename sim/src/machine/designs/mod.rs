//! Hardware that no GPU has yet, a file to a design. `docs/architecture.md` shows how to add one.
//!
//! A design plugs into every compute unit, as a [`UnitDesign`], or into every L2 slice, as a [`SliceDesign`], or into
//! both. One that the config leaves off is never built, and so costs nothing.

mod atomic_buffer;
mod spin_backoff;
mod wait_queue;

use self::atomic_buffer::AtomicBuffer;
use self::spin_backoff::SpinBackoff;
use self::wait_queue::{Tagger, WaitQueue};
use super::compute_unit::UnitDesign;
use super::l2::SliceDesign;
use crate::gpu::Gpu;

/// The designs of one compute unit, in the order in which they see a request.
pub fn in_compute_unit(gpu: &Gpu) -> Vec<Box<dyn UnitDesign>> {
    [SpinBackoff::build(gpu), Tagger::build(gpu), AtomicBuffer::build(gpu)].into_iter().flatten().collect()
}

/// The designs of one L2 slice, in the order in which they see a packet.
pub fn in_slice(gpu: &Gpu) -> Vec<Box<dyn SliceDesign>> {
    [WaitQueue::build(gpu)].into_iter().flatten().collect()
}
