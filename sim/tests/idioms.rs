//! `check` on whole idioms: each passes when it is right, and is caught for the right cause when one thing is taken away.

use contend::hazards::Verdict;

use crate::races::found;
use crate::support::{Trial, assert_mentions};

const HEAD: &str = "globallycoherent RWByteAddressBuffer flags : register(u0);\n\
                    globallycoherent RWByteAddressBuffer data : register(u1);\nRWByteAddressBuffer result : register(u2);\n\
                    groupshared uint tile[64];\n#define FENCE DeviceMemoryBarrier();\n";

/// `functions` start on line 6, and `body` stands on one line of its own.
pub fn program(groups: u32, threads: u32, functions: &str, body: &str) -> Trial {
    let shader = format!(
        "{HEAD}{functions}\n[numthreads({threads}, 1, 1)]\n\
         void main(uint id : SV_DispatchThreadID, uint group : SV_GroupID, uint index : SV_GroupIndex) {{ uint old;\n{body}\n}}"
    );
    let buffers = ["flags", "data", "result"].map(|name| format!("buffers.{name}.words = 1024\n")).concat();
    Trial::new(
        "test.hlsl",
        &shader,
        &format!("groups = {groups}\n{}", buffers.replace("flags", "u0").replace("data", "u1").replace("result", "u2")),
    )
}

fn check(groups: u32, threads: u32, body: &str) -> Verdict {
    program(groups, threads, "", body).set("profile", "cs_6_0").check()
}

/// The need for residency is a warning of its own.
#[track_caller]
fn assert_clean(verdict: &Verdict) {
    assert!(
        found(verdict).iter().all(|kind| *kind == "occupancy_deadlock") && verdict.passed(),
        "{}",
        verdict.summary()
    );
}

#[track_caller]
fn assert_error(verdict: &Verdict, kind: &str, says: &[&str]) {
    assert!(!verdict.passed() && found(verdict)[0] == kind, "{}", verdict.summary());
    assert_mentions(&verdict.findings[0].finding.message, says);
}

#[test]
fn double_checked_locking() {
    let body = "if (flags.Load(4) == 0) { do flags.InterlockedCompareExchange(0, 0, 1, old); while (old != 0); FENCE \
                if (flags.Load(4) == 0) { data.Store(0, 7); RELEASE flags.Store(4, 1); } FENCE flags.InterlockedAnd(0, 0); } \
                FENCE result.Store(4 * id, data.Load(0));";
    assert_clean(&check(40, 1, &body.replace("RELEASE", "FENCE")));
    assert_error(&check(40, 1, &body.replace("RELEASE", "")), "missing_fence", &["between its access and the release"]);
}

#[test]
fn dekkers_lock() {
    let body = "for (uint i = 0; i < 4; i++) { flags.Store(4 * id, 1); FENCE while (flags.Load(4 - 4 * id) != 0) { \
                if (flags.Load(8) != id) { flags.Store(4 * id, 0); while (flags.Load(8) != id) FENCE flags.Store(4 * id, 1); FENCE } } \
                FENCE data.Store(0, data.Load(0) + 1); FENCE flags.Store(8, 1 - id); flags.Store(4 * id, 0); }";
    assert_clean(&check(2, 1, body));
    let unfenced = check(2, 1, &body.replacen("FENCE while", "while", 1).replace("FENCE } }", "} }"));
    assert_error(&unfenced, "data_race", &["`data`"]);
}

#[test]
fn a_work_stealing_deque() {
    let owner = "for (uint i = 0; i < 24; i++) { int b = flags.Load(4); data.Store(4 * b, i + 1); FENCE flags.Store(4, b + 1); \
                 if (i % 3 == 2) { flags.Store(4, b); FENCE int t = flags.Load(0); old = t; \
                 if (t == b) flags.InterlockedCompareExchange(0, t, t + 1, old); \
                 if (t <= b && old == t) result.InterlockedAdd(0, data.Load(4 * b)); if (t >= b) flags.Store(4, b + 1); } }";
    let thief = "for (uint k = 0; k < 12; k++) { int t = flags.Load(0); FENCE int b = flags.Load(4); FENCE if (t < b) { \
                 uint item = data.Load(4 * t); FENCE flags.InterlockedCompareExchange(0, t, t + 1, old); \
                 if (old == t) result.InterlockedAdd(0, item); } }";
    let verdict = check(4, 1, &format!("if (id == 0) {{ {owner} }} else {{ {thief} }}"));
    assert!(verdict.passed(), "{}", verdict.summary());
}

#[test]
fn a_sequence_lock_needs_its_writers_fences() {
    let body = "for (uint i = 1; i < 6; i++) { if (id == 0) { flags.Store(0, 2 * i - 1); FENCE data.Store2(0, i); RELEASE \
                flags.Store(0, 2 * i); } else { uint first = flags.Load(0); FENCE uint2 pair = data.Load2(0); FENCE \
                if (first % 2 == 0 && first == flags.Load(0)) result.Store(4 * id, pair.x - pair.y); } }";
    assert_clean(&check(5, 1, &body.replace("RELEASE", "FENCE")));
    assert!(!check(5, 1, &body.replace("RELEASE", "")).passed());
}

