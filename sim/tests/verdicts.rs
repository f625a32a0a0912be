//! What findings say, and the ways in which CI takes them.

use contend::Scenario;
use contend::report::Outcome;

use crate::idioms::program;
use crate::library::{ALGORITHMS, small};
use crate::races::found;
use crate::support::{Folder, assert_mentions, kinds};

const RACE: &str = "void bump(uint at) { data.Store(at, data.Load(at) + 1); }\nvoid twice() { bump(0); }";

#[test]
fn a_finding_inside_a_function_names_its_callers_and_shows_its_lines() {
    let report = program(2, 1, RACE, "twice();").races().run();
    let finding = &report.findings[0];
    assert_mentions(
        &finding.message,
        &["in `bump`, called at test.hlsl:7, which is in `twice`, called at test.hlsl:10"],
    );
    assert_mentions(&report.summary(), &["6 | void bump(uint at)", "calls `twice`"]);
}

#[test]
fn an_accepted_finding_is_a_warning_and_an_unused_acceptance_is_named() {
    let verdict = |accept: &str| program(2, 1, RACE, "twice();").set("accept", format!("[{{ {accept} }}]")).check();
    let accepted = verdict("kind = 'data_race', text = 'bump(0)', reason = 'only a hint'");
    assert!(accepted.passed() && found(&accepted) == ["data_race"], "{}", accepted.summary());
    assert_mentions(&accepted.to_sarif(), &["\"justification\": \"only a hint\""]);
    assert_eq!(found(&verdict("kind = 'data_race', line = 1, reason = 'gone'")), ["data_race", "unused_accept"]);
    for (accept, cause) in [("kind = 'data_race'", "reason"), ("kind = 'race', reason = 'x'", "kind")] {
        assert_mentions(&program(1, 1, "", "").set("accept", format!("[{{ {accept} }}]")).error(), &[cause]);
    }
}

#[test]
fn sarif_names_files_from_the_working_directory_and_replaces_only_sarif() {
    let folder = Folder::new();
    folder.write(
        "my shaders/a.hlsl",
        "RWStructuredBuffer<uint> sum;\n[numthreads(64, 1, 1)]\nvoid main() { sum[0] += 1; }",
    );
    let check = |log| folder.contend(&["check", "my shaders/a.hlsl", "--groups", "2", "--gpu", "tiny", "--sarif", log]);
    assert_eq!(
        [check("out/a.sarif").status, check("out/a.sarif").status, check("my shaders/a.hlsl").status],
        [1, 1, 2]
    );
    assert_mentions(&check("out/a.sarif").out, &["Assumed for a bare shader"]);
    let log: serde_json::Value = serde_json::from_str(&folder.read("out/a.sarif")).unwrap();
    let (result, wanted) = (&log["runs"][0]["results"][0], ["2.1.0", "data_race", "error", "my%20shaders/a.hlsl"]);
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!([&log["version"], &result["ruleId"], &result["level"], &place["artifactLocation"]["uri"]], wanted);
    assert_eq!(place["region"]["startLine"], 3);
}

#[test]
fn threads_that_undo_each_other_are_in_a_livelock() {
    let polite = "for (bool done = false; !done;) { flags.InterlockedExchange(4 * id, 1, old); FENCE done = flags.Load(4 - 4 * id) == 0; \
                  if (!done) { FENCE flags.InterlockedExchange(4 * id, 0, old); FENCE } }";
    let report = program(2, 1, "", polite).run();
    assert_eq!((report.outcome, kinds(&report)), (Outcome::Hang, vec!["livelock"]), "{}", report.summary());
}

#[test]
fn advice_follows_from_what_the_spinners_read() {
    let said = |body: &str, data: &str| {
        let report = program(1, 1, "", body).set("buffers.u1.data", data).run();
        assert_eq!(kinds(&report), ["deadlock"]);
        report.findings[0].message.clone()
    };
    let cycle = said("old = 0; do old = data.Load(old); while (old != 0); result.Store(0, old);", "[4, 8, 4]");
    assert!(cycle.contains("2 words") && cycle.contains("cycle") && !cycle.contains("lock"), "{cycle}");
    assert_mentions(
        &said("while (asfloat(data.Load(0)) < 2) FENCE", "[1.5]"),
        &["finds 1.5.", "some thread writes it"],
    );
}

#[test]
fn an_unset_variable_counts_only_if_it_reaches_a_uav() {
    let verdict = |stored: &str| {
        let body = format!(
            "uint maybe; if (id % 2) maybe = data.Load(4 * id); data.InterlockedAdd(1000, 1); result.Store(4 * id, {stored});"
        );
        program(1, 8, "", &body).check()
    };
    assert_eq!(found(&verdict("maybe")), ["undefined_value"]);
    assert_eq!(found(&verdict("id % 2 ? maybe : 0")), [""; 0]);
}

#[test]
fn an_idle_kernel_names_the_buffer_that_sent_its_threads_away() {
    let report =
        program(1, 8, "", "for (uint i = 0; i < 4; i++) {\nif (data.Load(4 * i) != 0) result.InterlockedAdd(0, 1); }")
            .run();
    assert_eq!((kinds(&report), report.findings[0].line), (vec!["idle"], Some(10)));
    assert_mentions(&report.findings[0].message, &["the contents of `data`"]);
}

#[test]
fn independent_lanes_converge_at_a_wave_intrinsic() {
    let locked = |inside: &str, after: &str| {
        let body = format!(
            "do flags.InterlockedCompareExchange(0, 0, 1, old); while (old != 0); {inside} flags.InterlockedAnd(0, 0); {after}"
        );
        program(1, 32, "", &body).set("profile", "cs_6_0").set("gpu.divergence", "independent").dumping(&["u2"])
    };
    let count = "result.InterlockedMax(0, WaveActiveCountBits(true));";
    assert_eq!(locked("", count).buffers["u2"][0], 32);
    let report = locked(count, "");
    assert_eq!(kinds(&report), ["divergence_deadlock"]);
    assert_mentions(&report.findings[0].message, &["at a wave intrinsic"]);
}

#[test]
fn the_library_survives_what_dxc_does_to_loops() {
    for name in ALGORITHMS.into_iter().filter(|name| *name != "pixel-lists") {
        let scenario = small(name, Scenario::open(name)).gpu("gcn").set("profile", "cs_6_6").set("thread_jumps", true);
        let report = scenario.races().load().unwrap().simulate().unwrap();
        assert!(report.findings.is_empty(), "{}", report.summary());
    }
}
