//! A stored point answers only for its own inputs: a change to any key of the schemas makes a new one.

use contend::{BuiltIn, Scenario, ScenarioBuilder};
use serde_json::Value;

use crate::support::{Folder, repository};

const SHADER: &str = r#"#include "step.hlsli"
RWByteAddressBuffer total; RWTexture2D<float> image; RWBuffer<float4> texels; Texture2D<float> picture;
SamplerState eye; uint amount;
void work() {
    total.InterlockedAdd(0, STEP + amount);
    image[uint2(0, 0)] = picture.SampleLevel(eye, 0.5, 0) + texels[0].x;
}
[numthreads(1, 1, 1)] void main() { work(); }
[numthreads(2, 1, 1)] void other() { work(); }
[numthreads(1, 1, 1)] void from_heap() { RWByteAddressBuffer b = ResourceDescriptorHeap[amount]; b.Store(0, 1); }
[[vk::binding(0)]] RWByteAddressBuffer bound;
[numthreads(1, 1, 1)] void by_binding() { bound.Store(0, amount); }
void plain() { work(); }"#;

const SCENARIO: &str = r#"shader = "a.hlsl"
gpu = "tiny"
groups = 1
include_dirs = "one"
params.N = 1
buffers.total.words = 8
buffers.image.size = [2, 2]
buffers.texels.words = 8
buffers.picture.size = [2, 2]
constants.amount = 1
sweep.N = [1]"#;

const KERNEL: &str = ".version 8.0\n.target sm_70\n.address_size 64\n.extern .shared .b8 room[];
.entry k(.param .u32 n) { .reg .b32 %r; ld.param.u32 %r, [n]; st.volatile.shared.u32 [room], %r; ret; }";

const WGSL: &str = "@group(0) @binding(0) var<storage, read_write> total: array<u32>;
@compute @workgroup_size(1) fn main() { total[9] = 1; }";

const CUDA: &str = "shader=k.ptx; constants={}; buffers={}; threads=1; shared_bytes=4; args=[1]";
const PIXELS: &str = "entry=plain; profile=ps_5_0; draw.size=2";
const HEAP: &str = "entry=from_heap; profile=cs_6_6; buffers.spare={ words = 4, heap = 0 }";
const BOUND: &str =
    "entry=by_binding; buffers.one={ words = 4, binding = 0 }; buffers.two={ words = 5, binding = 0, set = 1 }";
const VERTICES: &str = "entry=plain; profile=vs_5_0; invocations=1";

/// These choose the points or draw them, or only refuse a scenario, so they reach no simulation.
const INERT: [&str; 6] = ["sweep", "plot.speedup", "plot.x", "plot.series", "plot.operation", "feature_level"];

