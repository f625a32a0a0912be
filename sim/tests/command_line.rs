//! The binary: its commands, its files and its exit status.

use contend::Report;

use crate::support::{Folder, assert_mentions};

const SMALL: [&str; 6] = ["run", "cas-counter", "--gpu", "tiny", "--set", "GROUPS=1"];
const CHARTS: [&str; 6] =
    ["latency_histogram", "latency_percentiles", "retries", "throughput", "queue_depth", "l2_slices"];

#[test]
fn run_leads_with_the_answer_and_writes_every_file() {
    let folder = Folder::new();
    let ran = folder.contend(&SMALL);
    assert_eq!(ran.status, 0, "{}", ran.err);
    assert!(ran.out.starts_with("cas-counter on tiny: completed in"));
    assert_mentions(&ran.out, &["throughput", "retry rate", "p50", "p99", "Bottleneck: "]);
    assert!(ran.out.lines().count() <= 24 && ran.out.lines().all(|line| line.chars().count() <= 100), "{}", ran.out);

    let json = folder.read("results/cas-counter/result.json");
    let report: Report = serde_json::from_str(&json).unwrap();
    assert_eq!(report.to_json(), json);
    for chart in CHARTS {
        let file = std::fs::File::open(folder.path(&format!("results/cas-counter/{chart}.png"))).unwrap();
        assert_eq!(png::Decoder::new(std::io::BufReader::new(file)).read_info().unwrap().info().width, 1200);
    }
    let last_row = format!(
        "{}.000 1.000000000000 {:10}\n",
        report.operations["increment"].latency.max, report.operations["increment"].count
    );
    assert_mentions(&folder.read("results/cas-counter/increment.latency.hgrm"), &[&last_row, "#[Mean"]);
    let page = folder.read("results/cas-counter/report.html");
    assert_eq!((page.matches("src=").count(), page.matches("src=\"data:image/png").count()), (8, 8));
}

#[test]
fn json_is_all_that_is_printed_and_files_are_written_only_on_request() {
    let folder = Folder::new();
    let ran = folder.contend(&[&SMALL[..], &["--json"]].concat());
    assert_eq!((&ran.json()["outcome"], &*ran.err, folder.path("results").exists()), (&"completed".into(), "", false));
    assert_eq!(folder.contend(&[&SMALL[..], &["--json", "--out", "here"]].concat()).out, ran.out);
    assert_eq!(folder.read("here/result.json"), ran.out);
}

#[test]
fn a_bare_shader_runs_and_the_summary_says_what_was_assumed() {
    let folder = Folder::new();
    folder.write("add.asm", "cs_5_0\ndcl_uav_raw u0\ndcl_thread_group 8, 1, 1\natomic_iadd u0, l(0), l(1)");
    assert_mentions(
        &folder.contend(&["run", "add.asm", "--groups", "2,3"]).out,
        &["48 threads", "u0 holds 1048576 zeros"],
    );
    assert_eq!(
        folder.contend(&["run", "add.asm", "--groups", "5", "--json", "--dump", "u0"]).json()["buffers"]["u0"][0],
        40
    );
}

#[test]
fn a_runaway_and_an_empty_run_both_get_a_full_result() {
    let folder = Folder::new();
    folder.write("long.asm", "cs_5_0\ndcl_thread_group 1, 1, 1\nloop\niadd r0.x, r0.x, l(1)\nbreakc_z r0.x\nendloop");
    let ran = folder.contend(&["run", "long.asm", "--set", "max_cycles=5000"]);
    assert_eq!(ran.status, 1);
    assert_mentions(&ran.out, &["STOPPED", "raise `max_cycles`"]);
    assert_mentions(&folder.read("results/long/result.json"), &["\"outcome\": \"limit\"", "\"cycles\": 5000"]);
    assert_eq!(folder.contend(&["run", "long.asm", "--groups", "0"]).status, 0);
}

#[test]
fn users_text_stays_text_in_the_page() {
    let folder = Folder::new();
    folder.contend(&[&SMALL[..], &["--set", "description=<script>alert(1)</script>"]].concat());
    let page = folder.read("results/cas-counter/report.html");
    assert!(page.contains("&lt;script&gt;alert(1)") && page.matches("<script").count() == 1);
}

#[test]
fn a_copy_of_a_built_in_runs_as_the_built_in_does_and_is_never_overwritten() {
    let folder = Folder::new();
    assert_mentions(
        &folder.contend(&["list"]).out,
        &["cas-counter", "tas-lock", "exch-lock", "claim-slots", "rtx4090", "tiny"],
    );
    assert_eq!([folder.contend(&["new", "cas-counter"]).status, folder.contend(&["new", "tiny"]).status], [0, 0]);
    assert_eq!(folder.contend(&["show", "tiny"]).out, folder.read("tiny.toml"));
    let copy = folder.contend(&["run", "cas-counter.toml", "--gpu", "tiny.toml", "--set", "GROUPS=1", "--json"]);
    assert_eq!(copy.out, folder.contend(&[&SMALL[..], &["--json"]].concat()).out);

    folder.write("cas-counter.toml", "mine");
    assert_eq!((folder.contend(&["new", "cas-counter"]).status, &*folder.read("cas-counter.toml")), (2, "mine"));
}

#[test]
fn bad_input_exits_with_2_and_prints_nothing_on_standard_output() {
    for (arguments, remedy) in [
        (&["run", "cas-countr"][..], "did you mean `cas-counter`?"),
        (&["run", "cas-counter", "--set", "GROUPS"], "KEY=VALUE"),
        (&["run", "cas-counter", "--dump", "countr"], "did you mean `counter`?"),
        (&["show", "a10"], "did you mean `a100`?"),
        (&["compile", "none.asm"], "check the path"),
    ] {
        let ran = Folder::new().contend(arguments);
        assert_eq!((ran.status, &*ran.out), (2, ""));
        assert_mentions(&ran.err, &[remedy]);
    }
}

#[test]
fn piped_output_is_plain() {
    let folder = Folder::new();
    let sweep = ["sweep", "add-counter", "--gpu", "tiny", "--set", "sweep.GROUPS=[1, 2]"];
    for arguments in [&["--help"][..], &["run", "--wrong"], &["run", "missing"], &["check", "pitfalls/aba"], &sweep] {
        let ran = folder.contend(arguments);
        let text = ran.out + &ran.err;
        assert!(!text.is_empty() && !text.contains(['\x1b', '\r']), "{arguments:?}: {text}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_no_colour_if_it_asks_for_none() {
    let on_a_terminal = |no_color| {
        let mut script = std::process::Command::new("script");
        script.args(["-qc", "\"$CONTEND\" run --wrong", "/dev/null"]).env("CONTEND", env!("CARGO_BIN_EXE_contend"));
        script
            .env("TERM", "xterm")
            .env("NO_COLOR", no_color)
            .env_remove("CLICOLOR")
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert_eq!([on_a_terminal(""), on_a_terminal("1")], [true, false]);
}
