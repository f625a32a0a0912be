//! Sets what a run leans on beside what the measurements of its GPU cover.

use std::sync::LazyLock;

use super::run::Run;
use crate::gpu::Gpu;
use crate::input::{File, Shelf};
use crate::measure::{Leg, Uses};
use crate::report::{Accuracy, Errors};

/// `plots/redraw` copies this file from what `contend validate --full` writes.
static VALIDATED: LazyLock<Vec<Errors>> = LazyLock::new(|| {
    let text = File::BuiltIn(Shelf::Configs, "measured/errors.json".into()).bytes().expect("it is built in");
    serde_json::from_slice(&text).expect("contend wrote it")
});

impl Run {
    /// The mechanisms that a measurement would have to use, to say anything of this run.
    pub fn leans_on(&self) -> Vec<&'static str> {
        let tallies = &self.measured.tallies;
        let Uses {
            retried_atomics,
            polling_loads,
            device_fences,
            barriers,
            wide_atomics,
            float_atomics,
            ordered_views,
            past_l2,
        } = tallies.uses;
        let mechanisms = [
            (tallies.spent(Leg::LoadStoreUnit) > 0.0, "atomics on buffers"),
            (tallies.spent(Leg::SharedMemory) > 0.0, "shared-memory atomics"),
            (retried_atomics, "retried atomics"),
            (polling_loads, "polling loads"),
            (device_fences, "device fences"),
            (barriers, "group barriers"),
            (wide_atomics, "64-bit atomics"),
            (float_atomics, "float atomics"),
            (ordered_views, "rasterizer-ordered views"),
            (past_l2, "a footprint past L2"),
        ];
        mechanisms.into_iter().filter(|(is_used, _)| *is_used).map(|(_, name)| name).collect()
    }
}

pub fn assess(run: &Run, gpu: &Gpu) -> Accuracy {
    let errors: Vec<Errors> = VALIDATED.iter().filter(|errors| errors.gpu == gpu.preset.name).cloned().collect();
    let is_covered = |name: &&str| errors.iter().flat_map(|errors| &errors.covers).any(|covered| covered == name);
    let mechanisms = run.leans_on().into_iter().filter(|name| !is_covered(name)).map(str::to_owned);
    let designs = run.measured.designs.0.keys().map(|design| format!("the design `{design}`"));
    let changes = gpu.preset.is_changed.then(|| format!("the changes to {}", gpu.preset.name));
    Accuracy { gpu: gpu.preset.name.clone(), not_covered: mechanisms.chain(designs).chain(changes).collect(), errors }
}