/// For each key of a scenario: the overrides that it needs, and one that differs from them in that key alone.
fn scenario_changes() -> Vec<(String, String, String)> {
    let mut changes = Vec::new();
    let mut add = |key: &str, before: &str, after: &str| changes.push((key.into(), before.into(), after.into()));
    for (key, before, value) in [
        ("description", "", "another"),
        ("shader", "", "b.hlsl"),
        ("entry", "", "other"),
        ("profile", "", "cs_6_0"),
        ("groups", "", "2"),
        ("draw.size", PIXELS, "4"),
        ("draw.layers", PIXELS, "2"),
        ("invocations", VERTICES, "2"),
        ("threads", CUDA, "2"),
        ("shared_bytes", CUDA, "8"),
        ("args", CUDA, "[2]"),
        ("include_dirs", "", "two"),
        ("gpu", "", "gcn"),
        ("seed", "", "2"),
        ("max_cycles", "", "99999"),
        ("move_exit_blocks", "", "true"),
        ("thread_jumps", "", "true"),
        ("fast", "max_cycles=99999", "true"),
        ("sample_scale", "fast=true", "2"),
        ("enable_16bit_types", "profile=cs_6_2", "true"),
        ("clamp_indices", "shader=w.wgsl; constants={}; buffers={ total = { words = 8 } }", "false"),
        ("stress.hold", "", "random"),
        ("stress.hold_cycles", "", "7"),
        ("stress.reorder", "", "writes"),
        ("stress.unset", "", "true"),
        ("params", "", "{ N = 1, M = 2 }"),
        ("constants", "", "{ amount = 2 }"),
    ] {
        add(key, before, &format!("{key}={value}"));
    }
    for (key, before, after) in [
        ("words", "", "total.words=9"),
        ("size", "", "image.size=[4, 1]"),
        ("data", "", "total.data=[1]"),
        ("file", "buffers.total.file=one/words", "total.file=two/words"),
        ("fill", "", "total.fill=1"),
        ("counter", "", "total.counter=1"),
        ("components", "", "texels.components=2"),
        ("type", "buffers.total.data=[1]", "total.type=float"),
        ("heap", HEAP, "spare.heap=1"),
        ("binding", BOUND, "one.binding=1; buffers.two.set=0"),
        ("set", BOUND, "one.set=1; buffers.two.set=0"),
    ] {
        add(&format!("buffers.{key}"), before, &format!("buffers.{after}"));
    }
    let (sequence, zipf) = ("kind = 'sequence'", "kind = 'zipf', max = 9");
    for (key, before, value) in [
        ("kind", zipf, "uniform"),
        ("start", sequence, "2"),
        ("step", sequence, "2"),
        ("min", zipf, "2"),
        ("max", zipf, "2"),
        ("exponent", zipf, "2"),
    ] {
        let table = "buffers.total.generate";
        add(&format!("buffers.generate.{key}"), &format!("{table}={{ {before} }}"), &format!("{table}.{key}={value}"));
    }
    for (key, value) in [("filter", "point"), ("address", "wrap"), ("compare", "equal")] {
        add(&format!("samplers.{key}"), "", &format!("samplers.eye.{key}={value}"));
    }
    for (key, before, own) in [
        ("shader", "", "shader = 'b.hlsl'"),
        ("entry", "", "entry = 'other'"),
        ("profile", "", "profile = 'cs_6_0'"),
        ("groups", "", "groups = 2"),
        ("draw.size", PIXELS, "draw = { size = 4 }"),
        ("draw.layers", PIXELS, "draw = { size = 2, layers = 2 }"),
        ("invocations", VERTICES, "invocations = 2"),
        ("threads", CUDA, "threads = 2"),
        ("shared_bytes", CUDA, "shared_bytes = 8"),
        ("args", CUDA, "args = [2]"),
        ("constants", "", "constants = { amount = 2 }"),
    ] {
        add(&format!("pass.{key}"), before, &format!("pass=[{{ {own} }}]"));
    }
    let accept = |keys: &str| format!("accept=[{{ {keys} }}]");
    let known = "kind = 'aba', reason = 'tagged'";
    add("accept.kind", &accept(known), &accept(&known.replace("aba", "idle")));
    add("accept.reason", &accept(known), &accept(&known.replace("tagged", "rare")));
    for (key, value) in [("file", "'a.hlsl'"), ("line", "3"), ("text", "'total'")] {
        add(&format!("accept.{key}"), &accept(known), &accept(&format!("{known}, {key} = {value}")));
    }
    let check = |keys: &str| format!("check=[{{ buffer = 'total', {keys} }}]");
    add("check.buffer", &check("all = 0"), &check("all = 0").replace("total", "texels"));
    for key in ["equals", "all", "sum", "distinct", "counter"] {
        add(&format!("check.{key}"), &check(&format!("{key} = 1")), &check(&format!("{key} = 2")));
    }
    add("check.type", &check("all = 1"), &check("all = 1, type = 'float'"));
    add("check.tolerance", &check("all = 1, type = 'float'"), &check("all = 1, type = 'float', tolerance = 2"));
    add("check.permutation", &check("distinct = true"), &check("permutation = true"));
    for key in ["start", "at", "words", "stride", "ignore"] {
        add(&format!("check.{key}"), &check("permutation = true"), &check(&format!("permutation = true, {key} = 2")));
    }
    changes
}

/// The dotted keys of a schema, each with what is said of its value. Names that users choose are left out.
fn keys_of(kind: &str) -> Vec<(String, Value)> {
    fn walk(path: &str, schema: &Value, keys: &mut Vec<(String, Value)>) {
        let tables = [schema, &schema["items"], &schema["additionalProperties"]];
        let Some(properties) = tables.iter().find_map(|table| table["properties"].as_object()) else {
            return keys.push((path[1..].to_owned(), schema.clone()));
        };
        properties.iter().for_each(|(key, inner)| walk(&format!("{path}.{key}"), inner, keys));
    }
    let (text, mut keys) = (std::fs::read(repository(&format!("docs/schemas/{kind}.json"))).unwrap(), Vec::new());
    walk("", &serde_json::from_slice(&text).unwrap(), &mut keys);
    keys
}

