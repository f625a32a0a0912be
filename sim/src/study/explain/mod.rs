//! What would make a scenario faster, found by trying.
//!
//! ```
//! let explanation = contend::Scenario::open("tas-lock").gpu("tiny").set("GROUPS", 2).explain(|_done| {})?;
//! assert!(explanation.levers[0].speedup > 1.1);
//! # Ok::<(), contend::Error>(())
//! ```

mod explanation;
mod hardware;
mod program;
mod trials;

pub use self::explanation::{Explanation, Lever, Owner};
use self::trials::Trials;
use crate::error::Result;
use crate::report::FORMAT;
use crate::scenario::ScenarioBuilder;

/// So many other seeds show the noise.
const SEEDS: u64 = 3;
/// A gain must be so many times their widest stray, and at least this much.
const NOISE_MARGIN: f64 = 1.5;
const LEAST_GAIN: f64 = 0.02;

impl ScenarioBuilder {
    /// Eases each part of the hardware in turn, switches on each design, and varies the launch and the parameters at equal
    /// work. It works on rayon's current thread pool, and tells `on_run` how many runs are done.
    pub fn explain(&self, on_run: impl Fn(usize) + Sync) -> Result<Explanation> {
        let (draft, scenario) = (self.draft()?, self.load()?);
        let baseline = scenario.simulate()?;
        let trials = Trials::new(self, &baseline, &on_run);
        let (mut tried, mut noise) = (Vec::new(), LEAST_GAIN);
        if baseline.passed() && baseline.cycles > 0 {
            let for_architects = hardware::levers(&draft, &baseline)?;
            let ((strays, eased), varied) = rayon::join(
                || rayon::join(|| trials.other_seeds(SEEDS), || trials.speedups(for_architects, |_| true)),
                || program::try_all(&draft, &scenario, &trials),
            );
            noise = strays.into_iter().fold(noise, |noise, stray| noise.max(NOISE_MARGIN * stray));
            tried = [varied, eased].concat();
        }
        tried.sort_by(|a, b| b.speedup.total_cmp(&a.speedup));
        let no_gain = tried.split_off(tried.partition_point(|lever| lever.speedup > 1.0 + noise));
        Ok(Explanation {
            format: FORMAT,
            scenario: scenario.name,
            cycles: baseline.cycles,
            runs: trials.done() + 1,
            noise,
            levers: tried,
            no_gain: no_gain.into_iter().map(|lever| lever.name).collect(),
            replay: self.command_line(),
            baseline,
        })
    }
}
