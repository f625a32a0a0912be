// Fixed: all threads pass the barrier, and only the work is guarded.
RWByteAddressBuffer total : register(u0);

[numthreads(64, 1, 1)]
void main(uint index : SV_GroupIndex) {
    GroupMemoryBarrierWithGroupSync();
    if (total.Load(4) + index < 48) total.InterlockedAdd(0, 1);
}
