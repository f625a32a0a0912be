//! The number of the host's threads changes no result.

use contend::{Scenario, ScenarioBuilder};

use crate::support::*;

fn assert_same_on_any_threads(scenario: ScenarioBuilder) -> contend::Report {
    let run = |threads| scenario.clone().threads(threads).load().unwrap().simulate().unwrap();
    let alone = run(1);
    for threads in [2, 5] {
        assert_eq!(serde_json::to_string(&run(threads)).unwrap(), serde_json::to_string(&alone).unwrap());
    }
    alone
}

#[test]
fn algorithms_give_the_same_result() {
    for name in ["add-counter", "ticket-lock", "shared-lock", "hash-table", "union-find"] {
        // Twelve units that hold one group each, so that groups are launched all through the run.
        let scenario = Scenario::open(name).set("gpu.compute_units", 12).set("gpu.compute_unit.max_groups", 1);
        assert!(assert_same_on_any_threads(scenario.set("GROUPS", 30)).atomics.total > 0);
    }
}

#[test]
fn faults_and_hangs_are_told_alike() {
    let folder = Folder::new();
    let shader = folder.write(
        "stuck.hlsl",
        "RWStructuredBuffer<uint> words;
        [numthreads(32, 1, 1)] void main(uint id : SV_DispatchThreadID) {
            words[id > 400 ? id << 16 : 1] = id;
            uint flag = 0;
            while (flag == 0) InterlockedOr(words[0], 0, flag);
        }",
    );
    let report = assert_same_on_any_threads(Scenario::open(shader).set("groups", 16));
    assert_eq!(report.findings.len(), 2, "{:?}", kinds(&report));
}
