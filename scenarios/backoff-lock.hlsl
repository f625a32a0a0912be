// A test-and-set lock with exponential back-off. The critical section lies inside the loop, so a lane that wins
// never waits for the lanes of its wave that lost.
#include "workload.hlsli"

#ifndef MIN_DELAY
#define MIN_DELAY 64
#endif
#ifndef MAX_DELAY
#define MAX_DELAY 1024
#endif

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
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    uint dice = (contender(group, index) + 1) * 0x9e3779b1;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        uint delay = MIN_DELAY;
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_lock()) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                total.Store(0, total.Load(0) + 1);
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                done = unlock();
            } else {
                // A random share of the delay, or all would wake together and all but one miss again.
                dice = dice * 1664525 + 1013904223;
                CONTEND_SLEEP((dice >> 8) % (min(delay, MAX_DELAY) + 1));
                delay = min(2 * delay, MAX_DELAY);
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
