//! Asks the host's cache for what a unit will need, so that it arrives while the host does other work.

use super::load_store::LoadStoreUnit;
use super::unit::ComputeUnit;
use crate::kernel::Kernel;
use crate::machine::access::{InFlight, Shape};
use crate::machine::engine::Arrivals;
use crate::machine::engine::host::prefetch;
use crate::machine::packet::Reply;
use crate::machine::wavefront::Wavefront;

/// Called one unit ahead. `waves` are all the GPU's.
#[inline(always)]
pub fn for_turn(
    replies: Arrivals<'_, Reply>,
    (unit, load_store): (&ComputeUnit, &LoadStoreUnit),
    waves: &[Wavefront],
    in_flight: &InFlight,
) {
    unit.prefetch();
    load_store.prefetch(replies.peek().map_or(0, |reply| reply.slice));
    for slot in replies.filter_map(|reply| in_flight.accesses[reply.access].slot()) {
        waves[unit.waves.start + usize::from(slot)].prefetch();
    }
}

/// Called at the start of the unit's turn, to follow the pointers that have been fetched. `waves` are its own.
#[inline(always)]
pub fn for_vectors(replies: Arrivals<'_, Reply>, waves: &[Wavefront], in_flight: &InFlight, kernel: &Kernel) {
    let accesses = replies.map(|reply| &in_flight.accesses[reply.access]);
    for access in accesses.take_while(|access| access.shape != Shape::OneLane) {
        prefetch(&access.by_lane.data[0][0]);
        prefetch(&access.by_lane.data[0][16]);
        if let Some(slot) = access.slot() {
            waves[usize::from(slot)].prefetch_rows(kernel.accesses[access.step as usize].rows_ahead);
        }
    }
}
