//! `compute_unit.spin_backoff_cycles`: the scheduler delays a wave that spins, for twice as long each time.
//!
//! A wave spins if it retries an access of a waiting loop and reads just what it read before. A compare-exchange loop
//! that loses to other threads reads a new value each time, so it is not delayed, which would only make it lose again.

use rustc_hash::FxHashMap;

use crate::cycles::Cycles;
use crate::gpu::Gpu;
use crate::machine::access::Origin;
use crate::machine::compute_unit::{Request, UnitDesign, UnitSocket};
use crate::machine::wavefront::Wavefront;
use crate::measure::DesignCounts;

const FIRST_DELAY: Cycles = Cycles::whole(64);

pub struct SpinBackoff {
    longest: Cycles,
    /// What is known of each wave, by its slot.
    waves: FxHashMap<u16, Spinner>,
    delays: u64,
    delayed: Cycles,
}

#[derive(Default)]
struct Spinner {
    /// For each memory step, a hash of what it read last.
    readings: FxHashMap<u32, u64>,
    /// Other lanes of the wave could run, and they may be the ones to end the wait.
    has_other_work: bool,
    delay: Cycles,
    /// The step that is held, and until when.
    hold: Option<(u32, Cycles)>,
}

impl SpinBackoff {
    pub fn build(gpu: &Gpu) -> Option<Box<dyn UnitDesign>> {
        let longest = gpu.compute_unit.spin_backoff;
        (longest > Cycles::ZERO)
            .then(|| Box::new(Self { longest, waves: FxHashMap::default(), delays: 0, delayed: Cycles::ZERO }) as _)
    }
}

impl UnitDesign for SpinBackoff {
    fn intercept(&mut self, _: &mut Request, wave: &Wavefront, _: &mut UnitSocket<'_>) {
        self.waves.entry(wave.seat.slot).or_default().has_other_work = wave.paths.has_other_lanes_to_run();
    }

    fn answered(&mut self, id: u32, socket: &mut UnitSocket<'_>) {
        let (step, access) = (socket.step(id), &socket.accesses[id]);
        let Some(spinner) =
            access.slot().filter(|_| !step.awaited_by.is_empty()).and_then(|slot| self.waves.get_mut(&slot))
        else {
            return;
        };
        let reading = access.fingerprint(step);
        let is_unchanged = spinner.readings.insert(access.step, reading) == Some(reading);
        if is_unchanged && access.origin == Origin::Retry && !spinner.has_other_work {
            spinner.delay = (spinner.delay * 2).max(FIRST_DELAY).min(self.longest);
            spinner.hold = Some((access.step, socket.now + spinner.delay));
            self.delays += 1;
            self.delayed += spinner.delay;
        } else {
            (spinner.delay, spinner.hold) = (Cycles::ZERO, None);
        }
    }

    fn holds_wave_until(&mut self, wave: &Wavefront, step: u32, _: &UnitSocket<'_>) -> Cycles {
        match self.waves.get(&wave.seat.slot).and_then(|spinner| spinner.hold) {
            Some((held, until)) if held == step => until,
            _ => Cycles::ZERO,
        }
    }

    fn report(&self, counts: &mut DesignCounts) {
        counts.add("spin_backoff", &[("delays", self.delays), ("cycles_delayed", self.delayed.rounded())]);
    }
}
