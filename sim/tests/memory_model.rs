//! Values really move through the caches.

use crate::support::listing;

/// Group 0 reads a word, then reads it again long after group 1 has changed it.
fn second_read(declaration: &str) -> u32 {
    let body = format!(
        "{declaration} | if_z vThreadGroupID.x | ld_raw r0.x, l(0), u0.xxxx | iadd r0.x, r0.x, l(5000) | contend_sleep r0.x | sync_uglobal | \
         ld_raw r0.x, l(0), u0.xxxx | store_raw u0.x, l(4), r0.x | else | contend_sleep l(1000) | store_raw u0.x, l(0), l(7) | endif"
    );
    listing(1, &body, "groups = 2\nbuffers.u0.words = 2").words()[1]
}

#[test]
fn an_l1_stays_stale_unless_the_uav_is_globally_coherent() {
    assert_eq!(second_read("dcl_uav_raw u0"), 0);
    assert_eq!(second_read("dcl_uav_raw_glc u0"), 7);
}

#[test]
fn a_thread_sees_its_own_writes_whether_its_copy_is_present_or_on_its_way() {
    for write in ["store_raw u0.x, l(0), l(7)", "atomic_iadd u0, l(0), l(7)"] {
        for wait in ["nop", "sync_ugroup"] {
            let body = format!(
                "dcl_uav_raw u0 | ld_raw r0.x, l(0), u0.xxxx | {wait} | {write} | ld_raw r0.y, l(0), u0.xxxx | sync_ugroup | \
                 ld_raw r0.z, l(0), u0.xxxx | store_raw u0.xyz, l(4), r0.xyzx"
            );
            assert_eq!(listing(1, &body, "buffers.u0.words = 4").words(), [7, 0, 7, 7], "{write} after {wait}");
        }
    }
}

#[test]
fn misses_to_one_line_share_a_fill_and_few_miss_registers_only_slow_a_load() {
    let body = "dcl_uav_structured u0, 4 | dcl_resource_structured t0, 4 | and r0.x, vThreadID.x, l(31) | imul null, r0.x, r0.x, l(32) | \
                ld_structured r0.x, r0.x, l(0), t0.xxxx | store_structured u0.x, vThreadID.x, l(0), r0.x";
    let trial = || listing(128, body, "buffers.u0.words = 128\nbuffers.t0 = { words = 1024, generate = 'sequence' }");
    let (roomy, cramped) = (trial().dumping(&["u0"]), trial().set("gpu.l1.miss_registers", 2).dumping(&["u0"]));
    assert_eq!(roomy.buffers["u0"], (0..128).map(|thread| thread % 32 * 32).collect::<Vec<_>>());
    assert_eq!(roomy.parts["dram_channel"].requests.iter().sum::<u64>(), 32);
    assert_eq!(cramped.buffers, roomy.buffers);
    assert!(cramped.cycles > 16 * 300);
}
