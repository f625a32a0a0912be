// As many forms of declaration and instruction as one file can hold. Microsoft's compiler made the listings and
// containers beside it, one for each entry point, with /Lx so that no literal is rounded.
Texture2D<float4> Colour : register(t0);
Texture2DArray<uint2> Layers;
Texture3D<float> Volume;
Buffer<int4> Numbers;
TextureCube<float4> Sky;
Texture2DMS<float4, 4> Samples;
SamplerState Plain;
SamplerComparisonState Shadow;
RWTexture3D<unorm float4> Target;
RWBuffer<uint> Peaks;
AppendStructuredBuffer<uint2> Log;
globallycoherent RWByteAddressBuffer Words;

struct Inner { uint count; float3x2 frames[2]; };
cbuffer Settings { float4 k; row_major float2x3 skew; int offset; Inner one; Inner many[2]; bool flag; };

[numthreads(4, 2, 1)]
void cs(uint3 id : SV_DispatchThreadID, uint3 group : SV_GroupID, uint3 local : SV_GroupThreadID) {
    float4 v = Colour.SampleLevel(Plain, k.xy, 0, int2(1, -1)) + Colour.Load(id, int2(1, 2));
    v += Colour.GatherGreen(Plain, k.zw) + Colour.Gather(Plain, k.xy, (int2)id.xy);
    v += Colour.SampleCmpLevelZero(Shadow, k.xy, k.z) + Colour.SampleGrad(Plain, k.xy, k.zw, k.yx);
    v += Sky.SampleLevel(Plain, k.xyz, 0) + Volume[id] + Numbers[id.x] + Samples.Load(id.xy, 1);
    uint width, height, layers, levels, count, old;
    float3 size;
    Layers.GetDimensions(1, width, height, layers, levels);
    Target.GetDimensions(size.x, size.y, size.z);
    Numbers.GetDimensions(count);
    precise float wave = sin(v.x) * cos(v.x) + size.z;
    Target[id] = saturate(v + width + levels + count - abs(wave)) + 1e-9 * k.z;
    InterlockedMax(Peaks[group.x], Peaks[local.y], old);
    Log.Append(uint2(old, msad4(old, id.xy, id.xyzz).x));
    [call] switch (id.x) {
        case 0: Words.Store(4, 123456789); break;
        default: Words.Store(64, offset); break;
    }
}

float4 ps(float4 position : SV_Position, float2 uv : TEXCOORD0, uint primitive : SV_PrimitiveID,
          bool front : SV_IsFrontFace, uint coverage : SV_Coverage, out float depth : SV_Depth) : SV_Target {
    depth = ddx(uv.x) + ddy_fine(position.y) + coverage + front + primitive;
    return Colour.Sample(Plain, uv) + Colour.SampleBias(Plain, uv, 1) + Colour.SampleCmp(Shadow, uv, position.z);
}

struct Vertex { float4 position : SV_Position; };
struct Patch { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };

[instance(2)] [maxvertexcount(3)]
void gs(triangle Vertex corners[3], uint primitive : SV_PrimitiveID, uint instance : SV_GSInstanceID,
        inout TriangleStream<Vertex> stream) {
    Words.InterlockedAdd(primitive * 4, instance + 1);
    stream.Append(corners[primitive % 3]);
    stream.RestartStrip();
}

Patch factors(OutputPatch<Vertex, 3> points, uint primitive : SV_PrimitiveID) {
    Words.InterlockedAdd(12, primitive);
    Patch patch = { 1, 1, 1, points[0].position.x };
    return patch;
}

[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(3)]
[patchconstantfunc("factors")]
Vertex hs(InputPatch<Vertex, 3> points, uint index : SV_OutputControlPointID, uint primitive : SV_PrimitiveID) {
    Words.InterlockedAdd(index * 4, primitive);
    return points[index];
}

[domain("tri")]
Vertex ds(Patch patch, float3 at : SV_DomainLocation, const OutputPatch<Vertex, 3> points,
          uint primitive : SV_PrimitiveID) {
    Words.InterlockedAdd(primitive * 4, 1 + at.x * patch.inside);
    return points[1];
}

[numthreads(1, 1, 1)]
void doubles() {
    Words.Store(0, asuint((float)((double)k.x * (double)k.y)));
}
