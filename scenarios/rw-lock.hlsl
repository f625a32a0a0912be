// A readers-writer lock: a count of readers, and a bit for the writer. Readers can starve the writers. The critical
// section lies inside the loop, so a lane that wins never waits for the lanes of its wave that lost.
#include "workload.hlsli"

#ifndef WRITER_EVERY
#define WRITER_EVERY 4
#endif

globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer pair : register(u1);   // two words that a reader must find equal
RWByteAddressBuffer torn_reads : register(u2);

static const uint WRITER = 0x80000000, SECOND = 128;

bool try_lock(uint share) {
    uint before = lock.Load(0);
    if (before >= WRITER) return false;
    if (share == WRITER) {
        if (before == 0) lock.InterlockedCompareExchange(0, 0, WRITER, before);
        return before == 0;
    }
    lock.InterlockedAdd(0, 1, before);
    if (before >= WRITER) lock.InterlockedAdd(0, -1);
    return before < WRITER;
}

void use_pair(bool writes) {
    const uint first = pair.Load(0);
    if (writes) pair.Store(0, first + 1);
    const uint second = pair.Load(SECOND);
    if (writes) pair.Store(SECOND, second + 1);
    if (first != second) torn_reads.InterlockedAdd(0, 1);
}

[numthreads(THREADS, 1, 1)]
void main(uint3 group : SV_GroupID, uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    const uint me = contender(group, index);
    const uint share = me % WRITER_EVERY == 0 ? WRITER : 1;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(acquire);
        bool done = false;
        [allow_uav_condition] while (!done) {
            if (try_lock(share)) {
                CONTEND_END(acquire);
                DeviceMemoryBarrier();
                use_pair(share == WRITER);
                CONTEND_SLEEP(INSIDE);
                DeviceMemoryBarrier();
                uint before;
                lock.InterlockedAdd(0, ~share + 1, before);
                // With `done = true`, DXC would move this block out of the loop.
                done = before != 0;
            }
        }
        CONTEND_SLEEP(OUTSIDE);
    }
}
