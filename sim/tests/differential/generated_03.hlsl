// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
uint3 f0(inout uint v1,  float v2, inout bool v3) {
v3 = (bool)((table[2]).x);
 [branch] if (v3) { note((seed | ((int)(kr._m00) - (int)(seed))));
 v1 += ((uint)(v3) ^ (max(((int)2), (int)(pool[thread].a)) >> ((v1 + ((int)255)) & 31u)));
 v2 = step(floor((6.5)), clamp(saturate((float)((int)(v1) % 64)) + (float)((int)(seed) % 64), -999.0, 999.0));
 }
 bool3 v4[4] = { ((float3)((int3)((items[3].m._m01).xxx) % 64) == float3((6.0), (-8.0), (-7.5))), ((uint3)((v3).xxx) < uint3(0u, 2u, 8u)), ((bool3)((g.zz).xxx) ? (bool3)((seed).xxx) : bool3(true, false, true)), ((v1).xxx <= (uint3)((table[1]).xyy)) };
 v4[(uint)((kr[2]).y) % 4u] = (clamp(-((float3)((int3)((pool[thread].m[1]).xxx) % 64)) - clamp((float3)((int3)((seed).xxx) % 64) - (float3)((int3)((v4[1].zz).yyx) % 64), -999.0, 999.0), -999.0, 999.0) < step((float2((4.0), (1.5))).yyy, floor(clamp((float3)((int3)((pool[thread].c[1]).xxx) % 64) * (float3)((int3)((kr[1].x).xxx) % 64), -999.0, 999.0))));

return (uint3)((pool[thread].b.xy).yyy);
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
S v5 = items[(uint)(3u) % 8u];
 if ((clamp((float)((int)((g.xy).x) % 64) - (float)((int)((pool[thread].b).z) % 64), -999.0, 999.0) != (false ? (float)((int)(seed) % 64) : (float)((int)((km[0].xyz).z) % 64)))) { note(((((float)((int)(km._m10) % 64) < (float)((int)(v5.a) % 64)) || ((bool)(kr._m01) || (bool)(thread))) ? firstbitlow((2147483648u / (uint)2)) : mad((8u & (uint)(table[2][0])), (uint)(g[(uint)(thread) % 3u]), (31u + v5.a))));
 } else { { uint v6 = (uint)(((bool2)(kr[2])).y); bool v7 = ((kr[2]).x >= (uint)((g).z)); note((f0(v6, abs(((bool)(pool[thread].c[1]) ? (0.5) : (float)((int)(v5.c[1]) % 64))), v7)).y); note(v6); note((uint)(v7)); }
 switch ((items[6].c[1] >> ((uint)((items[(uint)(v5.a) % 8u].m[0]).y) & 31u)) % 5u) { case 0: case 2: { note((uint)(((int4)abs(max((pool[thread].b).yyzy, (int4)((v5.c[0]).xxxx)))).w));
 int v8 = ((int)sign((items[2].b.yxz).y) % (int)10);
 } break; default: { [loop] for (uint v9 = 0; v9 < (seed & 3u); v9++) { g = ((((int3)((thread).xxx) - (int)(seed)) * (g << ((uint3)((pool[thread].m._m10).xxx) & 31u))) & table[1][(uint)(((uint)((km[0]).x) + seed)) % 2u]);
 bool v10 = (((bool)((pool[thread].m[1]).y) ? (bool)((items[0].m[0]).x) : (bool)(thread)) && (bool)(v9));
 }
 switch ((((uint)(pool[thread].m[1].y) ^ pool[thread].m._m10) ^ ((bool)(ks[1].y) ? (uint)((km[1].zxy).y) : seed)) % 5u) { case 0: case 1: { g = (v5.m[(uint)((uint)((km[(uint)(((kr[0].yy).y + 31u)) % 2u]).x)) % 2u].y).xxx;
 int3 v11 = mad(((int3)((ks[2][1]).xxx) + v5.m[0].y), (int3)((seed).xxx), (~((pool[thread].b.z).xxx)));
 } break; default: { g ^= (int3)firstbithigh((int3)firstbithigh(((int3)((kr[0]).yxx) * (g[0]).xxx)));
 float3 v12 = (float3)((int3)((km._m11).xxx) % 64);
 } break; case 2: { v5.m[1].x = (v5.b).y;
 g.zyx = int3(((int)-1), ((int)-7), ((int)-784630863));
 v5.c[1] ^= (~((v5.c[(uint)(1u) % 2u] + (int)(thread))));
 } break; }
 } break; case 1: { uint2 v13[4] = { (uint2(2u, 8u) + (int)((ks[2].yy).y)), (uint2)((v5.b).yy), (uint2)((km[1]).zz), min((seed).xx, (items[7].c[1]).xx) };
 [branch] if ((bool)(pool[thread].m[(uint)(seed) % 2u].x)) { g = ((((int3)((seed).xxx) + (pool[thread].m[0]).x) % ((int)-4)) << (((~(uint3(31u, 255u, 31u))) + (int3(((int)255), ((int)1), ((int)-7)) + ((int)16))) & 31u));
 v13[(uint)(v5.c[1]) % 4u].xy = (uint2(min((uint)((g).x), 4294967295u), ((bool)((g).y) ? ks[2].y : (uint)((km[1].yxz).y))) ^ (v13[1].x & (false ? (uint)((g.yzy).z) : (ks[2].xy).x)));
 int2 v14[3] = { (int2(((int)-1), ((int)0)) ^ (int2)((thread).xx)), table[(uint)((uint)((items[2].m[1].yx).x)) % 3u].xy, (int2(((int)1), ((int)0)) * ((int)2)) };
 } else { v5.c[(uint)(31u) % 2u] = (((thread * (int)((v13[3]).y)) ^ (~((table[1]).y))) << ((((v13[1].yy).x >> (v13[1][0] & 31u)) + (false ? ((int)255) : (int)(seed))) & 31u));
 v13[(uint)(items[4].a) % 4u] = ((ks[(uint)(mad(2u, seed, (uint)(v5.b.y))) % 3u].y).xx | (-((int2)abs(km[1].yx))));
 g -= min((((items[7].m._m00).xxx / ((int)-4)) / (((int3(((int)1), ((int)-996559988), ((int)255)) - (int)(seed)) & 1023) + 1)), (((table[1].y).xxx + (table[0]).xxy) % ((int)-4)));
 }
 [branch] if ((bool)((ks[(uint)((kr[1].x & kr._m20)) % 3u].yy).y)) { g.xz = min((int2)((kr[0].y).xx), ((int2)sign(int2(((int)3), ((int)2))) / ((int)-4)));
 }
 } break; }
 }
 note(((max(pool[thread].c[0], thread) | reversebits(seed)) + (int)abs(((int)((kr[1].xx).y) & (int)(thread)))));
 v5.b.zxy = (((pool[thread].a & thread) == (kr[1][1] & ((int)3))) ? int3(((bool)((g).z) ? ((int)2) : (pool[thread].b).y), (table[2][1]).xx) : (int3(((int)16), int2(((int)2), ((int)0))) - (((int)3) ^ (table[0]).y)));
 note(((bool)((g).z) ? (firstbithigh(2147483648u) / (uint)8) : (((uint)((table[1]).y) * seed) ^ (~(seed)))));
 note(4294967295u);
 pool[thread].b.x = (int)(thread);
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
