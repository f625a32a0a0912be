// Treiber's stack. The head holds a node's number and a count of its changes, so that a compare-exchange fails if
// the same node has left and come back. Each thread pushes the node that it owns and pops another.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer head : register(u0);
globallycoherent RWStructuredBuffer<uint> below : register(u1);
globallycoherent RWStructuredBuffer<uint> uses : register(u2);
RWStructuredBuffer<uint> owned : register(u3);

// Nodes count from 1. They take the low half of the head, which needs 64 bits and Shader Model 6.6 if they are many.
#if CONTENDERS > 0xffff || WIDE
typedef uint64_t Head;
static const Head NODE = 0xffffffff;
#define LOAD_HEAD head.Load<Head>
#define SWAP_HEAD head.InterlockedCompareExchange64
#else
typedef uint Head;
static const Head NODE = 0xffff;
#define LOAD_HEAD head.Load
#define SWAP_HEAD head.InterlockedCompareExchange
#endif

Head retagged(Head top, uint node) {
    return (top | NODE) + 1 + node;
}

void push(uint node) {
    Head seen = LOAD_HEAD(0), top;
    [allow_uav_condition] do {
        top = seen;
        below[node] = uint(top & NODE);
        DeviceMemoryBarrier();
        SWAP_HEAD(0, top, retagged(top, node), seen);
    } while (seen != top);
}

// The stack must not be empty.
uint pop() {
    Head seen = LOAD_HEAD(0), top;
    [allow_uav_condition] do {
        top = seen;
        DeviceMemoryBarrier();
        SWAP_HEAD(0, top, retagged(top, below[uint(top & NODE)]), seen);
    } while (seen != top);
    return uint(top & NODE);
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
