//! From a shader with constants to a run that does something.

use crate::support::{Folder, assert_mentions};

const SHADER: &str = "cbuffer Settings : register(b0) { uint item_count; float scale; uint unused; };
StructuredBuffer<float> samples : register(t0);
RWStructuredBuffer<uint> bins : register(u0);
RWByteAddressBuffer total : register(u1);
[numthreads(64, 1, 1)] void Count(uint id : SV_DispatchThreadID) {
    if (id >= item_count) return;
    InterlockedAdd(bins[uint(samples[id] * scale * 15)], 1);
    total.InterlockedAdd(0, 1);
}";

fn with_shader() -> Folder {
    let folder = Folder::new();
    folder.write("count.hlsl", SHADER);
    folder
}

#[test]
fn a_bare_run_names_the_entry_points_and_then_the_way_out_of_idleness() {
    let folder = with_shader();
    assert_mentions(&folder.contend(&["run", "count.hlsl", "--json"]).err, &["no function `main`", "Count"]);
    let idle = folder.contend(&["run", "count.hlsl", "--entry", "Count", "--json"]).json();
    assert_eq!(idle["findings"][0]["kind"], "idle");
    assert_mentions(&idle["findings"].to_string(), &["contend new"]);
    let given = folder.contend(&["run", "count.hlsl", "--entry", "Count", "--set", "item_count=10", "--json"]);
    assert_eq!(given.json()["atomics"]["total"], 20);
}

#[test]
fn new_writes_a_scenario_in_which_every_thread_works() {
    let folder = with_shader();
    assert_eq!(folder.contend(&["new", "count.hlsl", "--entry", "Count"]).status, 0);
    let scenario = folder.read("count.toml");
    assert_mentions(&scenario, &["item_count = \"ITEMS\"", "[buffers.samples]", "type = \"float\"", "generate"]);
    assert!(!scenario.contains("unused"));
    let result = folder.contend(&["run", "count.toml", "--json", "--dump", "bins"]).json();
    assert_eq!((result["atomics"]["total"].as_u64(), result["findings"].as_array().unwrap().len()), (Some(8192), 0));
    assert!(result["buffers"]["bins"].as_array().unwrap()[..15].iter().all(|count| count != 0));
    assert_eq!(folder.contend(&["new", "count.hlsl", "--entry", "Count"]).status, 2);
    assert_eq!(folder.read("count.toml"), scenario);
}

#[test]
fn typed_buffers_are_written_checked_and_printed_as_their_type() {
    let folder = Folder::new();
    folder.write(
        "sum.hlsl",
        "RWByteAddressBuffer real, wide;
        [numthreads(4, 1, 1)] void main() { float old; real.InterlockedAddF32(0, 0.25, old); wide.InterlockedAdd64(0, 1ull << 32); }",
    );
    folder.write(
        "sum.toml",
        "shader = 'sum.hlsl'\nprofile = 'cs_6_6'\ngroups = 1
        buffers.real = { type = 'float', data = [2] }
        buffers.wide = { type = 'uint64_t', data = [5] }
        check = [{ buffer = 'real', equals = 3 }, { buffer = 'real', equals = 3.01, tolerance = 0.1 }, { buffer = 'wide', equals = 1 }]",
    );
    let ran = folder.contend(&["run", "sum.toml", "--json", "--dump", "real"]);
    let result = ran.json();
    assert_eq!([0, 1, 2].map(|check| result["checks"][check]["passed"] == true), [true, true, false]);
    assert_mentions(&result["findings"].to_string(), &["17179869189"]);
    assert_eq!(result["values"]["real"][0], 3.0);
}
