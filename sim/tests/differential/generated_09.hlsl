// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
int3 f0(inout int3 v1,  float2 v2) {
note((uint)((all((float3)((int3)((table[0]).yxx) % 64)) || ((bool)(table[0][0]) || true))));
 v2 = (float2)((int2)((items[5].b.xzz).zy) % 64);
 g += max((int3((int)(thread), table[0]) / (int3)8), (-(int3(((int)255), ((int)3), ((int)26678672)))));

return (((int)(seed) != (km[0].xzz).z) ? (~((int3)((seed).xxx))) : (int3)((uint4(0u, 2147483648u, 4294967295u, 2147483648u)).zzy));
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
float4 v3 = clamp((float4)((int4)((g.z).xxxx) % 64) + trunc((float)((int)(thread) % 64)), -999.0, 999.0);
 note((uint)(((max((int2)((seed).xx), (int2)((items[7].a).xx)) + dot((pool[thread].m[1].xx).xyy, (table[1][1]).xxx))).y));
 if ((bool)((clamp((float3)((int3)((table[1]).yxx) % 64) - (v3.wwzw).zxz, -999.0, 999.0)).y)) { { uint v4 = 0; [loop] while (v4++ < (thread % 3u)) { g = ((((bool)(v4) ? (uint3)((int3)((v3).zxw)) : (seed).xxx) < ((uint3)((km[0].z).xxx) + (int)((ks[2]).y))) ? (int3)((v4).xxx) : ((~((int3)((v3).yyx))) - (items[6].b).x));
 g.yz -= ((((v4).xx | (kr[0].x).xx) != (uint2)((int2)((v3.yxyy).zw))) ? int2(((items[5].b.xzz).x + (int)((v3.yx).x)), (false ? (table[0]).y : (g).y)) : ((g.xz / (int2)2) | mad((int2)((seed).xx), (int2)((thread).xx), (int2)((v4).xx))));
 if ((bool)((km[1]).z)) { note(13u); break; }
 } }
 if ((!(bool)(((thread).xxxx).y))) { bool4 v5 = (!(bool4)((g).xxxz));
 g.z -= (((bool)(kr._m20) ? ((bool)(seed) ? (int)(items[7].a) : (int)(thread)) : ((bool)(pool[thread].m[1][1]) ? (int)(thread) : (int)(items[1].a))) & items[(uint)((false ? (uint)((g.yxy).x) : 2u)) % 8u].m[(uint)(firstbitlow((uint)((v5).w))) % 2u][(uint)(((uint)((items[1].b.xyz).z) << ((ks[0]).y & 31u))) % 2u]);
 g *= int3((int)abs((int)sign((int)(seed))), ((int2)(uint2(2u, 0u)) * ((int2)((seed).xx) >> ((uint2)(km[1].xy) & 31u))));
 } else { note((ks[(uint)((dot((thread).xxx, (ks[1].x).xxx) + (ks[2].x * (int)((v3.zz).x)))) % 3u].yy).y);
 g.xyz -= (int3)((seed).xxx);
 }
 [loop] for (uint v6 = 0; v6 < (seed & 3u); v6++) { { int3 v7 = mad(pool[thread].b, (int3)((kr[2].x).xxx), (int3)((v6).xxx)); note((uint)((f0(v7, (float2)((int2)(((km[1].y - (int)(v6))).xx) % 64))).x)); note((uint)((v7).x)); }
 v3.yw = clamp((float2)((int2)((items[(uint)(2093243236u) % 8u].b.y).xx) % 64) - clamp(clamp((float2)((int2)(table[1]) % 64) + (-3.0), -999.0, 999.0) + clamp(float2((-7.0), (4.0)) - (float2)((int2)((km[1]).zz) % 64), -999.0, 999.0), -999.0, 999.0), -999.0, 999.0);
 }
 } else { switch (countbits(3u) % 5u) { case 2: case 0: { g.zy = (g).xz;
 } break; case 3: { int2 v8 = (km[1]).zz;
 switch ((((uint)((g.xy).y) & (uint)(table[2].x)) + ((int)(seed) | (table[1].yx).y)) % 5u) { case 4: case 2: { v8 = (((-(int2(((int)255), ((int)0)))) >> (((uint2)((g.zyx).xy) ^ table[1].yy) & 31u)) * dot(max((int3)((ks[0][0]).xxx), (int3)((items[2].a).xxx)), ((int3)((seed).xxx) + (int3)((seed).xxx))));
 } break; case 1: { v8 ^= (((v8.yx - (km[1].z).xx) - (((int)1) | (int)(thread))) + (-((~((items[2].b).zy)))));
 v8.x -= (((((int)1) & km._m00) >> ((uint)((table[0].xy).y) & 31u)) / (((int)((kr[1]).x) & 1023) + 1));
 } break; }
 } break; }
 int v9[3] = { ((int)((ks[1]).y) - (int)((kr[0]).y)), ((g).x + (g).x), ((bool)((v3.yzwz).z) ? ((int)-1) : (table[1].xy).y) };
 if ((((bool)((v3.xxy).y) || true) || (255u == 4278133012u))) { v9[(uint)((uint)((table[0].xy).y)) % 3u] *= (dot((int3(((int)0), ((int)255), ((int)26934138)) >> ((pool[thread].c[1]).xxx & 31u)), ((int4)((kr[0]).xxyx)).wzw) ^ (int)firstbithigh(mad((g).z, (int)((v3).z), ((int)2))));
 v9[1] -= ((g[2] ^ (((int)293654312) - (table[2].xy).x)) ^ (int)(((uint)(v9[2]) * pool[thread].a)));
 uint v10 = (max((ks[1].xy).x, seed) + (4294967295u / ((255u & 1023) + 1)));
 } else { { int3 v11 = ((v9[0]).xxx << ((uint3)((items[1].b.z).xxx) & 31u)); note((uint)((f0(v11, ((bool)(kr._m20) ? floor(clamp((float2)((int2)((items[4].b.z).xx) % 64) * (float2)((int2)(table[0]) % 64), -999.0, 999.0)) : clamp((float2)((int2)(table[2].yx) % 64) + (float2)((int2)((v9[2]).xx) % 64), -999.0, 999.0)))).y)); note((uint)((v11).z)); }
 g.yxz ^= (((int3(((int)16), ((int)2), ((int)1)) % ((int)-4)) * (int3(((int)16), ((int)-7), ((int)0)) | km._m00)) + (max((int)(thread), (int)(seed)) & (int)(seed)));
 if ((((uint)(v9[2]) ^ (pool[thread].m[0].yy).x) == mad(thread, seed, 8u))) { g.yz += ((-(min((int2)((pool[thread].c[1]).xx), (g.z).xx))) & v9[1]);
 pool[thread].b.x = km[0].x;
 } else { pool[thread].b.y += (((int)abs((int)(ks[2][1])) << (((bool)(v9[1]) ? 3u : items[3].c[1]) & 31u)) + max(((int)((v3).w) + (int)(seed)), ((int)(seed) << (ks[2].x & 31u))));
 g.x *= (pool[thread].m._m11 * (int)((bool)(pool[thread].a)));
 v9[0] ^= (int)abs((int)(thread));
 }
 }
 }
 switch (reversebits((uint)((g.yy).y)) % 5u) { case 4: case 1: { float v12 = ceil((float)((int)((uint)((items[7].b.yxz).z)) % 64));
 { int3 v13 = ((int3)((thread).xxx) * (int3)((v3.z).xxx)); note((uint)((f0(v13, (v3).xy)).x)); note((uint)((v13).x)); }
 } break; case 3: { { uint v14 = 0; [loop] while (v14++ < (seed & 3u)) { note((firstbithigh(((seed).xxxx / (((uint4)((items[4].m[0].yy).xxyy) & 1023) + 1)))).y);
 } }
 v3.yw = clamp(float2(min((float)((int)((pool[thread].b).x) % 64), (float)((int)((ks[1]).x) % 64)), clamp((v3).z + (float)((int)((pool[thread].m[0]).y) % 64), -999.0, 999.0)) - floor(clamp(clamp((-1.0) + (float)((int)((items[3].b).z) % 64), -999.0, 999.0) * max((float)((int)(seed) % 64), (float)((int)(seed) % 64)), -999.0, 999.0)), -999.0, 999.0);
 note((uint)((int4(((int)1), ((int)1), ((int)-1), ((int)2))).y));
 } break; }
 { int3 v15 = items[5].b; note((uint)((f0(v15, min(clamp((float2)((int2)((km._m11).xx) % 64) + float2((-6.0), (4.5)), -999.0, 999.0), clamp((float2)((int2)((km[0]).xz) % 64) - (float)((int)(pool[thread].b.z) % 64), -999.0, 999.0)))).z)); note((uint)((v15).z)); }
 v3 = (float4)((int4)(((kr[1].yy).y).xxxx) % 64);
 switch ((((float)((int)(thread) % 64) >= (float)((int)(pool[thread].a) % 64)) ? thread : ((uint)((pool[thread].b.xyz).y) << ((uint)((items[6].m[0].yy).x) & 31u))) % 5u) { case 2: case 1: { g.yzx -= max(((table[0]).yxx + ((int)(v3.w) | ((int)-7))), ((int3(((int)16), ((int)2), ((int)1)) | pool[thread].b) >> (((uint3)((int3)((v3.xy).xyy)) * (g).x) & 31u)));
 } break; default: { if ((((int)(seed) - table[2][0]) >= (~((int)(kr._m01))))) { [branch] if (((((int)3) <= (int)((ks[0]).y)) ? (bool)((pool[thread].m[(uint)((uint)((pool[thread].b).z)) % 2u]).x) : (bool)(kr._m10))) { g.y = ((int)abs(((int)(v3[0]) & (int)(items[0].c[1]))) << ((~(max(seed, kr[0].x))) & 31u));
 } else { v3 = clamp(clamp(((bool)(pool[thread].a) ? float4((-5.5), (1.5), (-1.5), (6.0)) : (float4)((int4)((ks[2].yy).xxyy) % 64)) + (float4)((int4)((table[(uint)(seed) % 3u][(uint)(items[5].c[1]) % 2u]).xxxx) % 64), -999.0, 999.0) + (float)((int)(table[(uint)(((kr[0]).x | (ks[2]).x)) % 3u].x) % 64), -999.0, 999.0);
 v3.z = clamp(clamp(abs((float)((int)(kr._m21) % 64)) - clamp((float)((int)(kr[2][0]) % 64) + (float)((int)((items[5].m[1]).x) % 64), -999.0, 999.0), -999.0, 999.0) + frac(clamp((float)((int)(km._m02) % 64) + (float)((int)((ks[2]).x) % 64), -999.0, 999.0)), -999.0, 999.0);
 }
 float v16 = clamp(clamp((float)((int)(seed) % 64) + (float)((int)(thread) % 64), -999.0, 999.0) - min((float)((int)(kr[2].y) % 64), (float)((int)(ks[2].x) % 64)), -999.0, 999.0);
 }
 } break; case 3: { note((uint)((g).x));
 v3.zyxw = clamp(ceil(clamp((float4)((int4)((thread).xxxx) % 64) - (float4)((int4)((items[7].m._m11).xxxx) % 64), -999.0, 999.0)) + clamp(clamp(float4((2.5), (3.5), (2.5), (5.5)) + (float4)((int4)((g.x).xxxx) % 64), -999.0, 999.0) - clamp((float)((int)((table[2].xx).y) % 64) - (float)((int)((g.xy).y) % 64), -999.0, 999.0), -999.0, 999.0), -999.0, 999.0);
 note((uint)(((int4)((kr._m00).xxxx)).x));
 } break; }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
