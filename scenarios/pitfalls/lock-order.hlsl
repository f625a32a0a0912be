// Broken: two threads each hold the lock that the other wants.
globallycoherent RWByteAddressBuffer locks : register(u0);

void take(uint lock) {
    uint held = 1;
    [allow_uav_condition] while (held != 0) locks.InterlockedCompareExchange(4 * lock, 0, 1, held);
}

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
    const uint from = group.x & 1, to = 1 - from;
    take(from);
    take(to);
    locks.InterlockedAnd(4 * from, 0);
    locks.InterlockedAnd(4 * to, 0);
}
