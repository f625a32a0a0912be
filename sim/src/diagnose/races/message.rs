//! Puts the race detector's hazards into words, once for each pair of lines.

use std::collections::HashSet;

use super::hazard::{Hazard, HazardKind, Hazards};
use crate::diagnose::finding::finding;
use crate::diagnose::word::Party;
use crate::kernel::Catalogue;
use crate::report::{Finding, Severity};

pub fn describe_hazards(hazards: &Hazards, catalogue: &Catalogue) -> Vec<Finding> {
    let lines = |hazard: &Hazard| {
        let mut lines =
            [hazard.later, hazard.earlier.unwrap_or(hazard.later)].map(|party| &catalogue[party.site].place);
        lines.sort();
        (lines, (hazard.kind > HazardKind::DataRace).then_some(hazard.kind))
    };
    let (mut all, mut told) = (hazards.all(), HashSet::new());
    all.sort_by_key(|hazard| (hazard.kind, hazard.later.site, hazard.earlier.map(|party| party.site)));
    all.iter().filter(|hazard| told.insert(lines(hazard))).map(|hazard| describe(hazard, catalogue)).collect()
}

fn describe(hazard: &Hazard, catalogue: &Catalogue) -> Finding {
    let site = &catalogue[hazard.later.site];
    let access = |party: Party| format!("thread {}'s `{}`", party.thread, catalogue[party.site].opcode.name());
    let (resource, this) =
        (&site.resource, format!("{} on word {} of `{}`", access(hazard.later), hazard.word, site.resource));
    let other = hazard
        .earlier
        .map_or_else(String::new, |party| format!("{} at {}", access(party), catalogue[party.site].place));
    let (kind, severity, message) = match hazard.kind {
        HazardKind::StaleRead => (
            "stale_read",
            Severity::Error,
            format!(
                "{this} needs {other}, which is in another group, and a cache may hide that for the whole dispatch. Declare `{resource}` globallycoherent"
            ),
        ),
        HazardKind::MissingFence => (
            "missing_fence",
            Severity::Error,
            format!(
                "{this} conflicts with {other}. The threads synchronise in between, but no pair of fences orders the two. Put a barrier \
             before the release and another after the acquire: DeviceMemoryBarrier for a UAV, GroupMemoryBarrier for groupshared"
            ),
        ),
        HazardKind::StoreBesideAtomic => (
            "data_race",
            Severity::Error,
            format!(
                "{this} is not ordered with {other}, and on groupshared memory an atomic is not atomic against a plain store. \
             Release a lock with InterlockedExchange, and put a barrier after initialising"
            ),
        ),
        HazardKind::DataRace => (
            "data_race",
            Severity::Error,
            format!("{this} conflicts with {other}, and nothing orders them. Use an atomic, a lock or a barrier"),
        ),
        HazardKind::StaleRetry => (
            "stale_read",
            Severity::Warning,
            format!(
                "{this} decides a loop, and may never see {other}, which is in another group. If the loop needs the new \
             value, declare `{resource}` globallycoherent, or retry with the value that the atomic returns"
            ),
        ),
        HazardKind::Aba => (
            "aba",
            Severity::Warning,
            format!(
                "{this} succeeded, though the word had changed since the thread read it and {other} had changed it back. \
             If the new value rests on other memory, keep a count of changes in the word"
            ),
        ),
        HazardKind::UndefinedValue => (
            "undefined_value",
            Severity::Warning,
            format!(
                "{this} reads groupshared memory that nothing has written, and the value reaches a branch or an address. \
             Initialise it ahead of a barrier"
            ),
        ),
        HazardKind::HoistedLoad => (
            "hoisted_load",
            Severity::Warning,
            format!(
                "fxc would load `{resource}` once, ahead of this loop, which then never ends. Poll with an atomic or a raw \
             buffer's Load, or put a barrier in the loop"
            ),
        ),
    };
    finding(kind, severity, Some(&site.place), message)
}
