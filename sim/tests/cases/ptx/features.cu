// Each kernel counts in out[0] the threads that ran, and sets a bit of out[1] for each comparison that fails.
#include <cooperative_groups.h>
#include <cuda_fp16.h>
namespace cg = cooperative_groups;

#define FULL 0xffffffffu
#define EXPECT(bit, holds) if (!(holds)) atomicOr(&out[1], 1u << (bit))

__global__ void warps(unsigned *out) {
    unsigned lane = threadIdx.x & 31, v = lane * 3;
    EXPECT(0, __shfl_sync(FULL, v, 5) == 15);
    EXPECT(1, __shfl_up_sync(FULL, v, 2, 8) == ((lane & 7) < 2 ? v : v - 6));
    EXPECT(2, __shfl_down_sync(FULL, v, 3, 16) == ((lane & 15) > 12 ? v : v + 9));
    EXPECT(3, __shfl_xor_sync(FULL, v, 9) == (lane ^ 9) * 3);
    EXPECT(4, __shfl_sync(FULL, v, 9, 4) == ((lane & ~3) + 1) * 3);
    EXPECT(5, __ballot_sync(FULL, lane % 2) == 0xaaaaaaaau);
    EXPECT(6, __any_sync(FULL, lane == 7) && !__all_sync(FULL, lane != 7) && !__uni_sync(FULL, lane < 3));
    EXPECT(7, __match_any_sync(FULL, lane / 4) == 15u << (lane & ~3));
    EXPECT(8, __reduce_add_sync(FULL, v) == 1488 && __reduce_min_sync(FULL, 4 - (int)lane) == -27);
    EXPECT(9, __shfl_xor_sync(FULL, 0.5 * lane, 1) == 0.5 * (lane ^ 1));
    unsigned half = lane < 16 ? 0xffffu : 0xffff0000u;
    EXPECT(10, __reduce_max_sync(half, lane) == (lane | 15) && __ballot_sync(half, 1) == half);
    int same;
    EXPECT(11, __match_all_sync(half, lane / 16, &same) == half && same);
    if (lane % 4 == 1) {
        cg::coalesced_group some = cg::coalesced_threads();
        EXPECT(12, some.size() == 8 && some.thread_rank() == lane / 4 && some.shfl(lane, 2) == 9);
    }
    atomicAdd(out, 1);
}

// The lanes leave the loop at different times, and the shuffle must wait for them all.
__global__ void reunion(unsigned *out) {
    unsigned lane = threadIdx.x & 31, turn;
    while (atomicCAS(&out[2], 0, 1) != 0) __nanosleep(20);
    turn = atomicAdd(out, 1);
    atomicExch(&out[2], 0);
    EXPECT(0, __reduce_add_sync(FULL, lane) == 496);
    EXPECT(1, __shfl_xor_sync(FULL, turn, 1) != turn);
}

__global__ void barriers(unsigned *out) {
    __shared__ unsigned ring[64];
    unsigned t = threadIdx.x;
    EXPECT(0, __syncthreads_count(t % 3 == 0) == 22);
    EXPECT(1, __syncthreads_or(t == 40) && !__syncthreads_and(t != 40));
    atomicAdd(out, 1);
    if (t >= 40) return;
    ring[t] = t * t;
    __syncthreads();
    EXPECT(2, ring[39 - t] == (39 - t) * (39 - t));
}

__device__ __noinline__ unsigned bump(unsigned *word, unsigned by) { return *word += by; }
__constant__ short table[4] = {-1, 2, -300, 4};
__device__ unsigned long long total = 5;
__device__ unsigned char marks[128];

struct Pair { char small; double large; };

__global__ void spaces(unsigned *out, Pair pair, float scale) {
    extern __shared__ unsigned dynamic[];
    __shared__ uint4 fixed[64];
    unsigned t = threadIdx.x, i = blockIdx.x * blockDim.x + t, own[8];
    for (unsigned k = 0; k < 8; k++) own[k] = k + out[3];
    dynamic[t] = 10;
    fixed[t] = make_uint4(t, 1, 2, 3);
    unsigned *words[3] = {&own[t % 8], &dynamic[t], &out[4 + i]};
    EXPECT(0, bump(words[t % 3], 7) == 7 + (t % 3 == 0 ? t % 8 : t % 3 == 1 ? 10 : 0));
    __syncthreads();
    EXPECT(1, fixed[63 - t].x == 63 - t && fixed[t ^ 1].w == 3);
    EXPECT(2, table[t % 4] == (t % 4 == 0 ? -1 : t % 4 == 2 ? -300 : (int)(t % 4 + 1)));
    EXPECT(3, pair.small == -3 && pair.large == 0.5 && scale == 1.5f);
    marks[i] = i;
    atomicAdd(&total, 1ull << 30);
    atomicAdd(out, 1);
}

__global__ void atomics(unsigned *out) {
    __shared__ float sum;
    __shared__ unsigned long long most;
    unsigned i = blockIdx.x * blockDim.x + threadIdx.x;
    if (threadIdx.x == 0) sum = 0, most = 0;
    __syncthreads();
    atomicAdd(&sum, 0.25f);
    atomicMax(&most, (unsigned long long)threadIdx.x << 33);
    atomicInc(&out[2], 9);
    atomicDec(&out[3], 9);
    atomicAdd((double *)&out[4], 0.5);
    atomicMin((long long *)&out[6], -(long long)i);
    atomicAdd((float *)&out[8], 2.0f);
    atomicSub((int *)&out[9], 2);
    atomicXor(&out[10], 1u << (i % 31));
    __syncthreads();
    EXPECT(0, sum == 16.0f && most == 63ull << 33);
    atomicAdd(out, 1);
}

__global__ void numbers(unsigned *out) {
    unsigned t = threadIdx.x + out[2];
    EXPECT(0, __umulhi(t, 0x80000000u) == t / 2 && __umul64hi(t, 1ull << 63) == t / 2);
    EXPECT(1, __funnelshift_l(0x80000000u, t, 1) == 2 * t + 1 && __byte_perm(t, 0xab00, 0x1150) == (0xab00 | t));
    EXPECT(2, __clz(t | 64) == 25 && __ffsll((unsigned long long)(t | 1) << 40) == 41 && __brev(__brev(t)) == t);
    EXPECT(3, __half2float(__hadd(__uint2half_rn(t), __float2half(0.5f))) == t + 0.5f);
    EXPECT(4, fabsf(sqrtf(t * t) - t) < 1e-3f && fabsf(expf(logf(t + 1.0f)) - (t + 1)) < 1e-3f);
    EXPECT(5, fabs(sin(t * 0.1) * sin(t * 0.1) + cos(t * 0.1) * cos(t * 0.1) - 1) < 1e-12);
    EXPECT(6, (-(long long)t * 1000000007ll) / 1000000007ll == -(long long)t && __float2int_rd(-0.5f - t) == -1 - (int)t);
    long long before = clock64();
    __nanosleep(1000);
    EXPECT(7, clock64() - before > 100);
    atomicAdd(out, 1);
}
