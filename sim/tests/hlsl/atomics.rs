//! Which instruction each `Interlocked` call becomes, and the marks of `contend.hlsli`.

use contend::Shader;

use super::kernel;
use crate::support::{Folder, assert_mentions};

#[test]
fn the_instruction_follows_the_types_and_the_use_of_the_result() {
    let folder = Folder::new();
    for (call, instruction) in [
        ("InterlockedAdd(u[0], 1, old);", "\natomic_iadd"),
        ("InterlockedAdd(u[0], 1, old); u[1] = old;", "imm_atomic_iadd"),
        ("InterlockedCompareStore(u[0], 1, 2);", "\natomic_cmp_store"),
        ("InterlockedCompareExchange(u[0], 1, 2, old);", "\natomic_cmp_store"),
        ("raw.InterlockedCompareExchange(0, 1, 2, old); u[1] = old;", "imm_atomic_cmp_exch"),
        ("InterlockedExchange(g, 1, old);", "imm_atomic_exch"),
        ("float was; InterlockedExchange(f[0], 1, was);", "l(0x3f800000)"),
        ("InterlockedMax(i[0], -1);", "atomic_imax"),
        ("InterlockedMax(i[0], 1u);", "atomic_umax"),
        ("InterlockedMin(u[0], -1);", "atomic_umin"),
        ("raw.InterlockedMin(0, -1);", "atomic_imin"),
        ("InterlockedXor(image[uint2(1, 2)], 1);", "atomic_xor u0, l(1, 2, 2, 2)"),
    ] {
        let shader = format!(
            "RWStructuredBuffer<uint> u; RWBuffer<int> i; RWStructuredBuffer<float> f; RWByteAddressBuffer raw; RWTexture2D<uint> image; groupshared int g;\n\
             [numthreads(1, 1, 1)] void main() {{ uint old; {call} }}"
        );
        assert_mentions(&Shader::open(folder.write("a.hlsl", shader)).compile().unwrap().listing(), &[instruction]);
    }
}

#[test]
fn a_loop_that_needs_the_attribute_gets_a_warning_that_names_the_compiler() {
    let spin = "uint held = 1; while (held) InterlockedCompareExchange(output[9], 0, 1, held);";
    assert_mentions(&kernel("", spin).warnings(), &["test.hlsl:4", "allow_uav_condition", "June 2010", "X3671"]);
    assert_eq!(kernel("", &spin.replace("while", "[allow_uav_condition] while")).warnings(), "");
    assert_eq!(
        kernel("", "if (output[0]) for (uint i = 0; i < one; i++) InterlockedAdd(output[9], output[8]);").warnings(),
        ""
    );
}

#[test]
fn figures_and_findings_point_at_lines_of_hlsl() {
    let declarations = "#include \"contend.hlsli\"\nvoid spin() { uint held = 1;\n while (held) {\n InterlockedExchange(output[9], 1, held); } }";
    let report = kernel(
        declarations,
        "spin();\nCONTEND_BEGIN(nap); CONTEND_SLEEP(500 * one); CONTEND_END(nap);\noutput[999] = 1;",
    )
    .run();
    assert_eq!(report.operations.keys().collect::<Vec<_>>(), ["nap", "loop at test.hlsl:4"]);
    assert!((500..510).contains(&report.operations["nap"].latency.max));
    assert_eq!((report.atomics.instructions[0].line, report.findings[0].line), (5, Some(9)));
}
