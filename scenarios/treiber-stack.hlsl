// Treiber's stack. The head holds a node's number and a count of its changes, so that a compare-exchange fails if
// the same node has left and come back. Each thread pushes the node that it owns and pops another.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer head : register(u0);
globallycoherent RWStructuredBuffer<uint> below : register(u1);
globallycoherent RWStructuredBuffer<uint> uses : register(u2);
RWStructuredBuffer<uint> owned : register(u3);

// Nodes count from 1, up to 65,535.
static const uint NODE = 0xffff;

uint retagged(uint top, uint node) {
    return (top | NODE) + 1 + node;
}

void push(uint node) {
    uint seen = head.Load(0), top;
    [allow_uav_condition] do {
        top = seen;
        below[node] = top & NODE;
        DeviceMemoryBarrier();
        head.InterlockedCompareExchange(0, top, retagged(top, node), seen);
    } while (seen != top);
}

// The stack must not be empty.
uint pop() {
    uint seen = head.Load(0), top;
    [allow_uav_condition] do {
        top = seen;
        DeviceMemoryBarrier();
        head.InterlockedCompareExchange(0, top, retagged(top, below[top & NODE]), seen);
    } while (seen != top);
    return top & NODE;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    uint node = me + 1;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(push);
        push(node);
        CONTEND_END(push);
        CONTEND_BEGIN(pop);
        node = pop();
        CONTEND_END(pop);
        uses[node] += 1;
        CONTEND_SLEEP(OUTSIDE);
    }
    owned[me] = node;
}
