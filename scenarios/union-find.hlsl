// A lock-free union-find, in which the higher root is hooked under the lower. Each node has an edge to a higher one
// in its class, so every edge is needed and a lost union leaves a root too many.
#include "workload.hlsli"

#ifndef CLASSES
#define CLASSES 16
#endif

globallycoherent RWStructuredBuffer<uint> parents : register(u0);   // node i starts as its own
StructuredBuffer<uint> dice : register(t0);
RWByteAddressBuffer strays : register(u1);

uint root_of(uint node) {
    uint parent = parents[node];
    [allow_uav_condition] while (parent != node) {
        node = parent;
        parent = parents[node];
    }
    return node;
}

void unite(uint a, uint b) {
    [allow_uav_condition] while (true) {
        const uint2 roots = uint2(root_of(a), root_of(b));
        a = min(roots.x, roots.y);
        b = max(roots.x, roots.y);
        uint before;
        InterlockedCompareExchange(parents[b], b, a, before);
        if (before == b) break;
    }
}

[numthreads(THREADS, 1, 1)]
void main(uint3 id : SV_DispatchThreadID) {
    const uint higher = (GROUPS * THREADS - 1 - id.x) / CLASSES;
    if (higher == 0) return;
    const uint other = id.x + (1 + dice[id.x] % higher) * CLASSES;
    CONTEND_BEGIN(unite);
    unite(id.x, other);
    CONTEND_END(unite);
}

// Counts the nodes whose root is not the lowest of their class.
[numthreads(THREADS, 1, 1)]
void verify(uint3 id : SV_DispatchThreadID) {
    if (root_of(id.x) != id.x % CLASSES) strays.InterlockedAdd(0, 1);
}
