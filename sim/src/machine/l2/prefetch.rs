//! Asks the host's cache for what a slice's packets will need, so that it waits for all of that at once.

use super::slice::L2Slice;
use crate::gpu::Gpu;
use crate::kernel::Kernel;
use crate::machine::access::InFlight;
use crate::machine::engine::host::prefetch;
use crate::machine::memory::Memory;
use crate::machine::packet::Packet;

/// Packets of one lane need too little for this to pay.
pub fn for_packets<'p>(
    packets: impl Iterator<Item = &'p Packet>,
    slice: &L2Slice,
    (memory, in_flight): (&Memory, &InFlight),
    (gpu, kernel): (&Gpu, &Kernel),
) {
    for packet in packets.take_while(|packet| packet.transaction.lanes.single().is_none()) {
        let (placement, first_word) = (&kernel.accesses[packet.step as usize].placement, packet.transaction.first_word);
        slice.prefetch(gpu.line_of(placement.address(first_word)));
        memory.prefetch(placement.buffer, first_word);
        let operands = &in_flight.accesses[packet.access].by_lane.data[0];
        prefetch(&operands[0]);
        prefetch(&operands[16]);
    }
}
