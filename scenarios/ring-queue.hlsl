// A bounded queue. A thread takes a ticket and waits for its slot's turn counter: a sender until it equals the
// ticket, and a receiver until it is one more. Each thread sends an item and then receives one, in a single loop,
// so that no lane waits behind a lane of its own wave when the ring is full.
#include "workload.hlsli"

#ifndef CAPACITY
#define CAPACITY 1024
#endif

RWByteAddressBuffer tickets : register(u0);
globallycoherent RWByteAddressBuffer turns : register(u1);   // slot i starts at i
globallycoherent RWStructuredBuffer<uint> slots : register(u2);
RWStructuredBuffer<uint> taken : register(u3);

static const uint SENDERS = 0, RECEIVERS = 128;

uint send_and_receive(uint item) {
    CONTEND_BEGIN(enqueue);
    uint ticket;
    tickets.InterlockedAdd(SENDERS, 1, ticket);
    bool sent = false, done = false;
    [allow_uav_condition] while (!done) {
        const uint slot = ticket % CAPACITY;
        if (turns.Load(4 * slot) == ticket + sent) {
            DeviceMemoryBarrier();
            if (sent) item = slots[slot]; else slots[slot] = item;
            DeviceMemoryBarrier();
            turns.InterlockedAdd(4 * slot, sent ? CAPACITY - 1 : 1);
            if (!sent) {
                CONTEND_END(enqueue);
                CONTEND_BEGIN(dequeue);
                tickets.InterlockedAdd(RECEIVERS, 1, ticket);
            }
            done = sent;
            sent = true;
        }
    }
    CONTEND_END(dequeue);
    return item;
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    for (uint i = 0; i < ITERATIONS; i++) {
        const uint item = me * ITERATIONS + i;
        taken[item] = send_and_receive(item + 1);
        CONTEND_SLEEP(OUTSIDE);
    }
}
