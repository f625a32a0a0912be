//! Instructions and operand forms that the acceptance cases do not reach.

use crate::support::{Trial, assert_mentions, floats, kinds, listing};

/// Runs lines in one thread and returns `r0`.
fn r0(lines: &str, keys: &str) -> Vec<u32> {
    let body = format!("dcl_uav_raw u0 | mov r0, l(0) | {lines} | store_raw u0.xyzw, l(0), r0.xyzw");
    listing(1, &body, &format!("buffers.u0.words = 4\n{keys}")).words()
}

#[test]
fn a_destination_may_be_its_own_source() {
    assert_eq!(r0("mov r0, l(1, 2, 3, 4) | iadd r0, r0.wzyx, r0.yxwz", ""), [6, 4, 6, 4]);
    assert_eq!(r0("mov r0, l(17, 5, 0, 0) | udiv r0.x, r0.y, r0.x, r0.y", ""), [3, 2, 0, 0]);
    assert_eq!(r0("mov r0, l(1, 2, 3, 4) | swapc r0.xy, r0.zw, l(1, 0, 1, 0), r0.xyxy, r0.zwzw", ""), [3, 2, 1, 4]);
}

#[test]
fn modifiers_follow_the_type_of_the_instruction() {
    assert_eq!(r0("mov r1, l(-2.0, 3.0, 0.25, -0.5) | add r0, -|r1|, l(1.0)", ""), floats([-1.0, -2.0, 0.75, 0.5]));
    assert_eq!(r0("mov r1, l(-2.0, 3.0, 0.25, -0.5) | mov_sat r0, -r1", ""), floats([1.0, 0.0, 0.0, 0.5]));
    assert_eq!(r0("mov r1.x, l(3) | iadd r0.x, l(10), -r1.x", ""), [7, 0, 0, 0]);
}

#[test]
fn instructions_with_two_results_give_both() {
    assert_eq!(
        r0("imul r0.x, r0.y, l(-2), l(3) | umul r0.z, r0.w, l(-2), l(3)", ""),
        [u32::MAX, -6i32 as u32, 2, -6i32 as u32]
    );
    assert_eq!(r0("uaddc r0.x, r0.y, l(-1), l(3) | usubb r0.z, r0.w, l(1), l(2)", ""), [2, 1, u32::MAX, 1]);
    assert_eq!(
        r0("sincos r0.x, r0.y, l(0.0) | dp4 r0.zw, l(1.0, 2.0, 3.0, 4.0), l(2.0)", ""),
        floats([0.0, 1.0, 20.0, 20.0])
    );
}

#[test]
fn subroutines_return_to_their_callers() {
    let body = "dcl_uav_structured u0, 4 | mov r0.x, l(1) | call l0 | callc_nz vThreadID.x, l0 | \
                store_structured u0.x, vThreadID.x, l(0), r0.x | ret | \
                label l0 | ishl r0.x, r0.x, l(1) | ult r0.y, vThreadID.x, l(2) | retc_nz r0.y | iadd r0.x, r0.x, l(1) | ret";
    assert_eq!(listing(3, body, "buffers.u0.words = 3").words(), [2, 4, 7]);
    assert_mentions(&listing(1, "call l0 | ret | label l0 | call l0 | ret", "").error(), &["cannot recurse"]);
}

#[test]
fn continue_inside_a_switch_goes_to_the_loop() {
    let lines = "loop | iadd r0.x, r0.x, l(1) | switch r0.x | case l(1) | continue | case l(2) | continuec_z r0.y | \
                 default | iadd r0.z, r0.z, l(1) | endswitch | break | endloop";
    assert_eq!(r0(lines, ""), [3, 0, 1, 0]);
}

#[test]
fn sizes_come_from_the_scenario() {
    let texture = "dcl_resource_texture2darray (float,float,float,float) t0";
    let keys = "buffers.t0.size = [8, 4, 3]";
    assert_eq!(r0(&format!("{texture} | resinfo_uint r0, l(0), t0.xyzw"), keys), [8, 4, 3, 1]);
    assert_eq!(r0(&format!("{texture} | resinfo_rcpFloat r0, l(0), t0.yxzw"), keys), floats([0.25, 0.125, 3.0, 1.0]));
    assert_eq!(
        r0(&format!("{texture} | resinfo_indexable(texture2darray)(float,float,float,float)_uint r0, l(1), t0"), keys),
        [0, 0, 0, 1]
    );
    let buffers = "dcl_resource_raw t0 | dcl_resource_structured t1, 12 | bufinfo r0.x, t0 | bufinfo r0.y, t1";
    assert_eq!(r0(buffers, "buffers.t0.words = 5\nbuffers.t1.words = 7"), [20, 2, 0, 0]);
}

#[test]
fn typed_loads_fill_in_missing_components() {
    let lines = "dcl_resource_buffer (uint,uint,uint,uint) t0 | ld r0, l(1), t0.xyzw";
    assert_eq!(r0(lines, "buffers.t0.data = [5, 6]"), [6, 0, 0, 1]);
    assert_eq!(r0(lines, "buffers.t0 = { data = [5, 6, 7, 8], components = 2 }"), [7, 8, 0, 1]);
}

