//! Puts the race detector's hazards into words, once for each pair of lines.

use std::collections::HashSet;

use super::hazard::{Hazard, HazardKind, Hazards, Lack};
use crate::diagnose::finding::finding;
use crate::diagnose::party::Party;
use crate::kernel::Catalogue;
use crate::report::{Finding, Severity};
use crate::sm5::Compiler;

pub fn describe_hazards(hazards: &Hazards, catalogue: &Catalogue) -> Vec<Finding> {
    let lines = |hazard: &Hazard| {
        let mut lines =
            [hazard.later, hazard.earlier.unwrap_or(hazard.later)].map(|party| &catalogue[party.site].place);
        lines.sort();
        (lines, (hazard.kind >= HazardKind::StaleRetry).then_some(hazard.kind))
    };
    let (mut all, mut told) = (hazards.all(), HashSet::new());
    // Where threads are at different barriers, that is why one orders less than it should.
    if all.iter().any(|hazard| hazard.kind == HazardKind::DivergentBarrier) {
        all.retain(|hazard| hazard.kind != HazardKind::MissingFence(Lack::Barrier));
    }
    all.sort_by_key(|hazard| (hazard.kind, hazard.later.site, hazard.earlier.map(|party| party.site)));
    all.iter().filter(|hazard| told.insert(lines(hazard))).map(|hazard| describe(hazard, catalogue)).collect()
}

fn describe(hazard: &Hazard, catalogue: &Catalogue) -> Finding {
    use HazardKind::*;
    let (kind, severity) = match hazard.kind {
        StaleRead => ("stale_read", Severity::Error),
        MissingFence(_) => ("missing_fence", Severity::Error),
        NarrowScope | StoreBesideAtomic | ResetByStore | DataRace => ("data_race", Severity::Error),
        DoubtfulFence(_) => ("missing_fence", Severity::Warning),
        ResetByExchange | EarlyRead => ("data_race", Severity::Warning),
        StaleRetry => ("stale_read", Severity::Warning),
        Aba => ("aba", Severity::Warning),
        UndefinedValue => ("undefined_value", Severity::Warning),
        HoistedLoad(_) => ("hoisted_load", Severity::Warning),
        DivergentBarrier | WrongMask => ("divergent_barrier", Severity::Error),
    };
    let with_party = |found: Finding, party: Party| match hazard.kind {
        HoistedLoad(_) => found.at(catalogue.spot(party.site), "polls"),
        _ => found.at(catalogue.spot(party.site), &format!("thread {}", party.thread)),
    };
    [hazard.later]
        .into_iter()
        .chain(hazard.earlier)
        .fold(finding(kind, severity, message(hazard, catalogue)), with_party)
}

fn message(hazard: &Hazard, catalogue: &Catalogue) -> String {
    let (resource, earlier) = (&catalogue[hazard.later.site].resource, hazard.earlier.unwrap_or(hazard.later));
    let access = |party: Party| format!("thread {}'s `{}`", party.thread, catalogue[party.site].opcode.name());
    let this = format!("{} on word {} of `{resource}`", access(hazard.later), hazard.word);
    let other = format!("{} at {}", access(earlier), catalogue[earlier.site].place);
    match hazard.kind {
        HazardKind::NarrowScope => format!(
            "{this} meets {other}, which is in another group, and one of them is atomic only within its own group. Give both the \
             scope of the device"
        ),
        HazardKind::StaleRead => format!(
            "{this} needs {other}, and a cache may hide that for the whole dispatch: a UAV is coherent only within a group or, \
             outside compute shaders, within a thread. Declare `{resource}` globallycoherent"
        ),
        HazardKind::MissingFence(lack) => format!("{this} conflicts with {other}. {}", remedy(hazard, lack)),
        HazardKind::DoubtfulFence(lack) => format!(
            "{this} is not ordered with {other}. The value only steers the thread, so this is harmless if the word is a flag, or \
             a link that the thread was led to. If it is data: {}",
            remedy(hazard, lack)
        ),
        HazardKind::StoreBesideAtomic => format!(
            "{this} is not ordered with {other}, and on groupshared memory an atomic is not atomic against a plain access. \
             Put a barrier after initialising and before reading the result, and release a lock with InterlockedExchange"
        ),
        HazardKind::ResetByStore | HazardKind::ResetByExchange => format!(
            "{this} is not ordered with {other}. One sets the word while the other accumulates into it, so updates may be lost. \
             Set it in an earlier dispatch or, within a group, ahead of a barrier"
        ),
        HazardKind::EarlyRead => format!(
            "{this} is not ordered with {other}, so it may read the word before all the updates have come. If it needs them \
             all, read it in a later dispatch, or in the last group to arrive"
        ),
        HazardKind::DataRace if hazard.is_within_a_wave && hazard.is_shared => format!(
            "{this} conflicts with {other}, and nothing orders them: lanes need not run in lockstep. Use an atomic, a lock, \
             or a barrier of the whole group"
        ),
        HazardKind::DataRace => {
            format!("{this} conflicts with {other}, and nothing orders them. Use an atomic, a lock or a barrier")
        }
        HazardKind::StaleRetry => format!(
            "{this} decides a loop, and may never see {other}, which is in another group. If the loop needs the new value, \
             declare `{resource}` globallycoherent, or retry with the value that the atomic returns"
        ),
        HazardKind::Aba => format!(
            "{this} succeeded, though the word had changed since the thread read it and {other} had changed it back. \
             If the new value rests on other memory, keep a count of changes in the word"
        ),
        HazardKind::UndefinedValue => format!(
            "{this} reads groupshared memory that nothing has written, and the value reaches a branch or an address. \
             Initialise it ahead of a barrier"
        ),
        HazardKind::HoistedLoad(compiler) => {
            let change = match compiler {
                Compiler::Fxc => format!("fxc would load `{resource}` once, ahead of this loop, which then never ends"),
                Compiler::Dxc => format!("DXC would delete this loop, which does nothing but load `{resource}`"),
            };
            format!("{change}. Poll with an atomic, or put a memory barrier in the loop")
        }
        HazardKind::DivergentBarrier => format!(
            "thread {} waits at this barrier while thread {}, of the same group, waits at the one at {}. All of a group must \
             come to the same barrier: move it out of the branch",
            hazard.later.thread, earlier.thread, catalogue[earlier.site].place
        ),
        HazardKind::WrongMask => format!(
            "thread {} comes here with a mask that names lanes which wait at the barrier at {}, so each side waits for the other. \
             Name only the lanes that take this branch, as a ballot ahead of it gives them",
            hazard.later.thread, catalogue[earlier.site].place
        ),
    }
}

fn remedy(hazard: &Hazard, lack: Lack) -> String {
    let (memory, fence) =
        if hazard.is_shared { ("groupshared memory", "GroupMemoryBarrier") } else { ("UAVs", "DeviceMemoryBarrier") };
    let (first, second) = (hazard.earlier.unwrap_or(hazard.later).thread, hazard.later.thread);
    let release = format!("thread {first} needs a {fence} between its access and the release");
    let acquire = format!("thread {second} needs a {fence} between the acquire and its access");
    match lack {
        Lack::Barrier => format!(
            "The barrier between them does not fence {memory}: use {fence}WithGroupSync or AllMemoryBarrierWithGroupSync"
        ),
        Lack::Both => format!("The threads synchronise in between, but {release}, and {acquire}"),
        Lack::Release => format!("The threads synchronise in between, but {release}"),
        Lack::Acquire => format!("The threads synchronise in between and the release is fenced, but {acquire}"),
    }
}
