//! The hardware designs: each against a formula in the numbers of `tiny`, and none may change what a program means.

use contend::report::Outcome;
use contend::{Report, Scenario, ScenarioBuilder};

use crate::accounting::assert_adds_up;
use crate::library::{ALGORITHMS, small};
use crate::support::{Trial, assert_mentions, assert_near, kinds, listing};

const BUFFER: &str = "gpu.l1.atomic_buffer_words";
const QUEUE: &str = "gpu.l2.wait_queue_depth";
const BACKOFF: &str = "gpu.compute_unit.spin_backoff_cycles";

/// An atomic's round trip, and the rest of a spin loop's pass.
const PASS: f64 = 110.0 + 3.0;
const HELD: f64 = 200_000.0;

/// Each design alone, and all together, with ample room and with hardly any.
const SETTINGS: &[&[(&str, u32)]] = &[
    &[(BUFFER, 256)],
    &[(QUEUE, 256)],
    &[(BACKOFF, 2048)],
    &[(BUFFER, 256), (QUEUE, 256), (BACKOFF, 2048)],
    &[(BUFFER, 2), (QUEUE, 3), (BACKOFF, 1)],
];

fn run_with(scenario: ScenarioBuilder, settings: &[(&str, u32)]) -> Report {
    let scenario = settings.iter().fold(scenario, |scenario, (key, value)| scenario.set(key, value));
    scenario.load().unwrap().simulate().unwrap()
}

fn adds(threads: u32, address: &str, rounds: u32) -> Trial {
    let body = format!(
        "dcl_uav_raw u0 | mov r0.x, l(0) | loop | {address} | atomic_iadd u0, r1.x, l(1) | iadd r0.x, r0.x, l(1) | \
         uge r0.y, r0.x, l({rounds}) | breakc_nz r0.y | endloop"
    );
    listing(threads, &body, "buffers.u0.words = 1024").set("gpu.l1.atomic_buffer_timeout_cycles", 10_000_000)
}

/// The first group opens a lock after a long time, and one thread of each other group takes it and gives it back.
fn waiters(count: u32) -> Trial {
    let body = format!(
        "dcl_uav_raw u0 | if_z vThreadGroupID.x | contend_sleep l({HELD}) | else | loop | \
         imm_atomic_cmp_exch r0.x, u0, l(0), l(0), l(1) | breakc_z r0.x | endloop | endif | imm_atomic_exch r0.y, u0, l(0), l(0)"
    );
    listing(1, &body, &format!("groups = {}\nbuffers.u0.data = [1]", count + 1))
}

#[test]
fn a_buffered_add_costs_a_cycle_in_its_own_unit_and_each_unit_sends_its_sum_once() {
    let trial = adds(512, "mov r1.x, l(0)", 100).set("groups", 2).set(BUFFER, 1);
    let (report, total) = (trial.dumping(&["u0"]), 2 * 512 * 100);
    assert_near(report.cycles as f64, 512.0 * 100.0, 0.01);
    let counts = &report.designs["atomic_buffer"];
    assert_eq!([counts["absorbed"], counts["words_sent"], counts["drains"]], [total, 2, 2]);
    assert_eq!(u64::from(report.buffers["u0"][0]), total);
    assert_mentions(&report.summary(), &["Design, atomic buffer: absorbed 102,400; words sent 2;"]);

    let timed = trial.set("gpu.l1.atomic_buffer_timeout_cycles", 1000).run();
    assert_near(timed.designs["atomic_buffer"]["timeouts"] as f64, 2.0 * 512.0 * 100.0 / 1000.0, 0.03);
}

#[test]
fn a_buffer_that_is_a_word_too_small_evicts_at_every_add() {
    let evictions = |words: u32| {
        let over_eight_lines = adds(1, "and r1.x, r0.x, l(7) | ishl r1.x, r1.x, l(7)", 80);
        over_eight_lines.set(BUFFER, words).run().designs["atomic_buffer"]["evictions"]
    };
    assert_eq!([evictions(8), evictions(7)], [0, 80 - 7]);
}

