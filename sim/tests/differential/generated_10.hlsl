// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
float f0( int v1,  uint v2,  uint v3) {
if (((items[7].a >> (2147483648u & 31u)) <= ((bool)((ks[2]).y) ? v2 : 255u))) return (float)((int)((((pool[thread].c[1]).xx + (v2).xx)).x) % 64);
return floor(clamp((float)((int)(items[5].m[1].y) % 64) * min((float)((int)(items[1].c[1]) % 64), (float)((int)(g[2]) % 64)), -999.0, 999.0));
}
float f1( uint3 v4) {
if ((f0(((int)3), (uint)(table[0].y), items[7].a) <= max((float)((int)((items[4].b).x) % 64), (float)((int)((km[0].yz).x) % 64)))) return max(f0((int)((kr[1]).x), seed, (uint)((pool[thread].m[1]).x)), min((2.0), (-4.0)));
 [branch] if ((((float)((int)(km._m10) % 64) < (float)((int)(km._m01) % 64)) || (false ? (bool)(thread) : (bool)(g[0])))) { if (((items[3].c[0] >= ks[1].y) || ((bool)(seed) || (bool)(km._m10)))) { switch ((1u + ~(mad(thread, 2147483648u, (v4.xzx).z))) % 5u) { case 3: case 1: { v4.x |= min(firstbithigh((2147483648u + (uint)((table[1]).y))), items[(uint)(((uint)((table[1]).y) ^ (int)(kr._m21))) % 8u].c[(uint)((thread | (km[0].zzx).z)) % 2u]);
 g.xy = (int2)((items[(uint)(firstbitlow((uint)((pool[thread].b).x))) % 8u].a).xx);
 } break; default: { v4.xz *= (((uint)((g.xx).y) < ((uint)((table[1].xy).x) % (uint)8)) ? (ks[(uint)((uint)((table[(uint)(seed) % 3u].yy).x)) % 3u].x).xx : (((v4).z << ((uint)((table[2].xx).y) & 31u))).xx);
 v4 += (uint3)(((((g).xyxx / (((int4)((seed).xxxx) & 1023) + 1)) - (int4)((thread).xxxx))).zzy);
 v4 = ((uint3)(pool[thread].b) & ((((int)345578098) - (int)((ks[0]).x)) | (int)((float)((int)(items[0].a) % 64))));
 } break; case 2: { v4.yz |= ((((seed).xx / ((uint2(2u, 0u) & 1023) + 1)) & (int2)((seed).xx)) & ((-((int2)((seed).xx))) & ((int)(items[1].a) + (int)(ks[2][1]))));
 S v5 = items[1];
 } break; }
 int2 v6 = (g.xy + (table[1] ^ (int)(pool[thread].c[1])));
 if ((bool)(((uint3(8u, 31u, 8u) & (uint3)((g.yx).xxy))).x)) { g += (items[(uint)(min(((bool)((v6).x) ? pool[thread].c[0] : thread), mad((v4.yy).x, (ks[2].xy).y, 1u))) % 8u].m[(uint)((((seed).xx).y & ((int)((v4.yxz).z) - (int)(seed)))) % 2u].y).xxx;
 v4.y += (countbits(((uint)((v6.yy).x) % (((uint)((table[1].xy).x) & 1023) + 1))) | (int)((v4.xy).y));
 g = ((bool3)((thread).xxx) ? ((int3)abs((pool[thread].m[0].yy).xyy) | (true ? ((int)-124126097) : ((int)-1))) : int3((int2)((pool[thread].a).xx), ((int)745715327)));
 } else { v4.zyx += (uint3)((v6.y).xxx);
 int v7 = (((int)((kr[1].xy).y) <= (int)(pool[thread].a)) ? (int)firstbithigh((int)(items[2].a)) : ((bool)(items[0].a) ? (km[0]).z : v6.y));
 }
 } else { float3 v8[3] = { clamp(float3((-6.0), (8.0), (3.0)) - (float3)((int3)((pool[thread].c[1]).xxx) % 64), -999.0, 999.0), max((float3)((int3)((seed).xxx) % 64), (float3)((int3)((seed).xxx) % 64)), clamp((float3)((int3)((thread).xxx) % 64) + (float)((int)((table[0].yy).y) % 64), -999.0, 999.0) };
 }
 { uint v9 = 0; [loop] do { int3 v10[4] = { (true ? (items[0].b.y).xxx : (int3)((seed).xxx)), ((bool3)((v9).xxx) ? int3(((int)-1), ((int)-7), ((int)2)) : (int3)((kr[0].y).xxx)), ((int3)((items[0].c[0]).xxx) - items[0].m._m11), ((int3)((kr[0]).yyx) * (items[3].m[0]).x) };
 note((~(((2u % (uint)8) % (((items[5].c[1] % (uint)10) & 1023) + 1)))));
 } while (++v9 < (seed & 3u)); }
 [branch] if ((((uint)((km[0].zy).y) <= items[2].c[0]) ? (bool)(((int2)((ks[1].x).xx)).y) : (bool)((km[1]).z))) { note(thread);
 }
 }

return (float)((int)((g).y) % 64);
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
{ uint v11 = 0; [loop] while (v11++ < (thread % 3u)) { pool[thread].c[1] |= ((((bool)(ks[1].x) && (bool)(seed)) || ((bool)((km[0]).y) || (bool)(table[0][1]))) ? ((false ? items[6].c[1] : (uint)((items[1].b).y)) | (-((g).z))) : (dot((ks[2]).xyy, (uint3)(items[5].b)) / ((pool[thread].c[1] & 1023) + 1)));
 } }
 [loop] for (uint v12 = 0; v12 < (seed & 3u); v12++) { uint3 v13 = firstbitlow(countbits(uint3(4294967295u, 3609995562u, 3887630500u)));
 { note((uint)((int)(f0(((((int)3) ^ (int)(thread)) - (int)abs(g[2])), thread, (((bool)(pool[thread].m[0].x) ? (kr[2]).y : v13.x) & ((bool)((v13.xy).y) ? km._m01 : (table[1].xy).x)))))); }
 v13.yzx = firstbithigh((uint3(2u, 3u, 0u) % (uint3)3));
 }
 switch ((((ks[1]).y + (uint)(pool[thread].m._m10)) + max(thread, (kr[0]).y)) % 5u) { case 3: case 0: { { note((uint)((int)(f0((((bool)((g.yxz).x) ? false : false) ? (~((int)(seed))) : ((bool)((table[1].xx).y) ? (g.yyz).y : ((int)1))), (mad(8u, (uint)((table[2].xy).x), seed) * ((bool)(ks[2][0]) ? ((int)-422266665) : ((int)1))), (1u + ~(((bool)(kr[1][0]) ? (uint)((km[1]).x) : (uint)((g).y)))))))); }
 g.zxy *= ((int3(items[7].m[1].x, (int2)((seed).xx)) ^ ((bool)((ks[1].xx).y) ? ((int)2) : ((int)0))) & (int3((int)(pool[thread].c[1]), (table[0].y).xx) / (int3)10));
 } break; default: { switch ((((uint)(table[0].x) ^ (uint)(km._m12)) & (uint)((pool[thread].b).y)) % 5u) { case 3: case 4: { bool v14[2] = { ((bool)(pool[thread].b.y) && (bool)((ks[0]).x)), ((bool)((km[0]).x) ? (bool)((pool[thread].b).z) : (bool)(thread)) };
 } break; case 0: { uint v15[3] = { (1u * thread), ((bool)((ks[0]).y) ? (uint)(pool[thread].m._m11) : seed), seed };
 if ((any(uint3(0u, 8u, 2u)) || ((float)((int)((g).x) % 64) >= (float)((int)(v15[1]) % 64)))) { note(6u); break; }
 v15[(uint)(1u) % 3u] *= (uint)((table[0]).y);
 } break; }
 note((ks[2]).x);
 } break; case 4: { if (any(max(float3((-4.0), (-3.5), (5.0)), (float3)((int3)((items[1].c[1]).xxx) % 64)))) { note(72u); break; }
 switch ((((ks[0]).x * ((int)255)) & ((uint)((table[0]).y) >> ((ks[2]).y & 31u))) % 5u) { case 1: case 0: { g.yz += ((((int2)(ks[1]) + (int2)((thread).xx)) + (int)abs((int)(seed))) ^ (~(((int)(kr._m01) + ((int)-1)))));
 } break; case 2: { switch (((uint)((g.yz).y) | (int)(seed)) % 5u) { case 0: case 4: { S v16 = items[7];
 } break; default: { g ^= (int3)(((~(dot((uint3)(km[0]), (uint3)((table[1]).xxy))))).xxx);
 g.zy *= (int2)((ks[1].x).xx);
 } break; case 1: { g ^= ((((int3)((seed).xxx) + (int)(seed)) + mad((g.y).xxx, (items[4].m._m11).xxx, (table[2]).xyy)) ^ (((items[4].b.x).xxx ^ (km[0]).y) - table[(uint)(thread) % 3u][(uint)((uint)(items[7].m._m00)) % 2u]));
 float v17 = clamp(floor(clamp((-2.0) * (float)((int)((ks[1].yx).y) % 64), -999.0, 999.0)) + ((bool)((ks[1]).y) ? (float)((int)((ks[0].xy).x) % 64) : (4.0)), -999.0, 999.0);
 v17 = -(f0(((int)(seed) + ((int)2)), ((seed).xxx).y, ((uint)(km[1][1]) & (int)((ks[0].xx).x))));
 } break; }
 { note((uint)((int)(f0((((bool)((table[0]).x) ? items[3].b[0] : g[1]) << ((1u + ~((uint)((pool[thread].m[1]).x))) & 31u)), (((uint)((table[1]).x) + (table[2]).y) % (((kr[2].x ^ items[1].a) & 1023) + 1)), ((bool)((kr[0].xy).x) ? (uint)((int)((float3((-7.5), (-4.5), (-2.0))).y)) : (uint)((table[(uint)(255u) % 3u]).x)))))); }
 } break; }
 switch (((false ? (bool)((ks[0]).y) : (bool)(pool[thread].m[0].y)) ? ((uint)((table[0].yx).x) % ((0u & 1023) + 1)) : (uint)((km[0]).z)) % 5u) { case 3: case 2: { if ((saturate((float)((int)(thread) % 64)) != floor(clamp((float)((int)((km[1].yzz).y) % 64) * (float)((int)(thread) % 64), -999.0, 999.0)))) { note(81u); break; }
 } break; case 4: { float3 v18 = ((pool[thread].c[1] == seed) ? floor(clamp((float3)((int3)((table[2]).yxx) % 64) * (float3)((int3)(g) % 64), -999.0, 999.0)) : clamp((float3)((int3)(km[1]) % 64) + (float3)((int3)((pool[thread].a).xxx) % 64), -999.0, 999.0));
 uint2 v19 = (ks[(uint)((~(seed))) % 3u].y).xx;
 } break; }
 } break; }
 pool[thread].c[(uint)((uint)(g[2])) % 2u] *= (uint)((table[(uint)(items[5].c[1]) % 3u].yy).x);
 note((firstbitlow(((ks[0].xx).y & (uint)((g.yzy).x))) + ((1u + ~(thread)) ^ (uint)((km[0]).z))));
 note(((((uint3)((pool[thread].b[1]).xxx) | (uint3)((table[2].xy).yxx)) * (ks[0][1] / ((thread & 1023) + 1)))).y);
 int2 v20 = int2((((int)1) - (int)(seed)), min((int)(thread), (int)(seed)));
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
