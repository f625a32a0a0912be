//! Sweeps, their store, and the commands that read saved results.

use contend::{BuiltIn, Scenario};

use crate::support::{Folder, Ran, assert_mentions};

const SHADER: &str = "RWByteAddressBuffer total;\n[numthreads(32, 1, 1)]\nvoid main() { total.InterlockedAdd(0, STEP); while (STEP == 3) {} }";

fn study(sweep: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.hlsl", SHADER);
    let head = "shader = \"a.hlsl\"\ngpu = \"tiny\"\ngroups = \"GROUPS\"\n[params]\nGROUPS = 1\nSTEP = 1\n[buffers.u0]\nwords = 1";
    folder.write("a.toml", format!("{head}\n[sweep]\n{sweep}"));
    folder
}

fn sweep(folder: &Folder, options: &[&str]) -> Ran {
    folder.contend(&[&["sweep", "a.toml"], options].concat())
}

const GRID: &str = "GROUPS = { from = 1, to = 4, factor = 2 }\ngpu.l2.slices = [1, 2]\nseed = { from = 1, to = 2 }";

#[test]
fn jobs_shards_and_resuming_all_give_the_same_files() {
    let folder = study(GRID);
    assert_eq!(sweep(&folder, &["--jobs", "1", "--out", "one", "--svg"]).status, 0);
    let csv = folder.read("one/sweep.csv");
    assert!(csv.starts_with("GROUPS,gpu.l2.slices,seed,outcome,cycles,") && csv.lines().count() == 13, "{csv}");
    assert!(
        ["throughput.svg", "heat_map.png", "fairness.png", "report.html"]
            .iter()
            .all(|name| folder.path("one").join(name).exists())
    );

    sweep(&folder, &["--shard", "1/2", "--out", "first"]);
    sweep(&folder, &["--shard", "2/2", "--out", "second"]);
    assert_mentions(
        &sweep(&folder, &["--merge", "--out", "first"]).err,
        &["6 of the 12 points have not been simulated"],
    );
    sweep(&folder, &["--merge", "first", "second", "--out", "merged"]);
    assert_mentions(&sweep(&folder, &["--jobs", "3", "--out", "first"]).err, &["6 of 12 points are stored already"]);
    for other in ["merged", "first"] {
        assert_eq!(folder.read(&format!("{other}/sweep.csv")), csv);
        assert_eq!(folder.read(&format!("{other}/sweep.json")), folder.read("one/sweep.json"));
    }
}

#[test]
fn an_edited_shader_is_never_answered_from_the_store() {
    let folder = study("GROUPS = [1, 2]");
    let (load, out) = (|| Scenario::open(folder.path("a.toml")).sweep().unwrap(), folder.path("out"));
    load().run(Some(&out), |_| {}).unwrap();
    assert!(load().missing(&out).is_empty());
    folder.write("a.hlsl", SHADER.replace("32", "64"));
    assert_eq!(load().run(Some(&out), |_| {}).unwrap().rows[0].atomics, 64);
}

#[test]
fn a_point_that_hangs_is_a_row_and_the_rest_go_on() {
    let ran = sweep(&study("STEP = [2, 3, 4]"), &["--json"]);
    let outcomes: Vec<_> = (0..3).map(|row| ran.json()["rows"][row]["outcome"].clone()).collect();
    assert_eq!((ran.status, outcomes), (1, ["completed", "hang", "completed"].map(Into::into).to_vec()));
}

#[test]
fn a_bad_sweep_is_refused_before_any_point_runs() {
    for (text, cause) in [
        ("GROUP = [1]", "did you mean `GROUPS`"),
        ("GROUPS = []", "has no values"),
        ("gpu.l2.slices = [2, 0]", "slices"),
        ("GROUPS = { from = 1, to = 1e9 }", "more than 100000 points"),
        ("GROUPS = [1]\n[plot]\nx = \"nothing\"", "cannot be plotted"),
    ] {
        let folder = study(text);
        let ran = sweep(&folder, &[]);
        assert_mentions(&ran.err, &[cause, "a.toml:"]);
        assert!(ran.status == 2 && !folder.path("results").exists());
    }
}

