// Generated at random.
struct Record { int16_t int16_field; uint64_t uint64_field; float float_field; uint16_t uint16_field; double double_field; int64_t int64_field; int int_field; float16_t float16_field; uint uint_field; };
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
int v0 = (int)((uint64_t)words[(id * 7 + 13) % 64] << 32 | words[(id + 31) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 34) % 64] << 32 | words[(id + 32) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 37) % 64] << 32 | words[(id + 9) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 57) % 64] << 32 | words[(id + 38) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 59) % 64] << 32 | words[(id + 50) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 50) % 64] << 32 | words[(id + 15) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 33) % 64] << 32 | words[(id + 28) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 40) % 64] << 32 | words[(id + 45) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 33) % 64] << 32 | words[(id + 46) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 19) % 64] << 32 | words[(id + 20) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 35) % 64] << 32 | words[(id + 21) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 1) % 64] << 32 | words[(id + 8) % 64]);
float v12 = (float)(int(words[(id * 7 + 15) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 43) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 3) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 10) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 35) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 26) % 64] % 2001) - 1000) / (float16_t)4;
for (uint i = 0; i < id % 3; i++) { v15 = abs(clamp(clamp(v15 - (double)(3), (double)-999, (double)999) - clamp(v15 - v14, (double)-999, (double)999), (double)-999, (double)999)); } put(id, 0, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v9 += (uint64_t)((uint64_t)(v7 | v1) ^ (box<uint64_t, 1>(v7) + (uint64_t)(-1)).total()); put(id, 1, (uint64_t)v9);
for (uint i = 0; i < id % 3; i++) { v11 = (uint16_t)(((float16_t)(floor((float)(v17) * 4.0f) / 4.0f) < v16 ? (uint16_t)(v11 % (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)16383) + (uint16_t)1)) : (uint16_t)clamp(v17, (float16_t)0, (float16_t)999)) / (uint16_t)((uint16_t)((uint16_t)((uint16_t)(v10) >> (uint16_t)1) & (uint16_t)127) + (uint16_t)1)); } put(id, 2, (uint64_t)v11);
v7 = min((uint64_t)((uint64_t)clamp(v13, (float)0, (float)999) - (uint64_t)(v6 | v6)), (uint64_t)(~((uint64_t)(100)))); put(id, 3, (uint64_t)v7);
records[id].uint_field = v2; for (uint i = 0; i < id % 3; i++) { v2 = (uint)((uint)(max(v6, v7)) ^ (v2 < (uint)(v2 & v3) ? v2 : v3)); } v2 ^= records[id].uint_field; put(id, 4, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v8 = (int16_t)clamp(v16, (float16_t)-999, (float16_t)999); } put(id, 5, (uint64_t)v8);
v2 = (uint)((uint)((uint16_t)(7)) - (int16_t)(v9 * (int16_t)(-(v9)))); put(id, 6, (uint64_t)v2);
v11 = (uint16_t)clamp(clamp(clamp(v16 - v16, (float16_t)-999, (float16_t)999) - v17, (float16_t)-999, (float16_t)999), (float16_t)0, (float16_t)999); put(id, 7, (uint64_t)v11);
records[id].uint16_field = v10; v10 *= (int)((int)(v0 * v1) & (int)(v3)); v10 ^= records[id].uint16_field; put(id, 8, (uint64_t)v10);
v10 += (int64_t)((int64_t)(-(v4)) ^ min((int64_t)(-1), v5)); put(id, 9, (uint64_t)v10);
v8 ^= (int16_t)((uint16_t)(v10 >> (uint16_t)(v11 & (uint16_t)15))); put(id, 10, (uint64_t)v8);
for (uint i = 0; i < id % 3; i++) { v3 = (uint)((uint)((uint)(v2 / (uint)((uint)((uint)(v3 >> (uint)1) & (uint)1073741823) + (uint)1)) | (uint)(~(v3))) - min((uint)((uint16_t)(0)), (uint)(v3 * v3))); } put(id, 11, (uint64_t)v3);
v14 = (double)(clamp((-(v17)) - abs(v17), (float16_t)-999, (float16_t)999)); put(id, 12, (uint64_t)(int64_t)((double)v14 * 1024.0L));
v9 = (int16_t)((int64_t)((int64_t)clamp(v14, (double)-999, (double)999) + v4)); put(id, 13, (uint64_t)v9);
v0 = (int)(((uint)((int)(0)) <= (uint)(v3 | v2) ? (box<int, 1>((int)(1)) + (int)(0)).total() : (int)(v0 | (int)(-5)))); put(id, 14, (uint64_t)v0);
v9 += (uint64_t)((uint64_t)(v7 * v6) & ((double)(0) > v14 ? v7 : v6)); put(id, 15, (uint64_t)v9);
v8 = (int16_t)clamp((float)((uint16_t)((uint16_t)(v10 | v10) & (uint16_t)1023) / (uint16_t)3), (float)-999, (float)999); put(id, 16, (uint64_t)v8);
for (uint i = 0; i < id % 3; i++) { v1 = (min(v2, (uint)(v3 * v9)) > (int16_t)((int16_t)(~(v8)) & (uint64_t)firstbithigh((uint)(0))) ? (int)((int)((uint)(0)) + (int)(v0 ^ v0)) : (box<int, 2>((int)(v0 << (int)(v1 & (int)31))) + (int)(v0 & v1)).total()); } put(id, 17, (uint64_t)v1);
v9 = (int16_t)clamp(max(clamp(v16 - v17, (float16_t)-999, (float16_t)999), (float16_t)(0)), (float16_t)-999, (float16_t)999); put(id, 18, (uint64_t)v9);
records[id].float_field = v13; v13 = abs(clamp((float)((uint16_t)(v10 & (uint16_t)1023) / (uint16_t)3) - (float)(v13), (float)-999, (float)999)); v13 = records[id].float_field; put(id, 19, (uint64_t)(int64_t)((double)v13 * 1024.0L));
v1 = v0; put(id, 20, (uint64_t)v1);
v9 = (int16_t)((uint)(min(v8, v9))); put(id, 21, (uint64_t)v9);
v17 = (-(clamp((float16_t)(0) * (float16_t)2, (float16_t)-999, (float16_t)999))); put(id, 22, (uint64_t)(int64_t)((double)v17 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v2 -= (int64_t)((int64_t)(v4 * v5) >> (int64_t)((int64_t)(v5) & (int64_t)63)); } put(id, 23, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v17 = clamp(abs(clamp(v16 + v16, (float16_t)-999, (float16_t)999)) - ((uint16_t)(v10 + v10) < (uint)pack(v2).middle ? clamp(v16 - v17, (float16_t)-999, (float16_t)999) : v16), (float16_t)-999, (float16_t)999); } put(id, 24, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v2 *= (int16_t)((int)(v1 ^ v1)); put(id, 25, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v12 = clamp((-((v1 != v0 ? v13 : v13))) - clamp((-(v12)) + v13, (float)-999, (float)999), (float)-999, (float)999); } put(id, 26, (uint64_t)(int64_t)((double)v12 * 1024.0L));
v14 = v15; put(id, 27, (uint64_t)(int64_t)((double)v14 * 1024.0L));
records[id].double_field = v15; v15 = abs(v14); v15 = records[id].double_field; put(id, 28, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v8 *= (clamp((float)(1.5) - v13, (float)-999, (float)999) != clamp((float)(1.5) + v12, (float)-999, (float)999) ? max(v3, v2) : (uint)(v4)); put(id, 29, (uint64_t)v8);
v17 = (float16_t)((int16_t)((int16_t)((int16_t)(v5) & v9) & (int16_t)1023) / (int16_t)3); put(id, 30, (uint64_t)(int64_t)((double)v17 * 1024.0L));
}
