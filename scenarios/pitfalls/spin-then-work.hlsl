// Broken: the winner waits at the end of the loop for the lanes that wait for it.
globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

[numthreads(32, 1, 1)]
void main() {
    uint held = 1;
    [allow_uav_condition] while (held != 0) lock.InterlockedCompareExchange(0, 0, 1, held);
    DeviceMemoryBarrier();
    total.Store(0, total.Load(0) + 1);
    DeviceMemoryBarrier();
    lock.InterlockedExchange(0, 0, held);
}