#[test]
fn users_text_stays_text() {
    let folder = study(
        "description = [\"=cmd()\", \"<script>../x\"]\nGROUPS = [1, 2]\nSTEP = [1, 2]\n[plot]\nx = \"GROUPS\"\nseries = \"STEP\"",
    );
    sweep(&folder, &["--out", "out"]);
    assert_mentions(&folder.read("out/sweep.csv"), &["\n'=cmd(),1,1,"]);
    assert_eq!(folder.read("out/report.html").matches("<script").count(), 1, "only the one that sorts tables");
    assert!(folder.path("out/throughput_description__script____x.png").exists());
}

#[test]
fn plot_redraws_and_compare_sees_a_regression() {
    let folder = study("GROUPS = [1, 2]");
    sweep(&folder, &["--out", "fast"]);
    sweep(&folder, &["--out", "slow", "--set", "gpu.l2.latency=500"]);
    std::fs::remove_file(folder.path("a.hlsl")).unwrap();
    assert_eq!(folder.contend(&["plot", "fast", "--svg"]).status, 0);
    assert_mentions(&folder.read("fast/throughput.svg"), &["GROUPS"]);
    let compare = |a, b| folder.contend(&["compare", a, b, "--max-regression", "5"]).status;
    assert_eq!([compare("fast", "slow"), compare("slow", "fast"), compare("fast", "a.toml")], [1, 0, 2]);
}

#[test]
fn a_trace_holds_waves_operations_and_queues() {
    let report = Scenario::open("cas-counter").gpu("tiny").set("GROUPS", 1).trace().load().unwrap().simulate().unwrap();
    let trace: serde_json::Value = serde_json::from_str(report.trace.as_ref().unwrap()).unwrap();
    let count = |key: &str, value: &str| {
        trace["traceEvents"].as_array().unwrap().iter().filter(|event| event[key] == value).count() as u64
    };
    assert_eq!(
        (count("name", "increment"), count("name", "wave")),
        (report.operations["increment"].count, report.threads / 32)
    );
    assert!(count("ph", "C") > 0);
}

#[test]
fn every_study_loads_and_passes_at_its_smallest() {
    assert_eq!(BuiltIn::studies().len(), 6);
    for study in BuiltIn::studies() {
        let sweep = Scenario::open(&study.name).set("GROUPS", 1).seed(1).sweep().unwrap();
        assert!(sweep.points() > 3 && sweep.run(None, |_| {}).unwrap().passed(), "{}", study.name);
    }
}

const VARIANTS: &str =
    "GROUPS = [1, 2]\nmachine = [{ name = 'plain' }, { name = 'slow', STEP = 2, gpu.l2.latency = 500 }]";

#[test]
fn a_variant_sets_several_keys_under_one_name() {
    let folder = study(&format!("{VARIANTS}\n[plot]\nx = 'GROUPS'\nseries = 'machine'\nspeedup = true"));
    let rows = sweep(&folder, &["--out", "out", "--svg", "--json"]).json()["rows"].clone();
    assert_eq!((&rows[1]["point"]["machine"], &rows[1]["params"]["STEP"]), (&"slow".into(), &"2".into()), "{rows}");
    assert_eq!(rows[1]["cycles"].as_u64().unwrap() - rows[0]["cycles"].as_u64().unwrap(), 480);
    folder.contend(&["plot", "out", "--svg"]);
    assert_mentions(&folder.read("out/speedup.svg"), &["as a multiple of"]);
}

#[test]
fn a_bad_variant_is_refused_with_its_cause() {
    for (values, cause) in [
        ("{ STEP = 2 }", "name"),
        ("{ name = 'a' }, { name = 'a' }", "two variants called `a`"),
        ("{ name = 'a', STEPS = 2 }", "did you mean `STEP`"),
        ("{ name = 'a', gpu.l2.slice = 2 }", "did you mean `slices`"),
        ("{ name = 'a', scenario = 'tas-lock' }", "cannot choose the scenario"),
    ] {
        assert_mentions(&sweep(&study(&format!("machine = [{values}]")), &[]).err, &[cause, "a.toml:"]);
    }
}
