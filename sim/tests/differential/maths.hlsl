// The maths intrinsics, on inputs that differ from thread to thread.
RWStructuredBuffer<float> results : register(u0);
static uint next;

void put(float x) { results[next++] = x; }
void put(float3 v) { put(v.x); put(v.y); put(v.z); }

[numthreads(16, 1, 1)]
void main(uint id : SV_GroupIndex) {
    next = id * 128;
    float x = id * 0.117 - 0.9, y = 2.3 - id * 0.31, positive = id * 0.7 + 0.2, part, other;
    float3 a = float3(x, y, positive), b = float3(y, 0.5, -x);
    put(acos(x)); put(asin(x)); put(atan(y)); put(atan2(y, x)); put(tan(x)); put(sinh(y)); put(cosh(y)); put(tanh(y));
    put(exp(y)); put(exp2(y)); put(log(positive)); put(log2(positive)); put(log10(positive)); put(pow(positive, y));
    put(pow(x, 3)); put(sqrt(positive)); put(rsqrt(positive)); put(rcp(positive)); put(ldexp(x, id)); put(fmod(y, 0.7));
    put(y % -0.7); put(degrees(x)); put(radians(y)); put(lerp(a, b, x)); put(smoothstep(-1, 2, a)); put(step(b, a));
    put(modf(y * 3, part)); put(part); put(frexp(positive, part)); put(part); sincos(y, part, other); put(part); put(other);
    put(length(a)); put(distance(a, b)); put(normalize(a)); put(cross(a, b)); put(reflect(a, normalize(b)));
    put(refract(normalize(a), normalize(b), 0.8)); put(faceforward(a, b, a.zxy)); put(lit(x, y, 2).yzw); put(dst(a.xyzz, b.xyzz).yzw);
    put(sign(a)); put(clamp(a, -0.5, 1)); put(isfinite(x / (id & 1))); put(isinf(x / (id & 1))); put(isnan(sqrt(y)));
    float3x3 m = float3x3(a, b, a.zxy * b);
    put(determinant(m)); put(mul(m, a)); put(mul(a, m)); put(mul(m, transpose(m))[1]); put(determinant((float2x2)m));
    put(determinant(float4x4(a, 1, b, 2, 3, a, x, b.yx, 5))); put(D3DCOLORtoUBYTE4(saturate(a.xyzx)).xyz);
    put(msad4(id * 0x01030507, uint2(id * 0x11213141, 0x0a0b0c0d), id).xzw);
}
