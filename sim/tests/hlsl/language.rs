//! The language, beyond what the acceptance cases cover.

use super::kernel;
use crate::support::assert_mentions;

#[test]
fn structs_have_methods_bases_and_static_members() {
    let declarations = "
        namespace Shapes {
            struct Base { uint size; uint twice() { return 2 * size; } };
            struct Box : Base {
                static const uint SIDES = 4;
                uint depth;
                void grow(uint by = 1) { this.size += by; depth += twice(); }
                uint volume();
                static Box make(uint size) { Box box = (Box)0; box.size = size; return box; }
            };
            uint Box::volume() { return size * depth * SIDES; }
        }
        uint size_of(Shapes::Base base) { return base.size; }";
    let body = "Shapes::Box box = Shapes::Box::make(one); box.grow(); box.grow(3); put(box.depth); put(box.volume()); put(size_of(box));";
    assert_eq!(kernel(declarations, body).output(), [14, 280, 5]);
}

#[test]
fn a_method_can_work_on_an_element_of_a_buffer() {
    let declarations =
        "struct Tally { uint hits; void hit() { InterlockedAdd(hits, 2); } }; groupshared Tally tallies[2];";
    assert_eq!(kernel(declarations, "tallies[one].hits = 1; tallies[one].hit(); put(tallies[1].hits);").output(), [3]);
}

#[test]
fn overloads_defaults_prototypes_and_templates() {
    let declarations = "
        uint kind(int x) { return 1; } uint kind(uint x) { return 2; } uint kind(float x) { return 3; }
        uint kind(half x) { return 4; } uint kind(float3 x) { return 5; } uint kind(double x) { return 6; }
        uint later(uint a, uint b = 7); uint later(uint a, uint b) { return a + b; }
        uint max(uint a, uint b, uint c) { return max(a, max(b, c)); }
        template<typename T> T twice(T x) { T sum = x + x; return sum; }";
    let body =
        "put(kind(1)); put(kind(one)); put(kind(1.0)); put(kind(1.0h)); put(kind(int3(1, 2, 3))); put(kind(true));
                put(later(1)); put(max(1, 9, 4)); put(twice(1.5)); put(twice<int>(1.5)); put(twice(uint2(1, 4)).y);";
    assert_eq!(kernel(declarations, body).output(), [1, 2, 3, 4, 5, 1, 8, 9, 3, 2, 8]);
}

#[test]
fn resources_can_be_passed_held_and_indexed_by_constants() {
    let declarations = "
        typedef RWByteAddressBuffer Words; Words banks[2]; Texture2D<float4> unused;
        struct Handle { Words words; uint at; };
        void bump(Handle handle) { handle.words.InterlockedAdd(handle.at, 5); }";
    let body = "[unroll] for (uint i = 0; i < 2; i++) { Handle handle = { banks[i], 4 * i }; bump(handle); }
                Words second = banks[1]; put(banks[0].Load(0)); put(second.Load(4));";
    assert_eq!(
        kernel(declarations, body).set("buffers.u1.data", "[1, 1]").set("buffers.banks[1].data", "[2, 2]").output(),
        [6, 7]
    );
}

#[test]
fn typedefs_enums_local_types_and_static_locals() {
    let declarations = "
        typedef uint2 Pair[2]; enum Mode { OFF, ON = 5, NEXT }; enum class Side : uint { Left = 2, Right };
        uint triple(uint x) { uint sum = 0; for (uint i = 0; i < 3; i++) sum += x; return sum; }
        static const uint LENGTH = triple(2); groupshared uint pool[LENGTH];
        uint ticket() { static uint next = 10; return next++; }";
    let body = "struct Local { Pair pair; } local = { 1, 2, 3, 4 }; Mode mode = NEXT;
                put(local.pair[one].x); put(mode); put((uint)Side::Right); put(pool.Length); put(ticket()); put(ticket()); put(sizeof(Local));";
    assert_eq!(kernel(declarations, body).output(), [3, 6, 3, 6, 10, 11, 16]);
}

#[test]
fn constants_are_set_by_name_in_every_kind_of_buffer() {
    let declarations = "
        struct Light { float3 colour; int level; }; ConstantBuffer<Light> light : register(b2, space1);
        #pragma pack_matrix(row_major)
        cbuffer Frame { int2x2 rows; column_major int2x2 columns; bool flag; }
        float loose[2];";
    let body = "put(light.level); put(light.colour[one]); put(rows[0][1]); put(columns[one][0]); put(flag); put(loose[one] * 2);";
    let by_name = "{ 'light.level' = -3, 'light.colour' = [1, 2, 3], rows = [[1, 2], [3, 4]], columns = [5, 6, 7, 8], flag = true, loose = [0, 2.5] }";
    assert_eq!(kernel(declarations, body).set("constants", by_name).output(), [-3, 2, 2, 7, 1, 5]);
    let by_words = "{ output.words = 9, b2_space1.data = [0, 4.0, 0, 9], Frame = { words = 16, generate = 'sequence' }, b0.words = 8 }";
    assert_eq!(kernel(declarations, body).set("buffers", by_words).output(), [9, 4, 1, 9, 1, 0]);
}

