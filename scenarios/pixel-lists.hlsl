// A linked list of fragments for each pixel, as order-independent transparency builds them.
#include "contend.hlsli"

struct Fragment {
    uint next;   // its number from 1, or 0 at the end
    uint layer;
};

RWTexture2D<uint> heads : register(u0);
RWStructuredBuffer<Fragment> fragments : register(u1);
RWTexture2D<uint> lengths : register(u2);

void main(float4 position : SV_Position, uint layer : SV_PrimitiveID) {
    CONTEND_BEGIN(insert);
    const uint slot = fragments.IncrementCounter();
    Fragment fragment = { 0, layer };
    InterlockedExchange(heads[uint2(position.xy)], slot + 1, fragment.next);
    fragments[slot] = fragment;
    CONTEND_END(insert);
}

[numthreads(8, 8, 1)]
void measure(uint3 id : SV_DispatchThreadID) {
    uint2 size;
    heads.GetDimensions(size.x, size.y);
    if (any(id.xy >= size)) return;
    uint count = 0;
    [allow_uav_condition] for (uint link = heads[id.xy]; link != 0; link = fragments[link - 1].next) count++;
    lengths[id.xy] = count;
}
