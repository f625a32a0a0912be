// Broken: every group waits for all the others, and they do not all fit.
globallycoherent RWByteAddressBuffer arrivals : register(u0);
RWByteAddressBuffer total : register(u1);

static const uint GROUPS = 100;

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
    arrivals.InterlockedAdd(0, 1);
    [allow_uav_condition] while (arrivals.Load(0) < GROUPS) {}
    if (group.x == 0) total.Store(0, GROUPS);
}
