// The five workloads of sim/benches/workloads.
#define KERNEL(name) extern "C" __global__ void name(unsigned *words, unsigned *tallies, unsigned iterations)
#define ID (blockIdx.x * blockDim.x + threadIdx.x)

KERNEL(hot_word) {
    unsigned sum = 0;
#pragma unroll 1
    for (unsigned i = 0; i < iterations; i++) sum += atomicAdd(words, 1);
    tallies[ID] = sum;
}

KERNEL(spread) {
    unsigned sum = 0;
#pragma unroll 1
    for (unsigned i = 0; i < iterations; i++) sum += atomicAdd(&words[ID], 1);
    tallies[ID] = sum;
}

KERNEL(cas_loop) {
    if (ID % 32 != 0) return;
    unsigned tries = 0;
    for (unsigned i = 0; i < iterations; i++) {
        unsigned seen = *(volatile unsigned *)words, old;
        while (tries++, (old = atomicCAS(words, seen, seen + 1)) != seen) seen = old;
    }
    tallies[ID] = tries;
}

KERNEL(spin_lock) {
    if (ID % 32 != 0) return;
    volatile unsigned *count = words + 64;
    unsigned tries = 0;
    for (unsigned i = 0; i < iterations; i++) {
        do tries++; while (atomicCAS(words, 0, 1) != 0);
        __threadfence();
        *count = *count + 1;
        __threadfence();
        atomicExch(words, 0);
    }
    tallies[ID] = tries;
}

KERNEL(chain) {
    unsigned value = 0;
    for (unsigned i = 0; i < iterations; i++) value = atomicCAS(words, value, value + 1) + 1;
    tallies[0] = value;
}
