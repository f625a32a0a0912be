//! The report's figures for atomics, operations and hot words.

use indexmap::IndexMap;

use super::run::Run;
use crate::figures::ratio;
use crate::kernel::Site;
use crate::measure::{self, Grid, Leg, Location};
use crate::report::{AtomicInstruction, Atomics, Distribution, Fairness, HotWord, Operation, Timeline};
use crate::sm5::{AtomicOp, Class, Layout, Opcode, Resource};
use crate::workload::Workload;

const HOT_WORDS_REPORTED: usize = 10;

fn summary(values: &measure::Distribution) -> Distribution {
    Distribution {
        mean: ratio(values.sum() as f64, values.count() as f64),
        min: values.min(),
        p50: values.quantile(0.5),
        p90: values.quantile(0.9),
        p99: values.quantile(0.99),
        max: values.max(),
        histogram: Vec::new(),
    }
}

fn with_histogram(values: &measure::Distribution) -> Distribution {
    Distribution { histogram: values.buckets(), ..summary(values) }
}

pub fn atomics(run: &Run, seconds: f64) -> Atomics {
    let tallies = &run.measured.tallies;
    let mut atomics =
        Atomics { served: tallies.served, merged: tallies.merged, dropped: tallies.dropped, ..Atomics::default() };
    let mut latency = measure::Distribution::default();
    for (site, tally) in run.catalogue.sites.iter().zip(&tallies.sites).filter(|(site, _)| site.opcode.is_atomic()) {
        atomics.total += tally.requests;
        if matches!(site.opcode, Opcode::Atomic { op: AtomicOp::CompareExchange, .. }) {
            atomics.cas_attempts += tally.requests;
            atomics.cas_failures += tally.compare_failures;
        }
        let own_latency = tally.latency.distribution();
        latency.add(&own_latency);
        atomics.instructions.push(AtomicInstruction {
            file: site.place.file.clone(),
            line: site.place.line,
            instruction: site.opcode.name().to_owned(),
            resource: site.resource.clone(),
            requests: tally.requests,
            compare_failures: tally.compare_failures,
            unchanged: tally.unchanged,
            latency: summary(&own_latency),
        });
    }
    let part = |leg| (leg_name(leg).to_owned(), ratio(tallies.spent(leg), latency.count() as f64));
    Atomics {
        per_second: ratio(atomics.total as f64, seconds),
        latency_parts: Leg::ALL.into_iter().map(part).collect(),
        latency: with_histogram(&latency),
        ..atomics
    }
}

fn leg_name(leg: Leg) -> &'static str {
    match leg {
        Leg::IssueStall => "issue_stall",
        Leg::LoadStoreUnit => "load_store_unit",
        Leg::SharedMemory => "shared_memory",
        Leg::Interconnect => "interconnect",
        Leg::L2Queue => "l2_queue",
        Leg::L2Access => "l2_access",
        Leg::AtomicUnit => "atomic_unit",
        Leg::Dram => "dram",
    }
}

pub fn operations(run: &Run, seconds: f64) -> IndexMap<String, Operation> {
    let mut entered: Vec<_> = run.catalogue.operations.iter().zip(&run.measured.tallies.operations).collect();
    entered.retain(|(operation, tally)| operation.is_named || tally.count + tally.unfinished > 0);
    entered.sort_by_cached_key(|(_, tally)| std::cmp::Reverse((tally.unfinished, tally.latency.distribution().sum())));
    let describe = |(operation, tally): (&crate::kernel::Operation, &measure::OperationTally)| {
        let retries_each = tally.retries.distribution();
        let (count, retries, fairness) = (tally.count, retries_each.sum() as u64, tally.fairness);
        let all_retries = (retries + tally.unfinished_retries) as f64;
        let figures = Operation {
            file: operation.place.file.clone(),
            line: operation.place.line,
            count,
            retries,
            retry_rate: ratio(all_retries, all_retries + (count + tally.unfinished) as f64),
            unfinished: tally.unfinished,
            per_second: ratio(count as f64, seconds),
            latency: with_histogram(&tally.latency.distribution()),
            retries_per_operation: with_histogram(&retries_each),
            fairness: Fairness {
                jain: ratio(fairness.rate_sum * fairness.rate_sum, fairness.threads as f64 * fairness.rate_square_sum)
                    .min(1.0),
                longest_wait: fairness.longest_wait.rounded(),
                longest_waiter: fairness.longest_waiter,
            },
        };
        (operation.name.clone(), figures)
    };
    entered.into_iter().map(describe).collect()
}

pub fn timeline(run: &Run, operations: &IndexMap<String, Operation>, grid: Grid) -> Timeline {
    let (atomics, cas_failures) =
        run.measured.tallies.atomics_over_time.on(grid).into_iter().map(|[all, failed]| (all, failed)).unzip();
    let counts = |name: &String| {
        let index = run.catalogue.operations.iter().position(|operation| operation.name == *name)?;
        Some((name.clone(), run.measured.tallies.operations[index].over_time.on(grid).into_flattened()))
    };
    let ends = grid.spans().map(|(_, end)| end.rounded()).collect();
    Timeline { ends, atomics, cas_failures, operations: operations.keys().filter_map(counts).collect() }
}

pub fn hot_words(run: &Run, workload: &Workload) -> Vec<HotWord> {
    run.measured.hot_words.iter().take(HOT_WORDS_REPORTED).map(|hot| hot_word(hot, workload)).collect()
}

pub fn hot_word(hot: &measure::HotWord, workload: &Workload) -> HotWord {
    let requests = hot.requests;
    match hot.location {
        Location::Buffer { index, slice } => {
            let mut views =
                workload.views().filter(|&(resource, bound)| bound == index && resource.slot.class == Class::Uav);
            let name = views.next().map_or_else(String::new, |(resource, _)| match hot.word {
                word if word == workload.buffers[index].counter_word() => format!("{}.counter", resource.label()),
                word if resource.elements.is_some() => {
                    word_name(&Resource { name: Some(workload.buffers[index].name.clone()), ..resource.clone() }, word)
                }
                word => word_name(resource, word),
            });
            HotWord { name, word: hot.word, slice: Some(slice), requests }
        }
        Location::Shared { pass } => {
            let (mut word, mut name) = (hot.word, String::new());
            for resource in workload.passes[pass].program.resources_of(Class::Shared) {
                if word < resource.bytes / 4 {
                    name = word_name(resource, word);
                    break;
                }
                word -= resource.bytes / 4;
            }
            HotWord { name, word, slice: None, requests }
        }
    }
}

/// A word of the resource that an instruction reaches.
pub fn site_word(site: &Site, word: u32, workload: &Workload) -> String {
    let mut resources = workload.passes.iter().flat_map(|pass| &pass.program.resources);
    let resource = resources.find(|resource| resource.label() == site.resource);
    resource.map_or_else(|| format!("{}[{word}]", site.resource), |resource| word_name(resource, word))
}

/// `name[element]`, with the byte offset if the element is a struct. Other resources are indexed by word.
fn word_name(resource: &Resource, word: u32) -> String {
    match resource.layout {
        Layout::Structured { stride: stride @ 8.. } => {
            format!("{}[{}]+{}", resource.label(), word / (stride / 4), word % (stride / 4) * 4)
        }
        _ => format!("{}[{word}]", resource.label()),
    }
}
