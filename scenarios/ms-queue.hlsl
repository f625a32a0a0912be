// Michael and Scott's queue. Nodes are never reused, so their links need no tags. Node 0 is the first dummy.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer ends : register(u0);
globallycoherent RWByteAddressBuffer links : register(u1);
globallycoherent RWStructuredBuffer<uint> values : register(u2);
RWStructuredBuffer<uint> taken : register(u3);

static const uint HEAD = 0, TAIL = 128;

void enqueue(uint node, uint value) {
    values[node] = value;
    DeviceMemoryBarrier();
    uint next;
    [allow_uav_condition] do {
        const uint last = ends.Load(TAIL);
        links.InterlockedCompareExchange(4 * last, 0, node, next);
        // Whoever linked a node, move the tail on to it.
        ends.InterlockedCompareStore(TAIL, last, next == 0 ? node : next);
    } while (next != 0);
}

// It waits while the queue is empty.
uint dequeue() {
    uint seen = ends.Load(HEAD), first, next;
    [allow_uav_condition] do {
        first = seen;
        next = links.Load(4 * first);
        if (next != 0) ends.InterlockedCompareExchange(HEAD, first, next, seen);
    } while (next == 0 || seen != first);
    DeviceMemoryBarrier();
    return values[next];
}

// The queue starts with an item for each contender. In an empty one, a thread would mostly take back its own.
[numthreads(THREADS, 1, 1)]
void fill(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint node = contender(group, index) + 1;
    values[node] = node;
    links.Store(4 * (node - 1), node);
    if (node == CONTENDERS) ends.Store(TAIL, node);
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    for (uint i = 0; i < ITERATIONS; i++) {
        const uint item = me * ITERATIONS + i, node = CONTENDERS + 1 + item;
        CONTEND_BEGIN(enqueue);
        enqueue(node, node);
        CONTEND_END(enqueue);
        CONTEND_BEGIN(dequeue);
        taken[item] = dequeue();
        CONTEND_END(dequeue);
        CONTEND_SLEEP(OUTSIDE);
    }
}
