// Broken: a load and a store are no atomic.
RWByteAddressBuffer total : register(u0);

[numthreads(32, 1, 1)]
void main() {
    total.Store(0, total.Load(0) + 1);
}
