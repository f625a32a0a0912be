//! Timing on `tiny` against formulas in the numbers of its config.

use crate::support::{Trial, assert_near, listing};

const L1: u64 = 20;
const L2: u64 = L1 + 2 * 30 + 20;
const DRAM: u64 = L2 + 200;
const ATOMIC: u64 = L2 + 10;
const SHARED: u64 = 20;
const SAME_WORD: f64 = 4.0;
const SLICES: f64 = 4.0;

/// The cycles that one more of a line costs, which leaves out the launch and the cold misses.
fn cost(threads: u32, setup: &str, line: &str, change: impl Fn(Trial) -> Trial) -> f64 {
    let cycles = |repeats: usize| {
        let body = format!(
            "dcl_tgsm_raw g0, 8192 | {setup} | {} | store_raw u0.x, l(0), r0.x",
            vec![line; repeats].join(" | ")
        );
        // In turn, so that all waves are at work throughout.
        let trial =
            listing(threads, &body, "buffers.u0.words = 0x100000").set("gpu.compute_unit.policy", "round-robin");
        change(trial).run().cycles as f64
    };
    (cycles(128) - cycles(64)) / 64.0
}

fn chain(declaration: &str, line: &str) -> f64 {
    cost(1, &format!("{declaration} | mov r0.x, l(0) | store_raw g0.x, l(0), l(0)"), line, |trial| trial)
}

#[test]
fn unloaded_latencies_are_the_sums_of_their_parts() {
    assert_eq!(chain("dcl_uav_raw u0", "ld_raw r0.x, r0.x, u0.xxxx"), L1 as f64);
    assert_eq!(chain("dcl_uav_raw_glc u0", "ld_raw r0.x, r0.x, u0.xxxx"), L2 as f64);
    assert_eq!(chain("dcl_uav_raw u0", "ld_raw r0.x, r0.x, g0.xxxx"), SHARED as f64);
    assert_eq!(chain("dcl_uav_raw u0", "imm_atomic_cmp_exch r0.x, u0, l(0), r0.x, l(0)"), ATOMIC as f64);
    let to_a_new_line = "iadd r1.x, r1.x, r0.x | ld_raw r0.x, r1.x, u0.xxxx";
    let setup = "dcl_uav_raw u0 | mov r0.x, l(0) | mov r1.x, l(0)";
    assert_eq!(cost(1, setup, to_a_new_line, |trial| trial.set("buffers.u0.fill", 128)), (DRAM + 1) as f64);
}

#[test]
fn a_device_fence_waits_for_the_store_before_it() {
    assert_eq!(chain("dcl_uav_raw u0", "store_raw u0.x, l(0), l(0) | sync_uglobal"), (L2 + 50) as f64);
}

#[test]
fn an_unread_result_does_not_hold_the_wave() {
    assert_eq!(chain("dcl_uav_raw u0", "imm_atomic_exch r1.x, u0, l(0), l(0)"), SAME_WORD);
}

#[test]
fn one_word_takes_an_atomic_every_few_cycles_however_many_ask() {
    for line in ["atomic_cmp_store u0, l(0), l(0), l(0)", "atomic_iadd u0, l(0), l(1)"] {
        assert_near(cost(256, "dcl_uav_raw u0", line, |trial| trial.set("groups", 4)), 1024.0 * SAME_WORD, 0.001);
    }
}

#[test]
fn merging_makes_a_wave_of_adds_cost_one_but_never_a_wave_of_exchanges() {
    let merged = |line| cost(256, "dcl_uav_raw u0", line, |trial| trial.set("gpu.lsu.merge_atomics", true));
    assert_near(merged("atomic_iadd u0, l(0), l(1)"), 8.0 * SAME_WORD, 0.01);
    assert_near(merged("imm_atomic_exch r1.x, u0, l(0), l(1)"), 256.0 * SAME_WORD, 0.01);
}

#[test]
fn spread_out_atomics_run_at_the_rate_of_the_narrowest_part() {
    let own_word = "dcl_uav_raw u0 | ishl r1.x, vThreadID.x, l(2)";
    let line = "atomic_iadd u0, r1.x, l(1)";
    let waves = 2.0 * 512.0 / 32.0;
    // Each wave is a packet of four sectors, and a unit takes a cycle for each.
    assert_near(cost(512, own_word, line, |trial| trial.set("groups", 2)), waves * 4.0 / SLICES, 0.02);
    assert_near(
        cost(512, own_word, line, |trial| trial.set("groups", 2).set("gpu.l2.slices", 2)),
        waves * 4.0 / 2.0,
        0.02,
    );
    // One port for both units, at a flit a cycle: a header and four sectors.
    let one_port = |trial: Trial| {
        trial
            .set("groups", 2)
            .set("gpu.interconnect.units_per_port", 2)
            .set("gpu.interconnect.port_bytes_per_cycle", 32)
    };
    assert_near(cost(512, own_word, line, one_port), waves * 5.0, 0.02);
    assert_near(cost(512, own_word, "atomic_cmp_store u0, r1.x, l(0), l(0)", one_port), waves * 10.0, 0.02);
}

#[test]
fn credits_bound_what_is_under_way() {
    let own_line = "dcl_uav_raw u0 | ishl r1.x, vThreadID.x, l(7)";
    let starved = cost(64, own_line, "atomic_iadd u0, r1.x, l(1)", |trial| trial.set("gpu.interconnect.credits", 8));
    assert_near(starved, 64.0 / 8.0 * ATOMIC as f64, 0.02);
}

#[test]
fn shared_memory_serialises_a_bank() {
    let strided = |shift: u32, line| {
        cost(64, &format!("dcl_uav_raw u0 | ishl r1.x, vThreadID.x, l({shift})"), line, |trial| trial)
    };
    assert_near(strided(4, "atomic_iadd g0, r1.x, l(1)"), 2.0 * 4.0, 0.01);
    assert_near(strided(7, "store_raw g0.x, r1.x, l(1)"), 2.0 * 32.0, 0.01);
    assert_near(strided(0, "atomic_iadd g0, l(0), l(1)"), 2.0 * (1.0 + 31.0 * 2.0), 0.01);
}

#[test]
fn a_footprint_larger_than_l2_runs_at_the_speed_of_dram() {
    let own_line = "dcl_uav_raw u0 | ishl r1.x, vThreadID.x, l(7)";
    let small_cache =
        |trial: Trial| trial.set("groups", 2).set("gpu.l2.size_kib", 16).set("gpu.dram.gb_per_second", 16);
    // Each atomic fetches a sector and evicts a dirty one, at 16 bytes a cycle.
    assert_near(cost(512, own_line, "atomic_iadd u0, r1.x, l(1)", small_cache), 1024.0 * 64.0 / 16.0, 0.1);
}

#[test]
fn groups_wait_for_room() {
    let rounds = |threads: u32, shared_bytes: u32, groups: u32| {
        let body = format!("dcl_tgsm_raw g0, {shared_bytes} | contend_sleep l(100000)");
        listing(threads, &body, "").set("groups", groups).run().cycles / 100_000
    };
    assert_eq!([rounds(32, 4, 16), rounds(32, 4, 17)], [1, 2], "eight groups to a unit");
    assert_eq!([rounds(256, 4, 4), rounds(256, 4, 5)], [1, 2], "512 threads to a unit");
    assert_eq!([rounds(32, 32_768, 4), rounds(32, 32_768, 5)], [1, 2], "64 KiB to a unit");
}
