//! `sweep.csv`: a row for each point and seed.

use super::{Row, SweepResult};

type Column = (&'static str, fn(&Row) -> String);

const COLUMNS: [Column; 21] = [
    ("outcome", |row| row.outcome.clone()),
    ("cycles", |row| row.cycles.to_string()),
    ("seconds", |row| row.seconds.to_string()),
    ("passed", |row| row.passed.to_string()),
    ("seed", |row| row.seed.to_string()),
    ("gpu", |row| row.gpu.clone()),
    ("atomics", |row| row.atomics.to_string()),
    ("cas_failures", |row| row.cas_failures.to_string()),
    ("operation", |row| row.figures.operation.clone()),
    ("count", |row| row.figures.count.to_string()),
    ("per_second", |row| row.figures.per_second.to_string()),
    ("retry_rate", |row| row.figures.retry_rate.to_string()),
    ("retries_per_operation", |row| row.figures.retries_per_operation.to_string()),
    ("latency_mean", |row| row.figures.latency.mean.to_string()),
    ("latency_p50", |row| row.figures.latency.p50.to_string()),
    ("latency_p90", |row| row.figures.latency.p90.to_string()),
    ("latency_p99", |row| row.figures.latency.p99.to_string()),
    ("latency_max", |row| row.figures.latency.max.to_string()),
    ("fairness", |row| row.figures.fairness.map(|index| index.to_string()).unwrap_or_default()),
    ("bottleneck", |row| row.bottleneck.clone()),
    ("findings", |row| row.findings.join("; ")),
];

/// A sweep with fast runs has these too.
const SAMPLED: [Column; 3] = [
    ("timed_share", |row| row.sampled.map_or(1.0, |sampled| sampled.timed_share).to_string()),
    ("cycles_low", |row| row.sampled.map_or(row.cycles, |sampled| sampled.cycles_low).to_string()),
    ("cycles_high", |row| row.sampled.map_or(row.cycles, |sampled| sampled.cycles_high).to_string()),
];

impl SweepResult {
    /// The text of `sweep.csv`.
    pub fn to_csv(&self) -> String {
        // `seed` and `gpu` have their columns already if they were swept.
        let columns = || {
            COLUMNS
                .iter()
                .chain(SAMPLED.iter().filter(|_| self.rows.iter().any(|row| row.sampled.is_some())))
                .filter(|(name, _)| !(["seed", "gpu"].contains(name) && self.keys.iter().any(|key| key == name)))
        };
        let header = self.keys.iter().cloned().chain(columns().map(|column| column.0.to_owned())).collect();
        let cells = |row: &Row| {
            self.keys.iter().map(|key| row.text(key)).chain(columns().map(|column| column.1(row))).collect()
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in [header].into_iter().chain(self.rows.iter().map(cells)) {
            let record: Vec<String> = record;
            writer.write_record(record.into_iter().map(as_text)).expect("memory can be written");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned()
    }
}

/// A spreadsheet would run a cell that starts as a formula does.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
        && !cell.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{cell}") } else { cell }
}
