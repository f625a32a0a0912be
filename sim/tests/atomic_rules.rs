//! Direct3D's rules for `atomic_cmp_store`, `imm_atomic_cmp_exch` and `imm_atomic_exch`, each tried on all three.

use crate::support::{Trial, assert_mentions, kinds, listing};

/// The three, each putting 9 in a word that holds 5. Those that return leave the old word in `r1.x`.
fn swaps(resource: &str, address: &str) -> [String; 3] {
    [
        format!("atomic_cmp_store {resource}, {address}, l(5), l(9)"),
        format!("imm_atomic_cmp_exch r1.x, {resource}, {address}, l(5), l(9)"),
        format!("imm_atomic_exch r1.x, {resource}, {address}, l(9)"),
    ]
}

fn on_u0(declaration: &str, size: &str, swap: &str) -> Trial {
    let body = format!("{declaration} | dcl_uav_raw u1 | mov r1.x, l(5) | {swap} | store_raw u1.x, l(0), r1.x");
    listing(1, &body, &format!("buffers.u0 = {{ {size}, fill = 5 }}\nbuffers.u1.words = 1"))
}

#[test]
fn each_kind_of_uav_takes_its_own_address_components() {
    for (declaration, size, address, word) in [
        ("dcl_uav_raw u0", "words = 24", "l(8, 7, 7, 7)", 2),
        ("dcl_uav_structured u0, 12", "words = 24", "l(2, 4, 7, 7)", 7),
        ("dcl_uav_typed_buffer (uint,uint,uint,uint) u0", "words = 24", "l(3, 7, 7, 7)", 3),
        ("dcl_uav_typed_texture1d (sint,sint,sint,sint) u0", "size = [24]", "l(4, 7, 7, 7)", 4),
        ("dcl_uav_typed_texture1darray (uint,uint,uint,uint) u0", "size = [6, 4]", "l(1, 2, 7, 7)", 13),
        ("dcl_uav_typed_texture2d (uint,uint,uint,uint) u0", "size = [4, 6]", "l(1, 2, 7, 7)", 9),
        ("dcl_uav_typed_texture2darray (uint,uint,uint,uint) u0", "size = [4, 3, 2]", "l(3, 1, 1, 7)", 19),
        ("dcl_uav_typed_texture3d (uint,uint,uint,uint) u0", "size = [2, 3, 4]", "l(1, 2, 3, 7)", 23),
    ] {
        for swap in swaps("u0", address) {
            let report = on_u0(declaration, size, &swap).dumping(&["u0", "u1"]);
            let wanted: Vec<u32> = (0..24).map(|at| if at == word { 9 } else { 5 }).collect();
            assert_eq!((&report.buffers["u0"], report.buffers["u1"][0]), (&wanted, 5), "{declaration}: {swap}");
        }
    }
}

#[test]
fn shared_memory_is_raw_or_structured() {
    for (declaration, address, start) in [
        ("dcl_tgsm_raw g0, 16", "l(12)", "raw @, l(0)"),
        ("dcl_tgsm_structured g0, 16, 1", "l(0, 12, 0, 0)", "structured @, l(0), l(0)"),
    ] {
        for swap in swaps("g0", address) {
            let (store, load) =
                (format!("store_{}, l(5)", start.replace('@', "g0")), format!("ld_{}, g0", start.replace('@', "r0")));
            let body = format!(
                "dcl_uav_raw u0 | {declaration} | {store} | sync_g_t | {swap} | sync_g_t | {load} | store_raw u0, l(0), r0"
            );
            assert_eq!(listing(1, &body, "buffers.u0.words = 4").words(), [5, 5, 5, 9], "{swap}");
        }
    }
}

#[test]
fn a_mismatch_leaves_the_word_and_still_returns_it() {
    let report =
        on_u0("dcl_uav_raw u0", "words = 1", "mov r1.x, l(0) | imm_atomic_cmp_exch r1.x, u0, l(0), l(4), l(9)")
            .dumping(&["u0", "u1"]);
    assert_eq!((report.buffers["u0"][0], report.buffers["u1"][0], report.atomics.cas_failures), (5, 5, 1));
}

#[test]
fn the_comparison_is_of_bits() {
    let body =
        "dcl_uav_raw u0 | atomic_cmp_store u0, l(0), l(0.0), l(1) | atomic_cmp_store u0, l(4), l(0x7fc00000), l(1)";
    assert_eq!(listing(1, body, "buffers.u0.data = [-0.0, 0x7fc00000]").words(), [0x8000_0000, 1]);
}

#[test]
fn past_the_end_of_a_uav_nothing_is_written_and_the_result_is_not_zero() {
    for (declaration, size, address) in [
        ("dcl_uav_raw u0", "words = 8", "l(32)"),
        ("dcl_uav_structured u0, 8", "words = 8", "l(4, 0, 0, 0)"),
        ("dcl_uav_structured u0, 8", "words = 8", "l(0x80000000, 0, 0, 0)"),
        ("dcl_uav_typed_buffer (uint,uint,uint,uint) u0", "words = 8", "l(-1)"),
        ("dcl_uav_typed_texture2d (uint,uint,uint,uint) u0", "size = [4, 2]", "l(4, 0, 0, 0)"),
    ] {
        for swap in swaps("u0", address) {
            let report = on_u0(declaration, size, &swap).dumping(&["u0", "u1"]);
            assert_eq!((&report.buffers["u0"][..], kinds(&report)), (&[5; 8][..], vec!["out_of_bounds"]), "{swap}");
            assert_eq!((report.passed(), report.atomics.dropped, report.atomics.total), (true, 1, 1));
            assert_eq!([0, 5].contains(&report.buffers["u1"][0]), !swap.starts_with("imm_"), "{swap}");
        }
    }
}

