// A barrier across the whole dispatch. It hangs unless every group is resident at once, which Direct3D does not
// promise.
#include "workload.hlsli"

globallycoherent RWByteAddressBuffer arrivals : register(u0);
globallycoherent RWStructuredBuffer<uint> posted : register(u1);
RWStructuredBuffer<uint> received : register(u2);

// `passed` is how many of these barriers the groups have been through.
void grid_barrier(uint index, uint passed) {
    DeviceMemoryBarrierWithGroupSync();
    if (index == 0) {
        arrivals.InterlockedAdd(0, 1);
        // DXC would delete the loop if it were empty.
        [allow_uav_condition] while (arrivals.Load(0) < (passed + 1) * GROUPS) DeviceMemoryBarrier();
    }
    DeviceMemoryBarrierWithGroupSync();
}

// In each round every thread posts a value, and then reads that of a thread in the next group.
[numthreads(THREADS, 1, 1)]
void main(uint3 id : SV_DispatchThreadID, uint index : SV_GroupIndex) {
    const uint threads = GROUPS * THREADS;
    uint sum = 0;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_SLEEP(OUTSIDE);
        posted[i * threads + id.x] = i + 1;
        CONTEND_BEGIN(barrier);
        grid_barrier(index, i);
        CONTEND_END(barrier);
        sum += posted[i * threads + (id.x + THREADS) % threads];
    }
    received[id.x] = sum;
}