fn inputs() -> Folder {
    let folder = Folder::new();
    for (name, text) in [
        ("a.toml", SCENARIO),
        ("a.hlsl", SHADER),
        ("k.ptx", KERNEL),
        ("w.wgsl", WGSL),
        ("b.hlsl", &SHADER.replace("STEP +", "STEP -")),
        ("one/step.hlsli", "#define STEP 1"),
        ("two/step.hlsli", "#define STEP 2"),
        ("one/words", "1111"),
        ("two/words", "2222"),
    ] {
        folder.write(name, text);
    }
    folder
}

fn with(scenario: ScenarioBuilder, overrides: &str) -> ScenarioBuilder {
    let pairs = overrides.split("; ").filter_map(|pair| pair.split_once('='));
    pairs.fold(scenario, |scenario, (key, value)| scenario.set(key, value))
}

/// Whether a sweep with one more override lacks its point, in a folder that has the sweep without it.
fn makes_a_new_point(folder: &Folder, before: &str, change: &str) -> contend::Result<bool> {
    let (scenario, out) = (with(Scenario::open(folder.path("a.toml")), before), Folder::new());
    scenario.sweep().unwrap().run(Some(&out.path("")), |_| {}).unwrap();
    Ok(!with(scenario, change).sweep()?.missing(&out.path("")).is_empty())
}

#[test]
fn every_key_of_a_scenario_makes_a_new_point() {
    let (folder, changes) = (inputs(), scenario_changes());
    assert!(!makes_a_new_point(&folder, "", "seed=1").unwrap());
    for (key, _) in keys_of("scenario").iter().filter(|(key, _)| !INERT.contains(&key.as_str())) {
        let (_, before, change) = changes.iter().find(|change| change.0 == *key).expect(key);
        assert!(makes_a_new_point(&folder, before, change).unwrap_or_else(|error| panic!("{error}")), "{key}");
    }
}

#[test]
fn every_key_of_a_gpu_makes_a_new_point() {
    let folder = inputs();
    let config: Value = toml::from_str(&BuiltIn::named("rtx4090").unwrap().files[0].1).unwrap();
    // Any override marks a GPU as uncalibrated, which would hide whether the key itself counts.
    let before = "gpu=rtx4090; gpu.calibrated=false";
    for (key, schema) in keys_of("gpu") {
        let values = match (key.as_str(), key.split('.').fold(&config, |table, step| &table[step])) {
            ("description", _) => continue,
            ("base", _) => {
                assert!(makes_a_new_point(&folder, "gpu={ base = 'a100' }", "gpu={ base = 'titanv' }").unwrap());
                continue;
            }
            ("driver", _) => vec!["cuda".to_owned()],
            ("calibrated", _) => vec!["true".to_owned()],
            (_, Value::Bool(flag)) => vec![(!flag).to_string()],
            (_, Value::Number(number)) if number.as_f64() == Some(0.0) => vec!["64".to_owned()],
            (_, Value::Number(number)) => ["* 2", "/ 2"].map(|change| format!("{number} {change}")).into(),
            (_, Value::Null) => vec!["64".to_owned()],
            (_, given) => {
                let choices = schema["enum"].as_array().unwrap().iter();
                choices.filter(|choice| *choice != given).map(Value::to_string).collect()
            }
        };
        let mut accepted =
            values.iter().flat_map(|value| makes_a_new_point(&folder, before, &format!("gpu.{key}={value}")));
        assert_eq!(accepted.next(), Some(true), "{key}");
    }
}

#[test]
fn a_point_that_hangs_is_not_answered_by_its_neighbour() {
    let (folder, scenario) = (Folder::new(), Scenario::open("pitfalls/work-then-break"));
    let sweep = with(scenario, "gpu=tiny; sweep.move_exit_blocks=[true, false]").sweep().unwrap();
    for point in [1, 0] {
        sweep.run_part(&[point], &folder.path(""), |_| {}).unwrap();
    }
    let rows = sweep.merge(&[&folder.path("")]).unwrap().rows;
    assert_eq!([rows[0].outcome.as_str(), rows[1].outcome.as_str()], ["hang", "completed"]);
}
