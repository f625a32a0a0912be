// Broken: a lock in groupshared memory is released by a plain store.
RWByteAddressBuffer totals : register(u0);
groupshared uint lock, total;

[numthreads(32, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (index == 0) lock = total = 0;
    GroupMemoryBarrierWithGroupSync();
    bool done = false;
    [allow_uav_condition] while (!done) {
        uint held;
        InterlockedCompareExchange(lock, 0, 1, held);
        if (held == 0) {
            GroupMemoryBarrier();
            total += 1;
            GroupMemoryBarrier();
            lock = 0;
            done = true;
        }
    }
    GroupMemoryBarrierWithGroupSync();
    if (index == 0) totals.Store(0, total);
}
