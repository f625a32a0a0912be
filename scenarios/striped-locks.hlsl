// A table that is guarded in stripes, each by a test-and-set lock. The critical section lies inside the loop, so a
// lane that wins never waits for the lanes of its wave that lost.
#include "workload.hlsli"

RWStructuredBuffer<uint> locks : register(u0);
globallycoherent RWStructuredBuffer<uint> totals : register(u1);
StructuredBuffer<uint> keys : register(t0);

bool try_lock(uint stripe) {
    uint held;
    InterlockedCompareExchange(locks[stripe], 0, 1, held);
    return held == 0;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    for (uint i = 0; i < ITERATIONS; i++) {
        const uint stripe = keys[me * ITERATIONS + i];
        CONTEND_BEGIN(acquire);
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_lock(stripe)) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                totals[stripe] += 1;
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                uint held;
                InterlockedExchange(locks[stripe], 0, held);
                // With `done = true`, DXC would move this block out of the loop.
                done = held != 0;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
