// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
int2 f0(inout float4 v1, inout uint3 v2) {
v1.zxwy = (clamp(-((float)((int)(kr._m01) % 64)) - (float)((int)(v2.x) % 64), -999.0, 999.0)).xxxx;
 [loop] for (uint v3 = 0; v3 < (seed & 3u); v3++) { v2.xy += (uint2)(table[(uint)((1u & (seed ^ (table[1].xx).y))) % 3u]);
 if ((bool)(ks[(uint)(((bool)(items[0].b[2]) ? (ks[2]).y : (v2).y)) % 3u][0])) { if ((((bool)(thread) || true) ? (bool)(km[1].y) : (bool)((v2.xzz).z))) { g.yz ^= ((int2)sign(int2(((int)3), ((int)255))) * (int2)((v2.xzx).zx));
 float4 v4 = clamp(clamp((float4)((int4)((kr._m21).xxxx) % 64) + (float)((int)(km._m01) % 64), -999.0, 999.0) + max(float4((5.5), (-2.5), (3.0), (-4.5)), float4((2.0), (-2.0), (-5.5), (5.0))), -999.0, 999.0);
 v1 = min(step(clamp(float4((-1.5), (-6.5), (6.5), (-5.5)) - (float4)((int4)((v3).xxxx) % 64), -999.0, 999.0), clamp(float4((-2.0), (-7.0), (-2.0), (4.0)) - (5.0), -999.0, 999.0)), (((table[2].xx).x < items[3].m._m01) ? clamp(float4((6.5), (6.0), (-2.5), (0.5)) - (float4)((int4)((v3).xxxx) % 64), -999.0, 999.0) : min((float4)((int4)((ks[0].xx).yyxx) % 64), float4((-2.5), (7.0), (-4.0), (-2.5)))));
 } else { g ^= (int3)sign((items[(uint)(((uint)(g[2]) & (table[1]).x)) % 8u].m._m10).xxx);
 g.zyx -= ((((km._m01).xxx - (int3)((v2[1]).xxx)) * ((int)(kr._m20)).xxx) & (int3)sign(min(int3(((int)3), ((int)0), ((int)0)), (int3)((ks[2].y).xxx))));
 }
 v1.yzx = clamp(float3(float2((float)((int)((g.zyx).z) % 64), (-8.5)), trunc((-2.5))) - (((bool)(v3) ? true : false) ? -((float)((int)(v2.x) % 64)) : clamp((float)((int)((table[2].xx).y) % 64) - (float)((int)(thread) % 64), -999.0, 999.0)), -999.0, 999.0);
 [branch] if ((min(seed, (v2.yyy).x) != ((v2).y & v3))) { g *= ((float3((float)((int)((table[0]).x) % 64), (float2)((int2)(ks[2].yy) % 64)) >= (v1).www) ? int3((items[7].m[0] ^ (int2)(v1.xy)), ((int)(ks[1].y) ^ (pool[thread].m[1]).x)) : (int3)sign(((g.y).xxx + (int)(thread))));
 pool[thread].b.x += (int)(v3);
 }
 } else { [branch] if ((((bool)((items[4].m[0]).x) ? ((int)0) : (int)((v2).x)) < ((int)-1))) { g.yxz += (km._m00).xxx;
 v1 = saturate(float4((-1.5), (-5.0), (6.5), (0.0)));
 } else { pool[thread].b.xz *= (int2)(floor(clamp(float2((float)((int)((table[1]).y) % 64), (v1).y) * float2((8.5), (float)((int)(kr._m00) % 64)), -999.0, 999.0)));
 }
 [loop] for (uint v5 = 0; v5 < (thread % 3u); v5++) { uint2 v6[4] = { max((uint2)((km[1][1]).xx), ks[2].yx), (uint2(3u, 1u) % (uint2)10), (uint2)((km._m01).xx), ((uint2)((int2)((v1).xx)) * uint2(1605276241u, 31u)) };
 }
 int2x3 v7 = int2x3(((int3)((v3).xxx) + (int)(v1.z)), (int3(((int)16), ((int)-1), ((int)-7)) - (int)(seed)));
 }
 }

return (((int2)((v1.ywxz).wx) + ((int)-7)) % (int2)10);
}
uint3 f1( bool2 v8,  uint v9, inout uint4 v10) {
int2x3 v11 = int2x3(((int)((v8).y)).xxx, (int3)((thread).xxx));
 switch ((uint)(km._m12) % 5u) { case 1: case 0: { { float4 v12 = ceil((float4)((int4)((v9).xxxx) % 64)); uint3 v13 = (uint3)((km._m02).xxx); note((uint)((f0(v12, v13)).y)); note((uint)((int)((v12).w))); note((v13).z); }
 v11[0] += ((int3)(((uint)((v8.yx).y)).xxx) + max(int3(int2(((int)255), ((int)255)), (g).x), int3(table[1].x, (int2)((v9).xx))));
 if ((bool)(g.y)) { { uint v14 = 0; [loop] do { v8 = (!bool2(((bool)(thread) || (v8).y), (!(bool)(km._m10))));
 v9 |= (((thread / (((ks[2]).y & 1023) + 1)) * (2u & (int)(v14))) << (((seed + v14) & ((bool)((km[0].zxx).z) ? pool[thread].m[1][0] : (int)((v10).x))) & 31u));
 } while (++v14 < 3u); }
 g -= (((int3(((int)-1), ((int)0), ((int)2)) - (items[6].m[1].x).xxx) % (int3)10) & ((g[2] - (int)(seed)) & (int)(v9)));
 if ((((items[4].b).z == v11._m10) && (!false))) return ((uint3)(g) * (uint3(1u, 8u, 8u) + items[7].m[0].y));
 }
 } break; default: { [branch] if (((8u > (uint)(table[2].y)) && ((bool)((kr[2].xy).y) ? (bool)(v11._m01) : (bool)((kr[2]).x)))) { v11[0].xy -= (-(((bool2)(table[2].yx) ? (int2(((int)2), ((int)16)) << ((items[1].c[1]).xx & 31u)) : (int2(((int)16), ((int)255)) ^ (int)(items[0].a)))));
 if (((float)((int)(((km._m01).xxxx).w) % 64) == (float)((int)(thread) % 64))) { uint v15 = max((true ? (uint)((table[1].yy).y) : (uint)((pool[thread].b).z)), (v9 & (g).y));
 } else { g = int3(((int)-1), ((int)3), ((int)1));
 g.x ^= ((((float)((int)(pool[thread].a) % 64) == (float)((int)(seed) % 64)) ? ((int)(items[6].c[1]) + km._m12) : (int)((v8).x)) | (int)((kr[(uint)((kr._m10 + (uint)((v11[0].zyy).x))) % 3u].xy).y));
 }
 }
 int4 v16 = ((int4)(((kr[0][1]).xx).xyyy) / (((km._m01).xxxx & 1023) + 1));
 } break; case 2: { if (((!(bool)(table[2].x)) && ((bool4)((v10[0]).xxxx)).x)) { note(22u); break; }
 switch ((dot((ks[0].yx).yyx, (ks[1]).xyx) << (((uint)(g[1]) + 0u) & 31u)) % 5u) { case 0: case 2: { uint2 v17 = (uint2)(table[(uint)((4294967295u & v9)) % 3u].yy);
 } break; case 1: { [branch] if (any((uint3(2147483648u, 1782417984u, 0u) * (ks[2].xx).yyx))) { v11._m02 = (~((int)((((thread).xxx & int3(((int)2), ((int)726737299), ((int)16)))).y)));
 v8 = (v8[0]).xx;
 g -= (int3)((ks[(uint)((uint)((int)(((float2)((int2)((seed).xx) % 64)).x))) % 3u]).xyy);
 }
 } break; }
 v10.xw = ((((uint2)((g).yz) | (int)(pool[thread].c[0])) >> (((uint2)((v8.y).xx) ^ (uint)((pool[thread].m[0]).x)) & 31u)) * (-((int2)((kr[1][1]).xx))));
 } break; }
 uint4 v18 = ((uint4)((false).xxxx) / (uint4)2);

return max((uint3(3287973511u, 8u, 2u) ^ (int3)((kr._m21).xxx)), ((kr[2].y).xxx % (((thread).xxx & 1023) + 1)));
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
{ uint v19 = 0; [loop] while (v19++ < (seed & 3u)) { { uint v20 = 0; [loop] while (v20++ < 1u) { uint2 v21 = (1u + ~((1u + ~(uint2(3u, 8u)))));
 g.zyx ^= ((((items[1].b.zy).yxy - (int)(thread)) + ((int)(thread) % (((int)(v19) & 1023) + 1))) - max(((bool)(v20) ? (table[1]).y : ((int)-7)), ((int)(v20) % (((int)(pool[thread].c[0]) & 1023) + 1))));
 if (((km[1][1] & (int)((kr[1]).y)) <= max((pool[thread].b).x, (int)(pool[thread].a)))) { v21.x = (((seed ^ (ks[0].xy).x) + ((items[2].a).xx).x) * (int)abs(((int)((ks[1]).x) - (int)(v19))));
 g.yx -= (((table[(uint)(3u) % 3u].yy).yxxy + mad((int)(thread), items[6].b.z, (int)(seed)))).xy;
 int2x3 v22 = int2x3((int3(((int)-7), ((int)0), ((int)16)) | g.xzx), g);
 }
 } }
 pool[thread].m._m11 *= ((((int)3) * pool[thread].b[0]) - (dot((int3)((seed).xxx), (int3)((v19).xxx)) - ((int)(thread) + (int)(items[7].c[1]))));
 { float4 v23 = (float4)((int4)(((int)(ks[1].y)).xxxx) % 64); uint3 v24 = reversebits((uint3)(g)); note((uint)((f0(v23, v24)).y)); note((uint)((int)((v23).y))); note((v24).x); }
 } }
 { uint4 v25 = countbits(uint4(268481667u, 8u, 1u, 4294967295u)); note((f1((bool2)((kr._m11).xx), (((ks[1]).x & (uint)((table[2]).y)) << (max(2147483648u, kr[2].x) & 31u)), v25)).x); note((v25).x); }
 [branch] if (true) { [loop] for (uint v26 = 0; v26 < (seed & 3u); v26++) { bool v27 = (((bool)((table[1].yx).x) && (bool)(kr[2][0])) || (bool)(kr._m20));
 v27 = (((bool)((table[2].yx).y) ? min((float)((int)((ks[1]).y) % 64), (float)((int)(table[2].y) % 64)) : clamp((float)((int)(thread) % 64) + (float)((int)(items[3].c[1]) % 64), -999.0, 999.0)) > (float)((int)((int)(thread)) % 64));
 if ((((int)(pool[thread].a) + g[2]) <= ((int)(items[7].a) - ((int)-991289231)))) { g.y = ((-(((int)(seed) - km._m01))) >> ((uint)((((bool)(items[4].m._m00) ? (int2)((kr[1][0]).xx) : int2(((int)0), ((int)1)))).y) & 31u));
 pool[thread].c[(uint)(seed) % 2u] *= (((uint)((items[(uint)(seed) % 8u].b.yy).y) + mad(2u, (uint)((km[1]).x), v26)) + ((bool)(v26) ? ((int)(items[1].a) * ((int)-7)) : ((int)(pool[thread].c[1]) ^ (int)(v26))));
 } else { pool[thread].b.yz ^= (g).zx;
 g.yzx *= ((int3(((int)2), ((int)2), ((int)0)) + (-((int)(items[4].c[1])))) | (min((km._m11).xxx, (int3)((items[6].c[0]).xxx)) + mad((table[1].yy).x, (int)(items[7].c[1]), km[1].x)));
 }
 }
 if ((bool)(seed)) { int2x3 v28 = int2x3(min(int3(((int)3), ((int)16), ((int)3)), (int3)((ks[1].yy).yyy)), (int3)((thread).xxx));
 }
 pool[thread].c[1] |= ((((bool)(g.z) ? (bool)((items[1].b.yyy).x) : (bool)(thread)) ? ((bool)(table[2].x) ? (bool)(pool[thread].m[1].y) : (bool)(seed)) : (bool)((g).x)) ? 3830144650u : (min((kr[0]).y, (ks[0]).y) & (km[1]).y));
 }
 [loop] for (uint v29 = 0; v29 < (thread % 3u); v29++) { switch (firstbitlow((items[0].c[1] & kr[0].x)) % 5u) { case 4: case 3: { [loop] for (uint v30 = 0; v30 < (seed & 3u); v30++) { g -= (int3(max((int2)((v29).xx), (km[0].yzz).yx), min(km._m01, (km[1]).x)) + (int3)firstbithigh((table[2]).yxy));
 uint4 v31[2] = { ((v30).xxxx + (table[1]).yyyy), (uint4)((int4)(((float2)((int2)((km[1]).zy) % 64)).xxyx)) };
 }
 if (((bool)(thread) || ((-4.0) > (4.5)))) { g.y += mad(dot(int3((int2)((items[6].c[1]).xx), table[0].x), int3(int2(((int)1), ((int)3)), (int)(v29))), (((int)((ks[1].xx).x) & km[0].y) >> (((uint)(table[0].y) ^ (kr[1].xy).y) & 31u)), (int)((ks[2]).y));
 int v32 = (((int)(v29) ^ km[1].z) ^ (int)abs(km._m12));
 } else { g.yx *= (int2)((bool3((bool2(true, true) && bool2(true, true)), ((bool)((ks[0].yy).x) && true))).xy);
 g = ((int3)sign((int3)((kr[2].x).xxx)) / ((int)-4));
 }
 } break; case 0: { if ((!(bool)(((items[1].a).xxxx).z))) { g = ((((int3)((thread).xxx) | ((int)0)) - (false ? (int3)((thread).xxx) : (km._m12).xxx)) - ((km[(uint)(pool[thread].a) % 2u].xxz).x - (int)sign(((int)0))));
 int v33 = (int)sign(((bool)((kr[1]).y) ? ((int)-1) : (int)(seed)));
 v33 = ((-(((bool)(ks[2].x) ? (int)((ks[1].yy).x) : (int)(thread)))) ^ ((g).x >> (firstbithigh(ks[0][0]) & 31u)));
 }
 int4 v34[2] = { min((int4)((thread).xxxx), (int4)((v29).xxxx)), mad((int4)((thread).xxxx), (items[7].b[2]).xxxx, (g.y).xxxx) };
 { uint4 v35 = ((bool4)((v29).xxxx) ? uint4(2u, 2u, 2u, 8u) : (uint4)((table[1]).xyyy)); note((f1((!(bool2)((items[1].a).xx)), ks[(uint)(mad(0u, v29, (kr[0].xy).x)) % 3u].y, v35)).z); note((v35).y); }
 } break; }
 }
 g.yz *= (int2)((uint3(4294967295u, 2u, 1u)).yx);
 if ((((km[1]).x != ((int)-7)) && ((bool)(pool[thread].m._m00) || (bool)(pool[thread].a)))) { [loop] for (uint v36 = 0; v36 < 1u; v36++) { [branch] if ((((table[1]).x < ((int)16)) ? ((float)((int)(items[3].a) % 64) == (float)((int)(pool[thread].b.y) % 64)) : (bool)((pool[thread].b).x))) { pool[thread].c[0] += v36;
 g.zyx *= (int3)sign(pool[thread].b);
 }
 note(((uint)(((int3)((items[7].a).xxx)).z) & ((bool)(thread) ? (uint)(km[1][2]) : 255u)));
 }
 float4 v37 = (float4)((int4)((g.y).xxxx) % 64);
 } else { { float4 v38 = min((float4)((int4)((pool[thread].a).xxxx) % 64), (float4)((int4)((ks[0][0]).xxxx) % 64)); uint3 v39 = (ks[(uint)(thread) % 3u]).yxy; note((uint)((f0(v38, v39)).x)); note((uint)((int)((v38).x))); note((v39).y); }
 { uint4 v40 = (bool4(true, true, true, true) ? (items[1].c[1]).xxxx : (kr[1][1]).xxxx); note((f1(((bool2(true, false) || (bool2)((items[5].b).zz)) ? ((ks[2].y).xx > (pool[thread].a).xx) : (table[0].yy >= (pool[thread].m._m10).xx)), (((uint)(g.z) & items[6].m[1][0]) << (((uint)(items[2].b[0]) & pool[thread].a) & 31u)), v40)).y); note((v40).x); }
 }
 int3 v41 = (((int3)((ks[2][0]).xxx) % (int3)10) + ((int)(seed) & (table[0]).x));
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
