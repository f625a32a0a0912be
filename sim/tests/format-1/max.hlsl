globallycoherent RWByteAddressBuffer best : register(u0);

[numthreads(64, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
    uint seen = best.Load(0), guess;
    [allow_uav_condition] do {
        guess = seen;
        if (PEEK && guess >= id) break;
        best.InterlockedCompareExchange(0, guess, max(guess, id), seen);
    } while (seen != guess);
}
