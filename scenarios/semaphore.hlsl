// A semaphore of up to 32 permits, a bit for each. The critical section lies inside the loop, so a lane that wins
// never waits for the lanes of its wave that lost.
#include "workload.hlsli"

#ifndef PERMITS
#define PERMITS 4
#endif

globallycoherent RWByteAddressBuffer taken : register(u0);
globallycoherent RWStructuredBuffer<uint> uses : register(u1);

// Threads start their search at different permits, or all would go for the same one.
bool try_acquire(uint start, out uint permit) {
    const uint vacant = ~taken.Load(0) & (0xffffffff >> (32 - PERMITS));
    const uint from_start = vacant >> start << start;
    permit = firstbitlow(from_start != 0 ? from_start : vacant);
    if (vacant == 0) return false;
    uint before;
    taken.InterlockedOr(0, 1u << permit, before);
    return (before >> permit & 1) == 0;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        uint permit;
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_acquire(me % PERMITS, permit)) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                uses[permit] += 1;
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                uint before;
                taken.InterlockedAnd(0, ~(1u << permit), before);
                // With `done = true`, DXC would move this block out of the loop.
                done = before != 0;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