#[test]
fn a_thread_sees_its_own_buffered_atomics_in_order_and_a_fence_waits_for_them() {
    let body = "dcl_uav_raw u0 | atomic_iadd u0, l(0), l(5) | atomic_umax u0, l(0), l(3) | ld_raw r0.x, l(0), u0.xxxx | \
                store_raw u0.x, l(256), r0.x | atomic_iadd u0, l(512), l(1) | sync_uglobal";
    let report = listing(1, body, "buffers.u0.words = 129").set(BUFFER, 64).dumping(&["u0"]);
    let counts = &report.designs["atomic_buffer"];
    assert_eq!((report.buffers["u0"][64], counts["conflicts"], counts["fences"], counts["drains"]), (5, 2, 1, 0));
}

#[test]
fn a_parked_waiter_tries_again_only_at_a_time_out_or_in_its_turn() {
    let tries = |timeout: u32| {
        let report = waiters(8).set(QUEUE, 8).set("gpu.l2.wait_queue_timeout_cycles", timeout).run();
        (report.atomics.cas_failures as f64, report.designs["wait_queue"].clone())
    };
    assert_near(waiters(8).run().atomics.cas_failures as f64, 8.0 * HELD / PASS, 0.02);
    let (failures, counts) = tries(10_000_000);
    assert_eq!((failures, counts["parked"], counts["woken"], counts["timeouts"]), (8.0, 8, 8, 0));
    let (failures, counts) = tries(9_000);
    assert_near(counts["timeouts"] as f64, 8.0 * (HELD / (9_000.0 + PASS)).floor(), 0.01);
    assert_eq!(failures, 8.0 + counts["timeouts"] as f64);
}

#[test]
fn waiters_for_which_the_queue_has_no_room_spin() {
    let report = waiters(8).set(QUEUE, 5).set("gpu.l2.wait_queue_timeout_cycles", 10_000_000).run();
    assert_near(report.designs["wait_queue"]["overflows"] as f64, 3.0 * HELD / PASS, 0.02);
}

#[test]
fn the_delay_of_a_spinner_doubles_from_64_cycles_up_to_the_longest() {
    let report = waiters(1).set(BACKOFF, 4096).run();
    // Six delays are shorter than the longest, and together take 64 cycles less than it.
    let longest = ((HELD - (4096.0 - 64.0) - 8.0 * PASS) / (4096.0 + PASS)).ceil() as u64;
    let counts = &report.designs["spin_backoff"];
    assert_eq!([counts["delays"], counts["cycles_delayed"]], [6 + longest, 4096 - 64 + 4096 * longest]);
}

#[test]
fn every_algorithm_stays_correct_and_free_of_races() {
    for (name, settings) in
        ALGORITHMS.into_iter().flat_map(|name| SETTINGS.iter().map(move |settings| (name, settings)))
    {
        for gpu in ["rtx4090", "gcn"] {
            let report = run_with(small(name, Scenario::open(name)).gpu(gpu).races(), settings);
            assert!(report.findings.is_empty(), "{settings:?}: {}", report.summary());
            assert_adds_up(&report);
        }
    }
}

#[test]
fn a_hang_is_still_found_for_what_it_is() {
    for settings in SETTINGS {
        for (name, kind) in [
            ("spin-then-work", "divergence_deadlock"),
            ("too-many-groups", "occupancy_deadlock"),
            ("leaked-lock", "deadlock"),
        ] {
            let report = run_with(Scenario::open(format!("pitfalls/{name}")).gpu("tiny"), settings);
            assert_eq!((report.outcome, kinds(&report)), (Outcome::Hang, vec![kind]), "{settings:?}");
        }
    }
}

#[test]
fn a_thread_that_polls_for_an_add_in_another_units_buffer_is_not_taken_for_hung() {
    let body = "dcl_uav_raw_glc u0 | xor r1.x, vThreadGroupID.x, l(1) | ishl r1.x, r1.x, l(7) | ishl r1.y, vThreadGroupID.x, l(7) | \
                atomic_iadd u0, r1.y, l(1) | loop | ld_raw r0.x, r1.x, u0.xxxx | breakc_nz r0.x | endloop";
    let trial = listing(1, body, "groups = 2\nbuffers.u0.words = 33").set(BUFFER, 8);
    let report = trial.set("gpu.l1.atomic_buffer_timeout_cycles", 5_000_000).run();
    assert_eq!((report.outcome, report.cycles / 5_000_000), (Outcome::Completed, 1));
}

#[test]
fn a_result_has_no_counters_of_a_design_that_is_off() {
    assert!(!waiters(1).run().to_json().contains("designs"));
}
