//! What is wrong, and what is not supported, is refused by name and line.

use super::kernel;
use crate::support::{Trial, assert_mentions};

#[test]
fn faults_in_a_function() {
    let declarations = "struct S { uint count; }; RWStructuredBuffer<float> f; StructuredBuffer<uint> t; RWBuffer<uint2> pairs; uint uniform_value; \
                        uint again(uint x) { return 1; }";
    for (line, cause) in [
        ("put(onr);", "did you mean `one`?"),
        ("InterlockedCompareExchnage(output[0], 0, 1);", "did you mean `InterlockedCompareExchange`?"),
        ("unit x = 1;", "unknown type `unit`"),
        ("put(1) put(2);", "expected `;`"),
        ("S s; put(s.cont);", "did you mean `count`?"),
        ("S s; put(s);", "no `put` takes the arguments (S)"),
        ("float3 v = float2(1, 2);", "cannot convert float2 to float3"),
        ("float3 v = float3(1, 2);", "takes 3 values, not 2"),
        ("uint2 v = 0; put(v.z);", "no member `z`"),
        ("uint a[2]; a[2] = 1;", "outside uint[2]"),
        ("uint a[one];", "must be a constant"),
        ("if (uint2(1, 0)) put(1);", "any() or all()"),
        ("put(1.5 & 1);", "takes integers"),
        ("t[0] = 1;", "begin with RW"),
        ("uniform_value = 1;", "is a constant"),
        ("const uint c = 1; c++;", "cannot be assigned"),
        ("pairs[0].x = 1;", "every component"),
        ("InterlockedAdd(pairs[0].x, 1);", "R32_UINT"),
        ("InterlockedAdd(f[0], 1);", "works on int and uint"),
        ("uint local = 0; InterlockedAdd(local, 1);", "in a UAV or in `groupshared`"),
        ("InterlockedExchange(output[0], 1);", "out original"),
        ("put(WaveActiveSum(1));", "needs Shader Model 6"),
        ("discard;", "pixel shaders"),
        ("break;", "inside a loop"),
        ("switch (one) { case 1: case 1: break; }", "twice"),
        ("CONTEND_BEGIN(one);", "contend.hlsli"),
        ("uint64_t wide = 1;", "needs Shader Model 6"),
        ("put(WaveMatch(one).x);", "needs Shader Model 6"),
        ("tex2D(0, 0);", "the intrinsic `tex2D` is not supported"),
    ] {
        assert_mentions(&kernel(declarations, line).error(), &[cause, "test.hlsl:4:", line]);
    }
}

#[test]
fn faults_in_a_declaration() {
    for (line, cause) in [
        ("#include \"none.h\"", "include_dirs"),
        ("#include \"test.hlsl\"", "#pragma once"),
        ("#error no such mode", "#error no such mode"),
        ("#if 1", "never closed"),
        ("#defien X", "did you mean `define`?"),
        ("/* open", "never closed"),
        ("uint f() { return f(); }", "no recursion"),
        ("uint f() { put(1); }", "must return uint"),
        ("static uint a = a; uint f() { return a; }", "from itself"),
        ("struct T { T t; }; uint f() { T t; return 1; }", "contains itself"),
        ("RWByteAddressBuffer b : register(t1); uint f() { return b.Load(0); }", "needs a `u` register"),
        ("struct T { float bits : 3; }; uint f() { T t; return 1; }", "bit field"),
        ("static uint all[]; uint f() { return all[0]; }", "only an array of resources can have no length"),
        ("uint f() { return 1 +; }", "expected"),
        ("[[vk::ext_instruction(5056)]] uint g(); uint f() { return g(); }", "the inline SPIR-V instruction 5056"),
    ] {
        assert_mentions(&kernel(line, "put(f());").error(), &[cause, "test.hlsl:2:", line]);
    }
}

#[test]
fn faults_in_the_entry_point() {
    let trial = |shader| Trial::new("test.hlsl", shader, "");
    assert_mentions(&trial("[numthreads(1, 1, 1)] void Blur() {}").error(), &["no function `main`", "Blur"]);
    assert_mentions(&trial("void main() {}").error(), &["no [numthreads]"]);
    assert_mentions(
        &trial("[numthreads(1, 1, 1)] void main(uint i : SV_GroupIdx) {}").error(),
        &["did you mean `SV_Group"],
    );
    assert_mentions(
        &trial("[numthreads(1, 1, 1)] void main() {}").set("profile", "cs_4_0").error(),
        &["Shader Model 5"],
    );
    assert_mentions(&trial("").set("profile", "lib_6_3").error(), &["`lib_6_3` is not supported"]);
}
