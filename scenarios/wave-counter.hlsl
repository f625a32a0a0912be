// A counter that is combined within the wave: one lane adds for all, and each takes its share of the range. It
// needs Shader Model 6.
#include "workload.hlsli"

RWByteAddressBuffer counter : register(u0);
RWStructuredBuffer<uint2> sums : register(u1);

// Adds 1, and returns the value before.
uint increment() {
    const uint lanes = WaveActiveCountBits(true);
    uint first = 0;
    if (WaveIsFirstLane()) counter.InterlockedAdd(0, lanes, first);
    return WaveReadLaneFirst(first) + WavePrefixCountBits(true);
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
