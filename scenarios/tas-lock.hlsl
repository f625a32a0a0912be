// A test-and-set lock. The critical section lies inside the loop, so a lane that wins never waits for the lanes of
// its wave that lost.
#include "workload.hlsli"

RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

bool try_lock() {
    uint held;
    lock.InterlockedCompareExchange(0, 0, 1, held);
    return held == 0;
}

// It returns true, which no compiler can know. With `done = true`, DXC would move the critical section out of the loop.
bool unlock() {
    uint held;
    lock.InterlockedExchange(0, 0, held);
    return held != 0;
}

[numthreads(THREADS, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_lock()) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                total.Store(0, total.Load(0) + 1);
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                done = unlock();
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
