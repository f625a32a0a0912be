// Broken: some threads return ahead of a barrier.
RWByteAddressBuffer total : register(u0);

[numthreads(64, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (total.Load(4) + index >= 48) return;
    GroupMemoryBarrierWithGroupSync();
    total.InterlockedAdd(0, 1);
}
