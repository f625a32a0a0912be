// Broken: the data under the lock is not globallycoherent.
globallycoherent RWByteAddressBuffer lock : register(u0);
RWByteAddressBuffer total : register(u1);

[numthreads(1, 1, 1)]
void main() {
    uint held = 1;
    [allow_uav_condition] while (held != 0) lock.InterlockedCompareExchange(0, 0, 1, held);
    DeviceMemoryBarrier();
    total.Store(0, total.Load(0) + 1);
    DeviceMemoryBarrier();
    lock.InterlockedExchange(0, 0, held);
}
