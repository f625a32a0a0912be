//! Scenario files: parameters, buffers, checks, GPUs and overrides.

use crate::support::{Trial, assert_mentions, assert_near, kinds, listing, repository};

fn idle(keys: &str) -> Trial {
    listing(1, "dcl_uav_raw u0 | ret", keys)
}

#[test]
fn expressions_stand_wherever_numbers_do_and_follow_overrides() {
    let keys = "groups = 'N'\n[params]\nN = 3\nTWICE = 'N * 2'\n[buffers.u0]\nwords = 'N + 1'\ndata = [-1, 1.5, 'TWICE']\nfill = 'N'";
    assert_eq!(idle(keys).words(), [u32::MAX, 1.5f32.to_bits(), 6, 3]);
    let report = idle(keys).set("N", 4).set("buffers.u0.data.0", "N / 2").dumping(&["u0"]);
    assert_eq!((&report.buffers["u0"][..], report.threads), (&[2, 1.5f32.to_bits(), 8, 4, 4][..], 4));
}

#[test]
fn contents_can_be_generated_or_read_from_a_file() {
    assert_eq!(
        idle("buffers.u0 = { words = 4, data = [9], generate = { kind = 'sequence', start = 10, step = -2 } }").words(),
        [9, 10, 8, 6]
    );

    let share = |words: &[u32], value| words.iter().filter(|&&word| word == value).count() as f64 / words.len() as f64;
    let uniform = idle("buffers.u0 = { words = 40_000, generate = { kind = 'uniform', min = 5, max = 8 } }").words();
    (5..=8).for_each(|value| assert_near(share(&uniform, value), 0.25, 0.05));
    let zipf = idle("buffers.u0 = { words = 40_000, generate = { kind = 'zipf', max = 2 } }").words();
    (0..3).for_each(|rank| assert_near(share(&zipf, rank), 6.0 / 11.0 / f64::from(rank + 1), 0.05));

    let trial = idle("buffers.u0.file = 'keys.bin'");
    trial.folder.write("keys.bin", [1, 0, 0, 0, 0, 1, 0, 0]);
    assert_eq!(trial.words(), [1, 256]);
}

#[test]
fn a_shader_sees_the_same_generated_words_as_a_dump() {
    let copy = "dcl_uav_structured u0, 4 | dcl_resource_structured t0, 4 | ld_structured r0.x, vThreadID.x, l(0), t0.x | \
                store_structured u0.x, vThreadID.x, l(0), r0.x";
    let keys = "buffers.u0.words = 100\nbuffers.t0 = { words = 100, generate = 'uniform' }";
    assert_eq!(listing(100, copy, keys).words(), idle(keys).dumping(&["t0"]).buffers["t0"]);
}

#[test]
fn the_far_end_of_the_largest_buffer_works() {
    let keys =
        "buffers.u0 = { words = 0x40000000, fill = 3 }\n[[check]]\nbuffer = 'u0'\nat = 0x3ffffffe\nequals = [3, 4]";
    assert!(listing(1, "dcl_uav_raw u0 | atomic_iadd u0, l(0xfffffffc), l(1)", keys).run().checks[0].passed);
}

#[test]
fn each_kind_of_check_passes_and_fails() {
    for (check, failure) in [
        ("at = 1\nequals = [3, 0]", None),
        ("equals = [1, 4]", Some("u0[1] is 3, not 4")),
        ("at = 2\nstride = 2\nall = 0", None),
        ("all = 1", Some("u0[1] is 3, not 1")),
        ("sum = 6", None),
        ("words = 2\nsum = 6", Some("is 4, not 6")),
        ("ignore = 0\ndistinct = 3", None),
        ("ignore = 0\ndistinct = 4", Some("3 values, not 4")),
        ("distinct = true", Some("u0[2] and u0[4] are both 0")),
        ("words = 4\npermutation = true", None),
        ("words = 4\nstart = 1\npermutation = true", Some("lack 4")),
        ("counter = 2", None),
        ("counter = 3", Some("is 2, not 3")),
    ] {
        let report =
            idle(&format!("buffers.u0 = {{ data = [1, 3, 0, 2, 0], counter = 2 }}\n[[check]]\nbuffer = 'u0'\n{check}"))
                .run();
        assert_eq!(kinds(&report), Vec::from_iter(failure.map(|_| "check_failed")), "{check}");
        assert_mentions(&report.checks[0].message, &[failure.unwrap_or("u0")]);
    }
}

#[test]
fn buffers_and_constants_go_by_their_names_in_the_shader() {
    for form in ["asm", "dxbc"] {
        let shader = repository(&format!("sim/tests/cases/language/cbuffer_packing.{form}"));
        let keys = "buffers.Out.words = 12\n[constants]\nsteps = [1, 2, 3]\ncolour = [1, 2, 3]\n'range.high' = 7";
        let words = idle(keys).set("shader", shader.display()).words();
        assert_eq!((&words[..4], words[11]), (&[1, 2, 3, 1f32.to_bits()][..], 7));
    }
}

#[test]
fn a_gpu_is_built_up_from_bases_tables_and_overrides() {
    let trial = || {
        let trial = idle("buffers.u0.words = 1").set("gpu", "{ base = 'gpus/mine.toml', compute_units = 3 }");
        trial.folder.write("gpus/mine.toml", "base = 'fast.toml'\nwave_size = 16");
        trial.folder.write("gpus/fast.toml", "base = 'TINY'\nclock_mhz = 1234\n[l2]\nslices = 5");
        trial
    };
    let report = trial().run();
    let gpu = &report.gpu;
    assert_eq!((&*gpu.name, gpu.compute_units, gpu.wave_size, gpu.clock_mhz), ("mine", 3, 16, 1234.0));
    assert_eq!(report.parts["l2_slice"].requests.len(), 5);
    assert_eq!(trial().set("gpu.l2.slices", 7).run().parts["l2_slice"].requests.len(), 7);
}

#[test]
fn no_groups_do_nothing() {
    let report = idle("groups = [4, 0, 1]\nbuffers.u0.words = 1").run();
    assert_eq!((report.passed(), report.cycles, report.threads), (true, 0, 0));
}