#[test]
fn only_shader_model_6_short_circuits_and_scopes_a_loops_variable() {
    let trial = |profile| {
        let body =
            "uint calls = 0, i = 7; bool both = one == 0 && ++calls; one ? (calls += 10) : (calls += 100); put(calls);
                    for (uint i = 0; i < 2; i++) {} put(i);";
        kernel("", body).set("profile", profile).output()
    };
    assert_eq!((trial("cs_5_0"), trial("cs_6_0")), (vec![111, 2], vec![10, 7]));
}

#[test]
fn control_flow_in_its_odd_corners() {
    let declarations = "uint find(uint x) { for (uint i = 0; i < 9; i++) { switch (i) { case 4: if (x == 1) return 40; break; } if (i == 5 + x) return i; } return 99; }";
    let body = "uint n = 0, sum = 0; do { switch (n) { case 1: continue; case 2: sum += 100; case 3: sum += 10; break; default: sum += 1; } } while (++n < 4 + one);
                put(sum); put(find(one)); put(find(one + 1)); put(find(one + 9));
                uint a = one, b = 2, c = 3; [loop] for (uint i = 0; i < 3 + one; i++) { uint t = a; a = b; b = c; c = t; } put(100 * a + 10 * b + c);";
    assert_eq!(kernel(declarations, body).output(), [122, 40, 7, 99, 231]);
}

#[test]
fn vectors_and_matrices_are_indexed_at_run_time() {
    let body = "int4 v = int4(1, 2, 3, 4); v[one + 1] = 9; v.wx = v.xw; int2x2 m = int2x2(1, 2, 3, 4); m[one][one] += v[one + 1]; m[one - 1].y = 7;
                put(v.x); put(v.z); put(m._22); put(m._m01); put(0.xxx.y); put(-2147483648 < (int)one); put(((int[2])v.yz)[one]);";
    assert_eq!(kernel("", body).output(), [4, 9, 13, 7, 0, 1, 9]);
}

#[test]
fn raw_buffers_take_templates_and_textures_can_be_read_and_written() {
    let declarations = "struct Item { float weight; int2 at; }; RWByteAddressBuffer raw; Texture2D<float2> image; SamplerState state; RWTexture2D<int2> target;";
    let body = "Item item = { 1.5, -4, 6 }; raw.Store<Item>(4, item); put(raw.Load<Item>(4).at.x); put(raw.Load<float>(4) * 2);
                uint width, height; image.GetDimensions(width, height); put(10 * width + height);
                put(image[uint2(1, 0)].y); put(image.Load(int3(0, 0, 0), int2(one, 0)).x); put(image.mips[0][uint2(0, 0)].y);
                put(image.SampleLevel(state, float2(0.5, 0.5), 0).x * 10); put(image.Sample(state, float2(0.25, 0.5), int2(one, 0)).y); put(image.GatherGreen(state, 0.5).y);
                target[uint2(one, 1)] = int2(8, 9); put(target[uint2(1, 1)].y);";
    let buffers = "{ output.words = 16, raw.words = 4, image = { size = [2, 1], data = [1.0, 2.0, 3.0, 4.0] }, target.size = [2, 2] }";
    assert_eq!(kernel(declarations, body).set("buffers", buffers).output(), [-4, 3, 21, 4, 3, 2, 20, 4, 4, 9]);
}

#[test]
fn what_the_entry_point_does_not_reach_needs_neither_support_nor_a_buffer() {
    let declarations = r#"
        interface Shape { float area(); }; template<typename T> struct Holder { T held; }; tbuffer Old { float4 old; }
        double precise_sum(double a, uint64_t b) { return a + b + tex2D(missing, 1); }
        [[vk::binding(1, 0)]] RWStructuredBuffer<float> other < string Name = "x"; >; SamplerState s { Filter = LINEAR; };
        [RootSignature("RootFlags(0), " "UAV(u0)")] [numthreads(8, 8, 1)] void second() { other[0] = old.x; }
        technique11 Main { pass P0 { SetComputeShader(CompileShader(cs_5_0, main())); } }"#;
    assert_eq!(kernel(declarations, "[branch] if (one) put(3);").output(), [3]);
}

#[test]
fn every_access_that_can_be_observed_stays() {
    let body = "uint a = output[9], b = output[9], unused = output[9]; output[8] = 1; output[8] = 1; output[8] = a + b; InterlockedAdd(output[7], 0);";
    let report = kernel("", body).run();
    assert_eq!((report.loads, report.stores, report.atomics.total), (2, 3, 1));
}

#[test]
fn a_uniform_with_an_initialiser_gets_a_warning() {
    assert_mentions(
        &kernel("const uint COUNT = 4;", "put(COUNT);").set("constants.COUNT", 2).warnings(),
        &["test.hlsl:2", "static const"],
    );
}
