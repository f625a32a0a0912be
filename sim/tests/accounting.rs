//! On any GPU and with any seed: each word's atomics form one serial history, and the counters add up.

use std::collections::{HashMap, HashSet};

use contend::{Report, Scenario};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{assert_near, listing};

const THREADS: usize = 96;
const GROUPS: usize = 3;
const OPS: [&str; 10] = ["iadd", "and", "or", "xor", "imin", "imax", "umin", "umax", "exch", "cmp_exch"];

fn apply(op: &str, word: u32, value: u32, compare: u32) -> u32 {
    match op {
        "iadd" => word.wrapping_add(value),
        "and" => word & value,
        "or" => word | value,
        "xor" => word ^ value,
        "imin" => (word as i32).min(value as i32) as u32,
        "imax" => (word as i32).max(value as i32) as u32,
        "umin" => word.min(value),
        "umax" => word.max(value),
        "cmp_exch" if word != compare => word,
        _ => value,
    }
}

/// Whether the steps, each from an old value to a new one, can be put in one order that leads from `first` to `last`.
/// That is an Euler path: the values balance, and all are connected.
fn is_one_history(steps: &[(u32, u32)], first: u32, last: u32) -> bool {
    let mut balance: HashMap<u32, i64> = HashMap::new();
    for &(old, new) in steps.iter().chain([&(last, first)]) {
        *balance.entry(old).or_default() += 1;
        *balance.entry(new).or_default() -= 1;
    }
    let (mut reached, mut unvisited) = (HashSet::from([first]), vec![first]);
    while let Some(value) = unvisited.pop() {
        unvisited.extend(steps.iter().filter(|step| step.0 == value && reached.insert(step.1)).map(|step| step.1));
    }
    balance.values().all(|&net| net == 0) && steps.iter().all(|step| reached.contains(&step.0))
}

pub fn assert_adds_up(report: &Report) {
    let atomics = &report.atomics;
    let arrived = atomics.served + atomics.merged;
    assert_eq!(atomics.total, arrived + atomics.dropped);
    assert_eq!(atomics.total, atomics.instructions.iter().map(|instruction| instruction.requests).sum::<u64>());
    assert_eq!(arrived, atomics.latency.histogram.iter().map(|bucket| bucket.1).sum::<u64>());
    assert_eq!(arrived, report.timeline.atomics.iter().sum::<u64>());
    assert_eq!(atomics.cas_failures, report.timeline.cas_failures.iter().sum::<u64>());
    // Each latency is rounded to a whole cycle, and its parts are not.
    assert_near(atomics.latency_parts.values().sum(), atomics.latency.mean, 0.5 / atomics.latency.mean);
    let requests = |part: &str| report.parts[part].requests.iter().sum::<u64>();
    assert_eq!(requests("port"), requests("l2_slice"));
    for (name, operation) in &report.operations {
        assert_eq!(operation.count, report.timeline.operations[name].iter().sum::<u64>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn atomics_on_a_word_form_one_serial_history(
        ops in prop::collection::vec(select(&OPS[..]), 1..5),
        gpu in select(&["tiny", "rtx4090", "gcn", "arc-a770"][..]),
        policy in select(&["oldest-first", "round-robin", "random"][..]),
        wave_size in select(&[8, 16, 32, 64][..]),
        stride in select(&[1, 8, 100][..]),
        words in 1..6usize,
        credits in 1..40u32,
        seed: u32,
    ) {
        // Each thread draws a word and two operands for each atomic from t0, and logs what it gets back in u1.
        let mut body = "dcl_uav_structured u0, 4 | dcl_uav_structured u1, 4 | dcl_resource_structured t0, 12".to_owned();
        for (turn, op) in ops.iter().enumerate() {
            let operands = if *op == "cmp_exch" { "r1.z, r1.y" } else { "r1.y" };
            body += &format!(
                " | imad r0.x, vThreadID.x, l({}), l({turn}) | ld_structured r1.xyz, r0.x, l(0), t0.xyzx | udiv null, r2.x, r1.x, l({words}) | \
                 imul null, r2.xy, r2.x, l({stride}, 0, 0, 0) | imm_atomic_{op} r0.y, u0, r2.xyxx, {operands} | store_structured u1.x, r0.x, l(0), r0.y",
                ops.len()
            );
        }
        let count = THREADS * GROUPS * ops.len();
        let keys = format!(
            "groups = {GROUPS}\nbuffers.u0.words = 600\nbuffers.u1.words = {count}\n\
             buffers.t0 = {{ words = {}, generate = {{ kind = 'uniform', min = -3, max = 6 }} }}", 3 * count
        );
        let report = listing(THREADS as u32, &body, &keys)
            .set("gpu", gpu).set("gpu.compute_unit.policy", policy).set("gpu.wave_size", wave_size)
            .set("gpu.interconnect.credits", credits).set("seed", seed)
            .dumping(&["u0", "u1", "t0"]);

        let mut histories = vec![Vec::new(); words];
        for (at, (drawn, &old)) in report.buffers["t0"].chunks(3).zip(&report.buffers["u1"]).enumerate() {
            histories[drawn[0] as usize % words].push((old, apply(ops[at % ops.len()], old, drawn[1], drawn[2])));
        }
        for (word, steps) in histories.iter().enumerate() {
            prop_assert!(is_one_history(steps, 0, report.buffers["u0"][word * stride]), "word {word}");
        }
        prop_assert_eq!(report.atomics.total, count as u64);
        assert_adds_up(&report);
    }
}

#[test]
fn the_test_of_a_history_can_fail() {
    assert!(is_one_history(&[(1, 2), (0, 1), (2, 2)], 0, 2));
    assert!(!is_one_history(&[(0, 1), (0, 1)], 0, 1), "a lost update");
    assert!(!is_one_history(&[(0, 1), (7, 7)], 0, 1), "a value from nowhere");
}

#[test]
fn the_counters_add_up_with_merged_dropped_and_shared_atomics() {
    let body = "dcl_uav_raw u0 | dcl_tgsm_raw g0, 4 | and r0.x, vThreadID.x, l(12) | atomic_iadd u0, r0.x, l(1) | atomic_or g0, l(0), l(1)";
    let report = listing(64, body, "buffers.u0.words = 3").set("gpu.lsu.merge_atomics", true).run();
    assert_adds_up(&report);
    assert_eq!((report.atomics.served, report.atomics.merged, report.atomics.dropped), (2 * 3 + 64, 2 * 21, 16));
}

#[test]
fn the_counters_add_up_when_the_limit_cuts_a_run_short() {
    let report = Scenario::open("tas-lock").set("max_cycles", 20_000).load().unwrap().simulate().unwrap();
    assert_eq!((report.outcome, report.cycles), (contend::report::Outcome::Limit, 20_000));
    assert_adds_up(&report);
}

#[test]
fn a_seed_fixes_the_result_and_another_changes_it() {
    let json =
        |seed| Scenario::open("cas-counter").set("GROUPS", 2).seed(seed).load().unwrap().simulate().unwrap().to_json();
    assert_eq!(json(7), json(7));
    assert_ne!(json(7).replace("\"seed\": 7", ""), json(8).replace("\"seed\": 8", ""));
}
