// Broken: groupshared memory does not start as zero.
RWByteAddressBuffer slots : register(u0);
groupshared uint next;

[numthreads(32, 1, 1)]
void main(uint index : SV_GroupIndex) {
    uint slot;
    InterlockedAdd(next, 1, slot);
    slots.Store(4 * (slot % 32), index);
}
