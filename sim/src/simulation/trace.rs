//! A run's timeline in the Trace Event format, which Perfetto opens.

use serde_json::{Value, json};

use super::run::Run;
use crate::measure::Trace;
use crate::report::Report;

/// A wave's track is followed by one for each of its lanes.
const TRACKS_PER_WAVE: usize = 65;

pub fn to_json(trace: &Trace, run: &Run, report: &Report) -> String {
    let microseconds = |cycles: f64| (cycles / report.gpu.clock_mhz * 1e4).round() / 1e4;
    let named = |kind: &str, process: usize, thread: usize, name: String| json!({ "ph": "M", "name": kind, "pid": process, "tid": thread, "args": { "name": name } });
    let mut events: Vec<Value> = vec![named("process_name", 0, 0, "Requests waiting".into())];
    for (key, parts) in &report.parts {
        for (start, depth) in [0].iter().chain(&report.timeline.ends).zip(&parts.over_time.queue_depth) {
            events.push(json!({ "ph": "C", "name": key, "pid": 0, "ts": microseconds(*start as f64), "args": { "waiting": depth } }));
        }
    }
    let (mut units, mut tracks) = (std::collections::HashSet::new(), std::collections::HashSet::new());
    for span in trace.waves.iter().chain(&trace.operations) {
        let (process, thread) =
            (span.unit + 1, span.slot * TRACKS_PER_WAVE + span.operation.map_or(1, |(_, lane, _)| lane + 2));
        events.extend(
            units.insert(process).then(|| named("process_name", process, 0, format!("Compute unit {}", span.unit))),
        );
        let (name, track, arguments) = match span.operation {
            Some((id, lane, retries)) => (
                run.catalogue.operations[id.0].name.as_str(),
                format!("wave {} lane {lane}", span.slot),
                json!({ "thread": span.thread, "retries": retries }),
            ),
            None => ("wave", format!("wave {}", span.slot), json!({ "first thread": span.thread })),
        };
        events.extend(tracks.insert((process, thread)).then(|| named("thread_name", process, thread, track)));
        let [start, end] = [span.start, span.end].map(|time| microseconds(time.to_f64()));
        events.push(json!({ "ph": "X", "name": name, "pid": process, "tid": thread, "ts": start, "dur": ((end - start) * 1e4).round() / 1e4, "args": arguments }));
    }
    json!({ "displayTimeUnit": "ns", "otherData": { "scenario": report.scenario, "left out": trace.left_out }, "traceEvents": events }).to_string()
}
