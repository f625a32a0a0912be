// Loops that nvcc reshapes, and mistakes within a block.
#include <cuda/atomic>

// The first try is made ahead of the loop.
__global__ void peeled(unsigned *out, int rounds) {
    for (int round = 0; round < rounds; round++) {
        for (unsigned delay = 8; atomicCAS(&out[1], 0, 1) != 0; delay = min(2 * delay, 1024u)) __nanosleep(delay);
        __threadfence();
        out[0] += 1;
        __threadfence();
        atomicExch(&out[1], 0);
    }
}

// The `for` and the outer `while` share their head.
__global__ void joined(unsigned *out, int rounds) {
    cuda::atomic_ref<unsigned, cuda::thread_scope_device> lock(out[1]);
    for (int round = 0; round < rounds; round++) {
        while (lock.exchange(1, cuda::memory_order_acquire) != 0)
            while (lock.load(cuda::memory_order_relaxed) != 0) {}
        out[0] += 1;
        lock.store(0, cuda::memory_order_release);
    }
}

__global__ void full_mask(unsigned *out, int lanes) {
    unsigned value = threadIdx.x;
    if (threadIdx.x % 32 < lanes) value += __shfl_xor_sync(~0u, value, 1);
    __syncthreads();
    out[threadIdx.x] = value;
}

__global__ void neighbours(unsigned *out, int meets) {
    __shared__ unsigned tile[64];
    tile[threadIdx.x] = threadIdx.x;
    if (meets) __syncwarp();
    unsigned active = __activemask();
    out[threadIdx.x] = tile[threadIdx.x ^ 1] + active;
}

__global__ void last_block(unsigned *out, int meets) {
    __shared__ bool is_last;
    if (threadIdx.x == 0) is_last = false;
    __syncthreads();
    if (threadIdx.x == 0) is_last = atomicAdd(&out[64], 1) == gridDim.x - 1;
    if (meets) __syncthreads();
    if (is_last) {
        __threadfence();
        out[threadIdx.x] = 1;
    }
}

__global__ void fill(unsigned *out, int last) {
    if (threadIdx.x <= last) out[64 + threadIdx.x] = 1;
}
