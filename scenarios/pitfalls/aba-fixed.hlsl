// Fixed: the head counts its changes in its upper half.
#include "contend.hlsli"

globallycoherent RWByteAddressBuffer head : register(u0);
globallycoherent RWByteAddressBuffer below : register(u1);

uint replacing(uint top, uint node) {
    return (top | 0xffff) + 1 + node;
}

uint pop(uint pause) {
    uint seen = head.Load(0), top;
    [allow_uav_condition] do {
        top = seen;
        DeviceMemoryBarrier();
        uint next;
        below.InterlockedOr(4 * (top & 0xffff), 0, next);
        CONTEND_SLEEP(pause);
        head.InterlockedCompareExchange(0, top, replacing(top, next), seen);
    } while (seen != top);
    return top & 0xffff;
}

void push(uint node) {
    uint seen = head.Load(0), top, unused;
    [allow_uav_condition] do {
        top = seen;
        below.InterlockedExchange(4 * node, top & 0xffff, unused);
        DeviceMemoryBarrier();
        head.InterlockedCompareExchange(0, top, replacing(top, node), seen);
    } while (seen != top);
}

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
    uint node = group.x + 1;
    for (uint i = 0; i < 16; i++) {
        push(node);
        node = pop(100 * group.x);
    }
}
