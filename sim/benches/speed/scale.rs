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

/// The quickest of a few runs.
fn run(scenario: &str, flags: &str) -> Cost {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let once = |_| {
        let (start, mut output) = (Instant::now(), String::new());
        let mut command = Command::new(env!("CARGO_BIN_EXE_contend"));
        command.args(["run", scenario]).args(flags.split(' ')).current_dir(&folder);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("the binary is built");
        child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
        let usage = child.wait4().expect("it is a child of this process");
        assert!(usage.status.success(), "{scenario} {flags} failed");
        Cost { seconds: start.elapsed().as_secs_f64(), mib: usage.rusage.maxrss >> 20, output }
    };
    (0..RUNS).map(once).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there was a run")
}

fn print(label: &str, Cost { seconds, mib, output }: Cost) {
    let result: serde_json::Value = serde_json::from_str(&output).expect("it was asked for JSON");
    let each = 1e9 * seconds / result["atomics"]["total"].as_f64().expect("a result counts its atomics");
    println!("scale      {label:52} {seconds:5.2} s {each:6.1} ns an atomic {mib:4} MiB");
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
