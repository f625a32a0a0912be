//! A DRAM channel: a latency, and a bus that the slices behind it share.
//!
//! Accesses that are scattered over more than its reach cost more. That stands for closed rows and for misses in address
//! translation, which no measurement tells apart.

use std::collections::VecDeque;
use std::ops::Range;

use bevy_ecs::prelude::*;

use crate::cycles::Cycles;
use crate::gpu::DramSpec;
use crate::measure::Meter;

/// Its queue is bounded by the miss registers of its slices.
#[derive(Component, Default)]
pub struct DramChannel {
    /// When the bus is taken, in time order. Slices book one after another, so a booking may fill an earlier gap.
    bookings: VecDeque<Range<Cycles>>,
    /// The pages that it has at hand, the latest first.
    near_pages: VecDeque<u64>,
    pub meter: Meter,
}

/// Some sectors of the line at an address, to move in either direction.
pub struct Transfer {
    pub ready: Cycles,
    pub address: u64,
    pub sectors: u32,
}

impl DramChannel {
    /// Returns when the sectors have arrived. Nothing is booked before `past`.
    pub fn transfer(
        &mut self,
        Transfer { ready, address, sectors }: Transfer,
        past: Cycles,
        spec: &DramSpec,
    ) -> Cycles {
        while self.bookings.front().is_some_and(|booking| booking.end < past) {
            self.bookings.pop_front();
        }
        let least =
            if self.is_near(address, spec) { spec.per_access } else { spec.per_access.max(spec.per_far_access) };
        let busy = least.max(spec.per_sector * sectors);
        let mut next = self.bookings.partition_point(|booking| booking.end < ready);
        let mut start = ready;
        while let Some(booking) = self.bookings.get(next).filter(|booking| booking.start < start + busy) {
            start = start.max(booking.end);
            next += 1;
        }
        match next.checked_sub(1).map(|previous| &mut self.bookings[previous]) {
            Some(previous) if previous.end == start => previous.end = start + busy,
            _ => self.bookings.insert(next, start..start + busy),
        }
        self.meter.serve(ready, start, busy);
        start + spec.latency
    }

    /// Says whether an address's page was at hand, as it is from now on.
    fn is_near(&mut self, address: u64, spec: &DramSpec) -> bool {
        let page = address / (u64::from(DramSpec::PAGE_MIB) << 18);
        let found = self.near_pages.iter().position(|&near| near == page);
        self.near_pages.remove(found.unwrap_or(spec.near_pages as usize - 1));
        self.near_pages.push_front(page);
        found.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_booking_does_not_delay_an_earlier_request() {
        let spec = DramSpec {
            channels: 1,
            latency: Cycles::whole(100),
            per_sector: Cycles::whole(4),
            per_access: Cycles::ZERO,
            near_pages: 1,
            per_far_access: Cycles::ZERO,
        };
        let mut channel = DramChannel::default();
        let transfer = |ready| Transfer { ready: Cycles::whole(ready), address: 0, sectors: 1 };
        let mut arrival = |ready| channel.transfer(transfer(ready), Cycles::ZERO, &spec).rounded();
        assert_eq!([arrival(50), arrival(0), arrival(0), arrival(48)], [150, 100, 104, 154]);
    }
}
