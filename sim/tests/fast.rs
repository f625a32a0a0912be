//! Fast runs, against exact ones. The samples are made short, so that small launches are fast-forwarded.

use contend::report::Outcome;
use contend::{Report, Scenario, ScenarioBuilder};

use crate::library::ALGORITHMS;
use crate::support::{Folder, Trial, assert_mentions, assert_near, kinds, repository};

fn simulate(scenario: ScenarioBuilder) -> Report {
    scenario.load().and_then(|scenario| scenario.simulate()).unwrap_or_else(|error| panic!("{error}"))
}

fn crowded(name: &str, gpu: &str, groups: u32) -> ScenarioBuilder {
    Scenario::open(name).gpu(gpu).set("GROUPS", groups).set("THREADS", 64).set("LANES", 32).set("ITERATIONS", 1)
}

fn fast(scenario: ScenarioBuilder) -> Report {
    simulate(scenario.fast().set("sample_scale", 0.05))
}

#[test]
fn estimates_are_near_and_their_intervals_are_honest() {
    let (mut inside, mut all) = (0, 0);
    for name in ALGORITHMS
        .into_iter()
        .filter(|name| name.ends_with("-lock") && *name != "shared-lock")
        .chain(["cas-counter", "treiber-stack"])
    {
        for (seed, gpu) in [(1, "rtx4090"), (2, "rx7900xt")] {
            let scenario = crowded(name, gpu, 14).seed(seed);
            let (estimate, exact) = (fast(scenario.clone()), simulate(scenario));
            let sampled = estimate.sampled.unwrap();
            assert!(estimate.passed(), "{}", estimate.summary());
            assert_near(estimate.cycles as f64, exact.cycles as f64, 0.1f64.max(sampled.margin()));
            let (operation, truth) = exact.operations.iter().max_by_key(|(_, operation)| operation.retries).unwrap();
            assert_eq!(estimate.operations[operation].count, truth.count);
            assert_near(estimate.operations[operation].retries as f64, truth.retries as f64, 0.2);
            assert_near(estimate.operations[operation].latency.p50 as f64, truth.latency.p50 as f64, 0.25);
            assert!(estimate.operations.values().all(|operation| operation.latency.min > 0), "{name}");
            all += u32::from(sampled.is_estimate());
            inside +=
                u32::from(sampled.is_estimate() && (sampled.cycles_low..=sampled.cycles_high).contains(&exact.cycles));
        }
    }
    assert!(all >= 12 && inside + 1 >= all, "{inside} of {all}");
}

#[test]
fn it_repeats_keeps_its_books_and_says_that_it_estimates() {
    let report = fast(crowded("cas-counter", "tiny", 100));
    assert_eq!(report.to_json(), fast(crowded("cas-counter", "tiny", 100)).to_json());
    let (atomics, retries) = (&report.atomics, report.operations["increment"].retries);
    assert!(report.passed() && report.sampled.unwrap().timed_share < 0.5, "{}", report.summary());
    assert_eq!((atomics.total, atomics.cas_attempts - atomics.cas_failures), (atomics.served + atomics.merged, 6400));
    assert_eq!(report.timeline.atomics.iter().sum::<u64>(), atomics.total);
    assert_near(retries as f64, atomics.cas_failures as f64, 0.05);
    assert_mentions(&report.summary(), &["completed in about", "are estimates", "95% confidence"]);
}

#[test]
fn a_short_run_or_one_with_no_retries_is_exact() {
    for scenario in [crowded("tas-lock", "rtx4090", 2), Scenario::open("add-counter").set("sample_scale", 0.01)] {
        let mut report = simulate(scenario.clone().fast());
        assert_eq!(report.sampled.take().map(|sampled| sampled.timed_share), Some(1.0));
        assert!(report == simulate(scenario));
    }
}

const LOCK: &str = "RWByteAddressBuffer lock; globallycoherent RWByteAddressBuffer total; groupshared uint turns;
[numthreads(64, 1, 1)] void main(uint index : SV_GroupIndex) {
    if (index == 0) turns = 0;
    GroupMemoryBarrierWithGroupSync();
    bool done = false;
    [allow_uav_condition] while (!done) {
        uint held;
        lock.InterlockedCompareExchange(0, 0, 1, held);
        if (held == 0) {
            DeviceMemoryBarrier();
            uint count = total.Load(0);
            total.Store(0, count + 1);
            DeviceMemoryBarrier();
            if (count == LEAK_AT) return;
            lock.InterlockedExchange(0, 0, held);
            done = held != 0;
        }
    }
    InterlockedAdd(turns, 1);
    GroupMemoryBarrierWithGroupSync();
    if (index == 0) total.InterlockedAdd(4, turns);
}";

fn lock(leak_at: u32) -> Trial {
    let keys = "groups = 40\nfast = true\nsample_scale = 0.02\nbuffers.lock.words = 1\nbuffers.total.words = 2";
    Trial::new("test.hlsl", LOCK, keys).set("params.LEAK_AT", leak_at)
}

#[test]
fn barriers_shared_memory_and_new_groups_work_between_samples() {
    let report = lock(9999).dumping(&["total"]);
    assert_eq!((&report.buffers["total"][..], report.sampled.unwrap().is_estimate()), (&[2560, 2560][..], true));
}

