//! The race detector and `check`: what they find, and what they leave alone.

use contend::hazards::Verdict;
use contend::report::Severity;
use contend::{BuiltIn, Report, Scenario};

use crate::library::{ALGORITHMS, altered, small};
use crate::support::{Folder, Trial, assert_mentions, kinds};

pub fn found(verdict: &Verdict) -> Vec<&str> {
    let mut kinds: Vec<&str> = verdict.findings.iter().map(|sighting| sighting.finding.kind.as_str()).collect();
    kinds.dedup();
    kinds
}

#[test]
fn each_pitfall_is_found_and_its_fix_is_clean() {
    let pitfalls = [
        ("spin-then-work", "divergence_deadlock"),
        ("work-then-break", "divergence_deadlock"),
        ("done-flag", "divergence_deadlock"),
        ("too-many-groups", "occupancy_deadlock"),
        ("leaked-lock", "deadlock"),
        ("lock-order", "deadlock"),
        ("nan-retry", "deadlock"),
        ("skipped-barrier", "deadlock"),
        ("not-coherent", "stale_read"),
        ("no-fences", "missing_fence"),
        ("plain-increment", "data_race"),
        ("plain-unlock", "data_race"),
        ("aba", "aba"),
        ("uninitialised", "undefined_value"),
        ("hoisted-poll", "hoisted_load"),
    ];
    for (name, kind) in pitfalls {
        let broken = Scenario::open(format!("pitfalls/{name}"));
        assert_eq!(found(&broken.check(1).unwrap()), [kind], "{name}");
        let fixed = broken.set("shader", format!("{name}-fixed.hlsl")).check(1).unwrap();
        assert!(fixed.findings.is_empty(), "{}", fixed.summary());
    }
}

#[test]
fn the_library_is_clean_but_for_the_grid_barriers_need_for_residency() {
    for name in ALGORITHMS {
        let verdict = small(name, Scenario::open(name)).gpu("tiny").check(1).unwrap();
        let wanted: &[&str] = if name == "grid-barrier" { &["occupancy_deadlock"] } else { &[] };
        assert!(verdict.passed() && found(&verdict) == wanted, "{}", verdict.summary());
    }
}

#[test]
fn every_needed_fence_and_globallycoherent_in_the_library_is_missed_when_gone() {
    // On these, a stale load costs one retry or gives the same answer.
    let only_for_speed = ["counter :", "RWByteAddressBuffer head", "owners"];
    let guard = regex::Regex::new(r"\w+MemoryBarrier\w*\(\);|globallycoherent ").unwrap();
    // The guards of these two are compiled only with other parameters.
    for name in ALGORITHMS.into_iter().filter(|name| !["float-add", "histogram"].contains(name)) {
        let files = BuiltIn::named(name).unwrap().files;
        for cut in guard.find_iter(&files[1].1) {
            let line = files[1].1[cut.start()..].lines().next().unwrap();
            let keeps_a_loop = files[1].1[..cut.start()].ends_with("GROUPS) ");
            if !keeps_a_loop && !only_for_speed.iter().any(|part| line.contains(part)) {
                let folder = Folder::new();
                let scenario = altered(name, &folder, |text| [&text[..cut.start()], &text[cut.end()..]].concat());
                let verdict = scenario.gpu("tiny").set("max_cycles", 2_000_000).check(1).unwrap();
                let is_new = |kind: &&str| *kind != "occupancy_deadlock";
                assert!(found(&verdict).iter().any(is_new), "{name}: {line} at {}", cut.start());
            }
        }
    }
}

fn watch(body: &str) -> Report {
    let shader = format!(
        "globallycoherent RWByteAddressBuffer data : register(u0);\ngroupshared uint tile[64];\n[numthreads(64, 1, 1)]\n\
         void main(uint id : SV_DispatchThreadID, uint index : SV_GroupIndex) {{\n{body}\n}}"
    );
    Trial::new("test.hlsl", &shader, "groups = 2\n[buffers.u0]\nwords = 256\n").races().run()
}

#[test]
fn a_flag_hands_over_data_only_between_two_fences() {
    let hand_over = |release: &str, acquire: &str| {
        watch(&format!(
            "if (id == 0) {{ data.Store(4, 9); {release} data.Store(0, 1); }}\n\
             if (id == 64) {{ while (data.Load(0) == 0) {{}} {acquire} data.Store(8, data.Load(4)); }}"
        ))
    };
    const FENCE: &str = "DeviceMemoryBarrier();";
    assert!(hand_over(FENCE, FENCE).findings.is_empty());
    for (release, acquire) in [("", FENCE), (FENCE, ""), ("GroupMemoryBarrier();", FENCE)] {
        let report = hand_over(release, acquire);
        assert_eq!(kinds(&report), ["missing_fence"]);
        assert_mentions(&report.findings[0].message, &["thread 64's", "thread 0's", "test.hlsl:5", "word 1 of `data`"]);
    }
}

#[test]
fn a_barrier_orders_the_memory_that_it_names() {
    let shared = |sync: &str| watch(&format!("tile[index] = id;\n{sync}\ndata.Store(4 * id, tile[63 - index]);"));
    assert!(shared("GroupMemoryBarrierWithGroupSync();").findings.is_empty());
    assert_eq!(kinds(&shared("DeviceMemoryBarrierWithGroupSync();")), ["missing_fence"]);
    assert_eq!(kinds(&shared("GroupMemoryBarrier();")), ["data_race"]);
}

#[test]
fn many_threads_may_store_the_same_value_but_not_different_ones() {
    assert!(watch("data.Store(0, 1);").findings.is_empty());
    assert_eq!(kinds(&watch("data.Store(0, id);")), ["data_race"]);
}

#[test]
fn watching_changes_no_figure() {
    let scenario = small("mcs-lock", Scenario::open("mcs-lock"));
    assert_eq!(scenario.load().unwrap().simulate().unwrap(), scenario.races().load().unwrap().simulate().unwrap());
}

#[test]
fn a_replay_shows_the_finding_again() {
    let folder = Folder::new();
    let ran = folder.contend(&["check", "pitfalls/work-then-break", "--set", "description=it's $HOME", "--json"]);
    let finding = &ran.json()["findings"][0];
    let words = shlex::split(finding["replay"].as_str().unwrap()).unwrap();
    let arguments: Vec<&str> = words[1..].iter().map(String::as_str).chain(["--json"]).collect();
    let replayed: Report = serde_json::from_str(&folder.contend(&arguments).out).unwrap();
    assert_eq!((ran.status, replayed.description.as_str()), (1, "it's $HOME"));
    assert_eq!(
        (replayed.findings[0].severity, replayed.findings[0].message.as_str()),
        (Severity::Error, finding["message"].as_str().unwrap())
    );
}

#[test]
fn data_under_a_lock_is_data_even_if_it_decides_the_loop() {
    let locked = |fence: &str| {
        watch(&format!(
            "bool done = index != 0; while (!done) {{ uint held; data.InterlockedCompareExchange(0, 0, 1, held); if (held == 0) {{
             {fence} uint n = data.Load(4); if (n < 9) {{ data.Store(4, n + 1); done = true; }} {fence} data.InterlockedAnd(0, 0); }} }}"
        ))
    };
    assert_eq!(kinds(&locked("")), ["missing_fence"]);
    assert!(locked("DeviceMemoryBarrier();").findings.is_empty());
}
