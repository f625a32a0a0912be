//! Simulated lane atomics per second of host CPU time, on the workloads of `docs/performance.md`.
//!
//! `cargo bench` runs them all, and `cargo bench -- spread` those whose name holds that word.

use std::path::Path;

use contend::Scenario;
use cpu_time::ProcessTime;

const WORKLOADS: [&str; 5] = ["hot_word", "spread", "cas_loop", "spin_lock", "chain"];
const RUNS: usize = 3;

fn main() -> contend::Result<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sim/benches/workloads");
    for name in WORKLOADS.into_iter().filter(|name| name.contains(&filter)) {
        let (mut seconds, mut atomics) = (f64::INFINITY, 0);
        for _ in 0..RUNS {
            let start = ProcessTime::now();
            atomics = Scenario::load(folder.join(format!("{name}.toml")))?.simulate()?.atomics.total;
            seconds = seconds.min(start.elapsed().as_secs_f64());
        }
        println!("{name:10} {atomics:>11} atomics in {seconds:5.2} s: {:7.2} M/s", atomics as f64 / seconds / 1e6);
    }
    Ok(())
}
