//! Runs a workload's passes on a machine, with the detectors watching.

use crate::cycles::Cycles;
use crate::diagnose::{Hang, HangDetector, Hazards, Party, RaceDetector, Word};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel};
use crate::machine::{Machine, Measurements, Observer};
use crate::workload::{Settings, Shape, Workload};

/// Progress is reported every so many instructions.
const INSTRUCTIONS_PER_REPORT: u64 = 1 << 20;

#[derive(Debug, Clone)]
pub enum Ending {
    Completed,
    Hang {
        pass: usize,
        hang: Hang,
    },
    /// The cycle limit came when this share of the pass's groups had finished.
    Limit {
        share_done: f64,
    },
}

/// Everything that a simulation leaves behind.
pub struct Run {
    pub ending: Ending,
    pub longest_pass: Cycles,
    pub hazards: Hazards,
    pub catalogue: Catalogue,
    pub measured: Measurements,
}

/// How far a simulation has come.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// Simulated core cycles.
    pub cycles: u64,
    /// Lanes' atomics that have been executed.
    pub atomics: u64,
    /// Thread groups that have finished, over all passes.
    pub groups_done: u64,
    /// Thread groups in all passes.
    pub groups: u64,
}

pub fn simulate(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let (mut run, _) = run_passes(workload, gpu, settings, None, on_progress)?;
    // A run repeats exactly, so a second can find who wrote a word, and no run need keep that for every word.
    if let Ending::Hang { hang, .. } = &mut run.ending
        && let Some(spin) = &mut hang.spin
    {
        let settings = Settings { traces: false, finds_races: false, ..settings };
        spin.last_writer = run_passes(workload, gpu, settings, Some(spin.word), on_progress)?.1;
    }
    Ok(run)
}

/// Also returns who last changed the watched word.
fn run_passes(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    watched: Option<Word>,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<(Run, Option<Party>)> {
    let mut catalogue = Catalogue::default();
    let decode = |pass| Kernel::decode(pass, &workload.buffers, gpu, settings.moves_exit_blocks, &mut catalogue);
    let kernels: Vec<Kernel> = workload.passes.iter().map(decode).collect::<Result<_>>()?;
    let shapes = || workload.passes.iter().map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size));

    let mut machine = Machine::new(gpu, &workload.buffers, &catalogue, settings);
    let mut progress =
        Progress { cycles: 0, atomics: 0, groups_done: 0, groups: shapes().map(|shape| shape.groups).sum() };
    let (mut ending, mut hangs) = (Ending::Completed, HangDetector::new(&catalogue));
    let (mut hazards, mut longest_pass, mut last_writer) = (Hazards::default(), Cycles::ZERO, None);
    for (pass, (kernel, shape)) in kernels.into_iter().zip(shapes()).enumerate() {
        let detector = || Box::new(RaceDetector::new(&kernel, shape, gpu.wave_size, watched)) as Box<dyn Observer>;
        let (observer, start) = ((settings.finds_races || watched.is_some()).then(detector), machine.latest());
        machine.begin_pass(kernel, shape, observer)?;
        hangs.begin_pass();
        let hang = run_until_idle(&mut machine, &mut hangs, progress, on_progress);
        progress.groups_done += shape.groups;
        longest_pass = longest_pass.max(machine.latest() - start);
        if machine.groups_finished() < shape.groups {
            let limit = Ending::Limit { share_done: machine.groups_finished() as f64 / shape.groups as f64 };
            ending = hang
                .or_else(|| hangs.look(&machine.snapshot(), true))
                .map_or(limit, |hang| Ending::Hang { pass, hang });
        }
        if let Some(detector) = machine.take_observer::<RaceDetector>() {
            last_writer = watched.and_then(|word| detector.last_writer(word));
            hazards.merge(detector.hazards);
        }
        machine.end_pass();
        if !matches!(ending, Ending::Completed) {
            break;
        }
    }
    Ok((Run { ending, longest_pass, hazards, catalogue, measured: machine.finish() }, last_writer))
}

/// At a hang the waves stop, and the requests that are under way land.
fn run_until_idle(
    machine: &mut Machine,
    hangs: &mut HangDetector,
    before: Progress,
    on_progress: &mut dyn FnMut(Progress),
) -> Option<Hang> {
    let mut hang = None;
    loop {
        let next_look = if hang.is_some() { u64::MAX } else { hangs.next };
        if !machine.run(next_look.min(machine.tallies().instructions + INSTRUCTIONS_PER_REPORT)) {
            return hang;
        }
        let (tallies, groups_done) = (machine.tallies(), before.groups_done + machine.groups_finished());
        on_progress(Progress {
            cycles: machine.now().rounded(),
            atomics: tallies.served + tallies.merged,
            groups_done,
            ..before
        });
        if tallies.instructions >= next_look {
            hang = hangs.look(&machine.snapshot(), false);
            if hang.is_some() {
                machine.stop_waves();
            }
        }
    }
}
