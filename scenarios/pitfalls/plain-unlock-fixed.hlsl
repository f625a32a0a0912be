// Fixed: an atomic releases it.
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
            InterlockedExchange(lock, 0, held);
            done = held != 0;
        }
    }
    GroupMemoryBarrierWithGroupSync();
    if (index == 0) totals.Store(0, total);
}
