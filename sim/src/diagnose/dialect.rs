//! Findings are written in HLSL's words. This puts them into those of the shader's own language.

use crate::sm5::{Language, Opcode};

const NO_DEVICE_FENCE: &str =
    "storageBarrier() (which orders one workgroup only: between workgroups, WGSL has just atomics)";
const COHERENCE: &str = "a UAV is coherent only within a group or, outside compute shaders, within a thread";

/// HLSL's phrase, then GLSL's, WGSL's and CUDA's. A phrase comes before any that it contains.
const PHRASES: &[[&str; 4]] = &[
    [
        COHERENCE,
        "a buffer is coherent only within a workgroup",
        "a buffer is coherent only within a workgroup, and no lock can order accesses between workgroups, so each update must be \
         one atomic operation",
        "the L1 is not coherent",
    ],
    [" globallycoherent", " coherent", " atomic", " volatile"],
    [
        "GroupMemoryBarrierWithGroupSync or AllMemoryBarrierWithGroupSync",
        "barrier()",
        "workgroupBarrier()",
        "__syncthreads()",
    ],
    [
        "DeviceMemoryBarrierWithGroupSync or AllMemoryBarrierWithGroupSync",
        "memoryBarrierBuffer() ahead of barrier()",
        "storageBarrier()",
        "__syncthreads()",
    ],
    ["DeviceMemoryBarrier", "memoryBarrierBuffer()", NO_DEVICE_FENCE, "__threadfence()"],
    ["GroupMemoryBarrier", "memoryBarrierShared()", "workgroupBarrier()", "__threadfence_block()"],
    [
        "a barrier of the whole group",
        "barrier() or subgroupBarrier()",
        "workgroupBarrier()",
        "__syncthreads() or __syncwarp()",
    ],
    ["InterlockedExchange", "atomicExchange", "atomicStore", "atomicExch"],
    ["groupshared memory", "shared memory", "workgroup memory", "__shared__ memory"],
    ["UAVs", "buffers", "storage buffers", "global memory"],
    ["whole UAV", "whole buffer", "whole buffer", "whole buffer"],
    ["their SV_Coverage is 0", "test gl_HelperInvocation", "their sample mask is 0", ""],
    ["wave intrinsic", "subgroup operation", "subgroup operation", "warp-level primitive"],
    ["Dispatch no more groups", "Dispatch no more workgroups", "Dispatch no more workgroups", "Launch no more blocks"],
    ["dispatch", "dispatch", "dispatch", "launch"],
];

/// What stands in backticks is the user's own, and stays, unless it is one of Direct3D's accesses.
pub fn in_dialect(message: &str, language: Language) -> String {
    let column = match language {
        Language::Hlsl | Language::HlslForVulkan => return message.to_owned(),
        Language::Glsl => 1,
        Language::Wgsl => 2,
        Language::Cuda => 3,
    };
    let translate = |text: &str| PHRASES.iter().fold(text.to_owned(), |text, row| text.replace(row[0], row[column]));
    let part = |(at, part): (usize, &str)| match Opcode::named(part) {
        _ if at % 2 == 0 => translate(part),
        Some(Opcode::LoadRaw | Opcode::LoadStructured | Opcode::LoadTyped) => "load".to_owned(),
        Some(Opcode::StoreRaw | Opcode::StoreStructured | Opcode::StoreTyped) => "store".to_owned(),
        Some(opcode) if opcode.is_atomic() => "atomic".to_owned(),
        _ => format!("`{part}`"),
    };
    message.split('`').enumerate().map(part).collect()
}
