//! Hangs are recognised and explained, and slow runs are left alone.

use contend::report::Outcome;

use crate::support::{Trial, assert_mentions, kinds};

/// Two waves in each of two groups. `lock` starts as 1, so that nobody can take it.
fn program(body: &str) -> Trial {
    let shader = format!(
        "#include \"contend.hlsli\"\ngloballycoherent RWByteAddressBuffer lock : register(u0);\n\
         RWByteAddressBuffer cached : register(u1);\ngroupshared uint flag;\n[numthreads(64, 1, 1)]\n\
         void main(uint id : SV_DispatchThreadID, uint index : SV_GroupIndex) {{\nuint held, tries = 0;\n{body}\n}}"
    );
    Trial::new("test.hlsl", &shader, "groups = 2\n[buffers.u0]\nwords = 256\ndata = [1]\n[buffers.u1]\nwords = 1\n")
}

const TRY: &str = "lock.InterlockedCompareExchange(0, 0, 1, held);";

#[test]
fn spinners_hang_however_they_pass_the_time() {
    let pastimes = [
        "",
        "tries++;",
        "lock.InterlockedAdd(4, 1);",
        "lock.Store(4 + 4 * id, ++tries);",
        "tries = min(2 * tries + 1, 4096); CONTEND_SLEEP(tries);",
        "tries = tries * 1664525 + 1013904223; for (uint i = 0; i < tries >> 28; i++) CONTEND_SLEEP(1);",
        "lock.InterlockedExchange(0, id + 1, tries);",
        "lock.InterlockedAdd(0, 1); lock.InterlockedAdd(0, -1);",
    ];
    for pastime in pastimes {
        for divergence in ["lockstep", "independent"] {
            let body = format!("do {{ {TRY} {pastime} }} while (held != 0); cached.Store(0, tries);");
            let report = program(&body).set("gpu.divergence", divergence).run();
            assert_eq!((report.outcome, kinds(&report)), (Outcome::Hang, vec!["deadlock"]), "{pastime} {divergence}");
        }
    }
}

#[test]
fn a_group_that_polls_across_barriers_hangs() {
    let body = "do { GroupMemoryBarrierWithGroupSync(); if (index == 0) flag = lock.Load(0); \
                GroupMemoryBarrierWithGroupSync(); } while (flag != 0);";
    assert_eq!(program(body).run().outcome, Outcome::Hang);
}

#[test]
fn slow_runs_complete() {
    let slow = [
        format!("do {{ {TRY} }} while (held != 0 && ++tries < 8000);"),
        format!("do {{ {TRY} if (++tries == 8000) lock.Store(0, 0); }} while (held != 0 && tries < 8002);"),
        "do { lock.Store(0, ++tries < 8000); } while (lock.Load(0) != 0);".to_owned(),
        "do { lock.InterlockedAdd(0, 1); } while (lock.Load(0) < 500000);".to_owned(),
        "if (id == 127) { CONTEND_SLEEP(5000000); lock.Store(0, 0); } else if (id < 64) while (lock.Load(0) != 0) {}".to_owned(),
        "if (id == 0) while (lock.Load(0) != 0) {} else if (id == 1) { for (uint i = 0; i < 3000; i++) tries = 3 * tries + i; \
         lock.Store2(0, uint2(0, tries)); }".to_owned(),
    ];
    for body in slow {
        let report = program(&body).set("gpu.divergence", "independent").run();
        assert_eq!(report.outcome, Outcome::Completed, "{body}: {}", report.summary());
    }
}

#[test]
fn polling_a_cache_is_a_stale_read() {
    let report = program(
        "if (id == 64) { CONTEND_SLEEP(5000); cached.Store(0, 7); } else if (id == 0) while (cached.Load(0) == 0) {}",
    )
    .run();
    assert_eq!(kinds(&report), ["stale_read", "deadlock"]);
    assert_mentions(&report.findings[1].message, &["finds 0", "Thread 64 last changed it", "has ended", "is now 7"]);
}

#[test]
fn a_hang_is_recognised_at_a_low_limit_too() {
    assert_eq!(program("while (lock.Load(0) != 0) {}").set("max_cycles", 2000).run().outcome, Outcome::Hang);
}

#[test]
fn the_explanation_names_the_holder_and_where_it_is_parked() {
    let report = contend::Scenario::load("pitfalls/spin-then-work").unwrap().simulate().unwrap();
    let message = &report.findings[0].message;
    assert_mentions(
        message,
        &[
            "63 threads",
            "word 0 of `lock`",
            "parked at spin-then-work.hlsl:9",
            "2 groups resident",
            "`done = unlock();`",
        ],
    );
}

#[test]
fn a_dispatch_of_over_two_seconds_is_warned_of() {
    let sleep = |cycles: u32| program(&format!("CONTEND_SLEEP({cycles});")).set("gpu.clock_mhz", 100).run();
    assert_eq!(kinds(&sleep(210_000_000)), ["watchdog"]);
    assert!(sleep(190_000_000).findings.is_empty());
}

#[test]
fn a_diverged_wave_runs_the_blocks_of_an_if_in_the_order_of_the_source() {
    for test in ["index == 0", "index < 1", "!index"] {
        let body = format!("if ({test}) lock.Store(0, 0); else while (lock.Load(0) != 0) {{}}");
        assert_eq!(program(&body).set("gpu.wave_size", 64).run().outcome, Outcome::Completed, "{test}");
    }
}

#[test]
fn a_chain_of_groups_that_starts_from_the_wrong_end_lacks_occupancy() {
    let body = "if (index == 0) { while (lock.Load(id / 16) == 0) {} lock.Store(id / 16 + 4, 1); }";
    for order in ["reverse", "random"] {
        assert_eq!(
            kinds(&program(body).set("groups", 60).set("gpu.dispatcher.order", order).run()),
            ["occupancy_deadlock"]
        );
    }
}

#[test]
fn a_loop_that_a_hidden_counter_ends_completes() {
    let shader = "RWStructuredBuffer<uint> items : register(u0);\n[numthreads(1, 1, 1)]\n\
                  void main() { while (items.IncrementCounter() < 20000) {} }";
    assert_eq!(Trial::new("test.hlsl", shader, "buffers.u0.words = 4").run().outcome, Outcome::Completed);
}
