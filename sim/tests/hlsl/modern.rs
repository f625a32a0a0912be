//! Shader Model 6 and HLSL 2021: wide and narrow numbers, templates, and resources that are chosen at run time.

use super::kernel;
use crate::support::{Trial, assert_mentions, kinds};

fn modern(declarations: &str, body: &str) -> Trial {
    kernel(declarations, body).set("profile", "cs_6_6")
}

#[test]
fn sixty_four_bit_integers_carry_shift_and_divide() {
    let body = "uint64_t big = (uint64_t)one << 32; put((big - 1) >> 32); put(big * 3 / 7); put(big % 7); \
                int64_t low = -(int64_t)big; put(low >> 33); put(low < 0); put(firstbithigh(big)); put((float)big == 4294967296.0);";
    assert_eq!(modern("", body).output(), [0, 1_840_700_269, 4, -1, 1, 32, 1]);
}

#[test]
fn a_narrower_unsigned_type_makes_a_comparison_unsigned() {
    assert_eq!(modern("", "put(-(int64_t)one < one); put(-(int)one < (uint16_t)one);").output(), [0, 0]);
}

#[test]
fn doubles_keep_what_floats_lose() {
    let body = "double d = 16777216.0L + one; put(d - 16777216.0L); put((float)d - 16777216.0); \
                uint low, high; asuint(d, low, high); put(low); put(high);";
    assert_eq!(modern("", body).output(), [1, 0, 0x1000_0000, 0x4170_0000]);
}

#[test]
fn sixteen_bit_numbers_wrap_and_round() {
    let body = "uint16_t u = 65535; u += (uint16_t)one; put(u); int16_t i = 32767; i += (int16_t)one; put(i); \
                float16_t h = 2048; h += (float16_t)one; put(h); put(sizeof(Mixed));";
    let declarations = "struct Mixed { uint16_t a; uint64_t b; float16_t c; };";
    assert_eq!(modern(declarations, body).output(), [0, -32768, 2048, 24]);
}

#[test]
fn neighbouring_threads_store_halves_of_one_word_without_a_race() {
    let shader = "RWStructuredBuffer<uint16_t> halves : register(u0);
        [numthreads(4, 1, 1)] void main(uint i : SV_GroupIndex) { halves[i] = (uint16_t)(i + 1); }";
    let trial = Trial::new("test.hlsl", shader, "profile = 'cs_6_6'\nbuffers.u0.words = 2").races();
    assert_eq!(trial.words(), [0x2_0001, 0x4_0003]);
    assert!(trial.run().findings.is_empty());
}

#[test]
fn wide_atomics_carry_and_compare_whole() {
    let shader = "RWStructuredBuffer<uint64_t> wide : register(u0); groupshared int64_t least;
        [numthreads(64, 1, 1)] void main(uint i : SV_GroupIndex) {
            if (i == 0) least = 0;
            GroupMemoryBarrierWithGroupSync();
            InterlockedAdd(wide[0], 0xffffffffu);
            InterlockedMin(least, -((int64_t)i << 32));
            InterlockedCompareStore(wide[1], 1ull << 32, 5);
            GroupMemoryBarrierWithGroupSync();
            if (i == 0) wide[2] = least;
        }";
    let trial = Trial::new("test.hlsl", shader, "profile = 'cs_6_6'\nbuffers.u0.words = 6").races();
    assert_eq!(trial.words(), [-64, 63, 0, 0, 0, -63].map(|word: i32| word as u32));
    assert!(trial.run().findings.is_empty());
}

#[test]
fn a_plain_store_to_the_high_half_races_with_a_wide_atomic() {
    let shader = "globallycoherent RWByteAddressBuffer b : register(u0);
        [numthreads(1, 1, 1)] void main(uint id : SV_GroupID) { if (id == 0) b.Store(4, 0); else b.InterlockedAdd64(0, 1); }";
    let trial = Trial::new("test.hlsl", shader, "profile = 'cs_6_6'\ngroups = 2\nbuffers.u0.words = 2");
    assert_eq!(kinds(&trial.races().run()), ["data_race"]);
}

