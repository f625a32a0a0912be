//! Where a compute unit's waves pass fences and barriers: one at a time, and then after a latency.

use crate::cycles::Cycles;
use crate::gpu::FenceSpec;
use crate::machine::queue::Server;
use crate::sm5::{Order, SyncFlags};

#[derive(Default)]
pub struct FenceUnit {
    device_fences: Server,
    barriers: Server,
}

impl FenceUnit {
    /// Returns when a wave can go on or, at a barrier, when it counts as having come.
    pub fn pass(&mut self, flags: SyncFlags, now: Cycles, spec: &FenceSpec) -> Cycles {
        let served = |server: &mut Server, busy| server.book(now, busy) + busy;
        match flags {
            // To acquire is only to empty the L1.
            SyncFlags { order: Order::Acquire, threads: false, .. } => now + spec.group,
            SyncFlags { uav_global: true, .. } => served(&mut self.device_fences, spec.device_per_wave) + spec.device,
            SyncFlags { threads: true, .. } => served(&mut self.barriers, spec.barrier_per_wave) + spec.group,
            _ => now + spec.group,
        }
    }
}
