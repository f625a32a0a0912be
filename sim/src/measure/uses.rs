//! Which of the model's mechanisms a run has used, beyond those that its other counts show.

use crate::kernel::AccessKind;
use crate::sm5::SyncFlags;

#[derive(Debug, Clone, Copy, Default)]
pub struct Uses {
    pub retried_atomics: bool,
    pub polling_loads: bool,
    pub device_fences: bool,
    pub barriers: bool,
    /// L2 has evicted a line.
    pub past_l2: bool,
}

impl Uses {
    pub fn note_retry(&mut self, kind: AccessKind) {
        *if kind == AccessKind::Load { &mut self.polling_loads } else { &mut self.retried_atomics } = true;
    }

    pub fn note_sync(&mut self, flags: SyncFlags) {
        self.device_fences |= flags.uav_global;
        self.barriers |= flags.threads;
    }
}
