// Broken: the retry compares floats, and a NaN equals nothing.
globallycoherent RWByteAddressBuffer total : register(u0);

[numthreads(32, 1, 1)]
void main() {
    uint seen = total.Load(0), guess;
    [allow_uav_condition] do {
        guess = seen;
        total.InterlockedCompareExchange(0, guess, asuint(asfloat(guess) + 1), seen);
    } while (asfloat(seen) != asfloat(guess));
}
