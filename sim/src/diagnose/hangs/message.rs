//! Puts a hang into the user's terms: who spins on what, who wrote it last, and the usual fix.

use super::cause::{Cause, Hang, Parking, Spin};
use crate::diagnose::finding::finding;
use crate::figures::{count, plural};
use crate::kernel::{Catalogue, Place, Spot};
use crate::report::{Finding, Severity};
use crate::sm5::NumberType;
use crate::sm5::Program;

const SAFE_LOCK: &str = "Do the work and the release inside the loop, and end the loop on a flag that the release's result sets, \
                         as in `done = unlock();`; or let only one lane of a wave wait";

/// What a hang's message is made from.
struct Case<'a> {
    hang: &'a Hang,
    program: &'a Program,
    catalogue: &'a Catalogue,
}

pub fn describe_hang(hang: &Hang, program: &Program, catalogue: &Catalogue) -> Vec<Finding> {
    let case = Case { hang, program, catalogue };
    let head = Spot::of(
        program,
        hang.spin.and_then(|spin| hang.whereabouts(spin.reader.thread)).map_or(hang.at, |place| place.0),
    );
    let kind = match hang.cause {
        Cause::Barrier => return vec![finding("deadlock", Severity::Error, case.cause()).at(&head, "they wait here")],
        Cause::Divergence { .. } => "divergence_deadlock",
        Cause::Occupancy { .. } => "occupancy_deadlock",
        Cause::Livelock => "livelock",
        _ => "deadlock",
    };
    let message = format!(
        "{} cannot leave the loop at {}, with {} resident and {} waiting to start. {}{}",
        plural(hang.spinning_threads, "thread"),
        head.place,
        plural(hang.resident_groups, "group"),
        count(hang.waiting_groups),
        hang.spin.map_or_else(String::new, |spin| case.reading(&spin)),
        case.cause()
    );
    let stale =
        hang.spin.filter(|_| matches!(hang.cause, Cause::Stale { .. })).map(|Spin { reader, is_narrow, .. }| {
            let remedy = match is_narrow {
                true => "It is atomic only within its own group: give it the scope of the device".to_owned(),
                false => {
                    format!("Declare `{}` globallycoherent, or poll with an atomic", catalogue[reader.site].resource)
                }
            };
            let message = format!("this load polls for another group's write. {remedy}");
            finding("stale_read", Severity::Error, message).at(catalogue.spot(reader.site), "reads a stale copy")
        });
    stale.into_iter().chain([case.with_lines(finding(kind, Severity::Error, message), &head)]).collect()
}

impl Case<'_> {
    fn with_lines(&self, found: Finding, head: &Spot) -> Finding {
        let Some(spin) = self.hang.spin else { return found.at(head, "never ends") };
        let found = found.at(self.catalogue.spot(spin.reader.site), "is repeated for ever");
        match (self.hang.cause, spin.last_writer) {
            (Cause::Divergence { frees, .. } | Cause::Occupancy { frees, .. }, _) => {
                found.at(self.catalogue.spot(frees), "would end the wait")
            }
            (_, Some(writer)) if writer.site != spin.reader.site => {
                found.at(self.catalogue.spot(writer.site), "changed the word last")
            }
            _ => found,
        }
    }

    fn reading(&self, spin: &Spin) -> String {
        let Self { hang, program, catalogue } = self;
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
            word(spin.value, spin.is_float)
        )
    }

    fn cause(&self) -> String {
        let Self { hang, program, catalogue } = self;
        match (hang.cause, hang.spin) {
            (Cause::Divergence { parked_at, reason, frees }, _) => {
                let why = match reason {
                    Parking::Lockstep => SAFE_LOCK.to_owned(),
                    Parking::ThreadedJump => format!(
                        "From Shader Model 6.6 on, DXC sees that this block always ends the loop, and moves it after the loop. {SAFE_LOCK}"
                    ),
                    Parking::WaveIntrinsic => "Even independent lanes wait for their wave at a wave intrinsic: move it past the release".to_owned(),
                };
                format!(
                    "Lanes that are parked at {} would change it at {}, but cannot run until the rest of their wave leaves the loop. {why}",
                    Place::of(program, parked_at),
                    catalogue[frees].place
                )
            }
            (Cause::Occupancy { group, frees }, _) => format!(
                "Group {group} would change it at {}, but cannot start until a resident group ends. Dispatch no more groups than \
                 are resident at once, split the work into two dispatches, or number the groups from an atomic counter",
                catalogue[frees].place
            ),
            (Cause::Stale { current }, spin) => {
                let current = word(current, spin.is_some_and(|spin| spin.is_float));
                format!("The word is now {current}, but the load is answered from a stale cache")
            }
            (Cause::Search { words }, Some(spin)) => format!(
                "The threads go round {} of it, and none lets them out: {}. Bound the search, and handle its failure",
                plural(words as u64, "word"),
                if spin.is_atomic { "if it is a table, it is full" } else { "its links form a cycle, or what is sought is not there" }
            ),
            (Cause::Barrier, _) => "threads wait at this barrier for others of their group that have ended without reaching it. \
                Every thread of a group must pass every barrier: guard the work with `if`, do not return early, and \
                see that all leave a loop together".to_owned(),
            (Cause::Helpers, _) => "They are all helper pixels, whose writes do nothing and whose atomics return undefined values. \
                Keep helpers out of the loop: their SV_Coverage is 0".to_owned(),
            (Cause::Livelock | Cause::Restless, _) => "This is a livelock: the threads keep changing memory and undoing one \
                another's work, and have come to no new state for a long time. Break the tie, by an order among threads or by \
                delays that differ".to_owned(),
            (_, Some(spin)) => format!("No thread that is left will change that. {}", self.remedy(&spin)),
            (_, None) if program.compiler.is_some() => "Nothing that the loop's exit depends on changes".to_owned(),
            (_, None) => "Nothing that the loop's exit depends on changes. If the source polls memory here, the compiler has \
                hoisted the load: read with an atomic, or put a barrier in the loop".to_owned(),
        }
    }

    /// For a word that stays as it is, by what became of its last writer.
    fn remedy(&self, spin: &Spin) -> &'static str {
        if spin.is_float && f32::from_bits(spin.value).is_nan() {
            return "A NaN never equals itself: see that the retry compares bits and not floats";
        }
        let Some(writer) = spin.last_writer else {
            return "See that the word starts as it should, and that some thread writes it";
        };
        let [wrote, tries] = [writer.site, spin.reader.site].map(|site| self.catalogue[site].opcode);
        let took_it = wrote == tries && spin.is_atomic;
        match self.hang.whereabouts(writer.thread) {
            None if took_it => "It took the word as the others try to: see that every path releases the lock",
            Some(_) if took_it && writer.thread == spin.reader.thread => "It waits for a lock that it holds itself",
            Some((_, true)) if took_it => {
                "It holds one lock and waits for another: see that locks are taken in one order"
            }
            Some((_, false)) if took_it => "It waits there while it holds the lock: release the lock first",
            _ => "See that the value which is waited for does come, and is not passed by or overwritten",
        }
    }
}

/// As in `0-3, 8`.
fn ranges(numbers: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(", ")
}

fn word(bits: u32, is_float: bool) -> String {
    if is_float { NumberType::Float } else { NumberType::Uint }.show(bits.into())
}
