//! Which of three locks is fastest on a GPU? `cargo run --release --example fastest_lock -- a100`

use contend::Scenario;

fn main() -> contend::Result<()> {
    let gpu = std::env::args().nth(1).unwrap_or_else(|| "rtx4090".to_owned());
    for lock in ["tas-lock", "ticket-lock", "mcs-lock"] {
        let report = Scenario::open(lock).gpu(&gpu).set("GROUPS", 16).load()?.simulate()?;
        for (name, operation) in &report.operations {
            println!("{lock:12} {name}: {:9.0} a second, p99 {} cycles", operation.per_second, operation.latency.p99);
        }
    }
    Ok(())
}
