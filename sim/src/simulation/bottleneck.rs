//! Says what held a run back, from its critical path.

use indexmap::IndexMap;

use super::atomics::site_word;
use super::busiest::busiest;
use super::run::Run;
use crate::figures::{self, percent, ratio};
use crate::kernel::Place;
use crate::profile::Cause;
use crate::report::{Bottleneck, HandOver, Outcome, PathLine, Report};
use crate::sm5::{AtomicOp, Opcode};
use crate::workload::Workload;

/// With this share of the path in its queues, a part is named ahead of the hand-overs that pass through it.
const QUEUED: f64 = 0.33;
/// With no hand-overs, a part that is this busy limits the run though its queue is short: the waves would only come back
/// to it sooner. Groups that were launched sooner would do so at any load that is not low.
const FULL: f64 = 0.75;
const FULL_BEHIND_LAUNCHES: f64 = 0.5;
const QUEUED_IF_FULL: f64 = 0.1;
/// With fewer hand-overs than this, the path is no chain of them.
const LEAST_HAND_OVERS: f64 = 8.0;
const MOST_LINES: usize = 8;
const MOST_SPOKEN: usize = 3;

pub fn diagnose(report: &Report, run: &Run, workload: &Workload) -> Bottleneck {
    let none =
        |part: &str, message: &str| Bottleneck { part: part.into(), message: message.into(), ..Bottleneck::default() };
    let mut causes = IndexMap::<Cause, f64>::new();
    for (&(cause, _), &cycles) in &run.path.cycles {
        *causes.entry(cause).or_default() += ratio(cycles, run.path.total());
    }
    causes.sort_by(|_, a, _, b| b.total_cmp(a));
    let (&main, &share) = match causes.first() {
        _ if report.outcome == Outcome::Hang => return none("hang", "none, since the run hangs"),
        Some(first) if report.threads > 0 => first,
        _ => return none("none", "nothing was launched"),
    };
    let (lines, hand_over) = (lines(run, workload), hand_over(run, workload));
    let limiting_part = causes.iter().filter(|(cause, _)| cause.is_a_queue()).find_map(|(&cause, &share)| {
        let part = busiest(cause, report, run, workload);
        let is_full = part.utilisation >= if main == Cause::Dispatch { FULL_BEHIND_LAUNCHES } else { FULL };
        let limits =
            share >= QUEUED || (hand_over.is_none() && (cause == main || (is_full && share >= QUEUED_IF_FULL)));
        limits.then_some((part, share))
    });
    let mut found = match (limiting_part, &hand_over) {
        (Some((part, share)), _) => Bottleneck {
            message: format!("{}; queues take {} of the critical path", part.message, percent(share)),
            ..part
        },
        (None, Some((_, sentence))) if main == Cause::Unclaimed => {
            none("hand_over", &format!("{sentence}. The most goes to {} ({})", subject(main), percent(share)))
        }
        (None, Some((_, sentence))) => none("hand_over", &format!("{sentence}{}", most_of(&lines))),
        (None, None) => {
            let lines: Vec<PathLine> = lines.iter().filter(|line| line.cause == main.key()).cloned().collect();
            none(
                main.key(),
                &format!("{}, with {} of the critical path{}", subject(main), percent(share), most_of(&lines)),
            )
        }
    };
    found.causes = causes.into_iter().map(|(cause, share)| (cause.key().to_owned(), rounded(share))).collect();
    Bottleneck { lines, hand_over: hand_over.map(|(figures, _)| figures), ..found }
}

fn rounded(share: f64) -> f64 {
    (share * 1e4).round() / 1e4
}

fn subject(cause: Cause) -> &'static str {
    match cause {
        Cause::RoundTrip => "the latency of round trips to L2",
        Cause::DramLatency => "the latency of DRAM",
        Cause::SharedLatency => "the latency of shared memory",
        Cause::Fence => "fences and barriers",
        Cause::Instructions => "the latency of one wave's instructions",
        Cause::Sleep => "the shader's own delays",
        Cause::Unclaimed => "waiters that look too seldom",
        Cause::Dispatch => "the launching of groups",
        Cause::MemoryQueue | Cause::SharedQueue | Cause::SchedulerQueue => "queues",
    }
}

/// The costliest first.
fn lines(run: &Run, workload: &Workload) -> Vec<PathLine> {
    let mut shares = IndexMap::<(Place, Cause), f64>::new();
    for (&(cause, at), &cycles) in &run.path.cycles {
        if let Some((pass, at)) = at {
            let place = Place::of(&workload.passes[pass].program, at);
            *shares.entry((place, cause)).or_default() += ratio(cycles, run.path.total());
        }
    }
    shares.sort_by(|_, a, _, b| b.total_cmp(a));
    let line = |((Place { file, line, .. }, cause), share): ((Place, Cause), f64)| PathLine {
        file,
        line,
        cause: cause.key().to_owned(),
        share: rounded(share),
    };
    shares.into_iter().take(MOST_LINES).map(line).collect()
}

fn most_of(lines: &[PathLine]) -> String {
    let spoken =
        |line: &PathLine| format!("{} at line {} ({})", line.cause.replace('_', " "), line.line, percent(line.share));
    let spoken: Vec<String> = lines.iter().take(MOST_SPOKEN).map(spoken).collect();
    if spoken.is_empty() { String::new() } else { format!(". The most goes to {}", spoken.join(", ")) }
}

/// Its figures, and a sentence.
fn hand_over(run: &Run, workload: &Workload) -> Option<(HandOver, String)> {
    let (path, count) = (&run.path, run.path.hand_overs.values().sum::<f64>());
    let (&(site, word), _) =
        path.hand_overs.iter().max_by(|a, b| a.1.total_cmp(b.1)).filter(|_| count >= LEAST_HAND_OVERS)?;
    let site = &run.catalogue[site];
    let on_the_word = path
        .hand_overs
        .iter()
        .filter(|((other, at), _)| *at == word && run.catalogue[*other].resource == site.resource);
    let is_one_word = on_the_word.map(|(_, count)| count).sum::<f64>() >= count / 2.0;
    let word = if is_one_word { site_word(site, word, workload) } else { site.resource.clone() };
    let (cycles, free) = (path.total() / count, path.free / count);
    let queued = path.spent_on(Cause::is_a_queue) / count;
    let free = free.min(cycles - queued);
    let held = cycles - free - queued;
    let [all, holding, lying, waiting] =
        [cycles, held, free, queued].map(|cycles| figures::count(cycles.round() as u64));
    let story = match site.opcode {
        Opcode::Atomic { op: AtomicOp::CompareExchange, .. } => {
            format!("a winner takes {holding} to replace the value that it saw, a new value lies unseen for {lying}")
        }
        _ => format!("it is held for {holding}, lies free for {lying}"),
    };
    let sentence = format!(
        "the hand-overs of `{word}`, at {all} cycles each: {story}, and {waiting} are spent behind other tries"
    );
    let [cycles, held, free, queued] = [cycles, held, free, queued].map(|cycles| (cycles * 10.0).round() / 10.0);
    Some((HandOver { word, cycles, held, free, queued }, sentence))
}
