//! Says how far a run has come, and guesses the rest from the pace at which its threads end.

use std::time::Duration;

use contend::Progress;
use indicatif::{HumanCount, HumanDuration};

/// A run with this much to go is worth starting again as a fast one.
const LONG: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Forecast {
    /// The pace is taken from here on, since threads that have nothing to do end at once.
    first: Option<(Duration, Progress)>,
}

impl Forecast {
    pub fn note(&mut self, elapsed: Duration, progress: Progress) {
        self.first.take_if(|first| first.1.cycles > progress.cycles);
        self.first.get_or_insert((elapsed, progress));
    }

    pub fn describe(&self, elapsed: Duration, now: Progress) -> String {
        let (since, first) = self.first.unwrap_or((elapsed, now));
        let ended = now.threads_done.saturating_sub(first.threads_done);
        // What is left, as a multiple of what has been seen.
        let to_go = (ended > 0).then(|| now.threads.saturating_sub(now.threads_done) as f64 / ended as f64);
        let left = to_go.and_then(|to_go| Duration::try_from_secs_f64((elapsed - since).as_secs_f64() * to_go).ok());
        let end = to_go
            .map_or(2.0 * now.cycles as f64, |to_go| now.cycles as f64 + (now.cycles - first.cycles) as f64 * to_go);
        let advice = match (end > now.max_cycles as f64, now.is_fast) {
            (true, true) => "; it may reach `max_cycles` first",
            (true, false) => "; it may reach `max_cycles` first, which --fast raises",
            (false, false) if left.unwrap_or(3 * elapsed) > LONG => "; --fast would estimate it in seconds",
            _ => "",
        };
        let left = left.map_or_else(String::new, |left| format!(", about {} left", HumanDuration(left)));
        let [cycles, done, threads] = [now.cycles, now.threads_done, now.threads].map(HumanCount);
        format!("cycle {cycles}, {done} of {threads} threads done{left}{advice}")
    }
}
