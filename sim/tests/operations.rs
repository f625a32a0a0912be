//! Which loops are operations, and what is counted of them.

use contend::{Report, Scenario};

use crate::support::{assert_mentions, listing, repository};

fn case(name: &str) -> Report {
    let scenario = Scenario::open(repository(&format!("sim/tests/cases/atomics/{name}.toml")));
    scenario.set("shader", format!("{name}.asm")).load().unwrap().simulate().unwrap()
}

#[test]
fn each_failed_comparison_of_a_retry_loop_is_a_retry() {
    for (name, threads) in [("cas_loop_counter", 256), ("spin_lock", 192)] {
        let report = case(name);
        let counts: Vec<_> = report.operations.values().map(|operation| (operation.count, operation.retries)).collect();
        assert_eq!(counts, [(threads, report.atomics.cas_failures)], "{name}");
    }
}

#[test]
fn a_counted_loop_and_a_walk_along_a_list_are_not_operations() {
    let counted = "mov r0.x, l(3) | loop | breakc_z r0.x | imm_atomic_iadd r0.y, u0, l(0), l(1) | iadd r0.z, r0.z, r0.y | iadd r0.x, r0.x, l(-1) | endloop";
    let walk = "mov r0.x, l(4) | loop | breakc_z r0.x | ld_raw r0.x, r0.x, u0.xxxx | endloop";
    for body in [counted, walk] {
        assert!(
            listing(1, &format!("dcl_uav_raw u0 | {body}"), "buffers.u0.data = [0, 8, 0]").run().operations.is_empty(),
            "{body}"
        );
    }
}

#[test]
fn a_polled_load_is_an_operation_that_lasts_until_the_flag_is_raised() {
    let body = "dcl_uav_raw_glc u0 | if_z vThreadGroupID.x | loop | mov r0.y, l(0) | ld_raw r0.x, r0.y, u0.xxxx | breakc_nz r0.x | endloop | \
                else | contend_sleep l(5000) | store_raw u0.x, l(0), l(1) | endif";
    let report = listing(1, body, "groups = 2\nbuffers.u0.words = 1").run();
    let poll = &report.operations["loop at test.asm:5"];
    assert_eq!((poll.count, poll.retries), (1, report.loads - 1));
    assert!((5000..5300).contains(&poll.latency.max), "{}", poll.latency.max);
}

#[test]
fn a_named_operation_takes_the_place_of_the_loops_in_it() {
    let report = Scenario::open("tas-lock").gpu("tiny").set("GROUPS", 2).load().unwrap().simulate().unwrap();
    assert_eq!(report.operations.keys().collect::<Vec<_>>(), ["acquire"]);
    assert_eq!(report.operations["acquire"].retries, report.atomics.cas_failures);
}

#[test]
fn fairness_is_jains_index_of_the_threads_rates() {
    let body =
        "imad r0.x, vThreadGroupID.x, l(2000), l(1000) | contend_begin nap | contend_sleep r0.x | contend_end nap";
    let fairness = listing(1, body, "groups = 2").run().operations["nap"].fairness.clone();
    // Rates of 3 and 1 give (3 + 1)² / (2 × (9 + 1)).
    assert_eq!(
        (format!("{:.2}", fairness.jain), fairness.longest_wait, fairness.longest_waiter),
        ("0.80".into(), 3001, 1)
    );
}

#[test]
fn the_bottleneck_names_the_part_the_word_and_the_line() {
    let report = listing(256, "dcl_uav_raw u0 | atomic_iadd u0, l(8), l(1)", "groups = 32\nbuffers.u0.words = 4").run();
    assert_mentions(&report.bottleneck.message, &["atomic unit", "nearly all on `u0[2]` (line 4)"]);
    assert_eq!((report.hot_words[0].requests, report.hot_words[0].slice), (8192, Some(report.bottleneck.index)));
    assert_mentions(&case("cmp_store_raw").bottleneck.message, &["latency"]);
}

#[test]
fn an_exchange_on_a_held_lock_counts_as_no_change() {
    let report = listing(8, "dcl_uav_raw u0 | imm_atomic_exch r0.x, u0, l(0), l(1)", "buffers.u0.words = 1").run();
    assert_eq!(report.atomics.instructions[0].unchanged, 7);
}
