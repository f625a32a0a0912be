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

#[test]
fn a_compiler_merges_what_it_can_prove_and_a_graphics_driver_also_tests_adds() {
    // Each lane's address is 0, but only the first of these shows it.
    let addresses = ["ld_raw r1.x, vThreadGroupID.x, u0.x", "ishl r1.x, vThreadID.x, l(2) | ld_raw r1.x, r1.x, u0.x"];
    let halves = "and r1.x, vThreadID.x, l(16)";
    let served = |setup: &str, op: &str, driver: &str| {
        let body = format!("dcl_uav_raw u0 | dcl_uav_raw u1 | {setup} | atomic_{op} u1, r1.x, l(1)");
        let trial = listing(32, &body, "buffers.u0.words = 32\nbuffers.u1.words = 32");
        trial.set("gpu", "rtx4090").set("gpu.driver", driver).run().atomics.served
    };
    for (driver, op, wanted) in
        [("graphics", "iadd", [1, 1, 32]), ("graphics", "umax", [1, 32, 32]), ("cuda", "iadd", [1, 32, 32])]
    {
        assert_eq!(
            [addresses[0], addresses[1], halves].map(|setup| served(setup, op, driver)),
            wanted,
            "{driver} {op}"
        );
    }
    let from_the_last_pass = "mov r1.x, l(0) | mov r2.x, l(0) | loop | breakc_nz r2.y | mov r2.y, r2.x | mov r1.x, r3.x | \
                              ushr r3.x, vThreadID.x, l(8) | mov r2.x, l(1) | endloop";
    assert_eq!(served(&format!("mov r3.x, l(0) | mov r2.y, l(0) | {from_the_last_pass}"), "iadd", "cuda"), 32);
}

#[test]
fn an_atomic_is_taken_some_lanes_at_a_time() {
    let body = "dcl_uav_raw u0 | ishl r1.x, vThreadID.x, l(2) | atomic_iadd u0, r1.x, l(1)";
    let report = listing(32, body, "buffers.u0.words = 32").set("gpu.lsu.atomic_lanes", 8).run();
    assert_eq!(report.parts["port"].requests.iter().sum::<u64>(), 4);
}

#[test]
fn shared_memory_may_merge_increments_or_hold_a_word_against_other_waves() {
    let with = |line, key, value: &str| cost(64, "dcl_uav_raw u0", line, |trial| trial.set(key, value));
    assert_near(with("atomic_iadd g0, l(0), l(1)", "gpu.shared.merge_increments", "true"), 2.0, 0.01);
    assert_near(with("atomic_iadd g0, l(0), l(2)", "gpu.shared.merge_increments", "true"), 2.0 * 63.0, 0.01);
    assert_near(with("atomic_iadd g0, l(0), l(1)", "gpu.shared.hold_cycles", "10"), 64.0 * 10.0, 0.01);
}

#[test]
fn loads_of_one_word_queue_and_loads_of_different_lines_do_not() {
    let loads = |address: &str| {
        let slow = |trial: Trial| trial.set("gpu.atomic_unit.load_cycles", 50);
        cost(512, &format!("dcl_uav_raw_glc u0 | {address}"), "ld_raw r0.x, r1.x, u0.xxxx", slow)
    };
    assert_near(loads("mov r1.x, l(0)"), 16.0 * 50.0, 0.01);
    assert_near(loads("ushr r1.x, vThreadID.x, l(5) | ishl r1.x, r1.x, l(7)"), L2 as f64, 0.02);
}

#[test]
fn fences_and_barriers_cost_by_the_wave() {
    let with = |line, key| cost(512, "dcl_uav_raw u0", line, |trial| trial.set(key, 20));
    assert_eq!(with("sync_g_t", "gpu.fence.barrier_wave_cycles"), 16.0 * 20.0 + 10.0);
    assert_eq!(with("sync_uglobal", "gpu.fence.device_wave_cycles"), 16.0 * 20.0);
}

#[test]
fn l2_holds_a_footprint_that_nearly_fills_it() {
    let body = "dcl_uav_raw_glc u0 | ishl r1.x, vThreadID.x, l(12) | ld_raw r0.x, r1.x, u0.x | iadd r1.x, r1.x, r0.x | \
                contend_sleep l(50000) | ld_raw r0.x, r1.x, u0.x | atomic_iadd u0, l(0), r0.x";
    // 768 lines, of 1,024.
    let report = listing(384, body, "groups = 2\nbuffers.u0.words = 0x100000").set("gpu.l2.size_kib", 128).run();
    assert_near(report.parts["dram_channel"].requests.iter().sum::<u64>() as f64, 768.0, 0.1);
}

#[test]
fn accesses_that_range_past_the_reach_of_dram_cost_more() {
    let cycles = |reach: u32| {
        let body = "dcl_uav_raw_glc u0 | and r1.x, vThreadID.x, l(63) | ishl r1.x, r1.x, l(21) | ushr r1.y, vThreadID.x, l(6) | \
                    imad r1.x, r1.y, l(128), r1.x | ld_raw r0.x, r1.x, u0.x";
        let trial =
            listing(512, body, "groups = 64\nbuffers.u0.words = 0x2000000").set("gpu.dram.far_access_bytes", 256);
        trial.set("gpu.dram.reach_mib", reach).set("gpu.dram.gb_per_second", 8).run().cycles as f64
    };
    assert_near(cycles(128), 32_768.0 * 32.0 / 8.0, 0.1);
    assert_near(cycles(2), 32_768.0 * 256.0 / 8.0, 0.1);
}
