// A counter on the hardware's own add, which never has to retry.
#include "workload.hlsli"

RWByteAddressBuffer counter : register(u0);
RWStructuredBuffer<uint2> sums : register(u1);

// Adds 1, and returns the value before.
uint increment() {
    uint before;
    counter.InterlockedAdd(0, 1, before);
    return before;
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
