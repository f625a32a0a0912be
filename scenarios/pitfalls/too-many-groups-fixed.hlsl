// Fixed: no group waits, and the last to arrive does the final step.
globallycoherent RWByteAddressBuffer arrivals : register(u0);
RWByteAddressBuffer total : register(u1);

static const uint GROUPS = 100;

[numthreads(1, 1, 1)]
void main() {
    uint earlier;
    arrivals.InterlockedAdd(0, 1, earlier);
    if (earlier == GROUPS - 1) total.Store(0, GROUPS);
}
