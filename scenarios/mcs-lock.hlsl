// Mellor-Crummey and Scott's queue lock. Each waiter polls its own node, so no word is hot. All the waiting is in
// one loop, so it works in lockstep too.
#include "workload.hlsli"

RWByteAddressBuffer tail : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);
globallycoherent RWByteAddressBuffer nodes : register(u2);

// A node is named by its byte offset, and 0 is none.
static const uint NODE_BYTES = 128, NEXT = 0, BLOCKED = 4;

// Says whether there is anyone to wait for.
bool join_queue(uint node) {
    nodes.Store2(node, uint2(0, 1));
    DeviceMemoryBarrier();
    uint previous;
    tail.InterlockedExchange(0, node, previous);
    if (previous == 0) return false;
    DeviceMemoryBarrier();
    nodes.Store(previous + NEXT, node);
    return true;
}

// It fails while a successor has joined the queue and not yet linked itself.
bool try_unlock(uint node) {
    const uint next = nodes.Load(node + NEXT);
    DeviceMemoryBarrier();
    uint last = node;
    if (next != 0) nodes.Store(next + BLOCKED, 0);
    else tail.InterlockedCompareExchange(0, node, 0, last);
    return last == node;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    const uint node = (me + 1) * NODE_BYTES;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        const bool must_wait = join_queue(node);
        bool holds = false, done = false;
        [allow_uav_condition] while (!done) {
            if (holds) {
                done = try_unlock(node);
            } else if (!must_wait || nodes.Load(node + BLOCKED) == 0) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                total.Store(0, total.Load(0) + 1);
                CONTEND_SLEEP(INSIDE);
                holds = true;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
