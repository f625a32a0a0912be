//! Asks the host's cache for what a unit's replies will need, so that it waits for all of that at once.

use crate::kernel::Kernel;
use crate::machine::access::{InFlight, Shape};
use crate::machine::engine::host::prefetch;
use crate::machine::packet::Reply;
use crate::machine::wavefront::Wavefront;

/// The second pass follows the pointers that the first has fetched. Only an access's last reply needs its wave.
pub fn for_replies<'r>(
    replies: impl Iterator<Item = &'r Reply> + Clone,
    waves: &[Wavefront],
    in_flight: &InFlight,
    kernel: &Kernel,
) {
    let accesses = replies.map(|reply| &in_flight.accesses[reply.access]).filter(|access| access.unanswered == 1);
    let mut has_vectors = false;
    for access in accesses.clone() {
        has_vectors |= access.shape != Shape::OneLane;
        if let Some(slot) = access.slot() {
            waves[usize::from(slot)].prefetch();
        }
    }
    for access in accesses.take_while(|_| has_vectors) {
        prefetch(&access.by_lane.data[0][0]);
        prefetch(&access.by_lane.data[0][16]);
        if let Some(slot) = access.slot() {
            waves[usize::from(slot)].prefetch_rows(kernel.accesses[access.step as usize].rows_ahead);
        }
    }
}
