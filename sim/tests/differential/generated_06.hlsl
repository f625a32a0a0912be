// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
float f0( uint3 v1,  int2 v2,  uint v3) {
[branch] if (((float)((int)(v3) % 64) > clamp((float)((int)(v3) % 64) + (float)((int)(v3) % 64), -999.0, 999.0))) { v2.x -= (int)(v1.x);
 } else { if (((bool)(seed) || (v3 != thread))) { bool3 v4 = (!((uint3)((km._m02).xxx) == (uint3)((v2).yxx)));
 } else { v2 += (((bool)(v2[(uint)((v1).x) % 2u]) ? ((int2)((seed).xx) ^ int2(((int)16), ((int)255))) : ((int2)((items[4].a).xx) ^ (int)((kr[1].yx).y))) - (max((int)(v1.y), (int)(seed)) - ((bool)(v1[0]) ? table[1].x : v2[1])));
 }
 S v5 = items[(uint)((uint)(table[2].y)) % 8u];
 }
 if (((int)((float)((int)((v1).z) % 64)) <= max((int)((ks[1].xy).y), (table[0]).y))) { if (((thread + (int)(ks[2].x)) == 4294967295u)) return clamp(floor(clamp((-5.0) * (float)((int)(seed) % 64), -999.0, 999.0)) - (float)((int)(thread) % 64), -999.0, 999.0);
 if (((bool)((pool[thread].b.zzy).x) || ((7.0) >= (float)((int)(table[1].x) % 64)))) return ((!(bool)(table[2][0])) ? (float)((int)((g).y) % 64) : min((float)((int)(kr._m11) % 64), (float)((int)(pool[thread].m._m00) % 64)));
 if ((((float)((int)((table[0].yy).x) % 64) >= (float)((int)((table[2]).x) % 64)) ? all((uint3)((table[0]).xyx)) : ((int)((kr[1].xx).x) <= (int)(items[5].c[1])))) return (float)((int)(((false ? (items[0].c[0]).xxx : (items[3].a).xxx)).x) % 64);
 } else { uint4 v6 = countbits((uint4(31u, 1u, 2u, 255u) ^ ((int)68768096)));
 v1.xz = min(((ks[0] ^ (km[1]).z) | (((int)2) / ((int)-4))), (((bool2)(pool[thread].b.zy) || (bool2)(g.zy)) ? (1u + ~((kr._m01).xx)) : ((items[0].c[0]).xx + (g).x)));
 [loop] for (uint v7 = 0; v7 < 1u; v7++) { [unroll] for (uint v8 = 0; v8 < 1u; v8++) { int2x3 v9 = int2x3((int3)(((uint)(table[0][0])).xxx), mad(int3(((int)-7), ((int)16), ((int)16)), (int3)((thread).xxx), int3(((int)16), ((int)2), ((int)1))));
 g.zxy -= ((saturate((float)((int)((table[2].xy).y) % 64)) > min((float)((int)((v2).x) % 64), (float)((int)((table[0]).x) % 64))) ? max((table[2].yy).yyy, ((v9._m10).xxx % ((int)-4))) : max((int3)((seed).xxx), (int3(((int)16), ((int)2), ((int)2)) | (int)(v7))));
 }
 switch (((v1.x + v3) + (kr._m01 >> (ks[1].x & 31u))) % 5u) { case 3: case 0: { uint2 v10[4] = { ((uint2)((g.xxx).zx) >> ((v1).xx & 31u)), (uint2(1047948196u, 255u) >> ((thread).xx & 31u)), ((uint2)(v2) ^ (ks[0].y).xx), mad(kr[0].xx, (v6[3]).xx, uint2(255u, 1u)) };
 v2.xy ^= int2((((bool)((table[0].yx).x) ? true : (bool)(items[6].m._m01)) ? (km[1].y + (int)(thread)) : (((int)-7) / ((int)-4))), (-((int)(v7))));
 } break; default: { v1 = (uint3(mad((uint)(table[2][0]), (uint)(items[0].m[1][0]), 0u), (ks[0] + (int)((ks[2]).y))) | (((seed).xxx * (uint3)((v2.y).xxx)) * ((uint)(table[1].x) << ((uint)((table[2]).x) & 31u))));
 } break; case 1: { v3 += ((uint)((v2.xx).y) / ((((uint)(((v2[1]).xx).y) >> (((uint)((v2.xy).x) ^ (int)(v7)) & 31u)) & 1023) + 1));
 g *= ((!(bool3)((v7).xxx)) ? int3(((int)((v6.zxyx).z) & (g.zx).y), (int2)(kr[(uint)(v7) % 3u])) : int3((int2(((int)1), ((int)1)) + (items[5].b).yz), (table[1].x * (int)(thread))));
 } break; }
 v1.yxz *= ((min((uint3)((pool[thread].b.y).xxx), (thread).xxx) + (1u + ~((kr[1]).xxx))) | (((int)(seed) + (table[0].yy).y) - ((bool)(kr._m01) ? (items[4].m[1]).y : (int)((v6).z))));
 }
 }
 if ((bool)(g[(uint)((ks[2]).x) % 3u])) return (((bool)(seed) || true) ? clamp((float)((int)(km[0].y) % 64) - (1.5), -999.0, 999.0) : clamp((float)((int)((table[1]).x) % 64) + (float)((int)(thread) % 64), -999.0, 999.0));
 [loop] for (uint v11 = 0; v11 < (seed & 3u); v11++) { switch ((uint4((uint3)(g), (uint)((v2).x))).x % 5u) { case 0: case 4: { v1.xy = max((((v3).xx * (int2)((v3).xx)) & uint2(v3, 4294967295u)), ((uint2)((int2)(((float)((int)(seed) % 64)).xx)) % (uint2)2));
 { uint v12 = 0; [loop] while (v12++ < 2u) { v1.yx = ((mad((kr[0][1]).xx, uint2(255u, 2u), (v1.xxx).xz) ^ (1u + ~(v1.yz))) / (uint2)3);
 v2 = ((km[0].xy & (v2 << ((uint2)(items[5].m[0]) & 31u))) * (int2(((int)-7), (int)(seed)) + (int2)abs((g[1]).xx)));
 } }
 v1.zx ^= (thread).xx;
 } break; default: { v2 = (((uint)((v2).x) > (1477946250u << ((uint)(pool[thread].b.x) & 31u))) ? (km._m12).xx : (~((int2)((v11).xx))));
 } break; case 1: { note((uint)((((table[1]).x ^ ((int)1)) * ((bool)(thread) ? ((int)-1) : items[7].b.x))));
 } break; }
 int4 v13[3] = { (km[(uint)(2147483648u) % 2u].yx).yyxx, (int4)((v1.yyx).zyzx), ((bool4)((v3).xxxx) ? int4(((int)1), ((int)255), ((int)-1), ((int)0)) : (int4)((v1.y).xxxx)) };
 }

return clamp(ceil((float)((int)((ks[1].yx).x) % 64)) - abs((float)((int)(seed) % 64)), -999.0, 999.0);
}
uint2 f1( int3 v14) {
{ uint v15 = 0; [loop] do { g.y = ((((int)(seed) << ((ks[1]).y & 31u)) / ((((int)(seed) >> (2u & 31u)) & 1023) + 1)) & (((int)2) / (((int4(((int)16), ((int)0), ((int)0), ((int)-1))).z & 1023) + 1)));
 { note((uint)((int)(f0((((uint3)(pool[thread].b.yxx) * uint3(4294967295u, 0u, 3u)) >> ((~((ks[2].x).xxx)) & 31u)), (((int2)((seed).xx) * (int)(items[3].c[0])) % ((((int2)(ks[2]) | (int)(thread)) & 1023) + 1)), max(2147483648u, ((bool)(thread) ? 8u : seed)))))); }
 pool[thread].b.z ^= (max((int)(thread), mad((int)(thread), ((int)-7), table[1][0])) | min((-((g).z)), ((bool)(table[0].x) ? (g).x : (v14.yx).y)));
 } while (++v15 < 4u); }
 int4 v16 = (int4)((kr[(uint)((0u & seed)) % 3u]).xxyy);
 [branch] if (((bool)(seed) && ((bool)(thread) ? (bool)((v14.yzx).x) : (bool)((kr[0].yy).x)))) { [unroll] for (uint v17 = 0; v17 < 1u; v17++) { int v18 = (((int)(v17) + (g).z) >> (((uint)(km._m01) | seed) & 31u));
 switch ((((uint)((v16).z) | (v16).z) / (((seed + (pool[thread].b.zy).y) & 1023) + 1)) % 5u) { case 2: case 4: { v18 *= ((((bool)(items[7].c[1]) ? (bool)((v16).x) : (bool)(km[0].x)) ? (int)((uint2(31u, 31u)).y) : (((int)16) | ((int)255))) << ((mad((uint)(v18), (uint)(v18), (uint)(v18)) << ((uint)((v16).x) & 31u)) & 31u));
 v18 ^= ((((0.0) < (float)((int)(items[1].m._m01) % 64)) ? ((bool)(seed) ? ((int)16) : (int)(thread)) : (((int)545042835) - (int)(v17))) >> (((31u * kr._m20) / ((((uint)((items[2].b).x) * (int)((kr[0].xx).y)) & 1023) + 1)) & 31u));
 float v19 = (float)((int)(v16.z) % 64);
 } break; case 0: { v18 *= (v16).y;
 } break; }
 { note((uint)((int)(f0(((~((thread).xxx)) | (bool3(true, true, true) ? (uint3)((v16).zyz) : (ks[2].y).xxx)), ((int2)abs((v18).xx) | (v14).z), (ks[(uint)(min(31u, seed)) % 3u].xy).y)))); }
 }
 pool[thread].b.yxz *= ((((bool)(pool[thread].c[1]) ? (v16.xzwz).yyw : (v14.zx).xyx) * ((int3)((thread).xxx) - (int)(items[3].c[1]))) >> (uint3(255u, 2147483648u, 31u) & 31u));
 int2x3 v20 = int2x3((int3)((pool[thread].a).xxx), (int3)((pool[thread].a).xxx));
 } else { [branch] if ((!((bool)((items[1].b).y) ? (bool)(pool[thread].a) : (bool)(items[2].m[1].y)))) { switch (min(dot(uint3(8u, 4294967295u, 1101415151u), (items[6].a).xxx), (8u >> ((uint)(v14[0]) & 31u))) % 5u) { case 0: case 2: { g += (km[1][2]).xxx;
 } break; case 1: { v16 ^= ((-(((g.zxx).xyyy | (table[2].xx).y))) - int4(max(v14, (v14.yz).yxx), max(((int)-7), ((int)255))));
 g += (v16.x).xxx;
 } break; }
 } else { [branch] if (((seed <= (uint)(items[6].m._m01)) ? (31u > (uint)((v14).z)) : ((bool)(thread) ? (bool)(pool[thread].m._m10) : (bool)((ks[2]).y)))) { pool[thread].m._m10 ^= dot((((pool[thread].m[1]).yxy - (g).x) ^ int3((g[1]).xx, (int)(thread))), ((float3((-1.0), (-1.5), (4.0)) >= (float3)((int3)((ks[2]).yyx) % 64)) ? (v16.wy).yyy : ((int3)((kr._m01).xxx) + ((int)0))));
 v14 ^= (int3)((kr[1].y).xxx);
 }
 }
 { uint v21 = 0; [loop] while (v21++ < (seed & 3u)) { switch ((max(v21, (uint)((table[0].yy).y)) | mad(((int)236365121), (v14.xxy).z, (int)(seed))) % 5u) { case 4: case 1: { int v22 = max(min((int)((kr[1].yx).x), (g).x), ((bool)(kr[1][0]) ? items[7].m[1][0] : (km[0].yxz).x));
 v22 ^= (int)(v21);
 } break; case 2: { g.yxz *= (int3(((int)(seed) % (int)8), ((int2)((kr._m10).xx) - (v16.x).xx)) << (((uint3)((v16.yxyy).zzy) / ((((seed).xxx + (int3)((items[1].c[0]).xxx)) & 1023) + 1)) & 31u));
 } break; }
 v14 *= ((int3)firstbithigh((int3)((v21).xxx)) + (int3)((pool[thread].a).xxx));
 } }
 int2x3 v23 = int2x3(mad((int3)((thread).xxx), int3(((int)681728638), ((int)0), ((int)3)), (int3)((ks[1].y).xxx)), (g.xyy - (table[1].yy).xyx));
 }
 if (((1677305409u <= (ks[0].xx).x) && ((bool)(items[4].a) || true))) { if (true) return uint2(firstbithigh((uint)(table[1].x)), 2u);
 } else { if ((bool)((g).y)) return uint2((false ? (uint)((v14.zzx).x) : (uint)((table[1]).x)), items[(uint)(255u) % 8u].a);
 bool v24[3] = { ((bool)((ks[2].xy).x) ? (bool)((v16).x) : (bool)((km[0]).z)), ((v16).y <= (int)(seed)), ((float)((int)(seed) % 64) <= (-7.5)) };
 switch (firstbitlow((seed + km._m10)) % 5u) { case 2: case 1: { { uint v25 = 0; [loop] while (v25++ < (thread % 3u)) { v24[0] = (step(clamp((float)((int)(v16.x) % 64) + (float)((int)((g).z) % 64), -999.0, 999.0), (float)((int)(v16[(uint)((uint)((v16).x)) % 4u]) % 64)) == (float)((int)(all((uint3)(items[1].b))) % 64));
 v14.xzy -= (((-(v14)) + ((table[0]).y - v14[0])) + ((km[1] & km[1]) * ((int3)((v24[1]).xxx) >> ((uint3)((v14.x).xxx) & 31u))));
 g -= ((((int3)((kr[2].x).xxx) | (pool[thread].m[0]).yxx) >> (((pool[thread].a).xxx + int3(((int)-7), ((int)-7), ((int)224246883))) & 31u)) >> ((uint3)((g[2]).xxx) & 31u));
 } }
 if ((!false)) { int2 v26 = (int2)(((uint)((pool[thread].b.xy).y)).xx);
 v26.x *= ((g.zz).y % ((int)-4));
 v24[(uint)(items[1].c[1]) % 3u] = any((v14.x).xxx);
 }
 } break; default: { { uint v27 = 0; [loop] while (v27++ < (seed & 3u)) { v24[(uint)((uint)((g.zxx).x)) % 3u] = ((firstbitlow((uint)(v24[1])) ^ ((uint)((table[2]).x) + ((int)-1))) != (((uint)((km[1]).z) << ((uint)((g.xzz).x) & 31u)) ^ (v27 + (g).y)));
 g.yx *= (~((((int2)(ks[1]) + (int)((ks[0].yy).y)) - (int2(((int)2), ((int)0)) & (v16.ywz).x))));
 } }
 } break; case 0: { if (all(frac((float3)((int3)((pool[thread].c[1]).xxx) % 64)))) { v14.zyx ^= ((~((int3)sign((table[1][1]).xxx))) / ((((items[7].m._m11).xxx | (false ? (table[2]).xxx : (v14.xy).yxx)) & 1023) + 1));
 v16 += (int4(((int)-7), ((int)2), ((int)1), ((int)-7)) | (int4)((ks[(uint)(((bool)(thread) ? (uint)((v14.xx).x) : (uint)((items[0].b).x))) % 3u].x).xxxx));
 } else { v24[2] = true;
 v24[(uint)((uint)((pool[thread].b.xzx).y)) % 3u] = (bool)(min((uint)((bool)(km._m12)), firstbitlow((uint)((km[0].yxz).z))));
 v24[(uint)((uint)((v16).z)) % 3u] = v24[2];
 }
 v16.y = ((bool)(seed) ? items[7].b[(uint)((seed + seed)) % 3u] : (~(dot((v16.wxyw).wzx, v14))));
 v16 = ((((int)(seed) + (int)((ks[1]).y)) < (v24[1] ? ((int)255) : (table[0].yx).x)) ? (int4)sign((int4(((int)255), ((int)255), ((int)0), ((int)16)) % ((int)-4))) : ((int4(((int)-7), ((int)0), ((int)2), ((int)0)) * pool[thread].m._m00) ^ (((int)-1) + (km[0]).z)));
 } break; }
 }

return (1u + ~(((pool[thread].a).xx | int2(((int)1), ((int)3)))));
}
uint2 f2( int2 v28,  bool2 v29) {
if ((((kr[0].xx).x * 31u) == ((uint)((v28.yx).x) + (uint)((v29.yx).y)))) return (seed).xx;
 v29 = (bool2)(ks[0].yx);
 v29 = ((((int2)((items[6].c[1]).xx) > pool[thread].b.xz) || (bool2(false, true) && (bool2)((pool[thread].a).xx))) && bool2((!true), (false || true)));
 g *= ((((int3)((pool[thread].c[0]).xxx) << ((pool[thread].c[1]).xxx & 31u)) + (-(((int)16)))) ^ g);

return countbits(uint2(2147483648u, 3u));
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
g *= (int3)abs((int3)firstbithigh(((table[0].y).xxx + ((int)1))));
 pool[thread].c[(uint)(thread) % 2u] = (1u + ~(seed));
 [branch] if ((bool)((clamp((float4)((int4)((km[0].xxx).zzxz) % 64) - (float)((int)(kr._m21) % 64), -999.0, 999.0)).w)) { bool4 v30 = ((int4)((kr[0][0]).xxxx) != ((items[5].b).yyyx + (int)(kr._m10)));
 } else { pool[thread].m._m00 = ((saturate((float)((int)(items[7].m._m00) % 64)) < abs((float)((int)((items[2].m[0]).y) % 64))) ? (km[(uint)(dot((ks[2].xx).yxy, uint3(3u, 2u, 2u))) % 2u]).z : (table[(uint)((uint)(items[(uint)((uint)((pool[thread].b.yy).x)) % 8u].b.x)) % 3u]).x);
 }
 pool[thread].c[(uint)(pool[thread].a) % 2u] += (((bool)((int4(((int)16), ((int)-7), ((int)-7), ((int)1))).x) ? (2u / (uint)10) : ((bool)(seed) ? (ks[1]).y : (uint)(g[1]))) + (((bool)((kr[1]).x) ? true : (bool)(seed)) ? ((int)(items[2].a) % (int)10) : ((bool)(thread) ? (int)(kr[0].y) : (int)(thread))));
 note(max((firstbitlow((uint)(table[2].x)) | (ks[0][1] & table[2].x)), (uint)((km[(uint)(reversebits(255u)) % 2u].xz).x)));
 g -= (km[0] * (~((true ? (int)(ks[0][0]) : g.x))));
 S v31 = items[3];
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
