//! What holds a run back, the levers of `explain`, and the page.

use contend::explain::{Explanation, Owner};
use contend::{Report, Scenario, ScenarioBuilder};

use crate::library::ALGORITHMS;
use crate::support::{Folder, Trial, assert_mentions, assert_near, listing};

const PARTS: [(&str, &str); 7] = [
    ("scheduler", "schedulers twice"),
    ("shared_memory", "shared memory twice"),
    ("load_store_unit", "load/store units"),
    ("port", "crossbar ports"),
    ("l2_slice", "L2 slices twice"),
    ("atomic_unit", "atomic units"),
    ("dram_channel", "DRAM twice"),
];
const OTHER_CAUSES: [(&str, &str); 6] = [
    ("round_trip", "round trip"),
    ("dram_latency", "latency of DRAM"),
    ("shared_latency", "latency of shared"),
    ("fence", "fences"),
    ("instructions", "latency of instructions"),
    ("dispatch", "launched twice"),
];

fn simulate(scenario: ScenarioBuilder) -> Report {
    scenario.load().and_then(|scenario| scenario.simulate()).unwrap_or_else(|error| panic!("{error}"))
}

fn gain(explanation: &Explanation, name: &str) -> f64 {
    explanation.levers.iter().find(|lever| lever.name.contains(name)).map_or(1.0, |lever| lever.speedup)
}

#[test]
fn easing_what_is_named_helps_and_easing_other_parts_does_not() {
    for name in ALGORITHMS {
        let short =
            [("ITERATIONS", 1), ("GROUPS", 12)].into_iter().fold(Scenario::open(name), |scenario, (key, value)| {
                let changed = scenario.clone().set(key, value);
                if changed.load().is_ok() { changed } else { scenario }
            });
        let explanation = short.explain(|_| {}).unwrap();
        let (bottleneck, summary) = (&explanation.baseline.bottleneck, explanation.summary());
        let named =
            if bottleneck.part == "hand_over" { bottleneck.causes.keys().next().unwrap() } else { &bottleneck.part };
        let gain_of = |wanted: &str| {
            let lever = PARTS.iter().chain(&OTHER_CAUSES).find(|(key, _)| *key == wanted);
            lever.map(|(_, lever)| gain(&explanation, lever))
        };
        assert!(gain_of(named).is_none_or(|gain| gain > 1.05), "{summary}");
        for (part, _) in PARTS.iter().filter(|(part, _)| *part != bottleneck.part) {
            assert!(gain_of(part).unwrap() < 1.25, "{part}: {summary}");
        }
    }
}

#[test]
fn a_lock_is_held_for_two_fences_and_its_round_trips() {
    // The larger is followed in excerpts, which mostly end while the lock is held.
    [8, 32]
        .into_iter()
        .for_each(|groups| assert_held_for_two_fences(&simulate(Scenario::open("tas-lock").set("GROUPS", groups))));
}

fn assert_held_for_two_fences(report: &Report) {
    let (bottleneck, hand_over) = (&report.bottleneck, report.bottleneck.hand_over.as_ref().unwrap());
    assert_eq!((&bottleneck.part[..], &hand_over.word[..]), ("hand_over", "lock[0]"));
    assert_near(hand_over.cycles, report.cycles as f64 / report.operations["acquire"].count as f64, 0.03);
    assert_near(bottleneck.causes["fence"] * hand_over.cycles, 2.0 * 292.0, 0.05);
    assert!(hand_over.held > 0.85 * hand_over.cycles, "{hand_over:?}");
    let fences = bottleneck.lines.iter().filter(|line| line.cause == "fence").map(|line| line.line);
    assert_eq!(std::collections::BTreeSet::from_iter(fences), [30, 33].into());
}

#[test]
fn hand_overs_among_the_lanes_of_one_wave_count() {
    let report = simulate(Scenario::open("ticket-lock").set("GROUPS", 2));
    let each = report.cycles as f64 / report.operations["acquire"].count as f64;
    assert_near(report.bottleneck.hand_over.unwrap().cycles, each, 0.05);
}

#[test]
fn long_sleeps_leave_a_lock_free_and_a_crowd_makes_its_release_queue() {
    let sleepy =
        Scenario::open("backoff-lock").set("GROUPS", 4).set("LANES", 1).set("OUTSIDE", 500).set("ITERATIONS", 16);
    let hand_over = simulate(sleepy.set("MIN_DELAY", 20_000).set("MAX_DELAY", 20_000)).bottleneck;
    assert!(hand_over.causes.get("unclaimed").unwrap_or(&0.0) + hand_over.causes["sleep"] > 0.2, "{hand_over:?}");
    let crowd = Scenario::open("tas-lock").set("GROUPS", 64).set("LANES", 32).set("max_cycles", 300_000);
    assert_eq!(simulate(crowd).bottleneck.part, "atomic_unit");
}

