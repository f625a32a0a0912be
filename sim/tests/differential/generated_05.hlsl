// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
bool2 f0(inout int v1) {
if ((true ? ((float)((int)(thread) % 64) == (float)((int)((km[1]).x) % 64)) : ((bool)((table[1].yx).x) && (bool)(km[0].y)))) { [unroll] for (uint v2 = 0; v2 < 2u; v2++) { if ((((uint)(km[0][2]) == (uint)(table[1].y)) ? true : ((items[0].m[0]).y <= (int)(thread)))) { v1 ^= (min(v1, ((int)(v2) + v1)) - ((int)abs((int)(seed)) + max(((int)3), ((int)16))));
 pool[thread].m[1] -= (int2)((v2).xx);
 } else { pool[thread].b.z += (-((max((int)(kr._m01), (int)(ks[2][1])) + ((int)(v2) + (int)(pool[thread].c[0])))));
 g -= (((bool3(false, true, false) ? (v1).xxx : g.zxy) % ((((items[3].m[0].y).xxx ^ (table[0]).y) & 1023) + 1)) - (((float)((int)(kr._m10) % 64) < (float)((int)(km._m00) % 64)) ? (-((int)((kr[1].xy).y))) : ((pool[thread].m[1]).x - (items[7].b).x)));
 }
 }
 pool[thread].c[1] |= (((bool)(thread) ? (3u >> (items[4].c[1] & 31u)) : ((uint)(v1) + ((int)-7))) ^ (mad(seed, (uint)((pool[thread].m[0].yy).x), 1u) / (((1u + ~(thread)) & 1023) + 1)));
 } else { v1 = ((int)(kr[(uint)(((uint)(v1) + (ks[2]).x)) % 3u].x) & ((bool)((kr[1]).y) ? ((km[0]).y | (int)(items[0].c[1])) : (v1 - (int)(thread))));
 note((uint)(min(((int)(thread) * (int)(kr._m20)), ((bool)(ks[2].x) ? ((int)1) : (int)(pool[thread].a)))));
 pool[thread].a += ((mad(kr[0].y, 1988457716u, (uint)((km[0]).z)) % (uint)10) ^ (((uint)((table[0]).x) == (uint)((table[2]).y)) ? thread : ((bool)((ks[1].xx).x) ? 1004511229u : seed)));
 }
 pool[thread].c[(uint)((kr[2]).x) % 2u] |= max((~((pool[thread].c[1] + (ks[1]).x))), (((uint)(km[0].y) + ks[1].y) + mad((uint)(items[4].b.y), (uint)((pool[thread].b.xyx).x), items[3].c[1])));

return (uint2(2u, 31u) < ((seed).xx ^ (uint)((pool[thread].m[0].xx).y)));
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
{ uint v3 = 0; [loop] while (v3++ < 1u) { if (((false ? (float)((int)(v3) % 64) : (2.5)) < floor(clamp((float)((int)(seed) % 64) * (float)((int)((g.yz).x) % 64), -999.0, 999.0)))) { note(57u); continue; }
 g = int3(int2(mad((g).z, (int)((ks[0].xy).y), ((int)16)), ((int4)((ks[0].yx).xyxy)).y), max(((bool)((pool[thread].m[1]).y) ? (items[6].b.yy).y : (int)(seed)), (pool[thread].m._m11 - (items[3].b).x)));
 switch ((((uint)((table[2].yx).x) & (int)(thread)) / ((mad((kr[1]).y, pool[thread].c[0], kr._m00) & 1023) + 1)) % 5u) { case 0: case 1: { S v4 = items[(uint)(seed) % 8u];
 note((kr[(uint)((((uint)(table[2][1]) % ((8u & 1023) + 1)) & (uint)((int)((float)((int)(seed) % 64))))) % 3u].yx).y);
 S v5 = items[(uint)(thread) % 8u];
 } break; case 4: { g += (((int3(((int)16), ((int)16), ((int)16)) - (table[1].yx).y) + (int3)((seed).xxx)) - (dot((int3)((ks[2][0]).xxx), (table[2].yx).yxx) | ((int)(thread) << (1772189063u & 31u))));
 } break; }
 } }
 [branch] if ((false ? ((bool)((ks[1]).x) ? (bool)((g).x) : (bool)((table[2]).x)) : ((6.0) < (3.0)))) { { int v6 = (((int)1) & ((int)255)); note((uint)((f0(v6)).x)); note((uint)(v6)); }
 } else { pool[thread].c[0] = dot(((thread).xxx | uint3(31u, 8u, 0u)), (((bool)((ks[1]).y) ? (bool)(thread) : (bool)(thread)) ? uint3((uint)((pool[thread].m[0]).y), (thread).xx) : ((uint3)((pool[thread].m[0].x).xxx) / (uint3)3)));
 }
 if (((bool)(((int4)((items[4].c[0]).xxxx)).w) && (bool)(((float3)((int3)((ks[1][1]).xxx) % 64)).y))) { switch ((((bool)((table[1].yx).y) ? pool[thread].a : 1u) % (uint)2) % 5u) { case 0: case 1: { bool4 v7 = bool4(((bool)(thread) && (bool)(ks[0].x)), ((bool3)((km._m11).xxx) && bool3(true, true, true)));
 } break; case 4: { note((uint)((((g).x & ((int)2)) + ((bool)(pool[thread].c[0]) ? (km[0]).y : ((int)18715901)))));
 { int v8 = ((table[0]).y >> (thread & 31u)); note((uint)((f0(v8)).x)); note((uint)(v8)); }
 } break; }
 if ((bool)((int4(((int)16), ((int)16), ((int)2), ((int)0))).y)) { [loop] for (uint v9 = 0; v9 < (thread % 3u); v9++) { g.x *= (~(mad(((g).x / ((int)-4)), ((int)((ks[1]).y) ^ (int)(items[2].c[1])), (int)(((kr[2].xx).xxy).y))));
 g.z = (int)abs((int)(v9));
 float2 v10 = float2((5.0), (-7.5));
 }
 }
 }
 uint v11 = firstbithigh(((uint)((g).y) >> (thread & 31u)));
 v11 += ((((uint3)((table[2]).yxy) << (uint3(4294967295u, 8u, 31u) & 31u))).y % (((((bool)((ks[2]).x) ? (bool)(v11) : (bool)((g).z)) ? (false ? (uint)((km[0]).y) : (uint)(pool[thread].b[2])) : (v11 << ((uint)((items[6].m[1]).y) & 31u))) & 1023) + 1));
 pool[thread].b.y ^= (((true ? (bool)(thread) : true) ? ((table[2]).x + (g).x) : ((int)(kr[2][1]) / (((int)(items[3].a) & 1023) + 1))) & (~((false ? (int)(v11) : (int)(kr._m10)))));
 { int v12 = (table[0].x / ((((int)-7) & 1023) + 1)); note((uint)((f0(v12)).x)); note((uint)(v12)); }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
