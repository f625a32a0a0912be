// Waits that CUDA's own libraries make, and one with a time-out.
#include <cooperative_groups.h>
#include <cuda/semaphore>
__device__ cuda::binary_semaphore<cuda::thread_scope_device> permit(1);

extern "C" {
__global__ void semaphore_add(unsigned *out) {
    permit.acquire();
    out[0] += 1;
    permit.release();
}

__global__ void grid_sync(unsigned *out) {
    if (threadIdx.x == 0) out[1 + blockIdx.x] = 5;
    cooperative_groups::this_grid().sync();
    atomicAdd(out, out[2 - blockIdx.x]);
}

__global__ void times_out(unsigned *out) {
    long long start = clock64();
    while (atomicAdd(&out[1], 0) == 0 && clock64() - start < 1000000) {}
    unsigned unit;
    asm("mov.u32 %0, %%smid;" : "=r"(unit));
    atomicAdd(out, 1 + unit);
}
}
