//! The levers of a programmer: the scenario's parameters and constants, at equal work.
//!
//! Each number is halved to see whether the work follows it. Those that it follows are traded against one another; the
//! others, and switches, are tried alone.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::explanation::{Lever, Owner};
use super::trials::Trials;
use crate::input::{Node, Number, Value};
use crate::report::Report;
use crate::scenario::{Draft, Scenario};

/// So many numbers are varied, in the scenario's order.
const MOST_NUMBERS: usize = 12;
/// Counts that differ by less than this share are the same work.
const SAME_WORK: f64 = 0.01;

#[derive(Clone, Copy)]
struct Knob<'a> {
    key: &'a str,
    value: i128,
}

pub fn try_all(draft: &Draft, scenario: &Scenario, trials: &Trials<'_>) -> Vec<Lever> {
    let settings =
        || ["params", "constants"].into_iter().filter_map(|table| draft.tree.get(table)).flat_map(Node::entries);
    let knob = |(key, node): (_, &Node)| match node.value {
        Value::Number(Number::Integer(value @ 2..)) => Some(Knob { key, value }),
        _ => None,
    };
    let is_equal_work =
        |report: &Report| (work(report) - work(trials.baseline)).abs() <= SAME_WORK * work(trials.baseline);
    let halve = |knob: Knob<'_>| trials.run(trials.load(&[knob.halved()])?, 1);
    let knobs: Vec<Knob<'_>> = settings().filter_map(knob).take(MOST_NUMBERS).collect();
    let halved: Vec<_> = knobs.into_par_iter().with_max_len(1).map(|knob| (knob, halve(knob))).collect();

    let (mut levers, mut untried, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
    for (knob, report) in halved {
        if report.as_ref().is_some_and(|report| report.passed() && !is_equal_work(report)) {
            sizes.push(knob);
        } else {
            levers.extend(report.and_then(|report| trials.judge(&report, lever(vec![knob.halved()]), is_equal_work)));
            untried.push(lever(vec![knob.doubled()]));
        }
    }
    untried.extend(trades(&sizes));
    // Another method may count other operations. It does equal work if it passes the same checks.
    let has_the_same_checks = |lever: &Lever| {
        let checks = |scenario: &Scenario| format!("{:?}", scenario.checks);
        !scenario.checks.is_empty() && trials.load(&lever.set).is_some_and(|other| checks(&other) == checks(scenario))
    };
    let switched = settings().flat_map(|(key, node)| {
        alternatives(key, node, draft, scenario).into_iter().map(move |value| lever(vec![format!("{key}={value}")]))
    });
    let (checked, unchecked): (Vec<_>, Vec<_>) = switched.partition(has_the_same_checks);
    untried.extend(unchecked);
    let (counted, checked) =
        rayon::join(|| trials.speedups(untried, is_equal_work), || trials.speedups(checked, |_| true));
    [levers, counted, checked].concat()
}

fn lever(set: Vec<String>) -> Lever {
    Lever::untried(set.join(", "), Owner::Programmer, set)
}

impl Knob<'_> {
    fn halved(self) -> String {
        format!("{}={}", self.key, self.value / 2)
    }

    fn doubled(self) -> String {
        format!("{}={}", self.key, self.value * 2)
    }
}

/// Each size against the last, which is mostly the work of one thread; and the first two, which mostly shape the launch.
fn trades(sizes: &[Knob<'_>]) -> Vec<Lever> {
    let against_the_last =
        sizes.split_last().into_iter().flat_map(|(last, rest)| rest.iter().map(|size| (*size, *last)));
    let pairs = against_the_last.chain((sizes.len() > 2).then(|| (sizes[0], sizes[1])));
    pairs.flat_map(|(a, b)| [lever(vec![a.halved(), b.doubled()]), lever(vec![a.doubled(), b.halved()])]).collect()
}

/// The operations that threads got through or, with none, the atomics and stores.
fn work(report: &Report) -> f64 {
    let named = report.operations.iter().filter(|(name, _)| !name.starts_with("loop at "));
    let any = || report.operations.values().map(|operation| operation.count).max();
    named.map(|(_, operation)| operation.count).max().or_else(any).unwrap_or(report.atomics.total + report.stores)
        as f64
}

/// The other values of a switch: the opposite of 0 or 1, or the words that the shader compares it with or `[sweep]` lists.
fn alternatives(key: &str, node: &Node, draft: &Draft, scenario: &Scenario) -> IndexSet<String> {
    let text = |node: &Node| if let Value::Text(text) = &node.value { Some(text.clone()) } else { None };
    let mut values = IndexSet::new();
    match &node.value {
        Value::Number(Number::Integer(bit @ 0..=1)) => values.extend([(1 - bit).to_string()]),
        Value::Boolean(flag) => values.extend([(!flag).to_string()]),
        Value::Text(own) if draft.params().is_ok_and(|(params, _)| params.evaluate(own).is_err()) => {
            if let Some(Value::List(swept)) =
                draft.tree.get("sweep").and_then(|sweep| sweep.get(key)).map(|node| &node.value)
            {
                values.extend(swept.iter().filter_map(text));
            }
            let sources = scenario.workload.passes.iter().flat_map(|pass| &pass.program.sources);
            let compared = sources
                .flat_map(|source| source.text.split(key).skip(1))
                .filter_map(|rest| rest.trim_start().strip_prefix("=="));
            let words =
                compared.filter_map(|rest| rest.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next());
            values.extend(words.filter(|word| !word.is_empty()).map(str::to_owned));
            values.shift_remove(own);
        }
        _ => {}
    }
    values
}
