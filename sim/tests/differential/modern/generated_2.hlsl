// Generated at random.
struct Record { uint64_t uint64_field; uint uint_field; int64_t int64_field; float16_t float16_field; int int_field; uint16_t uint16_field; float float_field; int16_t int16_field; double double_field; };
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
int v0 = (int)((uint64_t)words[(id * 7 + 41) % 64] << 32 | words[(id + 19) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 50) % 64] << 32 | words[(id + 6) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 9) % 64] << 32 | words[(id + 12) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 46) % 64] << 32 | words[(id + 7) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 27) % 64] << 32 | words[(id + 4) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 11) % 64] << 32 | words[(id + 55) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 53) % 64] << 32 | words[(id + 8) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 30) % 64] << 32 | words[(id + 11) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 54) % 64] << 32 | words[(id + 7) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 15) % 64] << 32 | words[(id + 28) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 7) % 64] << 32 | words[(id + 50) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 6) % 64] << 32 | words[(id + 28) % 64]);
float v12 = (float)(int(words[(id * 7 + 5) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 17) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 37) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 53) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 18) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 15) % 64] % 2001) - 1000) / (float16_t)4;
v7 = (uint64_t)(v6 ^ (clamp(v17 + v17, (float16_t)-999, (float16_t)999) > (float16_t)((int64_t)(v5 & (int64_t)1023) / (int64_t)3) ? min(v6, v7) : (uint64_t)clamp(v14, (double)0, (double)999))); put(id, 0, (uint64_t)v7);
v11 = (box<uint16_t, 4>((uint16_t)(7)) + (uint16_t)(v11 * (uint16_t)clamp(v13, (float)0, (float)999))).total(); put(id, 1, (uint64_t)v11);
v7 -= (int)((int)(v1) ^ (int)pack(v2).middle); put(id, 2, (uint64_t)v7);
records[id].double_field = v15; v15 = max(v14, (double)(uint64_t)((uint64_t)((uint64_t)(0) & v7) >> (uint64_t)12)); v15 = records[id].double_field; put(id, 3, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v7 = (uint64_t)(max((int16_t)(v9 & v8), v9)); put(id, 4, (uint64_t)v7);
v7 = (uint64_t)clamp((-((float16_t)((uint)(v3 & (uint)1023) / (uint)3))), (float16_t)0, (float16_t)999); put(id, 5, (uint64_t)v7);
v5 += max((uint64_t)((uint64_t)(-1) * v7), (uint64_t)(-(v7))); put(id, 6, (uint64_t)v5);
for (uint i = 0; i < id % 3; i++) { v2 = (uint)(v5); } put(id, 7, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v3 -= min((int64_t)clamp((float)(-2.25), (float)-999, (float)999), (int64_t)pack(v2).high); } put(id, 8, (uint64_t)v3);
v15 = clamp(clamp((double)((double)(0.5)) + (v16 != (float16_t)(0.5) ? v14 : v15), (double)-999, (double)999) + (clamp(v17 - v17, (float16_t)-999, (float16_t)999) != clamp((float16_t)(0.5) - v16, (float16_t)-999, (float16_t)999) ? clamp(v14 - v15, (double)-999, (double)999) : (double)(int64_t)(v4 >> (int64_t)12)), (double)-999, (double)999); put(id, 9, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v8 = (int16_t)clamp(max(((uint64_t)(-5) == v1 ? (float)(1.5) : (float)(-2.25)), (float)((int64_t)((int64_t)(-1) & (int64_t)1023) / (int64_t)3)), (float)-999, (float)999); put(id, 10, (uint64_t)v8);
v0 += v7; put(id, 11, (uint64_t)v0);
v4 = (int64_t)((int64_t)((int64_t)(v5) ^ (int64_t)(v4 << (int64_t)(v5 & (int64_t)63))) >> (int64_t)((int64_t)(3) & (int64_t)63)); put(id, 12, (uint64_t)v4);
v9 = (int16_t)firstbitlow((uint)((uint)(v2 >> (uint)(v2 & (uint)31)) % (uint)((uint)((uint)((uint)(v3 + (uint)(-1)) >> (uint)1) & (uint)8388607) + (uint)1))); put(id, 13, (uint64_t)v9);
for (uint i = 0; i < id % 3; i++) { v8 = (int16_t)((int16_t)((int)(v10)) ^ v8); } put(id, 14, (uint64_t)v8);
records[id].uint_field = v3; v3 = (uint)((uint)(v0) << (uint)((uint)((uint)(v2 % (uint)((uint)((uint)(v3 >> (uint)1) & (uint)134217727) + (uint)1)) - (box<uint, 2>(v2) + v3).total()) & (uint)31)); v3 ^= records[id].uint_field; put(id, 15, (uint64_t)v3);
for (uint i = 0; i < id % 3; i++) { v4 = (int64_t)((int64_t)(100) >> (int64_t)((int64_t)(~((int64_t)countbits(v2))) & (int64_t)63)); } put(id, 16, (uint64_t)v4);
v10 *= (int64_t)((int64_t)(v4 * (int)(-5)) + v5); put(id, 17, (uint64_t)v10);
v16 = (float16_t)(0); put(id, 18, (uint64_t)(int64_t)((double)v16 * 1024.0L));
v7 = max((uint64_t)clamp(clamp(v15 + v15, (double)-999, (double)999), (double)0, (double)999), (v11 < (int64_t)(v5 << (int64_t)((int64_t)(-1) & (int64_t)63)) ? (uint64_t)(v7 * v6) : (uint64_t)((uint64_t)(7) % (uint64_t)((uint64_t)((uint64_t)(v7 >> (uint64_t)1) & (uint64_t)576460752303423487ull) + (uint64_t)1)))); put(id, 19, (uint64_t)v7);
v16 = clamp(max(clamp(v16 + v16, (float16_t)-999, (float16_t)999), min(v17, v17)) + max(v16, (float16_t)(floor((float)(v15) * 4.0f) / 4.0f)), (float16_t)-999, (float16_t)999); put(id, 20, (uint64_t)(int64_t)((double)v16 * 1024.0L));
v4 = (int64_t)(((uint)(v7) == (int64_t)pack(v2).middle ? (int64_t)(v10) : v5)); put(id, 21, (uint64_t)v4);
v14 = (double)(abs(abs(v13))); put(id, 22, (uint64_t)(int64_t)((double)v14 * 1024.0L));
records[id].uint_field = v2; for (uint i = 0; i < id % 3; i++) { v2 = (uint)clamp(clamp(abs(v16) - clamp((float16_t)(-2.25) - v17, (float16_t)-999, (float16_t)999), (float16_t)-999, (float16_t)999), (float16_t)0, (float16_t)999); } v2 ^= records[id].uint_field; put(id, 23, (uint64_t)v2);
v4 -= (uint64_t)(-(v7)); put(id, 24, (uint64_t)v4);
v1 *= min((uint64_t)(v6 * v7), v7); put(id, 25, (uint64_t)v1);
records[id].uint_field = v2; v2 = (uint)(1); v2 ^= records[id].uint_field; put(id, 26, (uint64_t)v2);
for (uint i = 0; i < id % 3; i++) { v12 = clamp(max(v12, (v15 < v15 ? (float)(0.5) : (float)(1.5))) * (float)-4, (float)-999, (float)999); } put(id, 27, (uint64_t)(int64_t)((double)v12 * 1024.0L));
v11 = ((int)((int)(v3) / (int)((int)((int)((int)(v1 & v6) >> (int)1) & (int)8388607) + (int)1)) > (uint16_t)(min(v10, v10) | (uint16_t)(v3)) ? (uint16_t)clamp(clamp((float)(0.5) - v13, (float)-999, (float)999), (float)0, (float)999) : (uint16_t)((int64_t)(v4 >> (int64_t)(v5 & (int64_t)63)))); put(id, 28, (uint64_t)v11);
records[id].uint64_field = v7; v7 = (uint64_t)((uint64_t)((int16_t)(v8 << (int16_t)(v8 & (int16_t)15)))); v7 ^= records[id].uint64_field; put(id, 29, (uint64_t)v7);
v2 = max(v2, v2); put(id, 30, (uint64_t)v2);
}
