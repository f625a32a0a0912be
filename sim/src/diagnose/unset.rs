//! Finds writes that depend on what nothing has set, in a register or in shared memory.
//!
//! A run repeats exactly. So if two runs write differently, and differ only in what unset values hold, those matter.

use indexmap::IndexMap;

use super::finding::finding;
use crate::kernel::{AccessKind, Catalogue, MemoryStep, SiteId};
use crate::machine::{Access, LaneMask, Observer};
use crate::random::scatter;
use crate::report::{Finding, Severity};

/// For each instruction that writes to a UAV, in the order of their first writes, a hash of all its words and operands.
#[derive(Default)]
pub struct Writes(IndexMap<SiteId, u64>);

impl Writes {
    pub fn extend(&mut self, later: Self) {
        later.0.into_iter().for_each(|(site, hash)| self.add(site, hash));
    }

    fn add(&mut self, site: SiteId, hash: u64) {
        let sum = self.0.entry(site).or_default();
        *sum = sum.wrapping_add(hash);
    }

    /// The first instruction whose writes differ.
    pub fn first_difference(&self, other: &Self) -> Option<SiteId> {
        self.0.keys().chain(other.0.keys()).copied().find(|site| self.0.get(site) != other.0.get(site))
    }
}

impl Observer for Writes {
    fn executing(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask, _: &dyn Fn(u32) -> Option<u32>) {
        self.deferred(step, access, lanes);
    }

    fn deferred(&mut self, step: &MemoryStep, access: &Access, lanes: LaneMask) {
        let positions = 0..step.operands.len() as u32;
        for lane in lanes.lanes().filter(|_| step.is_to_a_buffer() && step.kind != AccessKind::Load) {
            let operands = positions.clone().map(|position| access.data(lane, position));
            self.add(
                step.site,
                operands.fold(scatter(u64::from(access.word(lane)) + 1), |hash, word| scatter(hash ^ u64::from(word))),
            );
        }
    }
}

/// `source` is an access that found a word of shared memory unset, if any did.
pub fn describe_unset(write: SiteId, source: Option<SiteId>, catalogue: &Catalogue) -> Finding {
    let cause = match source.map(|site| &catalogue[site]) {
        Some(site) => format!(
            "`{}` is used at {} before anything has written it, and groupshared memory does not start as zero. Clear it ahead \
             of a barrier",
            site.resource, site.place
        ),
        None => "Look for a variable or an `out` parameter that some path leaves unset, or a read of a lane that is not active".to_owned(),
    };
    let message = format!(
        "what is written to `{}` here depends on a value that nothing has set. {cause}",
        catalogue[write].resource
    );
    let found = finding("undefined_value", Severity::Warning, message).at(catalogue.spot(write), "depends on it");
    source.into_iter().fold(found, |found, site| found.at(catalogue.spot(site), "finds the word unset"))
}
