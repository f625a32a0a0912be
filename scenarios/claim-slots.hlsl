// Threads race to claim slots. InterlockedCompareStore returns nothing, so a thread reads the slot to learn whether
// it won.
#include "workload.hlsli"

#ifndef SLOTS
#define SLOTS 4096
#endif

globallycoherent RWStructuredBuffer<uint> owners : register(u0);   // 0 is free
RWByteAddressBuffer winners : register(u1);

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index), slot = me % SLOTS;
    CONTEND_BEGIN(claim);
    InterlockedCompareStore(owners[slot], 0, me + 1);
    const bool won = owners[slot] == me + 1;
    CONTEND_END(claim);
    if (won) winners.InterlockedAdd(0, 1);
}
