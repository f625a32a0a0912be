// Fixed: the block goes on to the test of `done`, whose value no compiler can know, so it stays in the loop.
globallycoherent RWByteAddressBuffer lock : register(u0);
globallycoherent RWByteAddressBuffer total : register(u1);

[numthreads(32, 1, 1)]
void main() {
    bool done = false;
    [allow_uav_condition] while (!done) {
        uint held;
        lock.InterlockedCompareExchange(0, 0, 1, held);
        if (held == 0) {
            DeviceMemoryBarrier();
            total.Store(0, total.Load(0) + 1);
            DeviceMemoryBarrier();
            lock.InterlockedExchange(0, 0, held);
            done = held != 0;
        }
    }
}
