// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
float f0(inout uint v1, inout int v2) {
if ((((table[0]).y > ((int)2)) || (false ? (bool)((g.yzy).z) : (bool)(km[0].y)))) return ((thread != 8u) ? (8.0) : max((float)((int)(pool[thread].m[1][0]) % 64), (float)((int)((g).y) % 64)));
 if ((clamp((float)((int)(km._m01) % 64) + (float)((int)(thread) % 64), -999.0, 999.0) >= clamp((float)((int)(table[1][0]) % 64) - (float)((int)((g).z) % 64), -999.0, 999.0))) return min(frac((6.5)), (float)((int)((int4(((int)-7), ((int)16), ((int)255), ((int)-7))).x) % 64));
 int2x3 v3 = int2x3((int3)((pool[thread].a).xxx), max(g, (int3)((thread).xxx)));
 if ((!any((int3)((v1).xxx)))) { int v4 = ((int)(items[0].a) - (-(((int)0))));
 }

return (float)((int)((table[(uint)(((uint)((g.xz).y) << (v1 & 31u))) % 3u]).x) % 64);
}
int f1( uint4 v5, inout float3 v6, inout int v7) {
uint4 v8 = (uint4(3u, 2147483648u, 0u, 31u) | (v7 ^ (int)((ks[1].yy).x)));
 S v9 = items[(uint)(0u) % 8u];
 note((uint)(((((bool)(v7) ? (int2)(v5.wz) : (int2)(kr[1])) - ((int2)((thread).xx) + (int2)((pool[thread].a).xx)))).x));
 v6.z = clamp(clamp(((bool)(v7) ? (float)((int)(g[2]) % 64) : (float)((int)((pool[thread].b.xyy).x) % 64)) + (1.5), -999.0, 999.0) + (float)((int)(seed) % 64), -999.0, 999.0);

return (((g.yy).x % ((int)-4)) + (((int)255) % (((int)(thread) & 1023) + 1)));
}
int2 f2( uint v10) {
if ((floor(clamp((float)((int)((table[1]).x) % 64) * (float)((int)(ks[0].y) % 64), -999.0, 999.0)) > ((bool)(v10) ? (float)((int)((g.yy).x) % 64) : (float)((int)((km[1]).y) % 64)))) return (int2((table[1].yy).y, (int)(pool[thread].c[1])) | ((bool)(v10) ? (int)(kr[2][0]) : g.y));
return (((int2)(kr[0]) + (int)((ks[0].yx).x)) % (int2)10);
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
note((dot((seed).xxx, ((items[1].a).xxx * (int)(thread))) / (((dot((uint3)(km[0]), (thread).xxx) << (dot((uint3)((items[4].m[0].x).xxx), uint3(255u, 0u, 8u)) & 31u)) & 1023) + 1)));
 int v11 = ((((int)965621119) - (int)(kr[1].x)) & (f2((uint)(table[0].y))).x);
 note((uint)(((bool3)((thread).xxx)).x));
 pool[thread].b = (f2((((bool)((ks[0].yx).y) ? (ks[2]).y : (uint)(items[2].m._m11)) / ((((uint)(v11) & seed) & 1023) + 1)))).yyx;
 note(max((((ks[0]).x * pool[thread].m._m11) << (((kr[1].xy).x % (uint)3) & 31u)), (uint)((f2((uint)((bool)(ks[2].y)))).x)));
 [loop] for (uint v12 = 0; v12 < (thread % 3u); v12++) { { uint v13 = 0; [loop] do { [loop] for (uint v14 = 0; v14 < (seed & 3u); v14++) { v11 += (~((dot(int3(((int)16), ((int)1), ((int)-1)), (int3)((v13).xxx)) | (((int)16) / ((int)-4)))));
 }
 } while (++v13 < (thread % 3u)); }
 note(((uint)(v11) | ((f2(v12)).y ^ (int)(items[(uint)(2u) % 8u].c[1]))));
 }
 switch ((true ? reversebits(2147483648u) : (~(thread))) % 5u) { case 1: case 3: { g ^= (int3)((items[5].a).xxx);
 note((uint)((int)(seed)));
 } break; default: { switch ((uint)(v11) % 5u) { case 4: case 2: { if ((bool)((f2((items[7].a + (uint)((table[1].yx).y)))).x)) { g -= int3(int2(((int)0), ((int)16)), ((true ? ((int)2) : (int)(seed)) / ((int)-4)));
 v11 = (int)firstbithigh((v11 % (int)8));
 v11 = dot((((bool)(km[1].y) || (bool)((km[1].yzy).z)) ? mad(km[1].yxz, (g.zy).yxy, (int3)((thread).xxx)) : ((bool)((ks[2]).x) ? (int3)((kr[1]).yxy) : int3(((int)16), ((int)1), ((int)-1)))), (((int3)((pool[thread].a).xxx) << ((seed).xxx & 31u)) - (int3)abs((int3)((items[0].a).xxx))));
 }
 [branch] if ((!((ks[0]).y < 255u))) { g.xz = ((((bool)(v11) ? (km[1]).z : (int)((ks[1].yy).y))).xx / ((int)-4));
 } else { v11 -= (int)(pool[thread].a);
 v11 = (int)(((float3((float2)((int2)(items[1].b.xy) % 64), (float)((int)(thread) % 64)) <= float3(float2((-6.5), (-3.0)), (float)((int)((table[2].xx).x) % 64)))).x);
 g.xz = (~((int2)(((items[3].a * (uint)((table[1]).x))).xx)));
 }
 v11 += ((int)(seed) % (int)2);
 } break; case 1: { if (((int)(seed) < mad(((int)-1), (pool[thread].b).z, ((int)1)))) { g = (~(((table[0]).xxy % ((((int3)((thread).xxx) << ((items[3].c[0]).xxx & 31u)) & 1023) + 1))));
 int2 v15 = (((int2)(ks[2]) << (uint2(0u, 0u) & 31u)) + (km[(uint)((uint)((table[0].xy).x)) % 2u].zz).y);
 }
 [loop] for (uint v16 = 0; v16 < (seed & 3u); v16++) { v11 *= (mad(((int)-1), (int)((ks[1]).y), (int)(seed)) % ((int)-4));
 }
 } break; }
 } break; case 0: { g.zy += int2(((int)-7), ((int)1));
 note((uint)(max(((bool)(ks[0][0]) ? (int)(thread) : (int)(kr._m01)), ((int)(kr[2].x) & (int)(thread)))));
 g.zxy = (km[(uint)(((uint)((table[2].yx).y) + (int)((ks[0].xx).y))) % 2u] + (((int3)((ks[0]).yyy) | (int)(pool[thread].a)) - ((bool)(items[3].m._m10) ? km._m10 : ((int)2))));
 } break; }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
