// Generated at random.
struct Record { uint16_t uint16_field; uint uint_field; uint64_t uint64_field; float16_t float16_field; double double_field; int64_t int64_field; int16_t int16_field; float float_field; int int_field; };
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
int v0 = (int)((uint64_t)words[(id * 7 + 60) % 64] << 32 | words[(id + 34) % 64]);
int v1 = (int)((uint64_t)words[(id * 7 + 44) % 64] << 32 | words[(id + 18) % 64]);
uint v2 = (uint)((uint64_t)words[(id * 7 + 48) % 64] << 32 | words[(id + 1) % 64]);
uint v3 = (uint)((uint64_t)words[(id * 7 + 47) % 64] << 32 | words[(id + 61) % 64]);
int64_t v4 = (int64_t)((uint64_t)words[(id * 7 + 35) % 64] << 32 | words[(id + 58) % 64]);
int64_t v5 = (int64_t)((uint64_t)words[(id * 7 + 29) % 64] << 32 | words[(id + 0) % 64]);
uint64_t v6 = (uint64_t)((uint64_t)words[(id * 7 + 18) % 64] << 32 | words[(id + 56) % 64]);
uint64_t v7 = (uint64_t)((uint64_t)words[(id * 7 + 47) % 64] << 32 | words[(id + 20) % 64]);
int16_t v8 = (int16_t)((uint64_t)words[(id * 7 + 43) % 64] << 32 | words[(id + 26) % 64]);
int16_t v9 = (int16_t)((uint64_t)words[(id * 7 + 7) % 64] << 32 | words[(id + 25) % 64]);
uint16_t v10 = (uint16_t)((uint64_t)words[(id * 7 + 9) % 64] << 32 | words[(id + 43) % 64]);
uint16_t v11 = (uint16_t)((uint64_t)words[(id * 7 + 51) % 64] << 32 | words[(id + 11) % 64]);
float v12 = (float)(int(words[(id * 7 + 2) % 64] % 2001) - 1000) / (float)4;
float v13 = (float)(int(words[(id * 7 + 7) % 64] % 2001) - 1000) / (float)4;
double v14 = (double)(int(words[(id * 7 + 28) % 64] % 2001) - 1000) / (double)4;
double v15 = (double)(int(words[(id * 7 + 11) % 64] % 2001) - 1000) / (double)4;
float16_t v16 = (float16_t)(int(words[(id * 7 + 54) % 64] % 2001) - 1000) / (float16_t)4;
float16_t v17 = (float16_t)(int(words[(id * 7 + 56) % 64] % 2001) - 1000) / (float16_t)4;
records[id].uint_field = v3; v3 = (uint)firstbitlow((uint)countbits((uint)(v2 - v3))); v3 ^= records[id].uint_field; put(id, 0, (uint64_t)v3);
v10 = (uint16_t)(((uint16_t)(v11 % (uint16_t)((uint16_t)((uint16_t)(v10 >> (uint16_t)1) & (uint16_t)16383) + (uint16_t)1)) == (uint16_t)(-((uint16_t)(-1))) ? v10 : (uint16_t)(v10 >> (uint16_t)(v10 & (uint16_t)15))) / (uint16_t)((uint16_t)((uint16_t)(max((uint16_t)(v9), (uint16_t)(v4)) >> (uint16_t)1) & (uint16_t)16383) + (uint16_t)1)); put(id, 1, (uint64_t)v10);
for (uint i = 0; i < id % 3; i++) { v9 = (int16_t)((int)(max(v0, v1) >> (int)((int)(v1 >> (int)(v1 & (int)31)) & (int)31))); } put(id, 2, (uint64_t)v9);
v14 = (double)(abs(clamp(v16 - v16, (float16_t)-999, (float16_t)999))); put(id, 3, (uint64_t)(int64_t)((double)v14 * 1024.0L));
v4 = (int64_t)clamp((-(clamp(v14 * (double)2, (double)-999, (double)999))), (double)-999, (double)999); put(id, 4, (uint64_t)v4);
records[id].uint16_field = v11; v11 = (uint16_t)((uint16_t)((uint16_t)(v10 - v10) | (uint16_t)(v11 << (uint16_t)((uint16_t)(-1) & (uint16_t)15))) + (uint16_t)(min(v10, v10) * (uint16_t)(-((uint16_t)(-5))))); v11 ^= records[id].uint16_field; put(id, 5, (uint64_t)v11);
v7 = min(v7, ((uint64_t)clamp(v17, (float16_t)0, (float16_t)999) <= (uint64_t)(~(v6)) ? (uint64_t)(v7 - v6) : (uint64_t)firstbithigh(v2))); put(id, 6, (uint64_t)v7);
v8 = (int16_t)((uint64_t)((uint64_t)(v1) | (uint64_t)(v7 % (uint64_t)((uint64_t)((uint64_t)(v6 >> (uint64_t)1) & (uint64_t)36028797018963967ull) + (uint64_t)1)))); put(id, 7, (uint64_t)v8);
records[id].uint64_field = v7; v7 = (max(clamp(v13 + v12, (float)-999, (float)999), min(v12, v12)) >= clamp(clamp((float)(1.5) + v12, (float)-999, (float)999) + clamp((float)(0.5) * (float)2, (float)-999, (float)999), (float)-999, (float)999) ? (uint64_t)countbits((uint)pack((uint)(-1)).high) : (uint64_t)((uint64_t)(~(v6)) % (uint64_t)((uint64_t)((uint64_t)((uint64_t)((uint64_t)(100) / (uint64_t)((uint64_t)((uint64_t)(v7 >> (uint64_t)1) & (uint64_t)36028797018963967ull) + (uint64_t)1)) >> (uint64_t)1) & (uint64_t)576460752303423487ull) + (uint64_t)1))); v7 ^= records[id].uint64_field; put(id, 8, (uint64_t)v7);
v16 = ((uint64_t)((uint64_t)(v6 + v7) + (uint64_t)(v7 - v6)) >= max((int)(v3), v1) ? min(min(v17, v17), v17) : clamp(abs(v17) + clamp(v16 - (float16_t)(0), (float16_t)-999, (float16_t)999), (float16_t)-999, (float16_t)999)); put(id, 9, (uint64_t)(int64_t)((double)v16 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v9 *= (int)((int)(v3) >> (int)((v3 != v2 ? v0 : v1) & (int)31)); } put(id, 10, (uint64_t)v9);
v4 = (int64_t)((int64_t)(~((v13 != v13 ? v5 : (int64_t)(100)))) + (int64_t)pack((uint)(v3 / (uint)((uint)((uint)(v3 >> (uint)1) & (uint)8388607) + (uint)1))).low); put(id, 11, (uint64_t)v4);
for (uint i = 0; i < id % 3; i++) { v9 = max((int16_t)(0), v8); } put(id, 12, (uint64_t)v9);
v4 *= min(v4, (int64_t)clamp(v16, (float16_t)-999, (float16_t)999)); put(id, 13, (uint64_t)v4);
records[id].int64_field = v4; v4 = (int64_t)((int64_t)((int64_t)(-(v5)) * (int64_t)(v5 - v5)) * (box<int64_t, 2>((int64_t)(v5 * v4)) + (int64_t)(v5 - v11)).total()); v4 ^= records[id].int64_field; put(id, 14, (uint64_t)v4);
v9 *= (uint16_t)((uint16_t)(v10 - v7) ^ (uint16_t)(v11 >> (uint16_t)((uint16_t)(7) & (uint16_t)15))); put(id, 15, (uint64_t)v9);
v6 -= (uint64_t)(v6); put(id, 16, (uint64_t)v6);
v2 = (uint)((uint)((uint)(v3) + (uint)(v10)) + (uint)((uint)(-(v3)) & max((uint)(7), v3))); put(id, 17, (uint64_t)v2);
v2 *= (v9 <= (int)(0) ? (int64_t)((int64_t)(2) >> (int64_t)(v4 & (int64_t)63)) : ((int64_t)(1) != v4 ? v5 : (int64_t)(2))); put(id, 18, (uint64_t)v2);
v16 = (float16_t)(0); put(id, 19, (uint64_t)(int64_t)((double)v16 * 1024.0L));
v10 -= v9; put(id, 20, (uint64_t)v10);
for (uint i = 0; i < id % 3; i++) { v11 = (uint16_t)((uint16_t)((uint16_t)firstbitlow((uint)(-5))) ^ (uint16_t)((uint16_t)countbits(v3) + (uint16_t)(-(v11)))); } put(id, 21, (uint64_t)v11);
v2 = (uint)countbits((uint)((uint64_t)(v7 - v6))); put(id, 22, (uint64_t)v2);
v0 *= (int)((v5 != (int16_t)(100) ? v0 : v1) / (int)((int)((int)((int)clamp(v14, (double)-999, (double)999) >> (int)1) & (int)1073741823) + (int)1)); put(id, 23, (uint64_t)v0);
v13 = (float)(min(v12, max(v12, v12))); put(id, 24, (uint64_t)(int64_t)((double)v13 * 1024.0L));
records[id].float_field = v13; v13 = (float)((uint)((uint)((uint)clamp((double)(1.5), (double)0, (double)999) & (v13 <= (float)(0) ? v3 : v3)) & (uint)1023) / (uint)3); v13 = records[id].float_field; put(id, 25, (uint64_t)(int64_t)((double)v13 * 1024.0L));
for (uint i = 0; i < id % 3; i++) { v4 ^= (int)(-((int)(v9))); } put(id, 26, (uint64_t)v4);
v15 = abs((double)(uint)((uint)clamp(v13, (float)0, (float)999) >> (uint)12)); put(id, 27, (uint64_t)(int64_t)((double)v15 * 1024.0L));
records[id].uint_field = v3; v3 += (((float16_t)(0.5) > v17 ? v7 : v7) <= (uint64_t)pack(v3).middle ? (uint64_t)(-(v7)) : (uint64_t)pack(v2).middle); v3 ^= records[id].uint_field; put(id, 28, (uint64_t)v3);
records[id].int64_field = v5; v5 *= v1; v5 ^= records[id].int64_field; put(id, 29, (uint64_t)v5);
records[id].int64_field = v4; v4 = (int64_t)clamp((-((-(v16)))), (float16_t)-999, (float16_t)999); v4 ^= records[id].int64_field; put(id, 30, (uint64_t)v4);
}
