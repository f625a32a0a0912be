//! How far the simulation has come.

use std::ops::Range;

use bevy_ecs::resource::Resource;

use crate::cycles::Cycles;

#[derive(Resource)]
pub struct Clock {
    /// The span that one run of the schedule covers.
    pub window: Range<Cycles>,
    /// When any part next has work.
    due: Cycles,
    /// No wave issues from here on, but requests under way still land.
    pub limit: Cycles,
    /// The same from here on, until the waves are resumed. Groups still start.
    pub pause: Cycles,
    /// The time of the latest thing that has happened.
    pub latest: Cycles,
}

impl Clock {
    pub fn new(window: Cycles, limit: Cycles) -> Self {
        Self { window: Cycles::ZERO..window, due: Cycles::NEVER, limit, pause: Cycles::NEVER, latest: Cycles::ZERO }
    }

    /// The last system to touch a queue in a window says here when the queue's earliest work is.
    pub fn expect_work_at(&mut self, time: Cycles) {
        self.due = self.due.min(time);
    }

    pub fn has_work(&self) -> bool {
        self.due != Cycles::NEVER
    }

    /// The start of the next window, or else of the last.
    pub fn now(&self) -> Cycles {
        if self.has_work() { self.due } else { self.window.start }
    }

    /// Moves the window on to the next work, and says whether there is any.
    pub fn advance(&mut self) -> bool {
        let has_work = self.has_work();
        self.window = self.now()..self.now() + (self.window.end - self.window.start);
        self.due = Cycles::NEVER;
        has_work
    }
}
