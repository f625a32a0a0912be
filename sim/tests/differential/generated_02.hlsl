// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
uint3 f0( uint2 v1) {
{ uint v2 = 0; [loop] do { int v3 = (int)(thread);
 uint v4 = ((3334503024u + v1.x) ^ ((bool)(thread) ? ((int)-7) : ((int)0)));
 g.y ^= (int)((kr[1]).x);
 } while (++v2 < (thread % 3u)); }
 if ((((int)((v1).x) > ((int)1)) && ((bool)(thread) || false))) return (((-8.5) > (float)((int)((table[1].xx).y) % 64)) ? ((thread).xxx * (int)(thread)) : ((uint3)((table[0]).xyy) | (pool[thread].a).xxx));

return (((thread).xxx * km[1]) + ((uint)((g).z) & 0u));
}
uint4 f1(inout uint4 v5,  float4 v6,  int2 v7) {
if ((((float)((int)((km[1].xxx).x) % 64) > (-3.5)) || ((float)((int)(kr._m01) % 64) == (float)((int)(pool[thread].a) % 64)))) { pool[thread].m._m01 ^= ((-(((int)16))) * ((false || (bool)((g).y)) ? (((int)2) + (int)((v6).w)) : ((int)((v5.xw).x) - (int)((kr[2].yx).x))));
 note((uint)((((float2)((int2)((g).xz) % 64) == (float2)((int2)(v7.yx) % 64))).y));
 if (all((float3)((int3)((pool[thread].m[(uint)(1u) % 2u][1]).xxx) % 64))) return ((uint4(4294967295u, 31u, 255u, 4294967295u) | (int4)((pool[thread].c[0]).xxxx)) + ((v7.yx).x << (seed & 31u)));
 }
 if ((((bool)(ks[2].y) ? (float)((int)(thread) % 64) : (float)((int)(kr[2].y) % 64)) == (float)((int)(seed) % 64))) { switch (thread % 5u) { case 4: case 1: { if ((((float)((int)(seed) % 64) > (float)((int)((items[1].b).z) % 64)) ? (true || (bool)((g.xyx).z)) : (ks[0].y > (uint)((km[0]).y)))) { v6.xzyw = clamp(max(trunc((v6.yy).yxxy), clamp(float4((7.5), (-8.5), (8.5), (3.5)) + (float)((int)(thread) % 64), -999.0, 999.0)) + clamp(clamp((float4)((int4)((kr[1].xx).yyxy) % 64) + (float4)((int4)((v7).yyyx) % 64), -999.0, 999.0) - clamp((float4)((int4)((kr._m20).xxxx) % 64) + (float4)((int4)((km[1]).zxzz) % 64), -999.0, 999.0), -999.0, 999.0), -999.0, 999.0);
 v7.y += (((-((v7).y)) - ((items[4].b).z + table[0].y)) * ((true ? (int)((ks[0]).y) : (g).x) | (int)(v6[(uint)(thread) % 4u])));
 } else { v7 = int2(((int)0), ((int)(thread) - (int)((v6.zzy).y)));
 }
 [branch] if ((bool)((pool[thread].m[(uint)((1u + ~((uint)(table[0].y)))) % 2u].xy).x)) { g -= (((v7.xx).yxy / (((int3(((int)255), ((int)16), ((int)2)) / ((int)-4)) & 1023) + 1)) + (((int)((kr[2].xy).y) - (g).y) | (table[0]).x));
 } else { v5.yxwz ^= (~((countbits((uint4)((km[0].xxz).xzxy)) % (uint4)10)));
 v5.wzyx |= ((uint4)((items[(uint)(((bool)(km[1][2]) ? 4055761317u : thread)) % 8u].b.y).xxxx) % (uint4)8);
 v7.yx -= (int2(dot((int3)((thread).xxx), (int3)((ks[2].x).xxx)), min(v7[1], (int)((v6).w))) >> ((((uint2)((int2)(v6.yw)) + (int)(seed)) & ((int2)((kr._m01).xx) / (int2)2)) & 31u));
 }
 } break; default: { { uint v8 = 0; [loop] do { g.z ^= (int)(v8);
 int v9 = (dot((int3)((v8).xxx), (km[0].y).xxx) / (((((int)255) ^ pool[thread].m._m01) & 1023) + 1));
 g ^= (int3)abs((min((int3)(v5.yxx), (int3)((v8).xxx)) << ((items[2].a).xxx & 31u)));
 } while (++v8 < 3u); }
 if ((((v5).x >= 2u) ? ((int)((v6).w) != (int)(seed)) : (((int)1) == (table[0].xy).y))) { note(30u); break; }
 note((uint)(((g.yz).x & (~(((int)-1))))));
 } break; case 2: { [unroll] for (uint v10 = 0; v10 < 3u; v10++) { v6.zw = (float2)((int2)(kr[2].yy) % 64);
 int4 v11 = max((int4)((pool[thread].a).xxxx), ((int4)((seed).xxxx) >> ((v10).xxxx & 31u)));
 v11.xwz = ((((bool3)((ks[1].x).xxx) ? g : (int3)((kr[2].yx).yyy)) ^ (int3)((bool4(true, true, true, false)).wyx)) - (((int3)((pool[thread].c[1]).xxx) >> ((uint3)(g) & 31u)) << (((uint2)((int2)((v6[1]).xx))).xyx & 31u)));
 }
 } break; }
 { uint v12 = 0; [loop] do { if ((((v5).z >= 2u) ? ((bool)((km[1].yyx).y) ? (bool)(g.y) : (bool)(v5.w)) : ((bool)(seed) ? (bool)((kr[0]).x) : (bool)(thread)))) { v7 -= ((((float)((int)(table[2].x) % 64) < (float)((int)(table[0].x) % 64)) || true) ? (int2)sign((-((int2)((seed).xx)))) : (~(((int)(seed)).xx)));
 v7.yx -= (((int2(((int)0), ((int)-712221124)) != (int2)((kr[2].x).xx)) && (bool2)((items[(uint)((v5.yyyy).y) % 8u].a).xx)) ? int2(((int)((v6).z) >> (seed & 31u)), (int)(v6[3])) : (((int2)((v6.wyz).zz) - (int)((v6.zzww).z)) & (int2(((int)924860831), ((int)-7)) - (int)(v12))));
 } else { int v13[2] = { (pool[thread].m._m11 | (int)((v5).y)), (km[0].y - (int)((ks[1]).y)) };
 pool[thread].b += ((((int3)((v12).xxx) | pool[thread].b.y) + min(km[1][1], km._m11)) ^ ((int)(items[(uint)(4294967295u) % 8u].c[1]) + ((pool[thread].b.zy).x * ((int)-476211787))));
 }
 } while (++v12 < (seed & 3u)); }
 pool[thread].a ^= ((thread + (~((uint)((int)((v6).y))))) + ((-((int)(pool[thread].a))) + ((int)(pool[thread].c[0]) + (int)(seed))));
 } else { note((((bool)(v5[0]) ? (bool)((v6).y) : (bool)((v5).z)) ? ((uint)((v7).y) + (int)(seed)) : min((v5).x, items[0].c[0])));
 note((uint)((items[7].b.yx).y));
 [unroll] for (uint v14 = 0; v14 < 4u; v14++) { note((uint)((((bool)(kr._m00) ? (v7).x : (table[0].xy).x) == (int)((bool2(true, true)).y))));
 [branch] if ((((bool)(v14) || (bool)((ks[0]).y)) || any((v14).xxx))) { v7 ^= int2((int)abs(((int)((ks[1].xy).x) & (v7).x)), (dot((int3)((ks[0].x).xxx), (items[1].b[2]).xxx) & (((int)16) - (v7.yx).y)));
 pool[thread].m._m10 = (-(((int)sign(((int)2)) << (((uint)((pool[thread].b).z) | (int)((kr[2]).x)) & 31u))));
 pool[thread].b.x = ((((items[4].b.xxx).y >= (int)(thread)) ? (31u != (ks[0]).y) : ((4.0) < (float)((int)((km[1]).y) % 64))) ? mad(mad((int)(thread), (int)(thread), pool[thread].m._m01), (table[(uint)((ks[2]).x) % 3u].yx).x, (-(((int)255)))) : ((((int)3) + (int)(kr._m20)) % ((((g.xz).y + (int)((v6.yyy).z)) & 1023) + 1)));
 }
 }
 }

return (uint4)((false).xxxx);
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
[loop] for (uint v15 = 0; v15 < (seed & 3u); v15++) { { note((f0((ks[(uint)(0u) % 3u].y).xx)).z); }
 g.yzx = (g + ((km[1].y).xxx / (((-((int3)((v15).xxx))) & 1023) + 1)));
 }
 note((uint)(km[1].z));
 g.y ^= min((int)(seed), (int)firstbithigh(((int)((kr[0].xy).x) - ((int)38297865))));
 if ((((bool)((ks[1]).y) && false) && ((int)(kr[2][0]) < (int)(thread)))) { pool[thread].a ^= ((bool)((kr[(uint)(((uint)((g.zz).y) << (seed & 31u))) % 3u]).y) ? 4294967295u : countbits(((bool)((km[0].xx).y) ? 31u : (uint)(items[3].m[0][0]))));
 }
 switch ((items[3].a / (uint)8) % 5u) { case 3: case 0: { g = max((max(g, (int3)((pool[thread].a).xxx)) / (((int3)((1457525980u).xxx) & 1023) + 1)), (mad((int3)((seed).xxx), int3(((int)3), ((int)-7), ((int)0)), (km[1].z).xxx) / ((int)-4)));
 uint v16 = (((kr[1]).x + (uint)((km[0]).x)) + ((bool)(pool[thread].m._m11) ? (int)(seed) : (int)(seed)));
 v16 *= min(((bool)((km[0]).z) ? (1u * ((int)-449710367)) : (items[4].c[0] * (int)((ks[2]).y))), (uint)((pool[thread].b).x));
 } break; default: { { uint v17 = 0; [loop] while (v17++ < 2u) { g.yz = (((int2)((kr[1].x).xx) | (int)sign(((int)1))) | (int2)firstbithigh(((int2)((seed).xx) - ((int)16))));
 float4 v18 = clamp(((float)((int)((ks[2]).x) % 64)).xxxx - (3.0), -999.0, 999.0);
 v18.xy = trunc(float2((-7.0), (0.0)));
 } }
 } break; case 4: { g = ((bool)(pool[thread].c[(uint)((uint)((int2(((int)16), ((int)-1))).y)) % 2u]) ? int3(((int2)((pool[thread].c[0]).xx) ^ (pool[thread].m[1]).x), (((int)2) | (int)((kr[0].yx).x))) : (-((int3(((int)0), ((int)557393063), ((int)-7)) - (int3)((thread).xxx)))));
 if (any(((uint3)(g) ^ (uint)(km[0].x)))) { { uint v19 = 0; [loop] while (v19++ < (thread % 3u)) { g += ((int3)((seed).xxx) + (-((int3)((items[7].c[(uint)((kr[2]).x) % 2u]).xxx))));
 } }
 g = ((((uint3)((km[1].x).xxx) >= uint3(8u, 31u, 8u)) ? ((bool3)((km._m10).xxx) ? (int3)((seed).xxx) : (int3)((items[4].a).xxx)) : int3((pool[thread].m._m11).xx, (int)(seed))) + ((bool2(true, false)).y ? min(km._m01, ((int)255)) : ((int)(seed) % (int)2)));
 } else { g.xyz -= max((int3)((((int)(kr[1].x) > (int)(seed))).xxx), mad((int3(((int)-7), ((int)1), ((int)255)) + (int3)((thread).xxx)), (~((table[0].y).xxx)), ((items[2].m[1].xx).yxx - (int3)((seed).xxx))));
 if ((clamp((float)((int)(table[1].y) % 64) - (float)((int)((kr[1].xy).y) % 64), -999.0, 999.0) <= ((bool)(thread) ? (float)((int)(ks[0].y) % 64) : (float)((int)((ks[2]).y) % 64)))) { g.xy = (int2(((km[0].yz).y - ((int)0)), (int)abs(((int)160799201))) | (((int)(thread) + (pool[thread].m[1]).x) + ((bool)((items[3].b.xy).y) ? (int)(thread) : (g.xyy).x)));
 g.zx ^= (int2)(((uint)((int)(clamp((float)((int)(thread) % 64) - (-7.5), -999.0, 999.0)))).xx);
 }
 }
 } break; }
 float v20 = clamp(clamp((float)((int)((ks[1].xx).y) % 64) + (-7.5), -999.0, 999.0) - clamp((float)((int)(seed) % 64) - (-3.0), -999.0, 999.0), -999.0, 999.0);
 { uint v21 = 0; [loop] do { switch ((((v21).xxx).x + ((uint)((table[1]).x) << ((uint)(table[1].x) & 31u))) % 5u) { case 2: case 1: { bool4 v22[4] = { (bool4)((table[(uint)((uint)((int)(v20))) % 3u][(uint)((uint)((km[1].zxy).z)) % 2u]).xxxx), (bool4)((thread).xxxx), (bool4)((v20).xxxx), ((uint4)((km[0]).xxyx) < (uint4)((items[2].b).zyyx)) };
 } break; case 4: { S v23 = items[7];
 if (((uint)((int)(seed)) < (seed / (uint)10))) { note(6u); break; }
 } break; }
 v20 = clamp(((bool)(((float2)((int2)((thread).xx) % 64)).y) ? (true ? (2.0) : (float)((int)(thread) % 64)) : clamp((-5.5) - v20, -999.0, 999.0)) - clamp(clamp((float)((int)(ks[2].x) % 64) - (float)((int)(pool[thread].m[1].y) % 64), -999.0, 999.0) - floor(clamp((float)((int)(pool[thread].b.z) % 64) * (float)((int)((ks[0].xx).x) % 64), -999.0, 999.0)), -999.0, 999.0), -999.0, 999.0);
 [loop] for (uint v24 = 0; v24 < (seed & 3u); v24++) { { note((f0((uint2)((((int3)((v24).xxx) / (((int3)((ks[1]).xyx) & 1023) + 1))).xy))).z); }
 v20 = max(ceil(((bool)(v24) ? (float)((int)(items[4].a) % 64) : (float)((int)(seed) % 64))), (float)((int)(table[(uint)(((uint)((items[3].b.xx).x) << (seed & 31u))) % 3u].x) % 64));
 note((uint)((int)(floor(clamp(clamp((-5.0) + (float)((int)((g).x) % 64), -999.0, 999.0) * (8.0), -999.0, 999.0)))));
 }
 } while (++v21 < (thread % 3u)); }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
