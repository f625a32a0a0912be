//! The counters of the hardware designs that a config has switched on.

use indexmap::IndexMap;

/// For each design, its counters by name, summed over the parts that have it.
#[derive(Debug, Clone, Default)]
pub struct DesignCounts(pub IndexMap<String, IndexMap<String, u64>>);

impl DesignCounts {
    pub fn counters(&mut self) -> impl Iterator<Item = &mut u64> {
        self.0.values_mut().flat_map(IndexMap::values_mut)
    }

    pub fn add(&mut self, design: &str, counters: &[(&str, u64)]) {
        let sums = self.0.entry(design.to_owned()).or_default();
        counters.iter().for_each(|&(name, count)| *sums.entry(name.to_owned()).or_default() += count);
    }
}
