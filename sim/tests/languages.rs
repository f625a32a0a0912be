//! SPIR-V, DXIL and PTX against the same programs in HLSL, and what is said of the forms that are not read.

use contend::{Scenario, ScenarioBuilder};

use crate::races::found;
use crate::support::{Folder, Trial, assert_mentions, assert_near, repository};

#[test]
fn other_forms_are_named_with_the_command_that_makes_one_that_is_read() {
    for (text, said) in [
        ("#version 450\nlayout(local_size_x = 1) in;\nvoid main() {}", ["GLSL", "glslangValidator"]),
        ("import locks;\n[shader(\"compute\")] void main(uniform Atomic<int> *a) {}", ["Slang", "slangc"]),
        ("__global__ void add(int *sum) { atomicAdd(sum, 1); }", ["CUDA", "nvcc -ptx"]),
        ("#include <metal_stdlib>\nkernel void add() {}", ["Metal", "slangc"]),
        ("__kernel void add(__global int *sum) {}", ["OpenCL", "clspv"]),
        ("#if 0\ncs_5_0\nret\n#endif\n\nconst BYTE g_main[] =\n{ 68, 88, 66, 67 };", ["C header", "/Fo"]),
    ] {
        let folder = Folder::new();
        folder.write("shader", text);
        assert_mentions(&folder.contend(&["run", "shader"]).err, &said);
    }
}

fn ptx(body: &str) -> Trial {
    let text = format!(
        ".version 8.0\n.target sm_80\n.address_size 64\n.entry k(.param .u64 p) {{\n.reg .b32 %r<4>; .reg .b64 %d;\n\
         ld.param.u64 %d, [p];\n{body}\nst.global.u32 [%d], %r0;\nret;\n}}"
    );
    Trial::new("test.ptx", &text, "threads = 1\nargs = [{ address = 'u0' }]\nbuffers.u0.words = 1")
}

#[test]
fn instructions_that_are_not_executed_are_refused_by_name() {
    for instruction in [
        "tex.1d.v4.u32.s32 {%r0, %r1, %r2, %r3}, [%d, {%r0}]",
        "cp.async.ca.shared.global [%r0], [%d], 4",
        "mma.sync.aligned.m8n8k16.row.col.s32.s8.s8.s32 {%r0, %r1}, {%r2}, {%r3}, {%r0, %r1}",
        "add.unheard.u32 %r0, %r1, %r2",
    ] {
        let name = instruction.split(' ').next().unwrap();
        assert_mentions(&ptx(&format!("{instruction};")).error(), &["does not execute", name, "test.ptx:7"]);
    }
}

#[test]
fn fns_counts_set_bits_up_and_down() {
    for (base, nth, position) in [(3, 1, 3), (3, -1, 3), (2, 1, 3), (2, -1, 1), (0, 16, 31), (2, 0, -1), (2, -2, -1)] {
        assert_eq!(ptx(&format!("fns.b32 %r0, 0xaaaaaaaa, {base}, {nth};")).words(), [position as u32]);
    }
}

/// DXC 1.8 compiled them. The words beside each are those that its SPIR-V left on Mesa's lavapipe.
#[test]
fn generated_kernels_give_the_same_words_as_dxil_and_spirv() {
    for (number, form) in [1, 2, 4].into_iter().flat_map(|number| [(number, "dxil"), (number, "spv")]) {
        let shader = repository(&format!("sim/tests/differential/modern/generated_{number}.{form}"));
        let scenario = Scenario::open(repository("sim/tests/differential/inputs.toml")).set("shader", shader.display());
        let bound = scenario.set("buffers.t0.binding", 1).set("buffers.u0", "{ words = 496, binding = 0 }");
        let sized = bound.set("buffers.u1", "{ words = 256, binding = 2 }").dump("u0").dump("u1");
        let report = sized.load().unwrap().simulate().unwrap();
        let bytes: Vec<u8> = report.buffers.values().flatten().flat_map(|word| word.to_le_bytes()).collect();
        assert!(bytes == std::fs::read(shader.with_extension("words")).unwrap(), "{}", shader.display());
    }
}

