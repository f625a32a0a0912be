//! The binary's time and memory, from start to exit, as the run and the GPU grow.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::{RUNS, workload};

struct Cost {
    seconds: f64,
    mib: u64,
    output: String,
}

fn once(scenario: &str, flags: &str) -> Cost {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let (start, mut output) = (Instant::now(), String::new());
    let mut command = Command::new(env!("CARGO_BIN_EXE_contend"));
    command.args(["run", scenario]).args(flags.split(' ')).current_dir(&folder);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("the binary is built");
    child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
    let usage = child.wait4().expect("it is a child of this process");
    assert!(usage.status.success(), "{scenario} {flags} failed");
    Cost { seconds: start.elapsed().as_secs_f64(), mib: usage.rusage.maxrss >> 20, output }
}

/// The quickest of a few runs.
fn run(scenario: &str, flags: &str) -> Cost {
    (0..RUNS).map(|_| once(scenario, flags)).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there was a run")
}

fn figure(output: &str, path: &str) -> f64 {
    let result: serde_json::Value = serde_json::from_str(output).expect("it was asked for JSON");
    result.pointer(path).and_then(serde_json::Value::as_f64).expect("a result has this figure")
}

fn print(label: &str, Cost { seconds, mib, output }: Cost) {
    let each = 1e9 * seconds / figure(&output, "/atomics/total");
    println!("scale      {label:52} {seconds:5.2} s {each:6.1} ns an atomic {mib:4} MiB");
}

/// The time to an answer when every thread contends once. An exact run is made only where that takes under a minute.
pub fn answers() -> contend::Result<()> {
    for (name, most_exact, sizes) in [
        ("tas-lock", 256, &[64, 256, 3_072][..]),
        ("ticket-lock", 256, &[256, 3_072]),
        ("treiber-stack", 64, &[64, 3_072]),
        ("cas-counter", 256, &[256, 1_638, 16_384]),
    ] {
        for (&groups, flag) in sizes.iter().flat_map(|groups| [(groups, ""), (groups, " --fast")]) {
            if groups <= most_exact || !flag.is_empty() {
                let launch = format!("--set GROUPS={groups} --set LANES=32 --set ITERATIONS=1");
                let Cost { seconds, mib, output } = once(name, &format!("--json {launch} --set max_cycles=1e12{flag}"));
                let (threads, cycles) = (64 * groups, figure(&output, "/cycles"));
                println!(
                    "answers    {name:14}{flag:7} {threads:8} threads {seconds:5.1} s {mib:4} MiB {cycles:13} cycles"
                );
            }
        }
    }
    Ok(())
}

pub fn growth() -> contend::Result<()> {
    // Each compute unit holds 24 groups. So 192 fill 8 units, 3,072 an RTX 4090, and 16,384 are a million threads.
    for (groups, iterations, units) in [
        (3_072, 16, 128),
        (3_072, 160, 128),
        (30_720, 16, 128),
        (16_384, 16, 128),
        (192, 512, 8),
        (192, 512, 1_024),
        (49_152, 32, 8),
        (49_152, 32, 128),
        (49_152, 32, 1_024),
    ] {
        let flags =
            format!("--json --set GROUPS={groups} --set ITERATIONS={iterations} --set gpu.compute_units={units}");
        print(&format!("add-counter: {groups} groups, {iterations} times, {units} units"), run("add-counter", &flags));
    }
    for units in [8, 1_024] {
        let cost = run(&workload("chain").to_string_lossy(), &format!("--json --set gpu.compute_units={units}"));
        print(&format!("chain: one thread, {units} units"), cost);
    }
    Ok(())
}

pub fn start() -> contend::Result<()> {
    let [json, charts] =
        [" --json", ""].map(|flag| run("add-counter", &format!("--gpu tiny --set GROUPS=1{flag}")).seconds);
    println!("start      a tiny run takes {:.0} ms with --json, and {:.0} ms with charts", 1e3 * json, 1e3 * charts);
    Ok(())
}
