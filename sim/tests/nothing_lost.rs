//! What was stored stays whole: through a new release, a full disk, an interrupt or a closed pipe.

use std::process::{Command, Stdio};

use contend::Scenario;
use contend::saved::Saved;
use serde_json::Value;

use crate::support::{Folder, Ran, assert_mentions, repository};

const BINARY: &str = env!("CARGO_BIN_EXE_contend");
/// A folder with `long.toml`, which would take days at its own `TIMES`.
fn long_scenario() -> Folder {
    let folder = Folder::new();
    let body = "for (uint i = 0; i < TIMES; i++) total.InterlockedAdd(0, 1);";
    folder.write("long.hlsl", format!("RWByteAddressBuffer total; [numthreads(64, 1, 1)] void main() {{ {body} }}"));
    let keys = "gpu = 'tiny'\ngroups = 16\nmax_cycles = 1e15\n[params]\nTIMES = 4_000_000_000\n[buffers.u0]\nwords = 1";
    folder.write("long.toml", format!("shader = 'long.hlsl'\n{keys}"));
    folder
}

fn names_in(folder: &std::path::Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_file_that_is_not_ours_is_never_replaced() {
    let folder = Folder::new();
    folder.write("out/report.html", "mine");
    let ran = folder.contend(&["run", "add-counter", "--out", "out"]);
    assert_eq!((ran.status, ran.out.as_str(), folder.read("out/report.html").as_str()), (2, "", "mine"));
}

#[test]
fn what_format_1_stored_still_opens_whole() {
    fn holds(ours: &Value, stored: &Value) -> bool {
        match stored {
            Value::Object(fields) => fields.iter().all(|(key, field)| holds(&ours[key], field)),
            Value::Array(items) => items.iter().enumerate().all(|(at, item)| holds(&ours[at], item)),
            _ => ours == stored,
        }
    }
    let stored = repository("sim/tests/format-1");
    for file in ["result.json", "sweep/sweep.json"] {
        let again = match Saved::open(stored.join(file)).unwrap() {
            Saved::Run(report) => report.to_json(),
            Saved::Sweep(sweep) => sweep.to_json(),
            _ => unreachable!(),
        };
        let [again, text] = [again, std::fs::read_to_string(stored.join(file)).unwrap()]
            .map(|text| serde_json::from_str(&text).unwrap());
        assert!(holds(&again, &text), "{file}");
    }
    assert!(Scenario::open(stored.join("scenario.toml")).sweep().unwrap().run(None, |_| {}).unwrap().passed());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(BINARY).arg("list").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_under_standard_output_is_reported() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = Command::new(BINARY).arg("list").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(&String::from_utf8_lossy(&output.stderr), &["cannot write to standard output"]);
}

#[test]
fn a_sweep_folder_of_format_1_can_be_drawn_and_swept_into() {
    let (folder, stored) = (Folder::new(), repository("sim/tests/format-1"));
    let points = names_in(&stored.join("sweep/points"));
    let files = points.iter().map(|name| format!("points/{name}"));
    for name in files.chain([".contend-files", "sweep.csv", "sweep.json"].map(String::from)) {
        folder.write(&format!("old/{name}"), std::fs::read(stored.join("sweep").join(&name)).unwrap());
    }
    let columns = |csv: String| csv.lines().next().unwrap().split(',').map(String::from).collect::<Vec<_>>();
    let old_columns = columns(folder.read("old/sweep.csv"));

    assert_eq!(folder.contend(&["plot", "old"]).status, 0);
    assert_eq!(folder.contend(&["sweep", stored.join("scenario.toml").to_str().unwrap(), "--out", "old"]).status, 0);
    let (new_columns, kept) = (columns(folder.read("old/sweep.csv")), names_in(&folder.path("old/points")));
    assert!(old_columns.iter().all(|column| new_columns.contains(column)));
    assert!(points.len() == 4 && points.iter().all(|name| kept.contains(name)));
}

#[test]
fn an_unwritable_folder_is_reported_before_simulating() {
    let folder = long_scenario();
    folder.write("file", "");
    for command in [&["run"][..], &["check"], &["sweep", "--set", "sweep.seed=[1, 2]"]] {
        let ran = folder.contend(&[command, &["long.toml", "--out", "file/results"]].concat());
        assert_eq!((ran.status, ran.out.as_str()), (2, ""));
        assert_mentions(&ran.err, &["cannot write `file"]);
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_earlier_result_whole() {
    let folder = Folder::new();
    let run = ["run", "add-counter", "--gpu", "tiny", "--set", "GROUPS=2", "--out", "out"];
    folder.contend(&run);
    let before = (names_in(&folder.path("out")), folder.read("out/result.json"));

    // A limit on the size of files makes a write fail part of the way through, as a full disk does.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 2; exec \"$@\"", "sh", BINARY]).args(run).args(["--seed", "2"]);
    let ran = Ran::from(limited.current_dir(folder.path("")).output().unwrap());
    assert_eq!(ran.status, 2);
    assert_mentions(&ran.err, &["cannot write `out", "make room"]);
    assert_eq!((names_in(&folder.path("out")), folder.read("out/result.json")), before);
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_sweep_keeps_its_finished_points() {
    let folder = long_scenario();
    let sweep = ["sweep", "long.toml", "--jobs", "2", "--out", "out", "--set"];
    // A test that runs in the background inherits a deaf ear for Ctrl-C.
    let mut command = Command::new("env");
    command.args(["--default-signal=INT", BINARY]).args(sweep).arg("sweep.TIMES=[1, 4000000000]");
    let mut child = command.current_dir(folder.path("")).stderr(Stdio::null()).spawn().unwrap();
    while !names_in(&folder.path("out/points")).iter().any(|name| name.ends_with(".json")) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(!child.wait().unwrap().success());

    let again = folder.contend(&[&sweep[..], &["sweep.TIMES=[1, 2]"]].concat());
    assert_mentions(&again.err, &["1 of 2 points", "stored already"]);
}
