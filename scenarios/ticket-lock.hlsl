// A ticket lock, which serves threads in the order in which they came. The critical section lies inside the loop,
// so a lane that wins never waits for the lanes of its wave that lost.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

// Byte offsets, a cache line apart.
static const uint NEXT = 0, SERVING = 128;

[numthreads(THREADS, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        uint ticket;
        lock.InterlockedAdd(NEXT, 1, ticket);
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (lock.Load(SERVING) == ticket) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                total.Store(0, total.Load(0) + 1);
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                uint served;
                lock.InterlockedAdd(SERVING, 1, served);
                // With `done = true`, DXC would move this block out of the loop.
                done = served >= ticket;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
