// A hash table with linear probing. A slot is claimed by compare-exchange and never freed; key 0 marks an empty
// one.
#include "workload.hlsli"

#ifndef SLOTS
#define SLOTS 32768
#endif

RWStructuredBuffer<uint> table : register(u0);
RWStructuredBuffer<uint> counts : register(u1);
RWStructuredBuffer<uint> places : register(u2);   // where each key went
RWByteAddressBuffer lost : register(u3);
StructuredBuffer<uint> keys : register(t0);

uint home_of(uint key) {
    const uint mixed = key * 0x9e3779b1;
    return (mixed ^ mixed >> 15) % SLOTS;
}

// Returns the key's slot. The table must not be full.
uint insert(uint key) {
    uint slot = home_of(key);
    [allow_uav_condition] while (true) {
        uint found;
        InterlockedCompareExchange(table[slot], 0, key, found);
        if (found == 0 || found == key) break;
        slot = (slot + 1) % SLOTS;
    }
    return slot;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    for (uint i = 0; i < ITERATIONS; i++) {
        const uint key = keys[me * ITERATIONS + i];
        CONTEND_BEGIN(insert);
        const uint slot = insert(key);
        CONTEND_END(insert);
        InterlockedAdd(counts[slot], 1);
        places[me * ITERATIONS + i] = slot;
        CONTEND_SLEEP(OUTSIDE);
    }
}

// Counts the keys that are not where they were put.
[numthreads(THREADS, 1, 1)]
void verify(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    for (uint i = 0; i < ITERATIONS && contends(index); i++) {
        const uint item = contender(group, index) * ITERATIONS + i;
        if (table[places[item]] != keys[item]) lost.InterlockedAdd(0, 1);
    }
}
