// Generated at random.
struct Record { double double_field; float float_field; uint uint_field; float16_t float16_field; int16_t int16_field; uint64_t uint64_field; int int_field; int64_t int64_field; uint16_t uint16_field; };
struct Packed { uint low : 5; uint middle : 11; uint high : 16; };
[[vk::binding(0)]] RWStructuredBuffer<uint> results : register(u0);
[[vk::binding(1)]] StructuredBuffer<uint> words : register(t0);
[[vk::binding(2)]] RWStructuredBuffer<Record> records : register(u1);
template<typename T, uint N> struct Box {
    T items[N];
    Box<T, N> operator+(T x) { Box<T, N> sum; for (uint i = 0; i < N; i++) sum.items[i] = items[i] + x; return sum; }
    T total() { T sum = 0; for (uint i = 0; i < N; i++) sum = sum * (T)3 + items[i]; return sum; }
};
template<typename T, uint N> Box<T, N> box(T x) { Box<T, N> b; for (uint i = 0; i < N; i++) b.items[i] = x ^ (T)i; return b; }
Packed pack(uint x) { Packed p = (Packed)0; p.low = x; p.middle = x >> 3; p.high = x * 5; p.middle += 9; return p; }
void put(uint id, uint at, uint64_t x) { results[id * 62 + 2 * at] = (uint)x; results[id * 62 + 2 * at + 1] = (uint)(x >> 32); }
[numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {
int v0 = (int)((uint64_t)words[(id * 7 + 49) % 64] << 32 | words[(id + 53) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 5) % 64] << 32 | words[(id + 33) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 62) % 64] << 32 | words[(id + 51) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 38) % 64] << 32 | words[(id + 61) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 45) % 64] << 32 | words[(id + 27) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 17) % 64] << 32 | words[(id + 36) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 17) % 64] << 32 | words[(id + 12) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 32) % 64] << 32 | words[(id + 18) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 39) % 64] << 32 | words[(id + 12) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 9) % 64] << 32 | words[(id + 42) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 60) % 64] << 32 | words[(id + 12) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 45) % 64] << 32 | words[(id + 55) % 64]);
float v12 = (float)(int(words[(id * 7 + 40) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 26) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 61) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 56) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 33) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 7) % 64] % 2001) - 1000) / (float16_t)4;
v12 = v12; put(id, 0, (uint64_t)(int64_t)((double)v12 * 1024.0L));
records[id].uint16_field = v10; v10 = (uint16_t)((uint16_t)((uint64_t)(v4)) * (uint16_t)pack((box<uint, 1>(v2) + v2).total()).high); v10 ^= records[id].uint16_field; put(id, 1, (uint64_t)v10);
v13 = ((uint64_t)((uint64_t)((uint64_t)(2) / (uint64_t)((uint64_t)((uint64_t)(v6 >> (uint64_t)1) & (uint64_t)36028797018963967ull) + (uint64_t)1)) - (uint64_t)firstbithigh(v3)) != (uint)((uint)(-(v3)) << (uint)(v3 & (uint)31)) ? min(clamp(v12 - (float)(3), (float)-999, (float)999), clamp(v12 - v12, (float)-999, (float)999)) : v12); put(id, 2, (uint64_t)(int64_t)((double)v13 * 1024.0L));
v2 *= (int16_t)((int16_t)(~(v8)) + (int16_t)((int16_t)(7) * v9)); put(id, 3, (uint64_t)v2);
records[id].uint16_field = v10; for (uint i = 0; i < id % 3; i++) { v10 *= (uint16_t)((uint16_t)(v11 / (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)16383) + (uint16_t)1)) ^ (uint16_t)((uint16_t)(-1) % (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)127) + (uint16_t)1))); } v10 ^= records[id].uint16_field; put(id, 4, (uint64_t)v10);
v9 = ((uint64_t)pack((uint)(v3 << (uint)(v2 & (uint)31))).middle == (int)((int)clamp((double)(-2.25), (double)-999, (double)999) + (int)clamp(v16, (float16_t)-999, (float16_t)999)) ? (int16_t)((int16_t)(v9 - v8) / (int16_t)((int16_t)((int16_t)((box<int16_t, 4>(v8) + v8).total() >> (int16_t)1) & (int16_t)16383) + (int16_t)1)) : (int16_t)((v10 > v11 ? v10 : v10))); put(id, 5, (uint64_t)v9);
v10 = (v11 > min((int)(v3), (v4 < (int64_t)(3) ? (int)(-1) : v1)) ? (uint16_t)(max(v10, v10) << (uint16_t)((uint16_t)(v10 + v10) & (uint16_t)15)) : (uint16_t)((uint16_t)(v10 & v11) << (uint16_t)((uint16_t)clamp(v13, (float)0, (float)999) & (uint16_t)15))); put(id, 6, (uint64_t)v10);
records[id].uint_field = v2; v2 += ((int64_t)(v4 | v0) >= (int64_t)(v5 << (int64_t)(v5 & (int64_t)63)) ? (uint64_t)(v6 >> (uint64_t)(v7 & (uint64_t)63)) : (v15 == v14 ? (uint64_t)(7) : v6)); v2 ^= records[id].uint_field; put(id, 7, (uint64_t)v2);
v16 = clamp(min(abs((float16_t)(3)), clamp(v17 + v17, (float16_t)-999, (float16_t)999)) + (float16_t)(floor((float)((double)(3)) * 4.0f) / 4.0f), (float16_t)-999, (float16_t)999); put(id, 8, (uint64_t)(int64_t)((double)v16 * 1024.0L));
records[id].int16_field = v8; v8 *= (uint)((uint)(-((uint)(100))) + (uint)((uint)(0) * (uint)(3))); v8 ^= records[id].int16_field; put(id, 9, (uint64_t)v8);
v16 = (float16_t)((uint64_t)((uint64_t)((uint64_t)((uint64_t)(3) % (uint64_t)((uint64_t)((uint64_t)((uint64_t)(1) >> (uint64_t)1) & (uint64_t)576460752303423487ull) + (uint64_t)1)) & (v9 > v3 ? v6 : v7)) & (uint64_t)1023) / (uint64_t)3); put(id, 10, (uint64_t)(int64_t)((double)v16 * 1024.0L));
v12 = ((uint64_t)clamp(clamp(v12 + v13, (float)-999, (float)999), (float)0, (float)999) >= (uint)(-((uint)(v11))) ? (-(v13)) : min(min(v12, v12), abs((float)(3)))); put(id, 11, (uint64_t)(int64_t)((double)v12 * 1024.0L));
records[id].uint_field = v3; v3 = (uint)(((uint)(v1) < (uint)(v2) ? (box<uint, 1>(v2) + v2).total() : (uint)(v1)) | (uint)((v7 != v6 ? v2 : v2) / (uint)((uint)((uint)((uint)(v3 << (uint)(v3 & (uint)31)) >> (uint)1) & (uint)134217727) + (uint)1))); v3 ^= records[id].uint_field; put(id, 12, (uint64_t)v3);
v2 *= (uint16_t)(-((uint16_t)((int64_t)(2)))); put(id, 13, (uint64_t)v2);
v1 ^= (int)((int)clamp(v13, (float)-999, (float)999)); put(id, 14, (uint64_t)v1);
v7 = (uint64_t)(min(min(v6, v7), (uint64_t)(v7)) * ((float)((uint16_t)(v11 & (uint16_t)1023) / (uint16_t)3) != v13 ? v7 : (uint64_t)(v6 & v7))); put(id, 15, (uint64_t)v7);
v17 = (float16_t)(3); put(id, 16, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v9 = (v12 >= (float)(abs(v14)) ? v8 : (int16_t)clamp((float)((int16_t)(v8 & (int16_t)1023) / (int16_t)3), (float)-999, (float)999)); put(id, 17, (uint64_t)v9);
v3 = (uint)(max((uint)clamp(v16, (float16_t)0, (float16_t)999), v3) & (uint)clamp((double)(int64_t)((int64_t)(100) >> (int64_t)12), (double)0, (double)999)); put(id, 18, (uint64_t)v3);
records[id].float16_field = v17; v17 = (float16_t)((int64_t)((int64_t)((int64_t)(v6) * (int64_t)(v5)) & (int64_t)1023) / (int64_t)3); v17 = records[id].float16_field; put(id, 19, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v2 -= max((v10 == v11 ? v6 : v6), (uint64_t)pack(v2).middle); put(id, 20, (uint64_t)v2);
v4 = (int64_t)((int64_t)countbits((uint)(-(v3))) ^ (int64_t)((int64_t)clamp(v12, (float)-999, (float)999) - max((int64_t)(3), (int64_t)(-1)))); put(id, 21, (uint64_t)v4);
v1 = (int)((int)((int)firstbitlow((uint)(-1)) - (int)(~((int)(7)))) + (int)((int)(v9) - (int)(v1 / (int)((int)((int)(v0 >> (int)1) & (int)8388607) + (int)1)))); put(id, 22, (uint64_t)v1);
v4 = ((int)(100) > (int)((v12 <= v13 ? v9 : v9)) ? (int64_t)(v5 << (int64_t)((int64_t)((int64_t)(2) ^ v5) & (int64_t)63)) : (int64_t)((v1 != v1 ? v4 : v4) / (int64_t)((int64_t)((int64_t)((int64_t)(~(v5)) >> (int64_t)1) & (int64_t)36028797018963967ull) + (int64_t)1))); put(id, 23, (uint64_t)v4);
v1 = (int)(max((box<int, 1>(v0) + v1).total(), v1) ^ (int)((int)((int)(-1) ^ v1) & max((int)(0), v0))); put(id, 24, (uint64_t)v1);
v9 ^= (int64_t)((int64_t)pack(v2).middle / (int64_t)((int64_t)((int64_t)((int64_t)((int64_t)(0) - v4) >> (int64_t)1) & (int64_t)4611686018427387903ull) + (int64_t)1)); put(id, 25, (uint64_t)v9);
v7 = min((uint64_t)((uint64_t)countbits(v3) | v6), max(min(v6, v6), (uint64_t)(v6 + (uint64_t)(7)))); put(id, 26, (uint64_t)v7);
v12 = ((uint)((uint)((uint)(7) - (uint64_t)(0)) / (uint)((uint)((uint)((v5 == v5 ? v3 : v3) >> (uint)1) & (uint)1073741823) + (uint)1)) >= (uint)((v3 < v2 ? v2 : v3) * (box<uint, 4>(v3) + v3).total()) ? (float)(clamp(v12 + (float)(3), (float)-999, (float)999)) : clamp(clamp(v12 + v12, (float)-999, (float)999) + clamp(v13 + v13, (float)-999, (float)999), (float)-999, (float)999)); put(id, 27, (uint64_t)(int64_t)((double)v12 * 1024.0L));
v10 = (uint16_t)((uint16_t)((uint16_t)(-(v11))) * (uint16_t)clamp((float)(v15), (float)0, (float)999)); put(id, 28, (uint64_t)v10);
v1 ^= (int64_t)((uint16_t)pack((uint)(7)).low); put(id, 29, (uint64_t)v1);
records[id].int_field = v0; v0 = (int)clamp(v13, (float)-999, (float)999); v0 ^= records[id].int_field; put(id, 30, (uint64_t)v0);
}
