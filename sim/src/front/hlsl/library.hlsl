// The intrinsics that are made of others. `F` is the arguments' common shape, in floats.

template<typename F> F degrees(F x) { return x * 57.29577951; }
template<typename F> F radians(F x) { return x * 0.01745329252; }
template<typename F> F exp(F x) { return exp2(x * 1.442695041); }
template<typename F> F log(F x) { return log2(x) * 0.6931471806; }
template<typename F> F log10(F x) { return log2(x) * 0.3010299957; }
template<typename F> F pow(F x, F y) { return exp2(log2(x) * y); }
template<typename F> F ldexp(F x, F exponent) { return exp2(exponent) * x; }
template<typename F> F fmod(F x, F y) { return x % y; }
template<typename F> F lerp(F from, F to, F share) { return share * (to - from) + from; }
template<typename F> F step(F edge, F x) { return x >= edge; }
template<typename F> F fwidth(F x) { return abs(ddx(x)) + abs(ddy(x)); }

template<typename F> F smoothstep(F low, F high, F x) {
    const F share = saturate((x - low) * (1 / (high - low)));
    return (share * -2 + 3) * (share * share);
}

template<typename F> F modf(F x, out F whole) {
    whole = trunc(x);
    return x - whole;
}

template<typename F> F frexp(F x, out F exponent) {
    exponent = x == 0 ? 0 : asint(asuint(x) >> 23 & 255) - 126;
    return x == 0 ? 0 : asfloat(asuint(x) & 0x7fffff | 0x3f000000);
}

template<typename F> F tan(F x) { return sin(x) / cos(x); }
template<typename F> F sinh(F x) { return (exp(x) - exp(-x)) * 0.5; }
template<typename F> F cosh(F x) { return (exp(x) + exp(-x)) * 0.5; }
template<typename F> F tanh(F x) { return (exp(x) - exp(-x)) * (1 / (exp(x) + exp(-x))); }

template<typename F> void sincos(F x, out F sine, out F cosine) {
    sine = sin(x);
    cosine = cos(x);
}

// The polynomials are 4.4.45 and 4.4.47 of Abramowitz and Stegun's Handbook of Mathematical Functions.
template<typename F> F acos(F x) {
    const F size = abs(x);
    const F angle = sqrt(1 - size) * (((-0.0187293 * size + 0.0742610) * size - 0.2121144) * size + 1.5707288);
    return x < 0 ? 3.141592654 - angle : angle;
}

template<typename F> F asin(F x) { return 1.570796327 - acos(x); }
template<typename F> F atan(F x) { return atan2(x, 1); }

template<typename F> F atan2(F y, F x) {
    const F slope = min(abs(x), abs(y)) / max(abs(x), abs(y));
    const F square = slope * slope;
    F angle = slope * ((((0.0208351 * square - 0.0851330) * square + 0.1801410) * square - 0.3302995) * square + 0.9998660);
    angle = abs(y) > abs(x) ? 1.570796327 - angle : angle;
    angle = x < 0 ? 3.141592654 - angle : angle;
    return y < 0 ? -angle : angle;
}

template<typename F> float length(F v) { return sqrt(dot(v, v)); }
template<typename F> float distance(F a, F b) { return length(a - b); }
template<typename F> F normalize(F v) { return rsqrt(dot(v, v)) * v; }
template<typename F> F reflect(F ray, F normal) { return ray - 2 * dot(ray, normal) * normal; }
template<typename F> F faceforward(F normal, F ray, F surface) { return dot(ray, surface) < 0 ? normal : -normal; }

template<typename F> F refract(F ray, F normal, float ratio) {
    const float along = dot(ray, normal);
    const float square = 1 - ratio * ratio * (1 - along * along);
    return square < 0 ? 0 : ratio * ray - (ratio * along + sqrt(square)) * normal;
}

float3 cross(float3 a, float3 b) { return a.yzx * b.zxy - a.zxy * b.yzx; }
float4 dst(float4 a, float4 b) { return float4(1, a.y * b.y, a.z, b.w); }
int4 D3DCOLORtoUBYTE4(float4 colour) { return colour.zyxw * 255.001953; }

float4 lit(float to_light, float to_half, float power) {
    return float4(1, max(to_light, 0), to_light < 0 || to_half < 0 ? 0 : pow(to_half, power), 1);
}

