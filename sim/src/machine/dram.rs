//! A DRAM channel: a latency, and a bus that the slices behind it share.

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
    pub meter: Meter,
}

impl DramChannel {
    /// Moves some sectors in either direction, and returns when they have arrived. Nothing is booked before `past`.
    pub fn transfer(&mut self, ready: Cycles, sectors: u32, past: Cycles, spec: &DramSpec) -> Cycles {
        while self.bookings.front().is_some_and(|booking| booking.end < past) {
            self.bookings.pop_front();
        }
        let busy = spec.per_access.max(spec.per_sector * sectors);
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
        };
        let mut channel = DramChannel::default();
        let mut arrival = |ready| channel.transfer(Cycles::whole(ready), 1, Cycles::ZERO, &spec).rounded();
        assert_eq!([arrival(50), arrival(0), arrival(0), arrival(48)], [150, 100, 104, 154]);
    }
}
