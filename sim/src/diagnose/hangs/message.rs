//! Puts a hang into the user's terms: who spins on what, who wrote it last, and the usual fix.

use super::cause::{Cause, Hang, Spin};
use crate::diagnose::finding::finding;
use crate::figures::{count, plural};
use crate::kernel::{Catalogue, Place};
use crate::report::{Finding, Severity};
use crate::sm5::Program;

pub fn describe_hang(hang: &Hang, program: &Program, catalogue: &Catalogue) -> Vec<Finding> {
    let line = |at| Place::of(program, at);
    let (kind, why) = match hang.cause {
        Cause::Barrier => {
            let message = "threads wait at this barrier for others of their group that have ended without reaching it. \
                           Every thread of a group must pass every barrier: guard the work with `if`, and do not return early";
            return vec![finding("deadlock", Severity::Error, Some(&line(hang.at)), message.to_owned())];
        }
        Cause::Divergence { parked_at, frees } => (
            "divergence_deadlock",
            format!(
                "Lanes that are parked at {} would change it at {}, but cannot run until the rest of their wave leaves the loop. \
             Do the work and the release inside the loop, and end the loop on a `done` flag rather than with `break`; \
             or let only one lane of a wave wait",
                line(parked_at),
                catalogue[frees].place
            ),
        ),
        Cause::Occupancy { group, frees } => (
            "occupancy_deadlock",
            format!(
                "Group {group} would change it at {}, but cannot start until a resident group ends. Dispatch no more groups than \
             are resident at once, split the work into two dispatches, or number the groups from an atomic counter",
                catalogue[frees].place
            ),
        ),
        Cause::Stale { current } => {
            ("deadlock", format!("The word is now {}, but the load is answered from a stale cache", value(current)))
        }
        Cause::Other if hang.spin.is_none() => (
            "deadlock",
            "Nothing that the loop's exit depends on changes. If the source polls \
             memory here, the compiler has hoisted the load: read with an atomic, or put a barrier in the loop"
                .to_owned(),
        ),
        Cause::Other => (
            "deadlock",
            "No thread that is left will change that. See that every path releases the lock, that locks \
             are taken in one order, and that a retry compares bits and not floats"
                .to_owned(),
        ),
    };
    let what = hang.spin.map_or_else(String::new, |spin| describe(hang, &spin, program, catalogue));
    let message = format!(
        "{} cannot leave the loop at {}, with {} resident and {} waiting to start. {what}{why}",
        plural(hang.spinning_threads, "thread"),
        line(hang.spin.and_then(|spin| hang.whereabouts(spin.reader.thread)).map_or(hang.at, |place| place.0)),
        plural(hang.resident_groups, "group"),
        count(hang.waiting_groups)
    );
    let site = hang.spin.map(|spin| &catalogue[spin.reader.site]);
    let place = site.map_or_else(|| line(hang.at), |site| site.place.clone());
    let stale = site.filter(|_| matches!(hang.cause, Cause::Stale { .. })).map(|site| {
        let message = format!(
            "this load polls for another group's write. Declare `{}` globallycoherent, or poll with an atomic",
            site.resource
        );
        finding("stale_read", Severity::Error, Some(&place), message)
    });
    stale.into_iter().chain([finding(kind, Severity::Error, Some(&place), message)]).collect()
}

fn describe(hang: &Hang, spin: &Spin, program: &Program, catalogue: &Catalogue) -> String {
    let history = spin.last_writer.map_or_else(
        || "No thread of this dispatch has changed it".to_owned(),
        |writer| {
            let state = match hang.whereabouts(writer.thread) {
                None => "has ended".to_owned(),
                Some((at, true)) => format!("now spins in the loop at {}", Place::of(program, at)),
                Some((at, false)) => format!("is parked at {}", Place::of(program, at)),
            };
            format!("Thread {} last changed it, at {}, and {state}", writer.thread, catalogue[writer.site].place)
        },
    );
    format!(
        "In the wave of thread {}, the spinning lanes are {}; that thread reads word {} of `{}` and finds {}. {history}. ",
        spin.reader.thread,
        ranges(&hang.spinning_lanes_beside(spin.reader.thread)),
        spin.index,
        catalogue[spin.reader.site].resource,
        value(spin.value)
    )
}

fn value(word: u32) -> String {
    if word < 1 << 20 { word.to_string() } else { format!("{word:#010x}") }
}

/// As in `0-3, 8`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(", ")
}