uint dot4add_u8packed(uint a, uint b, uint sum) {
    return sum + dot(unpack_u8u32(a), unpack_u8u32(b));
}

int dot4add_i8packed(uint a, uint b, int sum) {
    return sum + dot(unpack_s8s32(a), unpack_s8s32(b));
}

uint4 msad4(uint reference, uint2 source, uint4 sums) {
    return __msad(reference, uint4(source.x, source.x >> uint3(8, 16, 24) | source.y << uint3(24, 16, 8)), sums);
}

bool WaveIsFirstLane() { return WaveReadLaneFirst(WaveGetLaneIndex()) == WaveGetLaneIndex(); }
bool WaveActiveAnyTrue(bool vote) { return WaveActiveBitOr((uint)vote); }
bool WaveActiveAllTrue(bool vote) { return WaveActiveBitAnd((uint)vote); }
uint WaveActiveCountBits(bool vote) { return WaveActiveSum((uint)vote); }
uint WavePrefixCountBits(bool vote) { return WavePrefixSum((uint)vote); }
uint WaveMultiPrefixCountBits(bool vote, uint4 set) { return WaveMultiPrefixSum((uint)vote, set); }

// `kind` is 0 for a sum, 1 for the least, 2 for the greatest and 3 for a product.
template<typename T> T __reduce_lane_by_lane(T x, uint kind, uint set, bool is_prefix) {
    const uint2 members = WaveMatch(set).xy;
    T total = kind == 0 ? 0 : kind == 3 ? 1 : x;
    for (uint lane = 0; lane < WaveGetLaneCount(); lane++) {
        const T other = WaveReadLaneAt(x, lane);
        if ((members[lane / 32] >> lane & 1) && (!is_prefix || lane < WaveGetLaneIndex()))
            total = kind == 0 ? total + other : kind == 1 ? min(total, other) : kind == 2 ? max(total, other) : total * other;
    }
    return total;
}

template<typename T> T QuadReadAcrossX(T x) { return QuadReadLaneAt(x, WaveGetLaneIndex() ^ 1); }
template<typename T> T QuadReadAcrossY(T x) { return QuadReadLaneAt(x, WaveGetLaneIndex() ^ 2); }
template<typename T> T QuadReadAcrossDiagonal(T x) { return QuadReadLaneAt(x, WaveGetLaneIndex() ^ 3); }
bool QuadAny(bool vote) { return any(bool4(vote, QuadReadAcrossX(vote), QuadReadAcrossY(vote), QuadReadAcrossDiagonal(vote))); }
bool QuadAll(bool vote) { return !QuadAny(!vote); }

template<typename T, typename U> void asuint(T value, out U low, out U high) {
    low = __bits(value);
    high = __bits(value) >> 32;
}

// What rounding takes from the product and from the sum is put back; the sum's is by Knuth's two-sum.
template<typename T> T fma(T a, T b, T c) {
    const T product = a * b, sum = product + c, part = sum - product;
    const T lost = (product - (sum - part)) + (c - part) + __product_error(a, b);
    return lost == lost ? sum + lost : sum;
}

uint2 AddUint64(uint2 a, uint2 b) { return a + b + uint2(0, a.x + b.x < a.x); }
uint4 AddUint64(uint4 a, uint4 b) { return uint4(AddUint64(a.xy, b.xy), AddUint64(a.zw, b.zw)); }
float dot2add(half2 a, half2 b, float sum) { return sum + dot((float2)a, (float2)b); }

uint4 unpack_u8u32(uint packed) { return packed >> uint4(0, 8, 16, 24) & 255; }
int4 unpack_s8s32(uint packed) { return asint(packed << uint4(24, 16, 8, 0)) >> 24; }
uint16_t4 unpack_u8u16(uint packed) { return unpack_u8u32(packed); }
int16_t4 unpack_s8s16(uint packed) { return unpack_s8s32(packed); }
uint pack_u8(uint4 bytes) { return dot(bytes & 255, 1u << uint4(0, 8, 16, 24)); }
uint pack_s8(int4 bytes) { return pack_u8(bytes); }
uint pack_clamp_u8(int4 bytes) { return pack_u8(clamp(bytes, 0, 255)); }
uint pack_clamp_s8(int4 bytes) { return pack_u8(clamp(bytes, -128, 127)); }
