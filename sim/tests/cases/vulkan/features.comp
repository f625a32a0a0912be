#version 460
// Counts in `ran` the threads that ran, and sets a bit of `failed` for each comparison that fails.
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#extension GL_EXT_shader_atomic_int64 : require
#extension GL_EXT_shader_atomic_float : require
#extension GL_EXT_nonuniform_qualifier : require

layout(local_size_x_id = 0) in;
layout(constant_id = 1) const int STEP = 1;
layout(constant_id = 2) const bool FLIP = false;
const int DOUBLE_STEP = STEP * 2;

layout(buffer_reference, buffer_reference_align = 4) buffer Cell { uint value; };
layout(binding = 0) buffer Out { uint ran; uint failed; uint64_t wide; float sum; uint rest[]; } result;
layout(binding = 1, r32ui) uniform uimage2D bins;
layout(binding = 2) uniform Settings { vec3 tint; int bias; layout(row_major) mat2 turn; };
layout(set = 1, binding = 0) buffer Counter { uint count; } counters[2];
layout(binding = 3) buffer Bytes { uint8_t bytes[]; };
layout(push_constant) uniform Push { Cell cells; uint limit; } push;

shared uint ring[gl_WorkGroupSize.x];
struct Item { uint keys[3]; vec2 at; };

void expect(uint bit, bool holds) { if (!holds) atomicOr(result.failed, 1u << bit); }

uint firstPast(in Item item, uint bound, out bool found) {
    found = true;
    for (int k = 0; k < 3; k++) if (item.keys[k] > bound) return k;
    found = false;
    return 9;
}

void main() {
    uint t = gl_LocalInvocationIndex, i = gl_GlobalInvocationID.x, lane = gl_SubgroupInvocationID;
    expect(0, gl_WorkGroupSize.x == 64 && gl_NumWorkGroups.x == 2 && DOUBLE_STEP == 6 && FLIP);
    expect(1, subgroupExclusiveAdd(2) == 2 * lane && subgroupClusteredMax(lane, 4) == (lane | 3));
    expect(2, subgroupBallotExclusiveBitCount(subgroupBallot(lane % 2 == 0)) == (lane + 1) / 2);
    expect(3, subgroupShuffleXor(i, 5) == (i ^ 5) && (subgroupShuffleUp(i, 1) == i - 1 || lane == 0));
    expect(4, subgroupQuadSwapDiagonal(i) == (i ^ 3) && subgroupAllEqual(gl_SubgroupID) && subgroupElect() == (lane == 0));
    ring[t] = t * t;
    barrier();
    expect(5, ring[63 - t] == (63 - t) * (63 - t));
    bool found;
    expect(6, firstPast(Item(uint[](10, 20, 30), vec2(0)), t, found) == (t < 30 ? t / 10 : 9) && found == (t < 30));
    expect(7, tint.z == 0.5 && bias == -4 && push.limit == 77 && result.rest.length() == 3);
    expect(8, distance(refract(vec2(0.6, -0.8), vec2(0, 1), tint.z), vec2(0.3, -sqrt(0.91))) < 1e-5);
    expect(9, refract(vec2(0.8, -0.6), vec2(0, 1), tint.z * 4) == vec2(0) && imageSize(bins) == ivec2(2, 2));
    imageAtomicAdd(bins, ivec2(t & 1, t >> 5), 1u);
    atomicAdd(counters[nonuniformEXT(t % 4 / 3)].count, 1);
    atomicAdd((push.cells + t % 3).value, 1);
    atomicMax(result.wide, uint64_t(i) << 33);
    atomicAdd(result.sum, 0.5);
    bytes[i] = uint8_t(i);
    atomicAdd(result.ran, 1);
}