#[test]
fn an_offset_past_the_stride_or_misaligned_makes_the_uav_undefined() {
    for (declaration, address) in [("dcl_uav_structured u0, 8", "l(0, 8, 0, 0)"), ("dcl_uav_raw u0", "l(2)")] {
        for swap in swaps("u0", address) {
            let report = on_u0(declaration, "words = 64", &swap).dumping(&["u0"]);
            assert_eq!((kinds(&report), report.passed()), (vec!["undefined_memory"], false), "{swap}");
            assert!(!report.buffers["u0"].contains(&5));
        }
    }
}

#[test]
fn past_one_shared_array_all_shared_memory_is_undefined() {
    for swap in swaps("g0", "l(4)") {
        let body = format!(
            "dcl_uav_raw u0 | dcl_tgsm_raw g0, 4 | dcl_tgsm_raw g1, 8 | store_raw g1.xy, l(0), l(5) | {swap} | sync_g_t | \
             ld_raw r0.xy, l(0), g1.xyxx | store_raw u0.xy, l(0), r0.xyxx"
        );
        let report = listing(1, &body, "buffers.u0.words = 2").dumping(&["u0"]);
        assert_eq!(kinds(&report), ["undefined_memory"]);
        assert!(!report.buffers["u0"].iter().any(|word| [5, 9].contains(word)));
    }
}

#[test]
fn inactive_lanes_change_nothing() {
    for swap in swaps("u0", "r0.y") {
        let body = format!(
            "dcl_uav_raw u0 | and r0.x, vThreadID.x, l(1) | ishl r0.y, vThreadID.x, l(2) | if_nz r0.x | {swap} | endif"
        );
        let report = listing(4, &body, "buffers.u0 = { words = 4, fill = 5 }").dumping(&["u0"]);
        assert_eq!((&report.buffers["u0"][..], report.atomics.total), (&[5, 9, 5, 9][..], 2));
    }
}

#[test]
fn helper_and_discarded_pixels_change_nothing_even_while_they_run() {
    for swap in swaps("u0", "r0.xyxx") {
        let shader = format!(
            "ps_5_0\ndcl_uav_typed_texture2d (uint,uint,uint,uint) u0\ndcl_input_ps_siv linear noperspective v0.xy, position\n\
             ftou r0.xy, v0.xyxx\ndiscard_z r0.x\nderiv_rtx_fine r2.x, v0.x\n{swap}\n"
        );
        let report =
            Trial::new("test.asm", &shader, "draw = { size = [3, 1] }\nbuffers.u0 = { size = [4, 2], fill = 5 }")
                .dumping(&["u0"]);
        assert_eq!((&report.buffers["u0"][..], report.atomics.total), (&[5, 9, 9, 5, 5, 5, 5, 5][..], 2));
    }
}

#[test]
fn what_the_specification_forbids_is_refused() {
    for (declaration, resource, address, cause) in [
        ("dcl_uav_typed_buffer (float,float,float,float) u0", "u0", "l(0)", "R32_UINT or R32_SINT"),
        ("dcl_uav_typed_buffer (unorm,unorm,unorm,unorm) u0", "u0", "l(0)", "R32_UINT or R32_SINT"),
        ("dcl_resource_raw t0", "t0", "l(0)", "must be a UAV (u#) or group-shared memory"),
        ("dcl_uav_structured u0, 4", "u0", "r0.x", "has 2 components"),
        ("dcl_uav_typed_texture3d (uint,uint,uint,uint) u0", "u0", "r0.xy", "has 3 components"),
        ("dcl_uav_raw u1", "u0", "l(0)", "u0 is not declared"),
    ] {
        // Floats can be exchanged.
        let is_allowed = |swap: &str| swap.starts_with("imm_atomic_exch") && declaration.contains("float");
        for swap in swaps(resource, address).into_iter().filter(|swap| !is_allowed(swap)) {
            assert_mentions(&listing(1, &format!("{declaration} | {swap}"), "").error(), &[cause, "test.asm:4", &swap]);
        }
    }
    for (line, cause) in [
        ("imm_atomic_exch r0.xy, u0, l(0), l(1)", "returns one component"),
        ("imm_atomic_cmp_exch r0.x, u0, l(0), r0.xyzw, l(1)", "must select one component"),
        ("atomic_cmp_store u0, l(0), l(1)", "takes 4 operands"),
    ] {
        assert_mentions(&listing(1, &format!("dcl_uav_raw u0 | {line}"), "").error(), &[cause]);
    }
}

#[test]
fn they_need_shader_model_5_and_the_stage_that_the_feature_level_allows() {
    for swap in swaps("u0", "l(0)") {
        let trial = |profile: &str| {
            Trial::new(
                "test.asm",
                &format!("{profile}\ndcl_uav_raw u0\n{swap}"),
                "invocations = 1\nbuffers.u0.data = [5]",
            )
        };
        assert_mentions(&trial("vs_4_1").error(), &["Shader Model 5"]);
        for profile in ["vs_5_0", "hs_5_0", "ds_5_0", "gs_5_0"] {
            assert_eq!(trial(profile).words(), [9]);
            assert_mentions(&trial(profile).set("feature_level", "11.0").error(), &["feature level 11.0"]);
        }
    }
}
