// Broken: fxc loads a structured buffer once, ahead of the loop that polls it.
globallycoherent RWStructuredBuffer<uint> flag : register(u0);

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
    if (group.x == 0) flag[0] = 1;
    [allow_uav_condition] while (flag[0] == 0) {}
}
