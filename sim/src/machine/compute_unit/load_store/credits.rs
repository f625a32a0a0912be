//! Flow control. A packet takes a credit from its unit and its reply brings it back, which bounds every queue on the way.

use crate::gpu::Gpu;

pub struct Credits {
    left: u32,
    by_slice: Box<[Route]>,
}

/// What a unit knows of its way to one slice.
#[derive(Clone, Copy)]
struct Route {
    under_way: u16,
    /// How many may be, as the slice's last reply said.
    allowance: u16,
}

impl Credits {
    pub fn new(gpu: &Gpu) -> Self {
        let clear = Route { under_way: 0, allowance: u16::MAX };
        Self { left: gpu.interconnect.credits, by_slice: vec![clear; gpu.l2.slices as usize].into() }
    }

    /// Takes one for a packet to a slice, if there is one to take.
    pub fn take(&mut self, slice: u16) -> bool {
        let route = &mut self.by_slice[usize::from(slice)];
        let is_free = self.left > 0 && route.under_way < route.allowance;
        if is_free {
            self.left -= 1;
            route.under_way += 1;
        }
        is_free
    }

    pub fn give_back(&mut self, slice: u16, allowance: u16) {
        let route = &mut self.by_slice[usize::from(slice)];
        *route = Route { under_way: route.under_way - 1, allowance };
        self.left += 1;
    }
}
