//! The wave intrinsics.

use crate::support::Trial;

/// What each of the first eight threads of two waves of four gets; odd threads sit out if `sparse`.
fn lanes(expression: &str, sparse: bool) -> Vec<u32> {
    let shader = format!(
        "RWStructuredBuffer<uint> u : register(u0);\n[numthreads(8, 1, 1)] void main(uint id : SV_GroupIndex) {{ if (id % 2 == 0 || !{sparse}) u[id] = {expression}; }}"
    );
    Trial::new("test.hlsl", &shader, "profile = 'cs_6_0'\nbuffers.u0.words = 8").set("gpu.wave_size", 4).words()
}

#[test]
fn each_works_across_the_lanes_of_one_wave() {
    for (expression, wanted) in [
        ("10 * WaveGetLaneCount() + WaveGetLaneIndex()", [40, 41, 42, 43, 40, 41, 42, 43]),
        ("WaveIsFirstLane()", [1, 0, 0, 0, 1, 0, 0, 0]),
        ("WaveActiveBallot(id % 3 == 0).x", [9, 9, 9, 9, 4, 4, 4, 4]),
        ("WaveReadLaneAt(id, 3 - WaveGetLaneIndex())", [3, 2, 1, 0, 7, 6, 5, 4]),
        ("WaveActiveAnyTrue(id == 5) + 2 * WaveActiveAllTrue(id < 7)", [2, 2, 2, 2, 1, 1, 1, 1]),
        ("WaveActiveAllEqual(id / 5)", [1, 1, 1, 1, 0, 0, 0, 0]),
        ("WaveActiveSum(id * 0.5) * 2 + WaveActiveProduct(uint2(1, id)).y", [6, 6, 6, 6, 862, 862, 862, 862]),
        ("WaveActiveMax(2 - (int)id) - WaveActiveMin(-(int)id)", [5, 5, 5, 5, 5, 5, 5, 5]),
        ("WaveActiveBitOr(id) + WaveActiveBitAnd(id) + WaveActiveBitXor(id / 3)", [4, 4, 4, 4, 11, 11, 11, 11]),
        ("WavePrefixSum(id)", [0, 0, 1, 3, 0, 4, 9, 15]),
        ("WavePrefixProduct(id + 1)", [1, 1, 2, 6, 1, 5, 30, 210]),
        ("QuadReadAcrossY(id)", [2, 3, 0, 1, 6, 7, 4, 5]),
    ] {
        assert_eq!(lanes(expression, false), wanted, "{expression}");
    }
}

#[test]
fn inactive_lanes_take_no_part() {
    assert_eq!(lanes("10 * WaveActiveCountBits(true) + WavePrefixCountBits(true)", true), [20, 0, 21, 0, 20, 0, 21, 0]);
}

#[test]
fn a_ballot_of_64_lanes_fills_two_words_and_lanes_reconverge_for_it_after_a_waiting_loop() {
    let shader =
        "RWStructuredBuffer<uint4> u : register(u0);\n[numthreads(64, 1, 1)] void main(uint id : SV_GroupIndex) {
        uint seen; do InterlockedCompareExchange(u[1].x, 63 - id, 64 - id, seen); while (seen != 63 - id);
        u[0] = WaveActiveBallot(id != 33); }";
    let trial = Trial::new("test.hlsl", shader, "profile = 'cs_6_0'\nbuffers.u0.words = 8");
    assert_eq!(
        trial.set("gpu.wave_size", 64).set("gpu.divergence", "independent").words()[..5],
        [u32::MAX, !2, 0, 0, 64]
    );
}
