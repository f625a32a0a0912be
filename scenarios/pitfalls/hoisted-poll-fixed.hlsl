// Fixed: with a barrier in the loop, fxc and DXC both keep the load there.
globallycoherent RWByteAddressBuffer flag : register(u0);

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
    if (group.x == 0) flag.Store(0, 1);
    [allow_uav_condition] while (flag.Load(0) == 0) DeviceMemoryBarrier();
}