#[test]
fn a_look_back_scan_whose_states_hold_their_own_data() {
    let body = "uint mine, sum = 0; result.InterlockedAdd(0, 1, mine); flags.Store(4 * mine, mine == 0 ? 6 : 5); \
                for (uint at = mine; at > 0;) { uint state = flags.Load(4 * at - 4); \
                if (state != 0) { sum += state >> 2; at = state & 2 ? 0 : at - 1; } } flags.Store(4 * mine, sum + 1 << 2 | 2);";
    assert_clean(&check(40, 1, body));
}

#[test]
fn the_last_group_to_arrive_reads_what_all_threads_have_added() {
    let body = "data.InterlockedAdd(4 * index, 1); RELEASE if (index == 0) flags.InterlockedAdd(0, 1, tile[0]); \
                AllMemoryBarrierWithGroupSync(); if (tile[0] == 5) { result.Store(4 * index, data.Load(4 * index)); flags.Store(0, 0); }";
    assert_clean(&check(6, 64, &body.replace("RELEASE", "DeviceMemoryBarrierWithGroupSync();")));
    let verdict = check(6, 64, &body.replace("RELEASE", "GroupMemoryBarrierWithGroupSync();"));
    assert_error(&verdict, "missing_fence", &[]);
    assert!(!verdict.summary().contains("acquire and"), "that fence is there: {}", verdict.summary());
}

#[test]
fn a_wave_intrinsic_orders_its_own_lanes_and_no_others() {
    let swap = |partner: &str| {
        let body =
            format!("tile[index] = id; old = WaveActiveSum(id); result.Store(4 * id, old + tile[index ^ {partner}]);");
        check(1, 64, &body)
    };
    assert_clean(&swap("1"));
    assert_error(&swap("32"), "data_race", &["`tile`"]);
}

#[test]
fn shared_counts_are_read_only_after_a_barrier() {
    let body = "if (index == 0) tile[0] = 0; GroupMemoryBarrierWithGroupSync(); InterlockedAdd(tile[0], 1); WAIT \
                if (index == 0) result.Store(4 * group, tile[0]);";
    assert_clean(&check(2, 64, &body.replace("WAIT", "GroupMemoryBarrierWithGroupSync();")));
    assert_error(&check(2, 64, &body.replace("WAIT", "")), "data_race", &["before reading the result"]);
}

#[test]
fn a_bound_may_be_peeked_at_ahead_of_its_atomic() {
    assert_clean(&check(4, 64, "if (data.Load(0) < id * 37 % 101) data.InterlockedMax(0, id * 37 % 101);"));
}

#[test]
fn store_buffering_shows_unless_both_threads_fence() {
    let both_miss = |fence: &str| {
        let body = format!(
            "uint before, seen; flags.InterlockedExchange(4 * id, 1, before); {fence} flags.InterlockedOr(4 - 4 * id, 0, seen); \
             if (seen == 0) result.InterlockedAdd(0, 1, old); if (seen == 0 && old == 1) result.Store(4, 1);"
        );
        let trial = program(2, 1, "", &body).set("check", "[{ buffer = 'u2', at = 1, equals = 0 }]");
        found(&trial.check()).contains(&"check_failed")
    };
    assert_eq!([both_miss(""), both_miss("FENCE")], [true, false]);
}

#[test]
fn jumps_are_threaded_in_just_the_loops_in_which_dxc_threads_them() {
    let functions = "bool take() { uint held; flags.InterlockedCompareExchange(0, 0, 1, held); return held == 0; } \
                     bool work() { uint held; FENCE data.Store(0, data.Load(0) + 1); FENCE flags.InterlockedExchange(0, 0, held); return held; }";
    // Each was compiled by DXC 1.8 under cs_6_6, and its control flow read.
    for (body, is_threaded) in [
        ("bool done = false; do { if (take()) { work(); done = true; } } while (!done);", true),
        ("bool done = false; while (!done) { done = take(); if (done) work(); }", true),
        ("do { flags.InterlockedCompareExchange(0, 0, 1, old); if (old == 0) work(); } while (old != 0);", true),
        (
            "bool done = false; while (!done) { if (take()) { work(); done = true; } else result.InterlockedAdd(0, 1); }",
            true,
        ),
        ("bool done = false; while (!done) { if (take()) done = work(); }", false),
        ("bool done = false; while (!done) { if (take()) { work(); done = true; } FENCE }", false),
        (
            "bool done = false; while (!done) { if (take()) { work(); done = true; } result.InterlockedAdd(0, 1); }",
            false,
        ),
    ] {
        let report = program(1, 4, functions, body).set("profile", "cs_6_6").set("thread_jumps", true).run();
        assert_eq!(!report.passed(), is_threaded, "{body}: {}", report.summary());
    }
}

#[test]
fn a_shared_word_that_ends_a_loop_of_barriers() {
    let body = "for (;;) { if (index == 0) flags.InterlockedAdd(0, 1, tile[0]); GroupMemoryBarrierWithGroupSync(); \
                uint job = tile[0]; SECOND if (job >= 16) break; result.Store(4 * (job * 64 + index), 1); }";
    assert_clean(&check(2, 64, &body.replace("SECOND", "GroupMemoryBarrierWithGroupSync();")));
    let verdict = check(2, 64, &body.replace("SECOND", ""));
    assert!(!verdict.passed() && found(&verdict).contains(&"data_race"), "{}", verdict.summary());
}
