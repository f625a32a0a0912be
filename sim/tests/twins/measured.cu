// Three of the algorithms in scenarios/measured.
extern "C" __global__ void add_chain(unsigned *counter, unsigned *finished) {
    unsigned last = atomicAdd(counter, 1);
#pragma unroll
    for (int i = 1; i < 32; i++) last = atomicAdd(counter, last >> 16);
    if (threadIdx.x == 0) atomicAdd(finished, 1);
}

extern "C" __global__ void histogram(const unsigned *elements, unsigned *bins, bool in_shared) {
    __shared__ unsigned near[512];
    unsigned id = blockIdx.x * blockDim.x + threadIdx.x;
    if (!in_shared) {
        __syncthreads();
        atomicAdd(&bins[elements[id]], 1);
        return;
    }
    for (unsigned i = threadIdx.x; i < 512; i += blockDim.x) near[i] = 0;
    __syncthreads();
    atomicAdd(&near[elements[id]], 1);
    __syncthreads();
    for (unsigned i = threadIdx.x; i < 512; i += blockDim.x) atomicAdd(&bins[i], near[i]);
}

extern "C" __global__ void block_locks(unsigned *lock, volatile unsigned *total) {
    if (threadIdx.x != 0) return;
    while (atomicCAS(lock, 0, 1) != 0) {}
    *total = *total + 1;
    atomicExch(lock, 0);
}
