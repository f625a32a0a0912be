// A test-and-set lock in group-shared memory. It is released by an atomic too, since shared atomics are not atomic
// against plain stores. The critical section lies inside the loop, so a lane that wins never waits for the lanes of
// its wave that lost.
#include "workload.hlsli"

RWStructuredBuffer<uint> totals : register(u0);

groupshared uint lock, total;

bool try_lock() {
    uint held;
    InterlockedCompareExchange(lock, 0, 1, held);
    return held == 0;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (index == 0) lock = total = 0;
    GroupMemoryBarrierWithGroupSync();
    for (uint i = 0; i < ITERATIONS && contends(index); i++) {
        CONTEND_BEGIN(acquire);
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_lock()) {
                CONTEND_END(acquire);
                GroupMemoryBarrier();
                total += 1;
                CONTEND_SLEEP(INSIDE);
                GroupMemoryBarrier();
                uint held;
                InterlockedExchange(lock, 0, held);
                // With `done = true`, DXC would move this block out of the loop.
                done = held != 0;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
    GroupMemoryBarrierWithGroupSync();
    if (index == 0) totals[group.x] = total;
}
