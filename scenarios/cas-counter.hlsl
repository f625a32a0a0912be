// A counter built from compare-exchange. A failed try returns the word, which is the next guess. Only one guess in
// each round trip to L2 can be right, so nearly all tries fail once there are many contenders.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer counter : register(u0);
RWStructuredBuffer<uint2> sums : register(u1);

// Adds 1, and returns the value before.
uint increment() {
    uint seen = counter.Load(0), guess;
    [allow_uav_condition] do {
        guess = seen;
        counter.InterlockedCompareExchange(0, guess, guess + 1, seen);
    } while (seen != guess);
    return seen;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    uint2 sum = 0;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(increment);
        sum = plus(sum, increment());
        CONTEND_END(increment);
        CONTEND_SLEEP(OUTSIDE);
    }
    sums[me] = sum;
}
