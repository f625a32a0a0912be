//! What a cycle on the critical path can be spent on.

use crate::machine::Stall;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// Behind other requests, anywhere from the load/store unit to DRAM.
    MemoryQueue,
    SharedQueue,
    SchedulerQueue,
    /// The way to L2 and back, with no queue.
    RoundTrip,
    DramLatency,
    SharedLatency,
    Fence,
    Instructions,
    Sleep,
    /// A word has its new value, and the next winner has yet to look.
    Unclaimed,
    Dispatch,
}

impl Cause {
    pub fn key(self) -> &'static str {
        match self {
            Self::MemoryQueue => "memory_queue",
            Self::SharedQueue => "shared_queue",
            Self::SchedulerQueue => "scheduler_queue",
            Self::RoundTrip => "round_trip",
            Self::DramLatency => "dram_latency",
            Self::SharedLatency => "shared_latency",
            Self::Fence => "fence",
            Self::Instructions => "instructions",
            Self::Sleep => "sleep",
            Self::Unclaimed => "unclaimed",
            Self::Dispatch => "dispatch",
        }
    }

    pub fn is_a_queue(self) -> bool {
        self <= Self::SchedulerQueue
    }
}

impl From<Stall> for Cause {
    fn from(stall: Stall) -> Self {
        match stall {
            Stall::Scheduler => Self::SchedulerQueue,
            Stall::LoadStoreQueue => Self::MemoryQueue,
            Stall::SharedQueue => Self::SharedQueue,
            Stall::Fence | Stall::Barrier => Self::Fence,
            Stall::Sleep => Self::Sleep,
        }
    }
}
