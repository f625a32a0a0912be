//! The systems, in the order in which a request meets them.
//!
//! Nothing that a compute unit sends is answered within a round trip to L2. So one run of [`one_window`]
//! advances the machine by a whole window of that length, exactly: every unit runs to the window's end, the ports pass
//! on what the units sent, and the slices serve it in the order of arrival. The next window starts when any part next has work.
//!
//! Systems meet only through queues, which are resources:
//!
//! ```text
//!  dispatch ─Launches─► start_groups
//!     ▲                     │
//!  FinishedGroups           ▼
//!     └──────────── run_compute_units ─ToPorts─► cross ─ToSlices─► serve_slices
//!                     │          ▲                                      │
//!                Completions     └────────────────ToUnits───────────────┘
//!                     ▼
//!                record_lanes
//! ```

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::ScheduleConfigs;
use bevy_ecs::system::ScheduleSystem;

use super::compute_unit::{run_compute_units, start_groups};
use super::crossbar::cross;
use super::dispatcher::dispatch;
use super::l2::serve_slices;
use super::lane::record_lanes;

pub fn one_window() -> Schedule {
    in_order((run_compute_units, cross, serve_slices).chain())
}

/// What follows a window in which something has finished, and what starts a pass. Most windows need none of it.
pub fn turnover() -> Schedule {
    in_order((record_lanes, dispatch, start_groups).chain())
}

fn in_order(systems: ScheduleConfigs<ScheduleSystem>) -> Schedule {
    let mut schedule = Schedule::default();
    // No system defers any work, so there is none to apply.
    schedule.add_systems(systems).set_apply_final_deferred(false);
    schedule
}
