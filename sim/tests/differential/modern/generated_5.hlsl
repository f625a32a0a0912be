// Generated at random.
struct Record { double double_field; int16_t int16_field; uint16_t uint16_field; float float_field; uint uint_field; uint64_t uint64_field; int64_t int64_field; int int_field; float16_t float16_field; };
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
int v0 = (int)((uint64_t)words[(id * 7 + 33) % 64] << 32 | words[(id + 37) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 23) % 64] << 32 | words[(id + 29) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 18) % 64] << 32 | words[(id + 28) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 23) % 64] << 32 | words[(id + 16) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 9) % 64] << 32 | words[(id + 27) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 37) % 64] << 32 | words[(id + 3) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 55) % 64] << 32 | words[(id + 16) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 1) % 64] << 32 | words[(id + 35) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 18) % 64] << 32 | words[(id + 10) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 33) % 64] << 32 | words[(id + 57) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 55) % 64] << 32 | words[(id + 17) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 32) % 64] << 32 | words[(id + 45) % 64]);
float v12 = (float)(int(words[(id * 7 + 29) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 62) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 54) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 46) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 55) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 40) % 64] % 2001) - 1000) / (float16_t)4;
v8 = ((int16_t)((int16_t)(v8 | v5) | (int16_t)(v8 | v8)) < (int16_t)((int16_t)(-((int16_t)(2))) & (uint16_t)(v11 / (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)127) + (uint16_t)1))) ? max((int16_t)(v8 | v8), (int16_t)(v9 - (int16_t)(1))) : (int16_t)(v8 ^ min(v8, (int16_t)(7)))); put(id, 0, (uint64_t)v8);
v3 = (uint)(v3 - (uint)firstbithigh((uint)(v2 >> (uint)(v2 & (uint)31)))); put(id, 1, (uint64_t)v3);
v14 = (double)(uint64_t)((max(v7, v6) >= (uint64_t)(v7 << (uint64_t)(v7 & (uint64_t)63)) ? (uint64_t)((uint64_t)(2) | v7) : (uint64_t)(v11)) >> (uint64_t)12); put(id, 2, (uint64_t)(int64_t)((double)v14 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v0 = ((clamp(v16 + v16, (float16_t)-999, (float16_t)999) > (float16_t)((uint64_t)(v6 & (uint64_t)1023) / (uint64_t)3) ? (int16_t)(v8 | (int)(100)) : (int16_t)(v9 + (int16_t)(0))) <= (int)((int)(v1 / (int)((int)((int)(v1 >> (int)1) & (int)1073741823) + (int)1)) & v1) ? (int)((int)((int64_t)(0)) / (int)((int)((int)((int)(v0 / (int)((int)((int)(v1 >> (int)1) & (int)134217727) + (int)1)) >> (int)1) & (int)1073741823) + (int)1)) : (box<int, 4>((int)clamp(v15, (double)-999, (double)999)) + (int)clamp(v12, (float)-999, (float)999)).total()); } put(id, 3, (uint64_t)v0);
v4 *= (int16_t)((int16_t)clamp(v12, (float)-999, (float)999) - (int16_t)(v5)); put(id, 4, (uint64_t)v4);
records[id].uint_field = v2; v2 = (uint)((v17 >= (float16_t)((int)(v0 & (int)1023) / (int)3) ? (uint)(v3 + v3) : (uint)(v2 % (uint)((uint)((uint)((uint)(1) >> (uint)1) & (uint)1073741823) + (uint)1))) >> (uint)((uint)((uint)pack(v3).middle | (box<uint, 4>(v3) + v2).total()) & (uint)31)); v2 ^= records[id].uint_field; put(id, 5, (uint64_t)v2);
v3 = ((int)(-((int)(v0 - v0))) == (int)(v0 + (int)(v0 | v0)) ? (uint)(v2 - (uint)(-(v2))) : v2); put(id, 6, (uint64_t)v3);
v4 *= max((uint)clamp((double)(-2.25), (double)0, (double)999), (uint)(-(v2))); put(id, 7, (uint64_t)v4);
records[id].float16_field = v17; v17 = v17; v17 = records[id].float16_field; put(id, 8, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v10 = (uint16_t)(-((uint16_t)(-((box<uint16_t, 4>(v11) + v11).total())))); put(id, 9, (uint64_t)v10);
for (uint i = 0; i < id % 3; i++) { v4 = (int64_t)countbits((uint)(v3 ^ (uint)countbits((uint)(3)))); } put(id, 10, (uint64_t)v4);
v0 = (int)((int)((int)(v1 ^ v0) | (uint64_t)(v1)) << (int)((int)pack((uint)clamp(v15, (double)0, (double)999)).low & (int)31)); put(id, 11, (uint64_t)v0);
v1 = (int)((int)((int)countbits((uint)(0)) + (int)clamp((double)(1.5), (double)-999, (double)999)) >> (int)((int)((int)(v2) + (box<int, 1>(v1) + (int)(1)).total()) & (int)31)); put(id, 12, (uint64_t)v1);
v16 = max(abs(min(v16, v16)), max(clamp(v17 + v16, (float16_t)-999, (float16_t)999), v16)); put(id, 13, (uint64_t)(int64_t)((double)v16 * 1024.0L));
v5 = v4; put(id, 14, (uint64_t)v5);
v10 = (uint16_t)((uint16_t)((uint16_t)(v10 + v10) >> (uint16_t)(v10 & (uint16_t)15)) | (uint16_t)((uint16_t)(v11 ^ (uint16_t)(0)) * min(v10, v10))); put(id, 15, (uint64_t)v10);
v6 *= (uint)((uint)(~((uint)(-5))) & (box<uint, 1>(v2) + v2).total()); put(id, 16, (uint64_t)v6);
records[id].uint16_field = v10; v10 = ((double)(-2.25) < max(v15, (double)(-2.25)) ? (uint16_t)(~((uint16_t)clamp((float16_t)(-2.25), (float16_t)0, (float16_t)999))) : (uint16_t)((uint16_t)(v9) - (uint16_t)(v10 % (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)127) + (uint16_t)1)))); v10 ^= records[id].uint16_field; put(id, 17, (uint64_t)v10);
v15 = clamp(((int16_t)((uint64_t)(3)) < (uint64_t)(3) ? (double)(uint)(v2 >> (uint)12) : (double)((float16_t)(-2.25))) * (double)2, (double)-999, (double)999); put(id, 18, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v0 = (clamp((float)((float)(1.5)) * (float)0.5, (float)-999, (float)999) > clamp(min(v13, (float)(1.5)) + max(v12, v13), (float)-999, (float)999) ? (int)pack((uint)(~(v3))).high : max((int)(v0 + v1), (int)((int)(1) / (int)((int)((int)(v1 >> (int)1) & (int)134217727) + (int)1)))); put(id, 19, (uint64_t)v0);
records[id].int64_field = v5; for (uint i = 0; i < id % 3; i++) { v5 = max((int64_t)(v4 & (int64_t)((int64_t)(1) * (int64_t)(3))), (int64_t)(min(v4, v5) ^ (int64_t)(v5 - v5))); } v5 ^= records[id].int64_field; put(id, 20, (uint64_t)v5);
v9 = (int16_t)clamp(clamp(abs(v15) - max(v14, v15), (double)-999, (double)999), (double)-999, (double)999); put(id, 21, (uint64_t)v9);
for (uint i = 0; i < id % 3; i++) { v15 = ((box<uint64_t, 4>((uint64_t)(v7 + v6)) + ((uint64_t)(-5) < v6 ? (uint64_t)(2) : v7)).total() > v11 ? abs(v14) : abs((double)((double)(0.5)))); } put(id, 22, (uint64_t)(int64_t)((double)v15 * 1024.0L));
v4 = v5; put(id, 23, (uint64_t)v4);
v6 += (uint)((uint)(-(v2)) >> (uint)((uint)(100) & (uint)31)); put(id, 24, (uint64_t)v6);
v17 = (-(clamp((float16_t)(floor((float)(v17) * 4.0f) / 4.0f) + (float16_t)(floor((float)(v17) * 4.0f) / 4.0f), (float16_t)-999, (float16_t)999))); put(id, 25, (uint64_t)(int64_t)((double)v17 * 1024.0L));
v4 = v5; put(id, 26, (uint64_t)v4);
for (uint i = 0; i < id % 3; i++) { v0 ^= (min(v14, v15) == (double)(v16) ? (uint16_t)(~(v11)) : (box<uint16_t, 1>(v11) + (uint16_t)(0)).total()); } put(id, 27, (uint64_t)v0);
v3 -= (int16_t)(~((int16_t)(v4))); put(id, 28, (uint64_t)v3);
v5 = (int64_t)((int16_t)((v10 > (int64_t)(0) ? (int16_t)(2) : v8) & (v3 > v3 ? v9 : v8))); put(id, 29, (uint64_t)v5);
v0 = (int)((int)((int)(v11) * (int)clamp(v17, (float16_t)-999, (float16_t)999)) & (int)((int)(v1 & v1) & (int)((int)(-5)))); put(id, 30, (uint64_t)v0);
}
