#version 460
// Each pixel outside the first column counts its layers, under the interlock.
#extension GL_ARB_fragment_shader_interlock : require

layout(pixel_interlock_ordered) in;
layout(binding = 0, r32ui) coherent uniform uimage2D layers;
layout(binding = 1) buffer Total { uint total; };
layout(location = 0) out vec4 colour;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    beginInvocationInterlockARB();
    if (at.x > 0) imageStore(layers, at, imageLoad(layers, at) + 1);
    endInvocationInterlockARB();
    if (at.y == 1) discard;
    atomicAdd(total, 1);
    colour = vec4(1);
}
