//! Hardware that no GPU has yet, a file to a design. `docs/architecture.md` shows how to add one.
//!
//! A design plugs into every compute unit, as a [`UnitDesign`], or into every L2 slice, as a [`SliceDesign`], or into
//! both. One that the config leaves off is never built, and so costs nothing.

use super::compute_unit::UnitDesign;
use super::l2::SliceDesign;
use crate::gpu::Gpu;

/// The designs of one compute unit, in the order in which they see a request.
pub fn in_compute_unit(gpu: &Gpu) -> Vec<Box<dyn UnitDesign>> {
    Vec::new()
}

/// The designs of one L2 slice, in the order in which they see a packet.
pub fn in_slice(gpu: &Gpu) -> Vec<Box<dyn SliceDesign>> {
    Vec::new()
}
