//! Where a design plugs into a compute unit: at the schedulers, between the coalescer and the load/store unit, and at
//! fences.

use super::load_store::Request;
use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::kernel::{Kernel, MemoryStep};
use crate::machine::access::Access;
use crate::machine::engine::Pool;
use crate::machine::packet::Transaction;
use crate::machine::wavefront::Wavefront;
use crate::measure::DesignCounts;

/// A design is called at each of these points, and overrides those that concern it. Accesses to shared memory
/// pass only the first.
pub trait UnitDesign: Send + Sync {
    /// The time before which a wave may not start the memory step of this index. It may be asked many times.
    fn holds_wave_until(&mut self, _wave: &Wavefront, _step: u32, _socket: &UnitSocket<'_>) -> Cycles {
        Cycles::ZERO
    }

    /// A wave's request is about to enter the load/store unit, behind whatever the design sends during this call. The
    /// design may absorb it, delay it, or give it a hint for the slice.
    fn intercept(&mut self, _request: &mut Request, _wave: &Wavefront, _socket: &mut UnitSocket<'_>) {}

    /// An access has all its answers, and holds what it read. A wave or any design may have made it.
    fn answered(&mut self, _access: u32, _socket: &mut UnitSocket<'_>) {}

    /// A wave whose own accesses have landed comes to a fence on UAVs. A design that holds it there must wake it, and
    /// is then asked again.
    fn holds_at_fence(&mut self, _wave: &Wavefront, _socket: &mut UnitSocket<'_>) -> bool {
        false
    }

    /// The unit's last running group has ended, as it does at the end of a pass.
    fn unit_is_idle(&mut self, _socket: &mut UnitSocket<'_>) {}

    /// When [`Self::alarm`] is to be called. This is asked after every call, and must not be in the past.
    fn next_alarm(&self) -> Cycles {
        Cycles::NEVER
    }

    /// It must move the alarm on.
    fn alarm(&mut self, _socket: &mut UnitSocket<'_>) {}

    /// Adds its counters to the result.
    fn report(&self, counts: &mut DesignCounts);
}

/// All that a design can see and do in its compute unit.
pub struct UnitSocket<'a> {
    pub now: Cycles,
    /// The accesses under way, by the numbers that requests give.
    pub accesses: &'a mut Pool<Access>,
    pub(super) unit: u16,
    pub(super) gpu: &'a Gpu,
    pub kernel: &'a Kernel,
    pub(super) to_send: Vec<(u32, Transaction)>,
    pub(super) to_wake: Vec<u16>,
}

impl<'a> UnitSocket<'a> {
    /// The instruction that an access comes from.
    pub fn step(&self, access: u32) -> &'a MemoryStep {
        &self.kernel.accesses[self.accesses[access].step as usize]
    }

    /// The number of the cache line that a request is for, which no other buffer shares.
    pub fn line(&self, request: &Request) -> u64 {
        self.gpu.line_of(self.step(request.access).placement.address(request.transaction.first_word))
    }

    /// Opens an access of the design's own, of the same kind and to the same buffer as another, and returns its number.
    /// The design fills it with [`Access::add_lane`]. It counts as under way from now on, so what it holds is never taken for lost.
    pub fn open_like(&mut self, other: u32) -> u32 {
        let step = self.accesses[other].step;
        let (id, access) = self.accesses.take();
        access.open(step, self.unit, None, self.now);
        access.unanswered = 1;
        id
    }

    /// Sends an access of the design's own, as one transaction, through the load/store unit.
    pub fn send(&mut self, access: u32, transaction: Transaction) {
        self.accesses[access].admitted = self.now;
        self.to_send.push((access, transaction));
    }

    /// Calls a wave that the design has held at a fence.
    pub fn wake(&mut self, slot: u16) {
        self.to_wake.push(slot);
    }
}
