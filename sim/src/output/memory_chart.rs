//! The memory system from lanes to DRAM, with the traffic on its links and the load on its parts.

use super::chart::{Block, Diagram, Link};
use crate::figures::{count, percent, quantity, ratio};
use crate::report::{Parts, Report};

type Place = (i32, i32);

/// A part's key, its name, its place, and the place of the part that feeds it.
const PARTS: [(&str, &str, Place, Place); 8] = [
    ("scheduler", "Schedulers", (0, 0), LANES),
    ("shared_memory", "Shared memory", (0, 2), LANES),
    ("load_store_unit", "Load/store units", (1, 1), LANES),
    ("l1_slice", "L1 caches", (1, 0), (1, 1)),
    ("port", "Crossbar ports", (2, 1), (1, 1)),
    ("l2_slice", "L2 slices", (3, 1), (2, 1)),
    ("atomic_unit", "Atomic units", (3, 0), (3, 1)),
    ("dram_channel", "DRAM channels", (3, 2), (3, 1)),
];
const LANES: Place = (0, 1);

pub fn diagram(report: &Report) -> Diagram {
    let lines = [
        format!("{} threads", count(report.threads)),
        format!("{} atomics", quantity(report.atomics.total as f64, "").trim_end()),
    ];
    let lanes = Block { at: LANES, name: "Lanes".into(), lines, load: 0.0, is_marked: false };
    let (mut diagram, traffic) =
        (Diagram { blocks: vec![lanes], links: Vec::new() }, |parts: &Parts| parts.requests.iter().sum::<u64>());
    let most = report.parts.values().map(traffic).max().unwrap_or(0);
    for (key, name, at, fed_by) in PARTS {
        let Some(parts) = report.parts.get(key) else { continue };
        let (number, load) = (parts.utilisation.len(), parts.utilisation.iter().copied().fold(0.0, f64::max));
        let loads = format!(
            "busiest {}, mean {}",
            percent(load),
            percent(ratio(parts.utilisation.iter().sum(), number as f64))
        );
        let hits = parts.hit_rate.map_or_else(String::new, |rate| format!(", {} hits", percent(rate)));
        let lines = [format!("× {number}{hits}"), loads];
        diagram.blocks.push(Block { at, name: name.into(), lines, load, is_marked: report.bottleneck.part == key });
        let requests = traffic(parts) as f64;
        diagram.links.push(Link {
            ends: [at.min(fed_by), at.max(fed_by)],
            lines: [count(traffic(parts)), quantity(ratio(requests, report.seconds), "/s")],
            weight: ratio(requests, most as f64),
        });
    }
    diagram
}
