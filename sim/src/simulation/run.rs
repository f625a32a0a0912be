//! Runs a workload's passes on a machine, with the detectors watching.

use crate::cycles::Cycles;
use crate::diagnose::{Hang, HangDetector, Hazards, RaceDetector, Word, Writes, describe_idle_pass};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel, SiteId};
use crate::machine::{Machine, Measurements, Observer};
use crate::report::Finding;
use crate::workload::{Pass, Settings, Shape, Workload};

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
    /// The first instruction whose writes depend on an unset value, if that was looked for.
    pub unset_write: Option<SiteId>,
    /// Why no atomic ran, if the shaders have some.
    pub idle: Option<Finding>,
    writes: Writes,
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
    let mut run = run_passes(
        workload,
        gpu,
        settings,
        if settings.finds_races { Watch::Races } else { Watch::Nothing },
        on_progress,
    )?;
    // A run repeats exactly, so others can look for what it would cost too much to keep in every run.
    let mut again =
        |settings, watch| run_passes(workload, gpu, Settings { traces: false, ..settings }, watch, on_progress);
    if let Ending::Hang { hang: Hang { spin: Some(spin), .. }, .. } = run.ending
        && !settings.finds_races
    {
        run.ending = again(settings, Watch::Word(spin.word))?.ending;
    }
    if settings.stress.finds_unset && matches!(run.ending, Ending::Completed) {
        let zeroed = Settings { zeroes_garbage: true, limit: settings.limit.min(run.measured.end * 2), ..settings };
        run.unset_write =
            again(settings, Watch::Writes)?.writes.first_difference(&again(zeroed, Watch::Writes)?.writes);
    }
    Ok(run)
}

/// What a run's observer looks for.
#[derive(Clone, Copy)]
enum Watch {
    Nothing,
    Races,
    /// Who changes this word.
    Word(Word),
    Writes,
}

impl Watch {
    fn observer(self, kernel: &Kernel, pass: &Pass, shape: Shape) -> Option<Box<dyn Observer>> {
        Some(match self {
            Self::Nothing => return None,
            Self::Races => Box::new(RaceDetector::new(kernel, pass.program.compiler, shape, None)),
            Self::Word(word) => Box::new(RaceDetector::new(kernel, pass.program.compiler, shape, Some(word))),
            Self::Writes => Box::new(Writes::default()),
        })
    }
}

fn run_passes(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    watch: Watch,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let mut catalogue = Catalogue::default();
    let decode = |pass| Kernel::decode(pass, &workload.buffers, gpu, &settings, &mut catalogue);
    let kernels: Vec<Kernel> = workload.passes.iter().map(decode).collect::<Result<_>>()?;
    let shapes = || workload.passes.iter().map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size));

    let mut machine = Machine::new(gpu, &workload.buffers, &catalogue, settings);
    let mut progress =
        Progress { cycles: 0, atomics: 0, groups_done: 0, groups: shapes().map(|shape| shape.groups).sum() };
    let (mut ending, mut hangs) = (Ending::Completed, HangDetector::new(&catalogue));
    let (mut hazards, mut writes, mut longest_pass, mut idle) =
        (Hazards::default(), Writes::default(), Cycles::ZERO, None);
    for (pass, (kernel, shape)) in kernels.into_iter().zip(shapes()).enumerate() {
        let (observer, start) = (watch.observer(&kernel, &workload.passes[pass], shape), machine.latest());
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
            if let Ending::Hang { hang: Hang { spin: Some(spin), .. }, .. } = &mut ending {
                spin.last_writer = detector.last_writer(spin.word);
            }
            hazards.merge(detector.finish());
        }
        machine.take_observer::<Writes>().into_iter().for_each(|later| writes.extend(*later));
        let has_run_none =
            machine.tallies().sites.iter().all(|site| site.requests == 0) && matches!(ending, Ending::Completed);
        idle = has_run_none
            .then(|| idle.or_else(|| describe_idle_pass(&machine.snapshot(), &workload.passes[pass], &catalogue)))
            .flatten();
        machine.end_pass();
        if !matches!(ending, Ending::Completed) {
            break;
        }
    }
    Ok(Run { ending, longest_pass, hazards, unset_write: None, idle, writes, catalogue, measured: machine.finish() })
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