#[test]
fn a_raw_vector_is_cut_off_at_the_end_of_its_buffer() {
    assert_eq!(r0("dcl_resource_raw t0 | ld_raw r0, l(4), t0.xyzw", "buffers.t0.data = [5, 6, 7]"), [6, 7, 0, 0]);
    let report = listing(1, "dcl_uav_raw u0 | store_raw u0.xyzw, l(124), l(1, 2, 3, 4)", "buffers.u0.words = 33")
        .dumping(&["u0"]);
    assert_eq!((&report.buffers["u0"][30..], kinds(&report)), (&[0, 1, 2][..], vec!["out_of_bounds"]));
}

#[test]
fn an_index_past_a_local_array_is_reported_and_one_past_the_constants_gives_zero() {
    let body = "dcl_indexableTemp x0[2], 4 | mov r0.x, l(2) | mov x0[r0.x + 0].x, l(1)";
    assert_eq!(kinds(&listing(1, body, "").run()), ["out_of_bounds"]);
    assert_eq!(
        r0("dcl_constantbuffer cb0[1] | mov r1.x, l(9) | iadd r0, cb0[r1.x + 0], cb0[0]", "buffers.b0.data = [4]"),
        [4, 0, 0, 0]
    );
}

#[test]
fn undefined_values_are_garbage_that_follows_the_seed() {
    let body = "dcl_uav_raw u0 | dcl_tgsm_raw g0, 4 | ld_raw r0.y, l(0), g0.xxxx | store_raw u0.xy, l(0), r0.xyxx";
    let words = |seed| listing(1, body, "buffers.u0.words = 2").set("seed", seed).words();
    assert_eq!(words(1), words(1));
    assert!(words(1).iter().zip(words(2)).all(|(first, second)| *first != second));
}

#[test]
fn every_form_of_sync_runs() {
    for uav in ["", "_uglobal", "_ugroup"] {
        for rest in ["", "_g", "_t", "_g_t"].into_iter().filter(|rest| uav.len() + rest.len() > 0) {
            assert_eq!(listing(96, &format!("sync{uav}{rest} | ret"), "").run().instructions, 6, "sync{uav}{rest}");
        }
    }
}

#[test]
fn a_hull_shader_runs_its_patch_phases_once_for_each_patch() {
    let shader = "hs_5_0\nhs_decls\ndcl_output_control_point_count 3\ndcl_uav_raw u0\nhs_control_point_phase\n\
                  atomic_iadd u0, l(0), l(1)\nret\nhs_fork_phase\ndcl_hs_fork_phase_instance_count 4\n\
                  atomic_iadd u0, l(4), vForkInstanceID.x\nret\nhs_join_phase\natomic_iadd u0, l(8), vPrim\nret";
    assert_eq!(Trial::new("test.asm", shader, "invocations = 15\nbuffers.u0.words = 3").words(), [15, 5 * 6, 10]);
}

#[test]
fn sampling_filters_the_top_level() {
    let texture = "dcl_resource_texture2d (float,float,float,float) t0 | dcl_sampler s0";
    let sample = |instruction: &str, sampler: &str| {
        r0(
            &format!("{texture} | {instruction}"),
            &format!("buffers.t0 = {{ size = [2, 2], data = [1.0, 2.0, 3.0, 4.0] }}\nsamplers.s0 = {{ {sampler} }}"),
        )
    };
    let at = |u: f32, v: f32, sampler| {
        f32::from_bits(sample(&format!("sample_l r0.x, l({u:?}, {v:?}), t0, s0, l(0.0)"), sampler)[0])
    };
    assert_eq!([at(0.5, 0.5, ""), at(0.375, 0.25, ""), at(-3.0, 9.0, "")], [2.5, 1.25, 3.0]);
    assert_eq!([at(0.6, 0.4, "filter = 'point'"), at(-0.25, 0.25, "address = 'wrap'")], [2.0, 2.0]);
    assert_eq!([at(1.75, 0.25, "address = 'mirror'"), at(0.0, 0.25, "address = 'border'")], [1.0, 0.5]);
    assert_eq!(sample("gather4 r0, l(0.5, 0.5), t0.xyzw, s0.x", ""), floats([3.0, 4.0, 2.0, 1.0]));
    assert_eq!(sample("sample_c_lz r0.x, l(0.5, 0.5), t0.xxxx, s0, l(2.0)", "")[0], 0.75f32.to_bits());
}

#[test]
fn a_cube_is_sampled_on_the_face_that_the_direction_meets() {
    let texel = |direction: &str| {
        let lines = format!(
            "dcl_resource_texturecube (uint,uint,uint,uint) t0 | dcl_sampler s0 | sample_l r0.x, l({direction}), t0, s0, l(0.0)"
        );
        r0(&lines, "buffers.t0 = { size = [2, 2, 6], generate = 'sequence' }\nsamplers.s0.filter = 'point'")[0]
    };
    let directions =
        ["2.0, 1.0, 1.0", "-2.0, -1.0, 1.0", "1.0, 2.0, 1.0", "1.0, -2.0, 1.0", "-1.0, 1.0, 2.0", "-1.0, -1.0, -2.0"];
    assert_eq!(directions.map(texel), [0, 7, 11, 13, 16, 23]);
}
