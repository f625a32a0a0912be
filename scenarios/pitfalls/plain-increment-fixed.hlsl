// Fixed: one atomic does both.
RWByteAddressBuffer total : register(u0);

[numthreads(32, 1, 1)]
void main() {
    total.InterlockedAdd(0, 1);
}
