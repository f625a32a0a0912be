//! How far the simulation has come.

use std::ops::Range;

use bevy_ecs::resource::Resource;

use crate::cycles::Cycles;

#[derive(Resource)]
pub struct Clock {
    /// The span that one run of the schedule covers.
    pub window: Range<Cycles>,
    /// Whether the last run of the schedule left any part with work.
    pub has_work: bool,
    /// No wave issues from here on, but requests under way still land.
    pub limit: Cycles,
    /// The same from here on, until the waves are resumed. Groups still start.
    pub pause: Cycles,
    /// The time of the latest thing that has happened.
    pub latest: Cycles,
}

impl Clock {
    pub fn new(limit: Cycles) -> Self {
        Self { window: Cycles::ZERO..Cycles::ZERO, has_work: false, limit, pause: Cycles::NEVER, latest: Cycles::ZERO }
    }
}
