// What the built-in algorithms share: which threads contend, how often, and with how much work around it.
#include "contend.hlsli"

#ifndef GROUPS
#define GROUPS 8
#endif
#ifndef THREADS
#define THREADS 64
#endif
#ifndef LANES
#define LANES 32      // of every 32 threads in a group, this many contend
#endif
#ifndef ITERATIONS
#define ITERATIONS 4
#endif
#ifndef INSIDE
#define INSIDE 0      // cycles of work in a critical section
#endif
#ifndef OUTSIDE
#define OUTSIDE 0     // and between one operation and the next
#endif

#if CONTENDERS * ITERATIONS > 0xffffffff
#error CONTENDERS * ITERATIONS must be below 2^32, since operations are counted in one word
#endif

// fxc's optimiser drops some of the fences that these algorithms need. It keeps one that is alone in a loop.
#if !defined(__CONTEND__) && !defined(__hlsl_dx_compiler)
#pragma warning(disable : 3557)
void kept_fence() { [loop] for (uint once = 0; once < 1; once++) DeviceMemoryBarrier(); }
void kept_barrier() { [loop] for (uint once = 0; once < 1; once++) DeviceMemoryBarrierWithGroupSync(); }
#define DeviceMemoryBarrier kept_fence
#define DeviceMemoryBarrierWithGroupSync kept_barrier
#endif

bool contends(uint index) {
    return index % 32 < LANES;
}

// The contending threads, numbered from 0.
uint contender(uint3 group, uint index) {
    const uint per_group = THREADS / 32 * LANES + min(THREADS % 32, LANES);
    return group.x * per_group + index / 32 * LANES + index % 32;
}

// A 64-bit sum, the low word first.
uint2 plus(uint2 sum, uint value) {
    return uint2(sum.x + value, sum.y + (sum.x + value < value));
}
