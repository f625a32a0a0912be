//! The model against measurements of real GPUs, and the commands that read them.

use contend::calibration::Measurements;

use crate::support::{Folder, assert_mentions, assert_near, repository};

const HEADER: &str = "gpu,pattern,op,space,groups,threads,sharers,stride_words,value,unit";

#[test]
fn accuracy_does_not_regress() {
    // Every third row, to be quick.
    let (folder, text) = (Folder::new(), std::fs::read_to_string(repository("configs/measurements.csv")).unwrap());
    let rows = text.lines().filter(|line| !line.starts_with('#')).enumerate();
    let is_throughput = |line: &str| line.contains(",strided,") || line.contains(",neighbours,");
    let rows: Vec<&str> = rows.filter(|(at, line)| at % 3 == 0 || !is_throughput(line)).map(|row| row.1).collect();
    let validation = Measurements::read(folder.write("some.csv", rows.join("\n"))).unwrap().validate(None).unwrap();
    assert!(validation.errors.len() > 5);
    for errors in &validation.errors {
        let [median, mean] = match (errors.kind.as_str(), errors.gpu.as_str()) {
            ("throughput", "rx7900xt" | "arc-a770") => [0.20, 0.30],
            ("throughput", _) => [0.055, 0.11],
            _ => [0.05, 0.10],
        };
        assert!(errors.median <= median && errors.mean <= mean, "{}", validation.summary());
    }
}

#[test]
fn reloading_before_each_compare_is_flat_in_a_group_and_then_tenfold_slower() {
    let folder = Folder::new();
    let rows =
        ["1,256", "1,1024", "64,1024"].map(|launch| format!("titanv,reload,cas,global,{launch},,0,1,ns_per_success"));
    let measurements =
        Measurements::read(folder.write("reload.csv", format!("{HEADER}\n{}", rows.join("\n")))).unwrap();
    let times: Vec<f64> = measurements.validate(None).unwrap().rows.iter().map(|row| row.simulated).collect();
    assert_near(times[1], times[0], 0.3);
    assert_near(times[2] / times[1], 10.0, 0.5);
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
