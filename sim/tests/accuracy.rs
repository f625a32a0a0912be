//! The model against measurements of real GPUs, and the commands that read them.

use contend::Scenario;
use contend::calibration::{Errors, Measurements};

use crate::support::{Folder, assert_mentions, assert_near, repository};

const HEADER: &str = "gpu,pattern,op,space,groups,threads,sharers,stride_words,value,unit";

#[test]
fn accuracy_does_not_regress() {
    let validation = Measurements::published().unwrap().validate(None).unwrap();
    assert!(validation.errors.len() > 10);
    for errors in &validation.errors {
        // A selection strays a little from the whole.
        let limits = match (errors.kind.as_str(), errors.gpu.as_str()) {
            ("throughput", "rx7900xt" | "arc-a770") => [0.14, 0.21, 0.15],
            ("throughput", _) => [0.055, 0.10, 0.05],
            _ => [0.05, 0.10, 0.0],
        };
        let figures = [errors.median, errors.mean, errors.far];
        assert!(figures.iter().zip(limits).all(|(figure, limit)| *figure <= limit), "{}", validation.summary());
    }
}

#[test]
fn whole_algorithms_stay_near_and_keep_their_winners() {
    let all = Measurements::all_published().unwrap();
    let rows = ["rtx3080", "rtx5090", "arc-b70", "gtx-titan-x"].map(|gpu| all.validate(Some(gpu)).unwrap().algorithms);
    let ratios: Vec<f64> = rows.iter().flatten().map(|row| row.simulated / row.measured()).collect();
    assert!(ratios.len() > 30 && ratios.iter().all(|ratio| (0.6..1.5).contains(ratio)), "{ratios:?}");
    let [histogram, _, barriers, _] = rows.map(|rows| rows.iter().map(|row| row.simulated).collect::<Vec<_>>());
    assert!(histogram.is_sorted_by(|slower, faster| slower > faster), "shared bins beat global ones: {histogram:?}");
    assert!(barriers[..6].iter().zip(&barriers[6..]).all(|(counter, tree)| counter < tree), "{barriers:?}");
}

#[test]
fn the_manual_gives_the_errors_that_results_carry() {
    let read = |path| std::fs::read_to_string(repository(path)).unwrap();
    let manual = read("docs/accuracy.md").replace(',', "").split_whitespace().collect::<Vec<_>>().join(" ");
    let stored: Vec<Errors> = serde_json::from_str(&read("configs/measured/errors.json")).unwrap();
    assert!(stored.len() > 10);
    for Errors { gpu, kind, count, median, mean, .. } in stored {
        assert_mentions(&manual, &[&format!("{gpu} {kind} {count} {:.1}% {:.1}%", 100.0 * median, 100.0 * mean)]);
    }
}

#[test]
fn a_result_says_what_no_measurement_of_its_gpu_covers() {
    let run = |gpu: &str, settings: &[(&str, &str)]| {
        let scenario = Scenario::open("histogram").gpu(gpu).set("GROUPS", 4).set("METHOD", "SHARED");
        settings
            .iter()
            .fold(scenario, |scenario, (key, value)| scenario.set(key, value))
            .load()
            .unwrap()
            .simulate()
            .unwrap()
    };
    assert_eq!(run("rtx3080", &[("gpu.driver", "cuda")]).accuracy.not_covered, [""; 0]);
    let report = run("a100", &[]);
    assert_eq!(report.accuracy.not_covered, ["shared-memory atomics"]);
    assert_mentions(
        &report.summary().replace("\n ", ""),
        &["median error against a real a100", "shared-memory atomics"],
    );
    let changed =
        run("rtx3080", &[("gpu.l1.atomic_buffer_words", "8"), ("gpu.l2.size_kib", "1"), ("gpu.l2.ways", "1")]);
    assert_eq!(
        changed.accuracy.not_covered,
        ["a footprint past L2", "the design `atomic_buffer`", "the changes to rtx3080"]
    );
    assert!(run("tiny", &[]).accuracy.errors.is_empty());
    assert_near(report.dispatch_seconds, 5e-6, 1e-9);
}

#[test]
fn reloading_before_each_compare_is_flat_in_a_group_and_then_slows_as_measured() {
    let folder = Folder::new();
    let measured = [("1,256", 236.0), ("1,1024", 344.0), ("16,1024", 1297.0), ("64,1024", 3192.0)];
    let rows = measured.map(|(launch, _)| format!("titanv,reload,cas,global,{launch},,0,1,ns_per_success"));
    let measurements =
        Measurements::read(folder.write("reload.csv", format!("{HEADER}\n{}", rows.join("\n")))).unwrap();
    let simulated = measurements.validate(None).unwrap().rows;
    simulated.iter().zip(measured).for_each(|(row, (_, time))| assert_near(row.simulated, time, 0.33));
}

#[test]
fn calibrate_finds_the_value_that_made_the_measurements() {
    let folder = Folder::new();
    folder.write("m.csv", format!("{HEADER}\nmine,strided,exch,global,4,64,,0,2304,cycles_per_round\n"));
    let ran = folder.contend(&[
        "calibrate",
        "m.csv",
        "--gpu",
        "tiny",
        "--fit",
        "atomic_unit.same_word_cycles",
        "--out",
        "mine.toml",
    ]);
    assert_eq!(ran.status, 0, "{}", ran.err);
    let config: toml::Table = folder.read("mine.toml").parse().unwrap();
    // 256 atomics on one word in 2,304 cycles.
    assert_near(config["atomic_unit"]["same_word_cycles"].to_string().parse().unwrap(), 9.0, 0.02);
    assert_eq!(
        folder.contend(&["run", "add-counter", "--gpu", "mine.toml", "--set", "GROUPS=1", "--json"]).json()["gpu"]["calibrated"],
        true
    );
}

#[test]
fn measurements_are_read_as_spreadsheets_save_them_and_a_bad_row_is_named() {
    let folder = Folder::new();
    let plain = format!("{HEADER}\ntiny,strided,add,global,1,32,,1,6.5,cycles_per_round\n");
    let validate =
        |bytes: &[u8]| folder.contend(&["validate", folder.write("m.csv", bytes).to_str().unwrap(), "--json"]);
    let wanted = validate(plain.as_bytes()).json();
    let european = format!("\u{feff}{}", plain.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    let wide: Vec<u8> =
        format!("\u{feff}{}", plain.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for form in [european.as_bytes(), &wide] {
        assert_eq!(validate(form).json(), wanted);
    }
    assert_mentions(&validate(plain.replace("6.5", "fast").as_bytes()).err, &["m.csv:2", "fast"]);
}
