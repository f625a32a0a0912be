//! Simulated lane atomics per second of host CPU time, on the workloads of `docs/performance.md`.
//!
//! `cargo bench` runs them all, and `cargo bench -- spread` those whose name holds that word.

use std::path::{Path, PathBuf};

use contend::{Scenario, Shader};
use cpu_time::ProcessTime;

const WORKLOADS: [&str; 5] = ["hot_word", "spread", "cas_loop", "spin_lock", "chain"];
const RUNS: usize = 3;

fn main() -> contend::Result<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sim/benches/workloads");
    for name in WORKLOADS.into_iter().filter(|name| name.contains(&filter)) {
        let (seconds, report) = fastest(|| Scenario::load(folder.join(format!("{name}.toml")))?.simulate())?;
        let atomics = report.atomics.total;
        println!("{name:10} {atomics:>11} atomics in {seconds:5.2} s: {:7.2} M/s", atomics as f64 / seconds / 1e6);
    }
    if "compile".contains(&filter) {
        compile()?;
    }
    if "races".contains(&filter) {
        races(&folder)?;
    }
    if "jobs".contains(&filter) {
        jobs()?;
    }
    if "scale".contains(&filter) {
        scale()?;
    }
    Ok(())
}

/// What the race detector multiplies the time by.
fn races(workloads: &Path) -> contend::Result<()> {
    let library =
        ["tas-lock", "mcs-lock", "striped-locks", "grid-barrier", "treiber-stack", "hash-table"].map(PathBuf::from);
    for path in WORKLOADS.map(|name| workloads.join(format!("{name}.toml"))).into_iter().chain(library) {
        let (plain, report) = fastest(|| Scenario::load(&path)?.simulate())?;
        let (watched, _) = fastest(|| Scenario::open(&path).races().load()?.simulate())?;
        let rate = (report.atomics.total + report.loads + report.stores) as f64 / plain / 1e6;
        println!("races      {:14} {:4.1} times as long as {rate:.1} M requests/s", report.scenario, watched / plain);
    }
    Ok(())
}

/// What a second job gains in a sweep, by the wall clock.
fn jobs() -> contend::Result<()> {
    let sweep = Scenario::open("locks").set("seed", 1).sweep()?;
    let timed = |jobs| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build().expect("two threads can be started");
        let start = std::time::Instant::now();
        pool.install(|| sweep.run(None, |_| {})).map(|_| start.elapsed().as_secs_f64())
    };
    println!("jobs       two are {:.2} times as fast as one", timed(1)? / timed(2)?);
    Ok(())
}

/// The cost of a request as the run and the GPU grow.
fn scale() -> contend::Result<()> {
    for (groups, iterations, units) in
        [(2_048, 16, 128), (2_048, 160, 128), (20_480, 16, 128), (20_480, 16, 8), (20_480, 16, 1_024)]
    {
        let scenario = Scenario::open("add-counter")
            .set("GROUPS", groups)
            .set("ITERATIONS", iterations)
            .set("gpu.compute_units", units);
        let (seconds, report) = fastest(|| scenario.load()?.simulate())?;
        let cost = 1e9 * seconds / report.atomics.total as f64;
        println!("scale      {groups:5} groups, {iterations:3} iterations, {units:4} units: {cost:.1} ns an atomic");
    }
    Ok(())
}

/// The time to compile 2,000 lines, all of which the entry point reaches.
fn compile() -> contend::Result<()> {
    const FUNCTIONS: usize = 181;
    let function = |number: usize| {
        format!(
            "uint step{number}(uint key, inout float4 state) {{
                Item item = items[key % 64];
                float3 direction = normalize(state.xyz + item.position * {number}.5);
                for (uint i = 0; i < item.count; i++) {{
                    uint old;
                    InterlockedCompareExchange(table[key + i], 0, key, old);
                    if (old == key) return i;
                    state = lerp(state, mul(transform, state), dot(direction, state.yzw));
                }}
                return key * {number} + (asuint(state.w) >> 7);
            }}\n"
        )
    };
    let calls: String = (0..FUNCTIONS).map(|number| format!("key = step{number}(key, state); ")).collect();
    let text = format!(
        "struct Item {{ float3 position; uint count; }};\nStructuredBuffer<Item> items;\nRWStructuredBuffer<uint> table;\nfloat4x4 transform;\n\
         {}[numthreads(64, 1, 1)]\nvoid main(uint key : SV_DispatchThreadID) {{\nfloat4 state = key;\n{calls}\ntable[0] = key; }}\n",
        (0..FUNCTIONS).map(function).collect::<String>()
    );
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("long.hlsl");
    std::fs::write(&path, &text).expect("the target folder can be written");
    let (seconds, _) = fastest(|| Shader::open(&path).compile())?;
    println!("compile    {:>11} lines in {seconds:5.3} s", text.lines().count());
    Ok(())
}

/// The least CPU time of a few runs, and the result.
fn fastest<T>(mut work: impl FnMut() -> contend::Result<T>) -> contend::Result<(f64, T)> {
    let mut timed = || {
        let start = ProcessTime::now();
        work().map(|result| (start.elapsed().as_secs_f64(), result))
    };
    (1..RUNS).try_fold(timed()?, |best, _| timed().map(|next| if next.0 < best.0 { next } else { best }))
}
