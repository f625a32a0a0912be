// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
float2 f0( int2 v1,  float2 v2) {
if ((((float)((int)(seed) % 64) > (float)((int)((v1.xx).y) % 64)) ? ((float)((int)(items[7].b.y) % 64) <= (8.5)) : (3u > (uint)(table[2].x)))) return float2(((bool)((ks[0].xx).x) ? (float)((int)(thread) % 64) : (float)((int)(pool[thread].c[0]) % 64)), ((bool)(v2.y) ? (-4.5) : (float)((int)(seed) % 64)));
return max((float2)((int2)(((pool[thread].m[0]).yxy).xy) % 64), floor(clamp((float2)((int2)(v1.xy) % 64) * (float2)((int2)((g).yx) % 64), -999.0, 999.0)));
}
float4 f1(inout float v3,  uint2 v4,  uint3 v5) {
int2x3 v6 = int2x3((g ^ (table[1]).y), (int3)((ks[0].yy).xyy));
 v5.xyz *= (((uint3)((int3)((f0((int2)((items[6].a).xx), (float2)((int2)((thread).xx) % 64))).yxx)) + (~((int3)((ks[2].yx).xyy)))) + (~((-((int)((kr[0].xy).x))))));
 if ((bool)((table[2].yy).x)) { if (((bool)((v6[1].zzx).z) ? (bool)((float)((int)((km[0]).z) % 64)) : (bool2(true, true)).x)) { int2 v7 = ((bool4(true, false, false, true) ? int4(((int)-226952683), ((int)0), ((int)1), ((int)-565377250)) : (int4)((seed).xxxx))).zw;
 }
 { uint v8 = 0; [loop] do { { uint v9 = 0; [loop] while (v9++ < (thread % 3u)) { g = (int3)((f0(((int2(((int)0), ((int)3)) & (int2)((v3).xx)) ^ (true ? ((int)255) : (int)(v9))), clamp(clamp((float2)((int2)((v9).xx) % 64) + float2((-1.0), (-2.0)), -999.0, 999.0) - clamp((float2)((int2)((seed).xx) % 64) - v3, -999.0, 999.0), -999.0, 999.0))).xyx);
 v4 = ((((v8).xx * uint2(2147483648u, 1u)) >> ((true ? ks[1] : (uint2)((v6._m10).xx)) & 31u)) | ((uint)((pool[thread].b).z) | min((int)(v3), (int)(seed))));
 } }
 } while (++v8 < (seed & 3u)); }
 }

return clamp((float4)((int4)((thread).xxxx) % 64) + max((float4)((int4)((g).xzyx) % 64), (float4)((int4)((v4[1]).xxxx) % 64)), -999.0, 999.0);
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
if (((bool)((f0((int2)((pool[thread].c[1]).xx), (float2)((int2)((pool[thread].c[0]).xx) % 64))).y) ? ((int)(pool[thread].c[0]) == (int)(pool[thread].c[0])) : (false ? (bool)((g.zy).y) : (bool)((kr[1].xx).y)))) { float v10 = clamp((float)((int)((bool)(ks[2][0])) % 64) + (f0((int2)((ks[0].x).xx), float2((5.0), (-4.5)))).y, -999.0, 999.0);
 }
 pool[thread].m[0].x += ((((bool)(table[2].y) ? (bool)(pool[thread].c[0]) : (bool)((g).y)) ? ((int)(seed) << (2u & 31u)) : (((int)1) | ((int)-498406362))) | min((int)((float2((-2.5), (-8.5))).y), (km[0][2] ^ (int)((ks[0]).x))));
 pool[thread].b.xyz ^= (int3)((f0((int2)abs((g.zy & (int)((ks[1].xx).x))), (float2)((int2)(((uint)((int)((f0((int2)((pool[thread].a).xx), (float2)((int2)((g.xyx).xz) % 64))).x))).xx) % 64))).xxy);
 if ((bool)((table[0]).y)) { if ((((uint)((km[1].xxx).z) > 1u) && ((bool)((items[4].b).x) ? (bool)(items[0].c[1]) : true))) { if (all(((pool[thread].c[1]).xxx & seed))) { S v11 = items[1];
 }
 }
 switch ((all((kr[2].y).xxx) ? (uint)((int)((f0((g).xx, (float2)((int2)((kr._m11).xx) % 64))).y)) : firstbithigh((uint)((g).x))) % 5u) { case 1: case 3: { g ^= ((int3)(((uint)(((bool2)((thread).xx)).y)).xxx) % ((int)-4));
 [branch] if ((((uint)((g).z) == pool[thread].c[0]) && (pool[thread].b[2] != (int)(ks[1].x)))) { g.yzx = min((((int3)((seed).xxx) + (int3)((pool[thread].c[0]).xxx)) - min(g.y, (int)(thread))), (((int3)((seed).xxx) ^ (int)(thread)) % ((int)-4)));
 }
 } break; case 2: { bool v12 = (all((seed).xxx) && ((bool)(pool[thread].m._m10) && (bool)((g.yy).x)));
 if ((((uint)(v12) != 1u) || ((bool)(g[0]) && (bool)(items[4].m[0][0])))) { note(83u); break; }
 switch (((pool[thread].a & items[7].c[1]) | (3u & (int)(thread))) % 5u) { case 1: case 4: { v12 = ((((kr[0]).x > thread) ? -((float)((int)((g).z) % 64)) : clamp((float)((int)(thread) % 64) + (-2.0), -999.0, 999.0)) > step(min((-2.5), (float)((int)(seed) % 64)), (4.0)));
 } break; default: { v12 = (any(((int3)((v12).xxx) - (km[1].zz).xyy)) ? (abs((float)((int)((km[1]).x) % 64)) <= clamp((float)((int)(thread) % 64) + (float)((int)(thread) % 64), -999.0, 999.0)) : (((bool)((g.zzy).x) ? (bool)(items[3].a) : (bool)((items[1].m[0]).y)) ? (bool)((items[0].b).z) : ((bool)((ks[1].yx).x) ? false : (bool)(items[4].m._m01))));
 g.z -= ((int)16);
 g.x ^= (((bool)(((float2)((int2)((g).zx) % 64)).y) ? (~((int)(v12))) : min((g.zxx).x, g[2])) - (g).z);
 } break; case 3: { v12 = (((uint)(g.y) < (uint)(v12)) || ((v12 ? (int)(kr._m00) : g[1]) != ((int)(v12) % (((g.zz).x & 1023) + 1))));
 v12 = (((v12 ? (uint)(km[1].x) : pool[thread].c[1]) & ((int)(thread) - (int)(seed))) != (false ? (1u + ~(1037593889u)) : (uint)(((km[0].zzx).zx).y)));
 } break; }
 } break; }
 [branch] if ((((bool)(thread) && (bool)(items[6].c[0])) && (bool)((kr[2]).y))) { if ((bool)((g).y)) { S v13 = items[(uint)(8u) % 8u];
 pool[thread].c[0] *= (~((((uint4)((pool[thread].b).yxyy)).w + dot((uint3)(g.zyz), (kr._m01).xxx))));
 } else { pool[thread].c[0] ^= (firstbitlow(((uint)((pool[thread].m[0]).x) ^ (int)(pool[thread].c[1]))) & ((uint)((table[1]).y) / ((((uint)((km[1]).x) & (int)(thread)) & 1023) + 1)));
 }
 switch (((uint4)(((bool2)((km._m00).xx)).yxyy)).y % 5u) { case 3: case 1: { int v14[3] = { (km[0]).y, (km[0][1] * (int)(thread)), ((int)((ks[2].yx).y) - ((int)-7)) };
 v14[(uint)((uint)((table[2]).y)) % 3u] *= (-(max(min(items[3].m._m01, (g).y), ((int)((ks[0]).y) << ((uint)(v14[0]) & 31u)))));
 } break; case 0: { g -= int3(int2(((int)-7), ((int)-630406495)), (((bool)((g.yy).x) ? (int)((kr[1]).x) : km[1].y) - ((int)(pool[thread].c[1]) + (km[0].zz).x)));
 } break; }
 [loop] for (uint v15 = 0; v15 < (thread % 3u); v15++) { g *= (km._m10).xxx;
 }
 }
 }
 if ((clamp((8.0) + (float)((int)((ks[1].yy).y) % 64), -999.0, 999.0) >= (float)((int)(thread) % 64))) { bool4 v16 = (!(bool4)((ks[(uint)((uint)(table[0][0])) % 3u].xy).yyxy));
 if ((((bool)(table[1][1]) && false) && (bool)(km._m11))) { if (((false ? (-5.5) : (-8.5)) > clamp((float)((int)(items[5].c[1]) % 64) - (-8.0), -999.0, 999.0))) { pool[thread].m[0] *= (int2)((pool[thread].c[0]).xx);
 } else { pool[thread].c[1] = ((!((bool)(items[3].a) || (bool)(seed))) ? (((ks[2]).y & ((int)1)) << (kr._m00 & 31u)) : (((uint)((table[0].xy).x) & 31u) ^ (items[1].a + ((int)-7))));
 v16 = (((bool4(true, false, false, false) || v16) ? floor(clamp((float4)((int4)((items[0].a).xxxx) % 64) * float4((-8.0), (-3.5), (3.5), (4.5)), -999.0, 999.0)) : frac((float4)((int4)((g[1]).xxxx) % 64))) != (float4)((int4)((((thread).xxx >> (uint3(3220174750u, 1u, 255u) & 31u))).zxyx) % 64));
 pool[thread].a = ((bool)(pool[thread].a) ? 2u : (((uint)((v16).z) + (uint)((pool[thread].b).x)) << (0u & 31u)));
 }
 g = int3(((int)3), ((int)-7), ((int)1));
 v16.z = ((((int)((v16).y) < (int)(kr[1].y)) ? all((ks[1]).yyy) : (false ? (bool)(seed) : true)) ? (step((float)((int)(seed) % 64), (float)((int)((table[1]).y) % 64)) == ((bool)((items[4].b).y) ? (float)((int)((v16.yxw).x) % 64) : (float)((int)(km[1].x) % 64))) : (((bool)((g.yzx).y) ? false : (bool)(table[0][1])) ? ((float)((int)(km._m00) % 64) <= (6.5)) : ((uint)((v16).x) <= (uint)((v16.yzwz).z))));
 }
 note((kr[(uint)((pool[thread].c[0] + (int)(thread))) % 3u]).x);
 }
 if ((!(kr[1].x != (kr[1].xx).y))) { if (true) { if (((km[0][2] | (int)(pool[thread].a)) != (true ? ((int)2) : (int)(pool[thread].c[0])))) { pool[thread].c[1] += ((((uint)((km[1]).y) & ((int)3)) % (uint)8) / (((~(items[(uint)((uint)(km[0].y)) % 8u].a)) & 1023) + 1));
 g += (max(min(g, (int3)((thread).xxx)), ((int3)((ks[1][0]).xxx) + ((int)510110050))) + ((int3)((ks[0].yx).xyx) % (int3)8));
 } else { g.yz ^= items[(uint)((uint)(((int4)((kr._m01).xxxx)).z)) % 8u].b.zz;
 pool[thread].a = dot(max(uint3(3749268555u, 255u, 2147483648u), (uint3(3u, 2193622056u, 3u) / ((uint3(31u, 4294967295u, 2u) & 1023) + 1))), (thread).xxx);
 pool[thread].a |= 0u;
 }
 [loop] for (uint v17 = 0; v17 < (thread % 3u); v17++) { g.y -= ((((bool)(seed) || (bool)(thread)) && ((bool)((pool[thread].m[1].xx).x) && false)) ? ((-((int)(pool[thread].a))) - ((items[4].m[0]).x ^ (items[6].m[0]).x)) : (int)sign(((int)(ks[0][1]) + (km[0]).z)));
 }
 }
 } else { switch ((dot((uint3)((table[1]).yxy), uint3(255u, 4192901689u, 31u)) % (((thread << (thread & 31u)) & 1023) + 1)) % 5u) { case 3: case 4: { g.yzx *= ((((int3)((ks[2][0]).xxx) - g) * (int)((ks[(uint)(thread) % 3u].xy).x)) & min(((items[3].b.yz).y & items[5].m[0].x), ((int)(kr[1][1]) / (((int)(seed) & 1023) + 1))));
 } break; default: { g.xyz *= (mad((~(int3(((int)26432982), ((int)255), ((int)-7)))), ((int3)((ks[0].yx).xyy) & ((int)2)), int3(pool[thread].m[1], ((int)415849143))) << ((min((uint3)((g.xz).yyy), (uint3)(g)) / (uint3)3) & 31u));
 [loop] for (uint v18 = 0; v18 < (thread % 3u); v18++) { g.yxz ^= ((int3(table[0].xx, (int)((kr[2]).x)) <= (g.xyz >> ((pool[thread].c[0]).xxx & 31u))) ? (int3((g).y, (int2)((v18).xx)) * mad(pool[thread].b[0], (int)((kr[1].yy).x), items[6].b[2])) : ((int3)abs((km._m10).xxx) << ((uint3)((g.x).xxx) & 31u)));
 int v19[2] = { (int)((ks[(uint)((uint)((km[0]).x)) % 3u].yy).x), max((g.zy).x, (g).z) };
 }
 } break; case 2: { g.yx = (km[(uint)(((kr._m11 ^ ((int)-427506653)) | max(items[4].b.y, (int)((ks[0]).x)))) % 2u].yxz).xx;
 if ((!((uint)((table[0].yy).x) >= kr[2].x))) { note(59u); break; }
 S v20 = items[0];
 } break; }
 note((((!(bool)(pool[thread].c[1])) ? (bool)(kr[2].x) : (km._m12 >= (int)(ks[1].x))) ? (uint)((items[(uint)(kr._m10) % 8u].b.xzy).y) : ((true ? 4294967295u : 4281431404u) + (int)(ks[2].x))));
 }
 if ((bool)(((uint)((g.yy).x) + (int)((kr[1]).y)))) { g.x ^= ((mad((int)((ks[0]).y), ((int)3), ((int)255)) ^ (int)(seed)) | ((-((int)(thread))) - (int)((float)((int)(km[1][1]) % 64))));
 if ((((8.5) <= (4.0)) || (!(bool)(items[7].c[1])))) { note((uint)((int)((ceil(float4((float)((int)(pool[thread].a) % 64), (float3)((int3)((pool[thread].a).xxx) % 64)))).x)));
 }
 note(reversebits((((kr[2]).y & (kr[0]).y) * ((bool)(items[1].m._m01) ? (ks[1]).x : kr[2][1]))));
 }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
