//! The divergence models, the scheduling policies, and the order of launch.

use contend::report::Outcome;

use crate::support::{kinds, listing};

/// Every lane spins for the lock, and only then enters.
const SPIN_THEN_ENTER: &str = "dcl_uav_raw_glc u0 | loop | imm_atomic_cmp_exch r0.x, u0, l(0), l(0), l(1) | breakc_z r0.x | endloop | \
     sync_uglobal | ld_raw r0.x, l(4), u0.xxxx | iadd r0.x, r0.x, l(1) | store_raw u0.x, l(4), r0.x | sync_uglobal | \
     imm_atomic_exch r0.x, u0, l(0), l(0)";

#[test]
fn only_independent_lanes_get_through_a_lock_that_their_own_wave_holds() {
    let trial = |divergence| {
        listing(64, SPIN_THEN_ENTER, "max_cycles = 300_000\nbuffers.u0.words = 2").set("gpu.divergence", divergence)
    };
    assert_eq!(trial("independent").words(), [0, 64]);
    assert_ne!(trial("lockstep").run().outcome, Outcome::Completed);
}

#[test]
fn lanes_reconverge_after_a_branch_and_after_a_loop() {
    let body = "dcl_uav_raw u0 | mov r0.x, vThreadID.x | loop | breakc_z r0.x | iadd r0.x, r0.x, l(-1) | endloop | \
                if_z vThreadID.x | mov r0.x, l(1) | else | mov r0.x, l(2) | endif | atomic_iadd u0, l(0), l(1)";
    for divergence in ["lockstep", "independent"] {
        let trial = listing(32, body, "buffers.u0.words = 1").set("gpu.divergence", divergence);
        assert_eq!(trial.set("gpu.lsu.merge_atomics", true).run().atomics.served, 1, "{divergence}");
    }
}

#[test]
fn a_barrier_that_some_threads_never_reach_is_a_hang() {
    let report = listing(64, "ult r0.x, vThreadID.x, l(40) | retc_z r0.x | sync_g_t", "").run();
    assert_eq!((report.outcome, kinds(&report), report.findings[0].line), (Outcome::Hang, vec!["deadlock"], Some(5)));
}

/// Which wave each ticket went to, when eight waves each draw four through a queue with room for one.
fn tickets(policy: &str) -> Vec<u32> {
    let draw = "imm_atomic_iadd r1.@, u1, l(0), l(1)";
    let log = "ushr r2.x, r1.@, l(5) | store_structured u0.x, r2.x, l(0), r0.x";
    let each = |line: &str| ["x", "y", "z", "w"].map(|component| line.replace('@', component)).join(" | ");
    let body = format!(
        "dcl_uav_structured u0, 4 | dcl_uav_raw u1 | ushr r0.x, vThreadID.x, l(5) | {} | {}",
        each(draw),
        each(log)
    );
    let trial = listing(256, &body, "buffers.u0.words = 32\nbuffers.u1.words = 1").set("gpu.lsu.queue_depth", 1);
    trial.set("gpu.compute_unit.policy", policy).set("gpu.compute_unit.fair_turn", 0).words()
}

#[test]
fn the_policy_decides_which_wave_goes_next() {
    assert_eq!(tickets("oldest-first"), (0..32).map(|ticket| ticket / 4).collect::<Vec<_>>());
    assert_eq!(tickets("round-robin")[1..], (1..32).map(|ticket| ticket % 8).collect::<Vec<_>>());
    assert!(![tickets("oldest-first"), tickets("round-robin")].contains(&tickets("random")));
}

#[test]
fn groups_launch_in_the_order_that_is_asked_for() {
    let order = |order: &str| {
        let body = "dcl_uav_structured u0, 4 | imm_atomic_alloc r0.x, u0 | store_structured u0.x, r0.x, l(0), vThreadGroupID.x";
        let trial = listing(512, &format!("retc_nz vThreadIDInGroup.x | {body}"), "groups = 12\nbuffers.u0.words = 12");
        trial.set("gpu.compute_units", 1).set("gpu.dispatcher.order", order).words()
    };
    let (forward, mut random): (Vec<u32>, _) = ((0..12).collect(), order("random"));
    assert_eq!(order("forward"), forward);
    assert_eq!(order("reverse"), (0..12).rev().collect::<Vec<_>>());
    assert_ne!(random, forward);
    random.sort_unstable();
    assert_eq!(random, forward);
}

#[test]
fn a_register_that_lanes_agreed_on_keeps_its_value_in_those_that_skip_a_write() {
    // With 20 registers in use first, r0 is past the rows that can be held as one word.
    for ahead in [0, 20] {
        let filler: String = (1..=ahead).map(|register| format!("mov r{register}.xyzw, l(1, 2, 3, 4) | ")).collect();
        let body = format!(
            "dcl_uav_structured u0, 4 | {filler}mov r0.x, l(7) | uge r0.y, vThreadID.x, l(40) | if_nz r0.y \
            | iadd r0.x, r0.x, l(1) | endif | iadd r0.x, r0.x, r0.x | store_structured u0.x, vThreadID.x, l(0), r0.x"
        );
        for size in [4, 32, 64] {
            let words = listing(64, &body, "groups = 1\nbuffers.u0.words = 64").set("gpu.wave_size", size).words();
            assert_eq!(words, [[14; 40].as_slice(), &[16; 24]].concat());
        }
    }
}
