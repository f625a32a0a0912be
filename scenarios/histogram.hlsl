// A histogram, counted in one of three ways. It needs Shader Model 6 for the last.
#include "workload.hlsli"

#define GLOBAL 0    // every thread adds to the bins in memory
#define SHARED 1    // a group counts in shared memory, and adds its sums at the end
#define WAVE 2      // the lanes of a wave that agree on a bin make one add

#ifndef METHOD
#define METHOD GLOBAL
#endif
#ifndef BINS
#define BINS 16
#endif

RWStructuredBuffer<uint> bins : register(u0);
StructuredBuffer<uint> items : register(t0);

#if METHOD == SHARED
groupshared uint own_bins[BINS];
#endif

void count(uint bin) {
#if METHOD == GLOBAL
    InterlockedAdd(bins[bin], 1);
#elif METHOD == SHARED
    InterlockedAdd(own_bins[bin], 1);
#elif METHOD == WAVE
    for (bool done = false; !done;) {
        if (bin == WaveReadLaneFirst(bin)) {
            const uint lanes = WaveActiveCountBits(true);
            if (WaveIsFirstLane()) InterlockedAdd(bins[bin], lanes);
            done = true;
        }
    }
#else
#error METHOD must be GLOBAL, SHARED or WAVE
#endif
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
#if METHOD == SHARED
    for (uint cleared = index; cleared < BINS; cleared += THREADS) own_bins[cleared] = 0;
    GroupMemoryBarrierWithGroupSync();
#endif
    if (contends(index)) {
        const uint contenders = contender(uint3(GROUPS, 0, 0), 0);
        for (uint i = 0; i < ITERATIONS; i++) {
            CONTEND_BEGIN(count);
            count(items[i * contenders + contender(group, index)]);
            CONTEND_END(count);
            CONTEND_SLEEP(OUTSIDE);
        }
    }
#if METHOD == SHARED
    GroupMemoryBarrierWithGroupSync();
    for (uint bin = index; bin < BINS; bin += THREADS) {
        if (own_bins[bin] != 0) InterlockedAdd(bins[bin], own_bins[bin]);
    }
#endif
}
