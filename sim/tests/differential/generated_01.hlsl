// Generated at random.
struct S { uint a; int3 b; int2x2 m; uint c[2]; };
RWStructuredBuffer<uint> results : register(u0);
StructuredBuffer<S> items : register(t0);
cbuffer K : register(b0) { uint seed; uint2 ks[3]; int2x3 km; row_major uint3x2 kr; };
groupshared S pool[16];
static uint thread, hash; static int3 g = int3(1, -2, 3);
static const int2 table[3] = { 5, -6, 70, 8, -900, 10 };
void note(uint x) { hash = hash * 31u + x; }
bool f0( int v1,  uint v2, inout uint4 v3) {
if ((((bool)((ks[2]).y) && (bool)(pool[thread].c[0])) ? (bool)(v2) : (bool)(v1))) { if (((false ? (0.0) : (-5.0)) < clamp((float)((int)(km[0][0]) % 64) - (float)((int)(v3[0]) % 64), -999.0, 999.0))) { v2 = (v2 >> (2147483648u & 31u));
 }
 }
 [loop] for (uint v4 = 0; v4 < 2u; v4++) { if ((bool)(v2)) { note(40u); continue; }
 v2 |= (uint)(km._m01);
 if ((((int)(v4) * table[0].y) >= dot((items[5].m._m01).xxx, (int3)((kr[1].y).xxx)))) { note(28u); break; }
 }
 uint3 v5 = (uint3((ks[2].yx).x, kr[0]) ^ ((uint3)((table[1].x).xxx) + (uint)((g).y)));

return ((bool)(thread) || ((-5.0) < (-4.5)));
}
float f1( float v6, inout bool v7,  uint v8) {
v8 |= (uint)((pool[thread].m[1]).x);
 if ((!(bool)((g.zyy).x))) { note(reversebits((v8 + 3u)));
 if ((((g).z - ((int)255)) > (-((int)(v8))))) return clamp((float)((int)(table[1].y) % 64) - step((float)((int)((ks[1]).x) % 64), (float)((int)((ks[2]).x) % 64)), -999.0, 999.0);
 { uint v9 = 0; [loop] while (v9++ < 4u) { [branch] if (((g).z < (int)abs((int)(v9)))) { v6 = clamp(((bool)(pool[thread].c[1]) ? (float)((int)(v8) % 64) : step((float)((int)((ks[2].xy).x) % 64), (float)((int)((km[1]).y) % 64))) - step((true ? (float)((int)(v8) % 64) : (float)((int)((pool[thread].m[0]).y) % 64)), ((bool)(v9) ? v6 : (float)((int)(v9) % 64))), -999.0, 999.0);
 v6 = floor(clamp((float)((int)(v7) % 64) * ((bool)((table[(uint)(thread) % 3u]).x) ? ((bool)(seed) ? (-8.5) : (0.5)) : saturate((7.0))), -999.0, 999.0));
 g.zyx += mad((((bool)(seed) ? (bool)(v8) : v7) ? ((bool3)((kr._m20).xxx) ? g.zyy : int3(((int)16), ((int)-7), ((int)255))) : ((table[2][1]).xxx - ((int)-7))), mad((int3)firstbithigh((int3)((v7).xxx)), mad(int3(((int)177623536), ((int)255), ((int)1)), (int3)((v7).xxx), (int3)((kr._m11).xxx)), ((table[0].y).xxx + (int3)((kr[0]).xxx))), ((int3)((v6).xxx) & (int)abs((int)(kr[1].y))));
 } else { v8 += ((8u & (int)sign(((int)255))) * ((~((int)(seed))) - max((int)(v8), (int)(v8))));
 v6 = (float)((int)((int)((((uint4)((table[0].x).xxxx) % (uint4)2)).y)) % 64);
 }
 } }
 } else { g *= (min(((pool[thread].m._m00).xxx * ((int)2)), (int3)(uint3(8u, 4294967295u, 4108360870u))) & (((ks[0]).yxy >= (ks[0]).yxx) ? ((int3)((thread).xxx) * g.yyy) : ((pool[thread].m[1].x).xxx - (km[0].z).xxx)));
 if ((firstbithigh((uint)((int)(v6))) == 255u)) return (float)((int)(pool[thread].m._m11) % 64);
 if ((reversebits(v8) < min(3u, 8u))) return clamp(((float3)((int3)((v7).xxx) % 64)).z - clamp((float)((int)(seed) % 64) + (float)((int)(ks[2].x) % 64), -999.0, 999.0), -999.0, 999.0);
 }
 [loop] for (uint v10 = 0; v10 < (seed & 3u); v10++) { S v11 = items[(uint)(seed) % 8u];
 note((uint)(((int4)((ks[(uint)((1u + ~((uint)(km[0].y)))) % 3u][(uint)((v11.c[1] % (uint)10)) % 2u]).xxxx)).x));
 }
 { uint v12 = 0; [loop] while (v12++ < (seed & 3u)) { v6 = clamp(clamp(-((-8.5)) + clamp((float)((int)(table[2].x) % 64) + (0.0), -999.0, 999.0), -999.0, 999.0) + floor(clamp(clamp(v6 - (float)((int)((pool[thread].m[1]).y) % 64), -999.0, 999.0) * step((float)((int)(v8) % 64), (float)((int)(table[1][0]) % 64)), -999.0, 999.0)), -999.0, 999.0);
 [branch] if ((((int)(v12) <= pool[thread].m[1].x) ? ((bool)(v8) && true) : ((bool)(items[3].a) || (bool)((km[0]).x)))) { if ((bool)(v8)) return -(max((float)((int)(kr[1][1]) % 64), (float)((int)((kr[1]).y) % 64)));
 }
 } }

return (((6.0) == (float)((int)(km._m10) % 64)) ? (float)((int)((km[0]).x) % 64) : (float)((int)(((uint3)(g)).y) % 64));
}
uint f2( int3 v13) {
{ uint4 v14 = (uint4)((g[(uint)((uint)((v13).y)) % 3u]).xxxx); note((uint)(f0(((!(bool)(seed)) ? max(v13[2], (int)(seed)) : (((int)3) ^ ((int)-7))), (((bool)(pool[thread].c[1]) ? (ks[2]).y : 2114948356u) * (ks[1].x / (uint)8)), v14))); note((v14).w); }
 note(pool[thread].c[0]);
 uint3 v15 = (mad((ks[2].y).xxx, (uint3)(items[3].b.yxy), (uint3)((table[1].x).xxx)) / (uint3)3);
 [loop] for (uint v16 = 0; v16 < (seed & 3u); v16++) { { uint v17 = 0; [loop] do { v13 ^= (int3)((ks[0].y).xxx);
 pool[thread].b = (int3)((seed).xxx);
 } while (++v17 < (thread % 3u)); }
 switch (((((int)-1) < (items[4].b).y) ? (158975866u + (int)((v15.yx).y)) : mad(pool[thread].a, thread, v16)) % 5u) { case 0: case 4: { if (((bool)(v16) || ((bool)(thread) || (bool)(items[2].c[1])))) { note(33u); break; }
 switch (v15.z % 5u) { case 4: case 0: { v15.zxy += uint3(0u, 31u, 31u);
 v15.zy += (thread).xx;
 } break; case 3: { v13.xzy += mad(((int3)abs((int3)((v15.x).xxx)) ^ ((int)((kr[2]).y) - (v13.xyz).x)), (~(((int3)((thread).xxx) ^ (int3)((pool[thread].c[0]).xxx)))), (int3)((thread).xxx));
 float v18 = (float)((int)(kr[0].x) % 64);
 g -= (max((int3)((kr[(uint)((uint)((int)(v18))) % 3u]).xyx), (v13 >> (uint3(255u, 255u, 3088973250u) & 31u))) - (dot((int3)((ks[0]).xyx), int3(((int)-7), ((int)0), ((int)-807681974))) - ((int)(thread) ^ ((int)0))));
 } break; }
 } break; default: { v15 |= ((((uint3)(v13.xyy) / (uint3)3) ^ firstbitlow((uint3)((table[2].x).xxx))) / ((min((uint3)(g), ((kr[1]).yxy ^ thread)) & 1023) + 1));
 int2 v19 = (((int2)((seed).xx) % ((int2(((int)1), ((int)255)) & 1023) + 1)) * ((int2)((items[7].c[0]).xx) - g.x));
 } break; case 1: { { uint4 v20 = ((uint4)((table[1]).xyxy) & (uint)((table[0]).y)); note((uint)(f0((~((int)(kr[(uint)(kr._m11) % 3u].y))), 8u, v20))); note((v20).z); }
 } break; }
 }

return min(((uint)((table[0].xx).y) | pool[thread].c[0]), ((uint)((km[0].yy).y) % (uint)2));
}
[numthreads(16, 1, 1)] void main(uint id : SV_GroupIndex) {
thread = id; pool[id] = items[id % 8u];
g ^= (((int3)(((float)((int)(thread) % 64)).xxx) + ((pool[thread].b).y + pool[thread].b.z)) & (((int3)((items[7].c[0]).xxx) % (int3)2) & (int3(((int)-779462131), ((int)2), ((int)-7)) * (int3)((ks[2]).yyx))));
 S v21 = items[5];
 g.yxz = (((255u <= seed) ? (bool3(false, true, false) ? (int3)((kr._m00).xxx) : (pool[thread].m[1].yx).yyx) : ((g.xz).xyx << ((uint3)((table[0]).xxx) & 31u))) + (int)(((bool3)(((seed).xxxx).wxx)).z));
 { bool v22 = ((bool)(ks[2][0]) ? (bool)(items[5].m[0].y) : (bool)(g[1])); note((uint)((int)(f1((float)((int)(ks[1][1]) % 64), v22, (~(mad(0u, 2970926793u, (uint)(g[0])))))))); note((uint)(v22)); }
 switch (((thread & (uint)((v21.b).y)) + ((bool)((items[0].b).x) ? 8u : 4294967295u)) % 5u) { case 0: case 3: { if ((((bool)(pool[thread].a) ? (-8.0) : (float)((int)((ks[1]).y) % 64)) == floor(clamp((float)((int)((kr[2]).y) % 64) * (float)((int)((table[2]).y) % 64), -999.0, 999.0)))) { note(38u); break; }
 { bool v23 = ((bool)(thread) ? (bool)(g.x) : true); note((uint)((int)(f1((float)((int)(((uint2)((pool[thread].m[(uint)(4294967295u) % 2u][1]).xx)).y) % 64), v23, (~(((bool)(kr[0][0]) ? (ks[1]).x : seed))))))); note((uint)(v23)); }
 [loop] for (uint v24 = 0; v24 < (seed & 3u); v24++) { if ((reversebits(seed) >= mad(pool[thread].a, v24, (uint)(items[4].b.x)))) { note(80u); continue; }
 if ((min((7.5), (float)((int)(kr[0][1]) % 64)) != clamp((float)((int)(v24) % 64) - (float)((int)(v21.c[1]) % 64), -999.0, 999.0))) { note(68u); break; }
 }
 } break; case 4: { [loop] for (uint v25 = 0; v25 < (thread % 3u); v25++) { g *= ((((int3)((v25).xxx) - (int)(seed)) | ((int)(pool[thread].c[1]) + (g).x)) & (int)(items[6].c[(uint)((seed ^ (int)(thread))) % 2u]));
 v21.a *= ((((bool)(seed) && (bool)(v25)) ? kr[(uint)(2147483648u) % 3u].x : (thread % (((ks[0].yy).x & 1023) + 1))) + (int)(items[7].a));
 int4 v26 = (int4(items[0].b.x, int3(((int)-1), ((int)1), ((int)181226950))) / (((int4)((thread).xxxx) & 1023) + 1));
 }
 note((uint)((((int)(kr._m00) - (int)((ks[1]).y)) % ((int)-4))));
 { bool v27 = (bool)((items[5].m[(uint)(2u) % 2u]).x); note((uint)((int)(f1(min((true ? (7.5) : (float)((int)((g.zzy).x) % 64)), clamp((float)((int)((g).z) % 64) + (8.5), -999.0, 999.0)), v27, max((ks[2][0] / (uint)8), firstbitlow((uint)((g.zzx).z))))))); note((uint)(v27)); }
 } break; }
 v21.b.yxz = ((((int3)((items[4].c[0]).xxx) + (int)(seed)) + v21.m._m10) + (min(g.z, (int)(v21.c[1])) | (int)abs((v21.m[1].yy).y)));
 { uint v28 = 0; [loop] do { note((dot((uint3(3u, 31u, 255u) + pool[thread].c[1]), (v28).xxx) * ((255u & (int)(thread)) ^ (((int)2) - ((int)1)))));
 { uint v29 = 0; [loop] do { { uint v30 = 0; [loop] do { pool[thread].c[1] += ((bool)(v21.a) ? (((bool)(km._m02) ? (uint)(v21.m._m01) : v29) & (v28 & (int)(thread))) : (((bool)(v21.c[0]) ? (uint)(table[1].x) : (uint)((km[0]).z)) + max((pool[thread].m[1]).y, (pool[thread].m[0].xy).y)));
 g.xz += (int2)((v30).xx);
 v21.m._m00 = max((~((table[2].x << (255u & 31u)))), (((bool)(seed) ? ((int)1) : items[4].m[0].x) + (v21.b.yx).x));
 } while (++v30 < (thread % 3u)); }
 } while (++v29 < (seed & 3u)); }
 { uint v31 = 0; [loop] while (v31++ < (seed & 3u)) { v21.c[(uint)(1u) % 2u] = (((v28 + 4039196445u) + (seed & (int)(thread))) % (uint)3);
 if ((((float)((int)(pool[thread].c[1]) % 64) <= (float)((int)(kr[0][0]) % 64)) || (((int)255) <= v21.b.z))) { note(60u); break; }
 } }
 } while (++v28 < (thread % 3u)); }
S last = pool[id]; note(last.a); note(dot(last.b, g)); note(last.m._m01); note(last.m._m10); note(last.c[1]);
results[id] = hash;
}
