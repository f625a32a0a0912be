// Fixed: every path reaches the release.
globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

[numthreads(1, 1, 1)]
void main() {
    uint held = 1;
    [allow_uav_condition] while (held != 0) lock.InterlockedCompareExchange(0, 0, 1, held);
    DeviceMemoryBarrier();
    if (total.Load(0) != 3) total.Store(0, total.Load(0) + 1);
    DeviceMemoryBarrier();
    lock.InterlockedExchange(0, 0, held);
}
