//! The figures of `docs/performance.md`. `cargo bench` prints them all, and `cargo bench -- scale` one section.

mod scale;

use std::path::{Path, PathBuf};

use contend::{Scenario, Shader};
use cpu_time::ProcessTime;
use sha2::{Digest, Sha256};

const WORKLOADS: [&str; 5] = ["hot_word", "spread", "cas_loop", "spin_lock", "chain"];
/// They are named, so that a new algorithm leaves the digest as it is.
const DIGESTED: &str = "add-counter backoff-lock cas-counter cas-listing claim-slots exch-lock float-add grid-barrier \
    hash-table mcs-lock ms-queue pixel-lists ring-queue rw-lock semaphore shared-lock striped-locks tas-lock ticket-lock \
    treiber-stack ttas-lock union-find wave-counter";
const RUNS: usize = 3;

type Section = fn() -> contend::Result<()>;

fn main() -> contend::Result<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let sections: [(&str, Section); 9] = [
        ("answers", scale::answers),
        ("workloads", workloads),
        ("library", library),
        ("scale", scale::growth),
        ("start", scale::start),
        ("jobs", jobs),
        ("races", races),
        ("compile", compile),
        ("results", results),
    ];
    sections.into_iter().filter(|(name, _)| name.contains(&filter)).try_for_each(|(_, section)| section())
}

fn workload(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("sim/benches/workloads/{name}.toml"))
}

fn workloads() -> contend::Result<()> {
    for name in WORKLOADS {
        let (seconds, report) = fastest(|| Scenario::load(workload(name))?.simulate())?;
        let atomics = report.atomics.total;
        println!("{name:10} {atomics:>11} atomics in {seconds:5.2} s: {:7.2} M/s", atomics as f64 / seconds / 1e6);
    }
    Ok(())
}

/// Built-in scenarios, from HLSL and with their named operations, against the workload of the same kind and launch.
fn library() -> contend::Result<()> {
    let cost = |scenario: contend::ScenarioBuilder| {
        let (seconds, report) = fastest(|| scenario.load()?.simulate())?;
        Ok::<_, contend::Error>(1e9 * seconds / (report.atomics.total + report.loads + report.stores) as f64)
    };
    for (like, threads, lanes, iterations, names) in [
        ("hot_word", 256, 32, 1_000, &["add-counter"][..]),
        ("cas_loop", 256, 1, 5, &["cas-counter", "float-add", "treiber-stack", "ms-queue"]),
        ("spin_lock", 64, 1, 10, &["tas-lock", "ttas-lock", "ticket-lock", "mcs-lock", "rw-lock", "semaphore"]),
    ] {
        let usual = cost(Scenario::open(workload(like)))?;
        for name in names {
            let scenario = Scenario::open(name).set("gpu", "titanv").set("GROUPS", 80).set("THREADS", threads);
            let own = cost(scenario.set("LANES", lanes).set("ITERATIONS", iterations))?;
            println!("library    {name:14} {own:5.1} ns a request, {:.2} times {like}'s", own / usual);
        }
    }
    Ok(())
}

/// A digest of many results, which a change that is only for speed must leave as it is.
fn results() -> contend::Result<()> {
    let mut digest = Sha256::new();
    for gpu in ["titanv", "gcn", "arc-a770"] {
        for name in DIGESTED.split_whitespace() {
            let report = Scenario::open(name).set("gpu", gpu).load()?.simulate()?;
            digest.update(serde_json::to_string(&report).expect("a report is plain data"));
        }
    }
    println!("results    {}", digest.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    Ok(())
}

/// What the race detector multiplies the time by.
fn races() -> contend::Result<()> {
    let library =
        ["tas-lock", "mcs-lock", "striped-locks", "grid-barrier", "treiber-stack", "hash-table"].map(PathBuf::from);
    for path in WORKLOADS.map(workload).into_iter().chain(library) {
        let (plain, report) = fastest(|| Scenario::load(&path)?.simulate())?;
        let (watched, _) = fastest(|| Scenario::open(&path).races().load()?.simulate())?;
        let rate = (report.atomics.total + report.loads + report.stores) as f64 / plain / 1e6;
        println!("races      {:14} {:4.1} times as long as {rate:.1} M requests/s", report.scenario, watched / plain);
    }
    Ok(())
}

/// What a second job gains in a sweep, by the wall clock.
fn jobs() -> contend::Result<()> {
    let sweep = Scenario::open("atomic-units").sweep()?;
    let timed = |jobs| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build().expect("two threads can be started");
        let start = std::time::Instant::now();
        pool.install(|| sweep.run(None, |_| {})).map(|_| start.elapsed().as_secs_f64())
    };
    println!("jobs       two are {:.2} times as fast as one", timed(1)? / timed(2)?);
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
