//! Shows how far a long run has come: one changing line on a terminal, and otherwise a plain line now and then.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::console;

const FIRST_SHOWN_AFTER: Duration = Duration::from_secs(1);
const ON_A_TERMINAL_EVERY: Duration = Duration::from_millis(100);
const IN_A_LOG_EVERY: Duration = Duration::from_secs(10);

pub struct Meter {
    started: Instant,
    next: Duration,
    spinner: Option<ProgressBar>,
}

impl Meter {
    pub fn start() -> Self {
        let spinner = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
        Self {
            started: Instant::now(),
            next: if spinner.is_some() { FIRST_SHOWN_AFTER } else { IN_A_LOG_EVERY / 2 },
            spinner,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn show(&mut self, describe: impl FnOnce() -> String) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next {
            return;
        }
        let line = format!("{} s: {}", elapsed.as_secs(), describe());
        match &self.spinner {
            Some(spinner) => {
                spinner.set_message(line);
                spinner.tick();
            }
            None => console::tell(&line),
        }
        self.next = elapsed + if self.spinner.is_some() { ON_A_TERMINAL_EVERY } else { IN_A_LOG_EVERY };
    }
}

/// Runs `work`, which tells its argument how many of `total` points are done.
pub fn of_points<T>(total: usize, work: impl FnOnce(&(dyn Fn(usize) + Sync)) -> T) -> T {
    const WIDTH: usize = 30;
    let meter = std::sync::Mutex::new(Meter::start());
    work(&|done| {
        let bar = "#".repeat(WIDTH * done / total.max(1));
        if let Ok(mut meter) = meter.lock() {
            meter.show(|| format!("[{bar:WIDTH$}] {done} of {total} points"));
        }
    })
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.spinner.iter().for_each(ProgressBar::finish_and_clear);
    }
}
