// A software rasteriser's depth test: each pixel keeps the nearest fragment's depth and number, in one 64-bit word.
#include "workload.hlsli"

#ifndef PIXELS
#define PIXELS 1024
#endif
#ifndef PEEK
#define PEEK 0
#endif

RWStructuredBuffer<uint64_t> visible : register(u0);
StructuredBuffer<uint> depths : register(t0);

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    for (uint i = 0; i < ITERATIONS; i++) {
        const uint fragment = i * CONTENDERS + contender(group, index), pixel = fragment % PIXELS;
        // Depth is reversed, so the nearest is the greatest, and it outranks the fragment's number.
        const uint64_t entry = (uint64_t)depths[fragment] << 32 | fragment;
        CONTEND_BEGIN(depth_test);
        if (!PEEK || visible[pixel] < entry) InterlockedMax(visible[pixel], entry);
        CONTEND_END(depth_test);
        CONTEND_SLEEP(OUTSIDE);
    }
}
