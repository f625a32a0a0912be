//! Which of the model's mechanisms a run has used, beyond those that its other counts show.

use crate::kernel::{AccessKind, Kernel};
use crate::sm5::{AtomicOp, SyncFlags};

#[derive(Debug, Clone, Copy, Default)]
pub struct Uses {
    pub retried_atomics: bool,
    pub polling_loads: bool,
    pub device_fences: bool,
    pub barriers: bool,
    pub wide_atomics: bool,
    pub float_atomics: bool,
    pub ordered_views: bool,
    /// L2 has evicted a line.
    pub past_l2: bool,
}

impl Uses {
    pub fn note_retry(&mut self, kind: AccessKind) {
        *if kind == AccessKind::Load { &mut self.polling_loads } else { &mut self.retried_atomics } = true;
    }

    pub fn note_kernel(&mut self, Kernel { accesses, .. }: &Kernel) {
        self.wide_atomics |= accesses.iter().any(|access| access.is_wide());
        self.float_atomics |= accesses.iter().any(|access| access.kind == AccessKind::Atomic(AtomicOp::FloatAdd));
        self.ordered_views |= accesses.iter().any(|access| access.is_ordered);
    }

    pub fn note_sync(&mut self, flags: SyncFlags) {
        self.device_fences |= flags.uav_global;
        self.barriers |= flags.threads;
    }
}
