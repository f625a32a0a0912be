//! Against Microsoft's compiler: the same results, from about as many instructions.

use std::path::{Path, PathBuf};

use contend::{Report, Scenario};

use crate::support::repository;

fn with_dxbc(folder: &str) -> impl Iterator<Item = PathBuf> {
    let files = repository("sim/tests").join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|form| form == "dxbc"))
}

/// The reports of the HLSL and of the DXBC.
fn both(scenario: &Path, shader: &Path) -> Option<[Report; 2]> {
    let run = |form| {
        Scenario::open(scenario)
            .set("shader", shader.with_extension(form).display())
            .dump("u0")
            .load()
            .ok()?
            .simulate()
            .ok()
    };
    Some([run("hlsl")?, run("dxbc")?])
}

#[test]
fn generated_kernels_and_the_maths_library_give_the_same_results() {
    for shader in with_dxbc("differential") {
        let [ours, theirs] =
            both(&shader.with_file_name("inputs.toml"), &shader).unwrap().map(|report| report.buffers["u0"].clone());
        let is_maths = shader.ends_with("maths.dxbc");
        assert!(theirs.iter().any(|&word| word != 0));
        for (at, (ours, theirs)) in ours.into_iter().zip(theirs).enumerate() {
            let [a, b] = [ours, theirs].map(f32::from_bits);
            assert!(
                ours == theirs || (is_maths && (a - b).abs() <= 2e-5 * b.abs().max(1.0)),
                "{}[{at}]: {a}, not {b}",
                shader.display()
            );
        }
    }
}

#[test]
fn the_cases_execute_about_as_many_instructions() {
    let shaders = ["cases/atomics", "cases/language", "cases/stages"].into_iter().flat_map(with_dxbc);
    let reports = shaders.filter_map(|shader| both(&shader.with_extension("toml"), &shader));
    let mut ratios: Vec<f64> =
        reports.map(|[ours, theirs]| ours.instructions as f64 / theirs.instructions as f64).collect();
    ratios.sort_by(f64::total_cmp);
    assert!(ratios.len() > 40 && ratios[ratios.len() / 2] <= 1.1, "{ratios:?}");
}

/// The words beside each kernel are those of `u0` and `u1` after DXC's SPIR-V ran on Mesa's lavapipe.
#[test]
fn generated_kernels_of_wide_and_narrow_types_give_what_dxc_does() {
    for number in 1..=6 {
        let shader = repository(&format!("sim/tests/differential/modern/generated_{number}.hlsl"));
        let scenario = Scenario::open(repository("sim/tests/differential/inputs.toml")).set("shader", shader.display());
        let sized = scenario.set("profile", "cs_6_6").set("buffers.u0.words", 496).set("buffers.u1.words", 256);
        let report = sized.dump("u0").dump("u1").load().unwrap().simulate().unwrap();
        let bytes: Vec<u8> = report.buffers.values().flatten().flat_map(|word| word.to_le_bytes()).collect();
        assert!(bytes == std::fs::read(shader.with_extension("words")).unwrap(), "{}", shader.display());
    }
}
