//! The levers of an architect: each part twice as quick or as large, and each design.

use super::explanation::{Lever, Owner};
use crate::error::Result;
use crate::input::{Node, Number};
use crate::report::Report;
use crate::scenario::Draft;

struct Easing {
    name: &'static str,
    /// It is tried only if this kind of part was ever busy.
    part: &'static str,
    halved: &'static [&'static str],
    doubled: &'static [&'static str],
}

const EASINGS: &[Easing] = &[
    Easing {
        name: "schedulers twice as quick",
        part: "scheduler",
        halved: &["compute_unit.issue_cycles", "compute_unit.slow_issue_cycles"],
        doubled: &[],
    },
    Easing {
        name: "half the latency of instructions",
        part: "scheduler",
        halved: &[
            "compute_unit.alu_latency",
            "compute_unit.branch_cycles",
            "lsu.wave_interval",
            "lsu.cas_wave_interval",
        ],
        doubled: &[],
    },
    Easing {
        name: "load/store units twice as quick",
        part: "load_store_unit",
        halved: &[
            "lsu.instruction_cycles",
            "lsu.packet_cycles",
            "lsu.same_word_cycles",
            "lsu.swap_same_word_cycles",
            "lsu.tested_add_cycles",
        ],
        doubled: &["lsu.bytes_per_cycle"],
    },
    Easing {
        name: "shared memory twice as quick",
        part: "shared_memory",
        halved: &[
            "shared.instruction_cycles",
            "shared.bank_cycles",
            "shared.same_word_cycles",
            "shared.hold_cycles",
            "lsu.tested_add_cycles",
        ],
        doubled: &[],
    },
    Easing {
        name: "half the latency of shared memory",
        part: "shared_memory",
        halved: &["shared.latency"],
        doubled: &[],
    },
    Easing {
        name: "crossbar ports twice as wide",
        part: "port",
        halved: &[],
        doubled: &["interconnect.port_bytes_per_cycle", "interconnect.reply_bytes_per_cycle"],
    },
    Easing {
        name: "half the round trip to L2",
        part: "port",
        halved: &["l1.latency", "interconnect.latency", "l2.latency", "atomic_unit.latency"],
        doubled: &[],
    },
    Easing {
        name: "L2 slices twice as quick",
        part: "l2_slice",
        halved: &["atomic_unit.load_cycles"],
        doubled: &["l2.bytes_per_cycle"],
    },
    Easing {
        name: "atomic units twice as quick",
        part: "atomic_unit",
        halved: &[
            "atomic_unit.word_cycles",
            "atomic_unit.header_cycles",
            "atomic_unit.sector_cycles",
            "atomic_unit.line_switch_cycles",
            "atomic_unit.same_word_cycles",
            "atomic_unit.float_same_word_cycles",
            "atomic_unit.float_sector_cycles",
        ],
        doubled: &[],
    },
    Easing {
        name: "DRAM twice as wide",
        part: "dram_channel",
        halved: &["dram.access_cycles"],
        doubled: &["dram.gb_per_second"],
    },
    Easing { name: "half the latency of DRAM", part: "dram_channel", halved: &["dram.latency"], doubled: &[] },
    Easing {
        name: "caches twice as large",
        part: "dram_channel",
        halved: &[],
        doubled: &["l1.size_kib", "l2.size_kib"],
    },
    Easing {
        name: "fences and barriers twice as quick",
        part: "scheduler",
        halved: &["fence.device_cycles", "fence.device_wave_cycles", "fence.group_cycles", "fence.barrier_wave_cycles"],
        doubled: &[],
    },
    Easing {
        name: "twice the resident groups, launched twice as fast",
        part: "scheduler",
        halved: &["dispatcher.group_cycles"],
        doubled: &["compute_unit.max_threads", "compute_unit.max_groups", "compute_unit.shared_kib"],
    },
];

/// A name, a key and its value, and whether it needs retries to act on.
const DESIGNS: [(&str, &str, u32, bool); 3] = [
    ("an atomic buffer in each compute unit", "l1.atomic_buffer_words", 1024, false),
    ("a wait queue in each L2 slice", "l2.wait_queue_depth", 1024, true),
    ("back-off for spinning waves", "compute_unit.spin_backoff_cycles", 8192, true),
];

pub fn levers(draft: &Draft, baseline: &Report) -> Result<Vec<Lever>> {
    let (config, params) = (draft.gpu_config()?, draft.params()?.0);
    // A key that is 0, or already at the end of its range, is left as it is.
    let scaled = |key: &&str, factor: f64| {
        let old = match config.number(key).ok()? {
            Number::Integer(whole) => whole as f64,
            Number::Float(real) => real,
        };
        let (value, mut changed) = ((old * factor).to_string(), config.clone());
        changed.set(key, Node::from_argument("--set", key, &value)).ok()?;
        (old > 0.0 && changed.build(&params).is_ok()).then(|| format!("gpu.{key}={value}"))
    };
    let is_used =
        |part: &str| baseline.parts.get(part).is_some_and(|parts| parts.utilisation.iter().any(|&share| share > 0.0));
    let eased = EASINGS.iter().filter(|easing| is_used(easing.part)).map(|easing| {
        let halved = easing.halved.iter().filter_map(|key| scaled(key, 0.5));
        let set = halved.chain(easing.doubled.iter().filter_map(|key| scaled(key, 2.0))).collect();
        Lever::untried(easing.name.to_owned(), Owner::Architect, set)
    });
    let retries = baseline.operations.values().any(|operation| operation.retries > 0);
    let is_off = |key: &str| matches!(config.number(key), Err(_) | Ok(Number::Integer(0)));
    let designs = DESIGNS.into_iter().filter(|&(_, key, _, needs_retries)| is_off(key) && (retries || !needs_retries));
    let designs = designs.map(|(name, key, value, _)| {
        Lever::untried(name.to_owned(), Owner::Architect, vec![format!("gpu.{key}={value}")])
    });
    Ok(designs.chain(eased).filter(|lever| !lever.set.is_empty()).collect())
}
