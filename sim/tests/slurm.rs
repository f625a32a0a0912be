//! What `sweep --slurm` asks of sbatch, and makes of its answers. `.ci/slurm` tries a real one.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, Ran, assert_mentions};

/// Returns the arguments of each call of sbatch too.
fn submit(array_size: u32, answer: &str, options: &[&str]) -> (Ran, Vec<String>) {
    let folder = Folder::new();
    let sbatch = format!("echo \"$@\" >>calls; cat >/dev/null; n=$((40 + $(wc -l <calls))); {answer}");
    for (name, script) in [("sbatch", sbatch), ("scontrol", format!("echo 'MaxArraySize = {array_size}'"))] {
        let path = folder.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = assert_cmd::cargo::cargo_bin_cmd!();
    command.current_dir(folder.path("")).env("PATH", format!("{}:/usr/bin:/bin", folder.path("bin").display()));
    command.args(["sweep", "tas-lock", "--set", "sweep.GROUPS=[1,2,3]", "--slurm", "--"]).args(options);
    (command.output().unwrap().into(), folder.read("calls").lines().map(str::to_owned).collect())
}

#[test]
fn the_number_is_found_among_other_lines_and_the_merge_follows_to_the_cluster() {
    let (ran, calls) =
        submit(1001, "echo '3 projects are over quota'; echo \"$n;east\"; echo Bye", &["--clusters=east,west"]);
    assert_mentions(&ran.out, &["3 tasks of job 41", "Job 42"]);
    assert!(calls[1].ends_with("--clusters=east --dependency=afterany:41"), "{}", calls[1]);
}

#[test]
fn a_site_with_no_arrays_gets_plain_jobs() {
    let (ran, calls) = submit(0, "echo Submitted batch job $n", &[]);
    assert_eq!((ran.status, calls.len()), (0, 4), "{}", ran.err);
    assert!(!calls.concat().contains("--array") && calls[3].ends_with("afterany:41:42:43"));
}

#[test]
fn a_throttle_is_kept_for_the_array_alone() {
    for options in [&["--array=%2"][..], &["--array", "0-99%2"], &["-a1-5%2"], &["%2", "-o", "%j.log"]] {
        let (_, calls) = submit(1001, "echo $n", options);
        assert!(calls[0].ends_with("--array=0-2%2") && !calls[1].contains("%2"), "{calls:?}");
    }
}

#[test]
fn only_a_failure_is_called_a_refusal() {
    assert_mentions(
        &submit(1001, "echo 7; echo 'bad partition' >&2; exit 1", &[]).0.err,
        &["refused the job: bad partition"],
    );
    assert_mentions(&submit(1001, "echo queued", &[]).0.err, &["took the job"]);
}
