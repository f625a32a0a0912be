//! Counts the lanes in each waiting loop.

use crate::machine::wavefront::{LoopCount, Wavefront};

#[derive(Debug, Clone, Default)]
pub struct Census {
    /// One for each of the kernel's operations.
    pub loops: Vec<LoopCount>,
    pub running_waves: u64,
}

impl Census {
    pub fn of(waves: &[Wavefront]) -> Self {
        let mut census = Self::default();
        for wave in waves {
            census.running_waves += u64::from(wave.is_running);
            for (operation, own) in wave.operations.counts().enumerate() {
                census.loops.resize(census.loops.len().max(operation + 1), LoopCount::default());
                let all = &mut census.loops[operation];
                (all.waiting, all.exits, all.retries) =
                    (all.waiting + own.waiting, all.exits + own.exits, all.retries + own.retries);
            }
        }
        census
    }

    pub fn waiting(&self) -> u64 {
        self.loops.iter().map(|count| count.waiting).sum()
    }

    pub fn successes(&self) -> u64 {
        self.loops.iter().map(|count| count.exits).sum()
    }

    /// Whether the waves, or the lanes in any loop, differ from an earlier count by more than a share. A loop with few of the
    /// lanes may change more, and any by a wave or two.
    pub fn differs_from(&self, earlier: &Self, share: f64) -> bool {
        const SLACK: f64 = 64.0;
        let allowed = |before: u64| share * before.max(earlier.waiting() / 2) as f64 + SLACK;
        let differs = |(now, before): (&LoopCount, &LoopCount)| {
            now.waiting.abs_diff(before.waiting) as f64 > allowed(before.waiting)
        };
        self.running_waves.abs_diff(earlier.running_waves) as f64 > share * earlier.running_waves as f64
            || self.loops.iter().zip(&earlier.loops).any(differs)
    }
}
