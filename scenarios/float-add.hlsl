// Three ways to add to a float, for which only the vendors' extensions have an atomic.
#include "workload.hlsli"

#ifndef EXCHANGE
#define EXCHANGE 0
#endif
#ifndef NATIVE
#define NATIVE 0
#endif

#if CONTENDERS * ITERATIONS > 0x1000000
#error CONTENDERS * ITERATIONS must be at most 2^24, past which a float no longer grows by 0.5
#endif

globallycoherent RWByteAddressBuffer total : register(u0);

// It compares bits and not floats, or a NaN would never match.
void add_by_comparing(float value) {
    uint seen = total.Load(0), guess;
    [allow_uav_condition] do {
        guess = seen;
        total.InterlockedCompareExchange(0, guess, asuint(asfloat(guess) + value), seen);
    } while (seen != guess);
}

// It takes the total out and puts the sum back. Whatever another thread put there meanwhile is its to add next.
void add_by_exchanging(float value) {
    uint bits = asuint(value);
    [allow_uav_condition] while (bits != 0) {
        uint taken;
        total.InterlockedExchange(0, 0, taken);
        total.InterlockedExchange(0, asuint(asfloat(taken) + asfloat(bits)), bits);
    }
}

[numthreads(THREADS, 1, 1)]
void main(uint index : SV_GroupIndex) {
    if (!contends(index)) return;
    for (uint i = 0; i < ITERATIONS; i++) {
        CONTEND_BEGIN(add);
#if NATIVE
        float before;
        total.InterlockedAddF32(0, 0.5, before);
#else
        if (EXCHANGE) add_by_exchanging(0.5); else add_by_comparing(0.5);
#endif
        CONTEND_END(add);
        CONTEND_SLEEP(OUTSIDE);
    }
}
