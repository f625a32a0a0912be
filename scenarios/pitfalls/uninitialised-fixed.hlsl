// Fixed: one thread clears it ahead of a barrier.
RWByteAddressBuffer slots : register(u0);
groupshared uint next;

[numthreads(32, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (index == 0) next = 0;
    GroupMemoryBarrierWithGroupSync();
    uint slot;
    InterlockedAdd(next, 1, slot);
    slots.Store(4 * (slot % 32), index);
}
