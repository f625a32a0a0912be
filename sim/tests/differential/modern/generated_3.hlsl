// Generated at random.
struct Record { uint uint_field; double double_field; uint16_t uint16_field; float float_field; int int_field; int64_t int64_field; float16_t float16_field; uint64_t uint64_field; int16_t int16_field; };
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
int v0 = (int)((uint64_t)words[(id * 7 + 57) % 64] << 32 | words[(id + 59) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 57) % 64] << 32 | words[(id + 24) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 23) % 64] << 32 | words[(id + 60) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 23) % 64] << 32 | words[(id + 12) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 57) % 64] << 32 | words[(id + 38) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 18) % 64] << 32 | words[(id + 11) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 5) % 64] << 32 | words[(id + 50) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 57) % 64] << 32 | words[(id + 20) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 1) % 64] << 32 | words[(id + 8) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 7) % 64] << 32 | words[(id + 4) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 24) % 64] << 32 | words[(id + 30) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 3) % 64] << 32 | words[(id + 59) % 64]);
float v12 = (float)(int(words[(id * 7 + 41) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 56) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 25) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 29) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 37) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 63) % 64] % 2001) - 1000) / (float16_t)4;
for (uint i = 0; i < id % 3; i++) { v0 = (int)((int)countbits(min(v2, v3)) / (int)((int)((int)(v0 >> (int)1) & (int)1073741823) + (int)1)); } put(id, 0, (uint64_t)v0);
v16 = max(clamp(clamp(v16 * (float16_t)2, (float16_t)-999, (float16_t)999) - clamp(v16 - v16, (float16_t)-999, (float16_t)999), (float16_t)-999, (float16_t)999), clamp(clamp(v17 - (float16_t)(3), (float16_t)-999, (float16_t)999) - clamp(v17 + (float16_t)(1.5), (float16_t)-999, (float16_t)999), (float16_t)-999, (float16_t)999)); put(id, 1, (uint64_t)(int64_t)((double)v16 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v8 ^= (int64_t)(v4 * v5); } put(id, 2, (uint64_t)v8);
for (uint i = 0; i < id % 3; i++) { v14 = clamp(clamp(clamp((double)(0) - v15, (double)-999, (double)999) * (double)-4, (double)-999, (double)999) + (double)(0.5), (double)-999, (double)999); } put(id, 3, (uint64_t)(int64_t)((double)v14 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v7 = (uint64_t)clamp((double)(int64_t)((int64_t)(v4 * v4) >> (int64_t)12), (double)0, (double)999); } put(id, 4, (uint64_t)v7);
records[id].uint64_field = v6; v6 -= (uint64_t)pack((uint)(v3 | v2)).low; v6 ^= records[id].uint64_field; put(id, 5, (uint64_t)v6);
for (uint i = 0; i < id % 3; i++) { v3 = (((int)(v1 | v0) == (int)(v1 + (int)(1)) ? v3 : min(v3, v2)) != (int16_t)((v3 != v2 ? (int16_t)(3) : v9) + (int16_t)(v9 ^ v4)) ? (uint)(~((uint)((uint16_t)(100)))) : (uint)((uint)((uint)(-5) / (uint)((uint)((uint)(v3 >> (uint)1) & (uint)134217727) + (uint)1)) - (box<uint, 3>(v3) + v3).total())); } put(id, 6, (uint64_t)v3);
v7 = ((int)(v0 << (int)((int)((int)(1) - v1) & (int)31)) < (int)((int)((int)(-5) / (int)((int)((int)((int)(3) >> (int)1) & (int)134217727) + (int)1)) << (int)((int)firstbithigh(v2) & (int)31)) ? (uint64_t)(v7 >> (uint64_t)((uint64_t)clamp(v14, (double)0, (double)999) & (uint64_t)63)) : (min(v16, v16) <= (float16_t)(floor((float)(v13) * 4.0f) / 4.0f) ? (uint64_t)((int)(-5)) : (v12 <= (float)(0.5) ? v6 : v7))); put(id, 7, (uint64_t)v7);
v2 = (uint)firstbitlow((uint)firstbithigh((uint)clamp(v17, (float16_t)0, (float16_t)999))); put(id, 8, (uint64_t)v2);
v6 = ((box<int64_t, 2>((int64_t)(v4 & (int64_t)(-1))) + (int64_t)(v4 & v5)).total() > (int64_t)clamp((double)(v13), (double)-999, (double)999) ? (uint64_t)((uint64_t)((int)(0)) & (uint64_t)(0)) : min((uint64_t)((uint64_t)(1) >> (uint64_t)(v6 & (uint64_t)63)), (uint64_t)(-(v6)))); put(id, 9, (uint64_t)v6);
v6 = (uint64_t)((uint64_t)(min(v10, v10)) | (uint64_t)((uint64_t)((uint)(-1)))); put(id, 10, (uint64_t)v6);
records[id].int16_field = v8; v8 = v9; v8 ^= records[id].int16_field; put(id, 11, (uint64_t)v8);
for (uint i = 0; i < id % 3; i++) { v5 = (int64_t)((box<int64_t, 1>(v5) + (int64_t)((int64_t)(2))).total() << (int64_t)((int64_t)((int64_t)(v4 | v5) & max(v4, v5)) & (int64_t)63)); } put(id, 12, (uint64_t)v5);
v4 = ((uint)(~((uint)(v3 << (uint)((uint)(2) & (uint)31)))) == (uint)(max(v11, (uint16_t)(100))) ? ((uint)(v3 - v2) != v5 ? (int64_t)(v4 & (int64_t)(3)) : (int64_t)clamp(v13, (float)-999, (float)999)) : v5); put(id, 13, (uint64_t)v4);
v4 = (int64_t)((int64_t)((int64_t)(v5 ^ v5) - (int64_t)(-(v5))) * ((int16_t)(v8) < (int16_t)(v9 - v9) ? v5 : v5)); put(id, 14, (uint64_t)v4);
records[id].int_field = v0; v0 = (int)((int)((uint64_t)(v6 & (uint64_t)(2))) + (int64_t)(-((int64_t)(v5 / (int64_t)((int64_t)((int64_t)(v4 >> (int64_t)1) & (int64_t)576460752303423487ull) + (int64_t)1))))); v0 ^= records[id].int_field; put(id, 15, (uint64_t)v0);
records[id].float16_field = v17; v17 = min((float16_t)((uint64_t)((uint64_t)(v6 >> (uint64_t)((uint64_t)(0) & (uint64_t)63)) & (uint64_t)1023) / (uint64_t)3), v16); v17 = records[id].float16_field; put(id, 16, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v5 = (int64_t)(2); put(id, 17, (uint64_t)v5);
records[id].uint_field = v3; v3 = (uint)((uint16_t)((uint16_t)(v10 * v11) | max(v11, v10))); v3 ^= records[id].uint_field; put(id, 18, (uint64_t)v3);
v17 = (float16_t)(0); put(id, 19, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v3 = (uint)(v2 + (box<uint, 3>((uint)(v5)) + (v3 == v7 ? v2 : v2)).total()); put(id, 20, (uint64_t)v3);
records[id].uint64_field = v7; v7 = (uint64_t)countbits((uint)((uint)clamp(v14, (double)0, (double)999) ^ (uint)(v0))); v7 ^= records[id].uint64_field; put(id, 21, (uint64_t)v7);
for (uint i = 0; i < id % 3; i++) { v5 = (int64_t)(((int16_t)(v8 * v8) >= (int16_t)clamp(v17, (float16_t)-999, (float16_t)999) ? (v10 >= (uint16_t)(100) ? v4 : v4) : (int64_t)(v5 + v4)) * (int64_t)(~(min(v5, v5)))); } put(id, 22, (uint64_t)v5);
v12 = abs(v12); put(id, 23, (uint64_t)(int64_t)((double)v12 * 1024.0L));
v10 -= (uint16_t)((uint16_t)(v10 - v10) / (uint16_t)((uint16_t)((uint16_t)((uint16_t)(v10 * v10) >> (uint16_t)1) & (uint16_t)127) + (uint16_t)1)); put(id, 24, (uint64_t)v10);
records[id].int16_field = v8; v8 = (int16_t)(-((int16_t)((uint)(v3 - v5)))); v8 ^= records[id].int16_field; put(id, 25, (uint64_t)v8);
records[id].uint_field = v2; v2 = v3; v2 ^= records[id].uint_field; put(id, 26, (uint64_t)v2);
v2 = (box<uint, 2>((uint)((uint)(v2 + (uint)(-1)))) + (uint)((uint)(~((uint)(3))) % (uint)((uint)((uint)((uint)(v3) >> (uint)1) & (uint)8388607) + (uint)1))).total(); put(id, 27, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v2 = (uint)((uint)((uint)clamp(v12, (float)0, (float)999) ^ (uint)(1)) | (uint)(((float)(1.5) <= v13 ? v3 : v2) * (uint)pack(v3).middle)); } put(id, 28, (uint64_t)v2);
v5 = (int64_t)((int64_t)((int64_t)clamp(v17, (float16_t)-999, (float16_t)999) ^ (int64_t)pack(v2).high) & (int64_t)((int64_t)(v5 | v5) << (int64_t)((int64_t)(v2) & (int64_t)63))); put(id, 29, (uint64_t)v5);
for (uint i = 0; i < id % 3; i++) { v5 -= (int64_t)(~((int64_t)(v4 + v5))); } put(id, 30, (uint64_t)v5);
}