/// Both are given CUDA's driver. nvcc 13 compiled the kernels for sm_75.
fn assert_as_fast_in_cuda(hlsl: ScenarioBuilder, file: &str, entry: &str, threads: u32, args: &str) {
    let hlsl = hlsl.set("gpu.driver", "cuda");
    let cuda = hlsl.clone().set("shader", repository(&format!("sim/tests/twins/{file}.ptx")).display());
    let cuda = cuda.set("entry", entry).set("threads", threads).set("args", args);
    let [hlsl, cuda] = [hlsl, cuda].map(|scenario| scenario.load().unwrap().simulate().unwrap());
    assert!(hlsl.passed() && cuda.passed(), "{entry}");
    assert_near(cuda.cycles as f64, hlsl.cycles as f64, 0.15);
}

#[test]
fn the_workloads_take_as_long_in_cuda() {
    for (name, threads, iterations) in
        [("hot_word", 256, 20), ("spread", 256, 20), ("cas_loop", 256, 1), ("spin_lock", 64, 2), ("chain", 1, 500)]
    {
        let hlsl = Scenario::open(repository(&format!("sim/benches/workloads/{name}.toml")));
        let hlsl = hlsl.set("shader", format!("{name}.hlsl")).set("buffers.b0.data", iterations);
        let args = format!("[{{ address = 'u0' }}, {{ address = 'u1' }}, {iterations}]");
        assert_as_fast_in_cuda(hlsl, "workloads", name, threads, &args);
    }
}

#[test]
fn measured_algorithms_take_as_long_in_cuda() {
    for (name, key, value, threads, args) in [
        ("add-chain", "GROUPS", 64, 256, "[{ address = 'counter' }, { address = 'finished' }]"),
        ("histogram", "SHARED", 0, 512, "[{ address = 'elements' }, { address = 'bins' }, false]"),
        ("histogram", "SHARED", 1, 512, "[{ address = 'elements' }, { address = 'bins' }, true]"),
        ("block-locks", "GROUPS", 128, 1024, "[{ address = 'lock' }, { address = 'total' }]"),
    ] {
        let hlsl = Scenario::open(format!("measured/{name}")).gpu("a100").set(key, value);
        assert_as_fast_in_cuda(hlsl, "measured", &name.replace('-', "_"), threads, args);
    }
}

#[test]
fn a_kernel_runs_bare_and_from_the_scenario_that_new_writes() {
    let (folder, kernel) = (Folder::new(), repository("sim/tests/cases/languages/cuda/lock_sum.ptx"));
    folder.write("lock.ptx", std::fs::read(kernel).unwrap());
    assert_eq!(folder.contend(&["new", "lock.ptx"]).status, 0);
    for input in ["lock.ptx", "lock.toml"] {
        let result = folder.contend(&["run", input, "--groups", "2", "--dump", "arg0", "--json"]).json();
        assert_eq!(result["buffers"]["arg0"][1], 128 * 129 / 2, "{input}");
    }
}

#[test]
fn a_loop_that_nvcc_has_reshaped_counts_as_it_was_written() {
    for entry in ["peeled", "joined"] {
        let scenario = Scenario::open(repository("sim/tests/cases/ptx/shapes.toml")).set("entry", entry);
        let report = scenario.set("args.1", 5).load().unwrap().simulate().unwrap();
        let lock = report.operations.values().find(|operation| operation.count == 128 * 5);
        let releases = if entry == "peeled" { 128 * 5 } else { 0 };
        assert_eq!(lock.map(|lock| lock.count + lock.retries + releases), Some(report.atomics.total), "{entry}");
    }
}

#[test]
fn wgsl_elects_one_lane_of_each_subgroup() {
    let shader = "enable subgroups;\n@group(0) @binding(0) var<storage, read_write> u0: atomic<u32>;\n\
                  @compute @workgroup_size(64) fn main() { if subgroupElect() { atomicAdd(&u0, 1u); } }";
    assert_eq!(Trial::new("test.wgsl", shader, "groups = 3\nbuffers.u0.words = 1").set("gpu", "a100").words(), [6]);
}

#[test]
fn check_finds_a_wgsl_index_that_would_be_clamped() {
    let shader = "@group(0) @binding(0) var<storage, read_write> u0: array<u32>;\n\
                  @compute @workgroup_size(1) fn main() { u0[u0[0] + 9] = 7; }";
    let trial = Trial::new("test.wgsl", shader, "groups = 1\nbuffers.u0.words = 2");
    assert_eq!((trial.words(), found(&trial.check())), (vec![0, 7], vec!["out_of_bounds"]));
}
