// Broken: a driver may move a block that ends in `break` after the loop.
globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

[numthreads(32, 1, 1)]
void main() {
    [allow_uav_condition] while (true) {
        uint held;
        lock.InterlockedCompareExchange(0, 0, 1, held);
        if (held == 0) {
            DeviceMemoryBarrier();
            total.Store(0, total.Load(0) + 1);
            DeviceMemoryBarrier();
            lock.InterlockedExchange(0, 0, held);
            break;
        }
    }
}