#[test]
fn levers_replay_and_keep_the_work_equal() {
    let scenario = Scenario::open("cas-counter").set("GROUPS", 4);
    let explanation = scenario.explain(|_| {}).unwrap();
    assert!(explanation.levers.is_sorted_by(|a, b| a.speedup >= b.speedup));
    assert!(
        [Owner::Programmer, Owner::Architect]
            .iter()
            .all(|owner| explanation.levers.iter().any(|lever| lever.owner == *owner))
    );
    for lever in &explanation.levers {
        let pairs = lever.set.iter().map(|setting| setting.split_once('=').unwrap());
        let report = simulate(pairs.fold(scenario.clone(), |scenario, (key, value)| scenario.set(key, value)));
        assert_near(explanation.cycles as f64 / report.cycles as f64, lever.speedup, 0.001);
        assert_eq!(report.operations["increment"].count, 4 * 64 * 4);
    }
}

#[test]
fn it_finds_another_method_in_the_shader_and_tries_nothing_on_a_hang() {
    let folder = Folder::new();
    let ran = folder.contend(&[
        "explain",
        "histogram",
        "--set",
        "GROUPS=32",
        "--set",
        "ITERATIONS=4",
        "--json",
        "--out",
        "out",
    ]);
    let levers = ran.json()["levers"].as_array().unwrap().clone();
    assert_eq!(
        levers.iter().find(|lever| lever["owner"] == "programmer").unwrap()["set"],
        serde_json::json!(["METHOD=SHARED"])
    );
    assert!(folder.path("out/levers.png").is_file() && folder.read("out/explain.json") == ran.out);
    assert_mentions(&folder.read("out/report.html"), &["What a programmer can change", "--set METHOD=SHARED"]);

    let hang = listing(
        1,
        "dcl_uav_raw u0 | dcl_temps 1 | loop | imm_atomic_or r0.x, u0, l(0), l(0) | breakc_nz r0.x | endloop",
        "buffers.u0.words = 1",
    );
    let ran = hang.folder.contend(&["explain", "test.toml"]);
    assert_eq!(ran.status, 1);
    assert_mentions(&ran.out, &["HUNG", "nothing was tried"]);
}

#[test]
fn the_page_shows_the_source_as_text_with_its_figures_and_is_drawn_again_alike() {
    let shader = "RWByteAddressBuffer total; // </code><script>alert(1)</script>
[numthreads(64, 1, 1)] void main() {
    [loop] for (uint i = 0; i < 5; i++) {
        total.InterlockedAdd(0, 1);
        DeviceMemoryBarrier();
    }
    total.Store(400, 1);
}";
    let Trial { folder, .. } = &Trial::new("test.hlsl", shader, "groups = 3\nbuffers.total.words = 1");
    let ran = folder.contend(&["run", "test.toml", "--json", "--out", "out"]);
    assert_eq!(ran.out, folder.contend(&["run", "test.toml", "--json"]).out, "a profile changes no figure");
    let profile: contend::report::Profile = serde_json::from_str(&folder.read("out/profile.json")).unwrap();
    let lines = &profile.sources[0].lines;
    assert_eq!((lines[3].executions, lines[3].atomics, lines[6].executions), (6 * 5, 3 * 64 * 5, 6));
    assert!(lines[4].stalls["fence"] > 0 && profile.holders[0].word == "total[0]");
    assert_eq!(profile.holders[0].waves.iter().map(|change| change.1).max(), Some(5));

    let page = folder.read("out/report.html");
    assert_mentions(&page, &["&lt;/code&gt;&lt;script&gt;", "out_of_bounds: ", "<nav>"]);
    assert!(!page.contains("alert(1)</script>") && !page.contains("://"));
    assert_eq!(folder.contend(&["plot", "out"]).status, 0);
    assert_eq!(folder.read("out/report.html"), page);
    assert!(["memory_system", "holders"].iter().all(|chart| folder.path(&format!("out/{chart}.png")).is_file()));
}

#[test]
fn a_wave_that_takes_a_lock_again_hands_it_over_each_time() {
    let take = "do lock.InterlockedCompareExchange(0, 0, 1, old); while (old != 0);";
    let look_first = "do { while (lock.Load(0) != 0) DeviceMemoryBarrier();\nlock.InterlockedExchange(0, 1, old); } while (old != 0);";
    for (attribute, acquire) in [("[loop]", take), ("[unroll]", take), ("[loop]", look_first)] {
        let shader = format!(
            "globallycoherent RWByteAddressBuffer lock, total; [numthreads(1, 1, 1)] void main() {{ uint old;
             {attribute} for (uint i = 0; i < 4; i++) {{ {acquire}
             DeviceMemoryBarrier(); total.Store(0, total.Load(0) + 1); DeviceMemoryBarrier();
             lock.InterlockedExchange(0, 0, old); }} }}"
        );
        let trial = Trial::new("test.hlsl", &shader, "groups = 16\nbuffers.lock.words = 1\nbuffers.total.words = 1");
        let report = trial.set("gpu", "rtx4090").run();
        assert_near(report.bottleneck.hand_over.unwrap().cycles, report.cycles as f64 / 64.0, 0.15);
    }
}