#[test]
fn a_hang_between_samples_is_found_and_explained() {
    let report = lock(1500).run();
    assert_eq!(
        (report.outcome, kinds(&report)[0], report.sampled.unwrap().is_estimate()),
        (Outcome::Hang, "deadlock", true)
    );
    assert_mentions(&report.findings[0].message, &["last changed it"]);
}

#[test]
fn the_cycle_limit_holds() {
    let report = lock(9999).set("max_cycles", 2_000_000).run();
    assert_eq!(
        (report.outcome, report.cycles, report.sampled.unwrap().is_estimate()),
        (Outcome::Limit, 2_000_000, true)
    );
}

#[test]
fn it_refuses_races_and_check_runs_exactly() {
    let folder = Folder::new();
    let ran = folder.contend(&["run", "tas-lock", "--fast", "--races"]);
    assert!(ran.status == 2 && ran.err.contains("interleavings"), "{}", ran.err);
    assert!(lock(9999).set("groups", 1).check().passed());
}

#[test]
fn a_sweep_marks_its_estimates() {
    let scenario = crowded("cas-counter", "tiny", 50).fast().set("sample_scale", 0.05).set("sweep.seed", "[1, 2]");
    let result = scenario.sweep().unwrap().run(None, |_| {}).unwrap();
    assert_mentions(
        &(result.summary() + &result.to_csv()),
        &["2 points estimated", "timed_share,cycles_low,cycles_high"],
    );
}

#[test]
fn threads_that_give_up_cost_nothing() {
    let shader = "globallycoherent RWByteAddressBuffer count; [numthreads(64, 1, 1)] void main() {
        uint seen = count.Load(0), old;
        while (seen < 200) { count.InterlockedCompareExchange(0, seen, seen + 1, old); if (old == seen) break; seen = old; } }";
    let trial = || Trial::new("test.hlsl", shader, "groups = 40\nbuffers.count.words = 1");
    let estimate = trial().set("fast", true).set("sample_scale", 0.02).run();
    assert!(estimate.sampled.unwrap().is_estimate());
    assert_near(estimate.cycles as f64, trial().run().cycles as f64, 0.15);
}

#[test]
fn to_leave_a_loop_that_only_looks_at_the_lock_is_no_success() {
    let scenario = Scenario::open(repository("sim/tests/cases/ptx/shapes.toml")).set("entry", "joined");
    let scenario = scenario.set("groups", 16).set("args.1", 2);
    let (estimate, exact) = (fast(scenario.clone()), simulate(scenario));
    assert!(estimate.sampled.unwrap().timed_share < 0.7, "{}", estimate.summary());
    assert_near(estimate.cycles as f64, exact.cycles as f64, 0.1);
    for (name, truth) in &exact.operations {
        assert_near(estimate.operations[name].count as f64, truth.count as f64, 0.15);
        assert_near(estimate.operations[name].retries as f64, truth.retries as f64, 0.15);
    }
}

/// A fast run's cycles, which must be an estimate, are near the exact ones and its interval holds those.
fn assert_estimates(trial: impl Fn() -> Trial, scale: f64, tolerance: f64) {
    let (estimate, exact) = (trial().set("fast", true).set("sample_scale", scale).run(), trial().run());
    let sampled = estimate.sampled.unwrap();
    assert!(sampled.is_estimate() && (sampled.cycles_low..=sampled.cycles_high).contains(&exact.cycles), "{sampled:?}");
    assert_near(estimate.cycles as f64, exact.cycles as f64, tolerance);
}

#[test]
fn a_lock_that_is_held_when_a_fast_forward_begins_keeps_pace_with_the_others() {
    let shader = "RWByteAddressBuffer locks; [numthreads(64, 1, 1)] void main(uint id : SV_DispatchThreadID) {
        for (bool done = false; !done;) { uint old; locks.InterlockedCompareExchange(id % 4 * 128, 0, 1, old);
        if (old == 0) { DeviceMemoryBarrier(); locks.InterlockedExchange(id % 4 * 128, 0, old); done = old == 1; } } }";
    for gpu in ["rx7900xt", "rtx4090"] {
        let trial = || Trial::new("test.hlsl", shader, "groups = 32\nbuffers.locks.words = 128").set("gpu", gpu);
        assert_estimates(trial, 0.1, 0.05);
    }
}

#[test]
fn chains_of_hand_overs_on_several_words_keep_pace_with_one_another() {
    let shader = "RWByteAddressBuffer ring; [numthreads(1, 1, 1)] void main() { for (uint i = 0; i < 4; i++) {
        uint ticket, turn; ring.InterlockedAdd(0, 1, ticket);
        do { ring.InterlockedOr(512 + ticket % 8 * 4, 0, turn); } while (turn != ticket / 8);
        DeviceMemoryBarrier(); ring.InterlockedAdd(512 + ticket % 8 * 4, 1); } }";
    let trial = || Trial::new("test.hlsl", shader, "groups = 1024\nbuffers.ring.words = 136").set("gpu", "rtx4090");
    let median = |report: Report| report.operations[0].latency.p50 as f64;
    assert_near(median(trial().set("fast", true).set("sample_scale", 0.2).run()), median(trial().run()), 0.15);
}

#[test]
fn readers_are_not_charged_as_the_writers_of_a_sample_were() {
    let scenario = crowded("rw-lock", "rx7900xt", 14).seed(2);
    let estimate = fast(scenario.clone());
    assert!(estimate.sampled.unwrap().is_estimate());
    assert_near(estimate.cycles as f64, simulate(scenario).cycles as f64, 0.1);
}
