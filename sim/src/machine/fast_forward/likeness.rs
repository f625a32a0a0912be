//! Tells the successes that are like the sample's from those of another kind, whose cost the sample cannot give: threads
//! that give up or find the work done, and readers that get in where only writers did.

use super::plan::{Hallmark, Plan};
use crate::machine::wavefront::Finished;
use crate::measure::Tallies;

/// Successes are of another kind once they would have made this many changes in the sample, and have made none.
const MOST_MISSING_CHANGES: f64 = 16.0;
/// So many may come ahead of their hallmarks.
const SLACK: u64 = 2;
/// A stretch ends when this many are of another kind, and this share of the rest.
const MOST_UNLIKE: f64 = 16.0;
const MOST_UNLIKE_SHARE: f64 = 0.25;

pub struct Likeness {
    changes_per_success: f64,
    /// The successes since an atomic last changed its word.
    barren: u64,
    /// Each with the count of its site's changes that earlier successes account for.
    hallmarks: Vec<(Hallmark, u64)>,
    pub like: u64,
    pub unlike: u64,
}

impl Likeness {
    pub fn new(plan: &Plan) -> Self {
        Self { changes_per_success: plan.changes.min(1.0), barren: 0, hallmarks: Vec::new(), like: 0, unlike: 0 }
    }

    /// From now on a success must come with the hallmarks of its loop.
    pub fn require(&mut self, hallmarks: &[Hallmark], tallies: &mut Tallies) {
        self.hallmarks = hallmarks.iter().map(|&hallmark| (hallmark, tallies.site(hallmark.site).changes())).collect();
    }

    /// Takes what a turn has finished, and returns how many of its successes are like the sample's.
    pub fn sort(&mut self, finished: &[(u32, Finished)], has_changed: bool, tallies: &mut Tallies) -> u64 {
        let like_before = self.like;
        self.barren = if has_changed { 0 } else { self.barren };
        for (_, Finished { operation, lanes, .. }) in finished.iter().filter(|(_, finished)| finished.is_success) {
            let successes = u64::from(lanes.size());
            self.barren += if has_changed { 0 } else { successes };
            let like = if self.is_barren() { 0 } else { self.borne_out(*operation, successes, tallies) };
            (self.like, self.unlike) = (self.like + like, self.unlike + successes - like);
        }
        self.like - like_before
    }

    /// How many of some successes have come with their hallmarks.
    fn borne_out(&mut self, operation: usize, successes: u64, tallies: &mut Tallies) -> u64 {
        let is_own = |hallmark: &Hallmark| hallmark.operation == operation;
        let own = self.hallmarks.iter().filter(|(hallmark, _)| is_own(hallmark));
        let spare = own.map(|&(hallmark, accounted)| tallies.site(hallmark.site).changes() + SLACK - accounted);
        let borne_out = spare.fold(successes, u64::min);
        self.hallmarks
            .iter_mut()
            .filter(|(hallmark, _)| is_own(hallmark))
            .for_each(|(_, accounted)| *accounted += borne_out);
        borne_out
    }

    pub fn is_lost(&self) -> bool {
        self.is_barren() || self.unlike as f64 > MOST_UNLIKE + MOST_UNLIKE_SHARE * self.like as f64
    }

    fn is_barren(&self) -> bool {
        self.barren as f64 * self.changes_per_success > MOST_MISSING_CHANGES
    }
}
