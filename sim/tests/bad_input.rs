//! Each refusal names the cause, points at the line and offers a remedy.

use crate::support::{Trial, assert_mentions, listing};

#[test]
fn faults_in_a_listing() {
    for (line, parts) in [
        ("iad r0.x, r0.x, l(1)", &["unknown instruction `iad`", "did you mean `iadd`?"][..]),
        ("dadd r0.xy, r0.xy, r0.xy", &["`dadd` is not supported", "double precision"]),
        ("dcl_uav_rwa u1", &["unknown declaration", "dcl_uav_raw"]),
        ("mov r0.x, vThreadId2.x", &["unknown register", "vThreadID"]),
        ("mov r0.x l(1)", &["expected a comma"]),
        ("mov r0.q, l(1)", &["not a swizzle"]),
        ("mov r0.yx, l(1)", &["out of order"]),
        ("mov r0.zw, r1.xy", &["sources go by position"]),
        ("mov r0.x, l(99999999999)", &["not a 32-bit number"]),
        ("mov l(1), r0.x", &["a register to write"]),
        ("iadd_sat r0.x, r0.x, r0.x", &["remove `_sat`"]),
        ("if r0.x", &["if_nz"]),
        ("if_nz r0.x", &["never closed", "endif"]),
        ("endloop", &["no `loop`"]),
        ("break", &["no `loop` or `switch`"]),
        ("contend_begin wait", &["no `contend_end wait`"]),
        ("ld_structured r0.x, l(0), l(0), u0.x", &["needs a structured buffer"]),
        ("store_raw u0.y, l(0), l(1)", &["consecutive words"]),
        ("dcl_tgsm_raw g0, 40000", &["the most is 32768"]),
        ("dcl_uav_structured u1, 6", &["multiple of 4"]),
        ("dcl_uav_raw u0", &["declared twice"]),
        ("dcl_thread_group 64, 64, 1", &["1024 threads"]),
        ("discard_nz r0.x", &["pixel shaders"]),
    ] {
        let error = listing(1, &format!("dcl_uav_raw u0 | {line}"), "buffers.u0.words = 1").error();
        assert_mentions(&error, &[parts, &["test.asm:4:", line, "help:"]].concat());
    }
}

#[test]
fn faults_in_a_scenario() {
    for (line, parts) in [
        ("seeed = 2", &["unknown key `seeed`", "did you mean `seed`?"][..]),
        ("seed = ", &["not valid TOML"]),
        ("seed = -1", &["`seed` cannot be -1"]),
        ("max_cycles = 'LOTS'", &["`LOTS` is not a numeric parameter"]),
        ("feature_level = '12'", &["11.1, 11.0"]),
        ("buffers.u1 = { wrods = 4 }", &["`buffers.u1.wrods`", "`words`"]),
        ("buffers.u1 = { fill = 4 }", &["has no size"]),
        ("buffers.u1 = { words = 1, data = [1, 2] }", &["has 1 words and is given 2"]),
        ("buffers.u1 = { data = [0x100000000] }", &["cannot be 4294967296"]),
        ("buffers.u1 = { file = 'none.bin' }", &["cannot read", "none.bin"]),
        ("check = [{ buffer = 'u9', equals = 1 }]", &["no buffer called `u9`"]),
        ("check = [{ buffer = 'u0', at = 1, equals = 1 }]", &["past the end"]),
        ("check = [{ buffer = 'u0' }]", &["one test"]),
        ("pass = [{ groups = 70000 }]", &["65535"]),
        ("constants.rounds = 1", &["no constant called `rounds`"]),
    ] {
        let error = listing(1, "dcl_uav_raw u0", &format!("groups = 1\nbuffers.u0.words = 1\n{line}")).error();
        assert_mentions(&error, &[parts, &["test.toml:5:", line.trim(), "help:"]].concat());
    }
}

#[test]
fn faults_in_an_override() {
    for (key, value, parts) in [
        ("GRUOPS", "2", &["neither a parameter nor a key", "did you mean `GROUPS`?"][..]),
        ("gpu", "rtx4900", &["neither a built-in GPU nor a file", "rtx4090"]),
        ("gpu.l2.slice", "2", &["unknown key `gpu.l2.slice`", "`slices`"]),
        ("gpu.l2.slices", "0", &["`gpu.l2.slices` cannot be 0"]),
        ("gpu.wave_size", "24", &["power of two"]),
        ("gpu.divergence", "lockstp", &["did you mean `lockstep`?"]),
        ("shader", "none.asm", &["cannot read"]),
    ] {
        let error = listing(1, "ret", "params.GROUPS = 1").set(key, value).error();
        assert_mentions(&error, &[parts, &[&format!("--set {key}={value}")]].concat());
    }
}

#[test]
fn faults_between_files() {
    assert_mentions(&listing(1024, "ret", "").error(), &["test.asm:2", "gpu.compute_unit.max_threads"]);
    assert_mentions(
        &listing(1, "dcl_uav_typed_texture2d (uint,uint,uint,uint) u0", "buffers.u0.words = 4").error(),
        &["size = ["],
    );
    assert_mentions(&Trial::new("a.asm", "ps_5_0\nret", "").error(), &["a pixel shader needs `draw`"]);
    let circle = listing(1, "ret", "").set("gpu", "a.toml");
    circle.folder.write("a.toml", "base = 'a.toml'");
    assert_mentions(&circle.error(), &["circle"]);
}
