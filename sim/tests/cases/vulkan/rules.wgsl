// What WGSL promises, and the lock that it cannot have.
enable subgroups;

struct State { count: atomic<u32>, lock: atomic<u32>, sum: u32, rest: array<u32> }
@group(0) @binding(0) var<storage, read_write> s: State;
var<workgroup> tally: atomic<u32>;
var<workgroup> words: array<u32, 64>;
override size: u32 = 8;
@id(7) override step: u32;

@compute @workgroup_size(size)
fn promises(@builtin(local_invocation_index) t: u32) {
    atomicAdd(&tally, step + words[t]);
    workgroupBarrier();
    let all = subgroupMax(atomicLoad(&tally));
    if t == 0 {
        atomicAdd(&s.count, all + arrayLength(&s.rest) + s.rest[1000] + 5 / s.sum);
    }
}

@compute @workgroup_size(1)
fn lock() {
    while !atomicCompareExchangeWeak(&s.lock, 0, 1).exchanged {}
    s.sum += 1;
    atomicStore(&s.lock, 0);
}
