// Publication and locks, each right and wrong.
#include <cassert>
#include <cuda/atomic>
using namespace cuda;

template <thread_scope scope, cuda::memory_order take, cuda::memory_order give>
__device__ void locked_add(unsigned *out) {
    atomic_ref<unsigned, scope> lock(out[1]);
    while (lock.exchange(1, take) != 0) {}
    out[0] += 1;
    lock.store(0, give);
}

extern "C" {
__global__ void lock(unsigned *out) { locked_add<thread_scope_device, memory_order_acquire, memory_order_release>(out); }
__global__ void relaxed_lock(unsigned *out) { locked_add<thread_scope_device, memory_order_relaxed, memory_order_relaxed>(out); }
__global__ void block_lock(unsigned *out) { locked_add<thread_scope_block, memory_order_acquire, memory_order_release>(out); }

__global__ void block_add(unsigned *out) { atomicAdd_block(out, 1); }

__device__ void publish(volatile unsigned *out, bool fences) {
    if (threadIdx.x != 0) return;
    if (blockIdx.x == 0) {
        out[32] = 7;
        if (fences) __threadfence();
        atomicExch((unsigned *)&out[1], 1);
    } else {
        while (out[1] == 0) {}
        __threadfence();
        out[0] = out[32];
    }
}
__global__ void message(unsigned *out) { publish(out, true); }
__global__ void unfenced_message(unsigned *out) { publish(out, false); }

__global__ void no_barrier(unsigned *out) {
    __shared__ unsigned words[64];
    words[threadIdx.x] = threadIdx.x;
    atomicAdd(out, words[63 - threadIdx.x]);
}

__global__ void past_the_end(unsigned *out) { out[1000 + blockIdx.x * blockDim.x + threadIdx.x] = 1; }
__global__ void asserts(unsigned *out) { assert(atomicAdd(out, 1) < 100); }
__global__ void never_released(unsigned *out) { while (atomicCAS(out, 0, 1) != 0) {} }
}