#[test]
fn templates_take_values_specialise_and_inherit_defaults() {
    let declarations = "template<uint N> struct Factorial { static const uint value = N * Factorial<N - 1>::value; }; \
        template<> struct Factorial<0> { static const uint value = 1; }; \
        template<typename T> uint size(T x) { return 1; } template<> uint size<float>(float x) { return 2; } \
        template<uint STEP = 3> uint next(uint x); template<uint STEP> uint next(uint x) { return x + STEP; } \
        template<typename T> using Pair = vector<T, 2>;";
    let body = "put(Factorial<5>::value); put(size(one)); put(size((float)one)); put(next(one)); put(next<7>(one)); \
                Pair<int> p = -1; put(p.y);";
    assert_eq!(modern(declarations, body).output(), [120, 1, 2, 4, 8, -1]);
}

#[test]
fn operators_and_bit_fields() {
    let declarations = "struct Tagged { uint index : 20; int tag : 12; \
        Tagged operator+(uint n) { Tagged next = this; next.index += n; next.tag -= 1; return next; } };";
    let body =
        "Tagged t = (Tagged)0; t.index = 0xfffff; t = t + 2 * one; put(t.index); put(t.tag); put(sizeof(Tagged));";
    assert_eq!(modern(declarations, body).output(), [1, -1, 4]);
}

#[test]
fn a_ray_misses_and_is_warned_of() {
    let body = "RayDesc ray = (RayDesc)0; ray.TMax = 9; RayQuery<RAY_FLAG_FORCE_OPAQUE> query; \
                query.TraceRayInline(scene, 0, 255, ray); while (query.Proceed()) put(7); \
                put(query.CommittedStatus() == COMMITTED_NOTHING); put(query.CommittedRayT());";
    let trial = modern("RaytracingAccelerationStructure scene;", body);
    assert_eq!(trial.output(), [1, 9]);
    assert_mentions(&trial.warnings(), &["the scene is empty"]);
}

#[test]
fn an_inline_spirv_instruction_is_its_intrinsic() {
    let declaration = r#"[[vk::ext_instruction(75, "GLSL.std.450")]] uint highest(uint64_t x);"#;
    assert_eq!(modern(declaration, "put(highest((uint64_t)one << 40));").output(), [40]);
}

#[test]
fn an_element_that_is_not_given_is_a_finding() {
    let shader = "RWByteAddressBuffer banks[] : register(u0);
        [numthreads(3, 1, 1)] void main(uint i : SV_GroupIndex) { banks[NonUniformResourceIndex(i)].InterlockedAdd(0, i + 1); }";
    let keys = "profile = 'cs_5_1'\nbuffers.'banks[0]'.words = 1\nbuffers.'banks[2]'.words = 1";
    let report = Trial::new("test.hlsl", shader, keys).dumping(&["banks[0]", "banks[2]"]);
    assert_eq!([&report.buffers["banks[0]"], &report.buffers["banks[2]"]], [&[1], &[3]]);
    assert_eq!(kinds(&report), ["out_of_bounds"]);
    assert_mentions(&report.findings[0].message, &["banks"]);
}

#[test]
fn a_rasterizer_ordered_view_sees_a_pixels_layers_in_order() {
    let shader = "RasterizerOrderedTexture2D<uint> digits : register(u0);
        void main(float4 at : SV_Position, uint layer : SV_PrimitiveID) {
            digits[uint2(at.xy)] = digits[uint2(at.xy)] * 10 + layer + 1;
        }";
    let keys = "profile = 'ps_5_1'\ndraw = { size = [10, 6], layers = 5 }\nbuffers.u0.size = [10, 6]";
    let trial = Trial::new("test.hlsl", shader, keys);
    assert_eq!(trial.words(), [12345; 60]);
    assert!(trial.check().findings.is_empty());
}

#[test]
fn code_that_cannot_be_parsed_stops_only_a_shader_that_reaches_it() {
    let declarations =
        "interface Light { float3 shade(); }; uint broken() { return 1 +* ); } struct Odd { uint a @ 3; };";
    assert_eq!(modern(declarations, "put(one);").output(), [1]);
    assert_mentions(&modern(declarations, "put(broken());").error(), &["test.hlsl:2:"]);
}
