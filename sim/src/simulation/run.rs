//! Runs a workload's passes on a machine, with the detectors watching.

use std::collections::BTreeMap;
use std::ops::Range;

use super::sampling::Sampler;
use crate::cycles::Cycles;
use crate::diagnose::{Hang, HangDetector, Hazards, RaceDetector, Writes, describe_idle_pass};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::kernel::{Catalogue, Kernel, SiteId};
use crate::machine::{Machine, Measurements, Observer, Word};
use crate::profile::{CriticalPath, Holders, Holdings, LineTally, PathFinder, StepProfiler};
use crate::report::{Finding, Sampled};
use crate::sm5::{Compiler, Location};
use crate::workload::{Pass, Settings, Shape, Workload};

/// Progress is reported after so much work.
const WORK_PER_REPORT: u64 = 1 << 19;
/// A fast run is repeated up to so many times, until it knows when a burst was due to within this share of its length.
const MOST_CLOSER_LOOKS: usize = 2;
const BLUR: f64 = 0.05;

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
    pub path: CriticalPath,
    /// For a profile: the lines of each pass, and the words that changed hands.
    pub lines: Vec<BTreeMap<Location, LineTally>>,
    pub holdings: Vec<Holdings>,
    pub sampled: Option<Sampled>,
    burst_after: Option<Range<Cycles>>,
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
    /// Threads that have ended, over all passes.
    pub threads_done: u64,
    /// Threads in all passes.
    pub threads: u64,
    /// The cycle at which the run would be stopped.
    pub max_cycles: u64,
    /// Whether it times only samples.
    pub is_fast: bool,
}

pub fn simulate(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let (first_watch, mut closer) = (if settings.finds_races { Watch::Races } else { Watch::Nothing }, Vec::new());
    let mut run = loop {
        let run = run_passes(workload, gpu, settings, &closer, first_watch, on_progress)?;
        match run.burst_after.clone().filter(|_| closer.len() < MOST_CLOSER_LOOKS) {
            Some(span) if (span.end - span.start).to_f64() > BLUR * run.measured.end.to_f64() => closer.push(span),
            _ => break run,
        }
    };
    // A run repeats exactly, so others can look for what it would cost too much to keep in every run.
    let mut again = |settings, watch| {
        run_passes(workload, gpu, Settings { traces: false, profiles: false, ..settings }, &closer, watch, on_progress)
    };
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
        // What fxc would do to a polling loop, a driver may do to its output.
        let compiler = pass.program.compiler.or((pass.program.profile.major < 6).then_some(Compiler::Fxc));
        Some(match self {
            Self::Nothing => return None,
            Self::Races => Box::new(RaceDetector::new(kernel, compiler, shape, None)),
            Self::Word(word) => Box::new(RaceDetector::new(kernel, compiler, shape, Some(word))),
            Self::Writes => Box::new(Writes::default()),
        })
    }
}

fn run_passes(
    workload: &Workload,
    gpu: &Gpu,
    settings: Settings,
    closer: &[Range<Cycles>],
    watch: Watch,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Run> {
    let mut catalogue = Catalogue::default();
    let decode = |pass| Kernel::decode(pass, &workload.buffers, gpu, &settings, &mut catalogue);
    let kernels: Vec<Kernel> = workload.passes.iter().map(decode).collect::<Result<_>>()?;
    let shapes = || workload.passes.iter().map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size));

    let mut machine = Machine::new(gpu, &workload.buffers, &catalogue, settings);
    let mut progress = Progress {
        cycles: 0,
        atomics: 0,
        groups_done: 0,
        groups: shapes().map(|shape| shape.groups).sum(),
        threads_done: 0,
        threads: shapes().map(|shape| shape.threads()).sum(),
        max_cycles: settings.limit.rounded(),
        is_fast: settings.sample_scale.is_some(),
    };
    let mut sampler = settings.sample_scale.map(|scale| Sampler::new(scale, settings.seed, closer.to_vec()));
    let (mut ending, mut hangs) = (Ending::Completed, HangDetector::new(&catalogue));
    let (mut hazards, mut writes, mut longest_pass, mut idle) =
        (Hazards::default(), Writes::default(), Cycles::ZERO, None);
    let (mut finder, mut lines, mut holdings) = (PathFinder::default(), Vec::new(), Vec::new());
    for (pass, (kernel, shape)) in kernels.into_iter().zip(shapes()).enumerate() {
        let (mut observers, start) =
            (Vec::from_iter(watch.observer(&kernel, &workload.passes[pass], shape)), machine.latest());
        if settings.profiles {
            observers.push(Box::new(StepProfiler::new(&kernel)));
            observers.push(Box::new(Holders::new(&kernel, shape.waves_per_group())));
        }
        machine.begin_pass(kernel, shape)?;
        observers.into_iter().for_each(|observer| machine.add_observer(observer));
        hangs.begin_pass();
        finder.begin_pass(pass, &mut machine);
        sampler.iter_mut().for_each(|sampler| sampler.begin_pass(&mut machine));
        let hang = run_until_idle(&mut machine, gpu, (&mut hangs, &mut finder, &mut sampler), |machine| {
            on_progress(progress.within_pass(machine))
        });
        finder.end_pass(&mut machine, gpu);
        lines.extend(machine.take_observer::<StepProfiler>().map(|steps| steps.finish(machine.snapshot().kernel)));
        holdings.extend(machine.take_observer::<Holders>().into_iter().flat_map(|holders| holders.finish()));
        sampler.iter_mut().for_each(|sampler| sampler.end_pass(&mut machine));
        (progress.groups_done, progress.threads_done) =
            (progress.groups_done + shape.groups, progress.threads_done + shape.threads());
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
    let mut measured = machine.finish();
    let burst_after = sampler.as_ref().and_then(|sampler| sampler.estimate.burst_after.clone());
    let sampled = sampler.map(|sampler| sampler.estimate.apply(&mut measured));
    Ok(Run {
        ending,
        longest_pass,
        hazards,
        unset_write: None,
        idle,
        writes,
        catalogue,
        measured,
        path: finder.path,
        lines,
        holdings,
        sampled,
        burst_after,
    })
}

/// At a hang the waves stop, and the requests that are under way land.
fn run_until_idle(
    machine: &mut Machine,
    gpu: &Gpu,
    (hangs, finder, sampler): (&mut HangDetector, &mut PathFinder, &mut Option<Sampler>),
    mut report: impl FnMut(&Machine),
) -> Option<Hang> {
    let (mut hang, mut next_report) = (None, machine.tallies().work() + WORK_PER_REPORT);
    loop {
        let next_look = if hang.is_some() { u64::MAX } else { hangs.next };
        let next_sample = sampler.as_ref().map_or(u64::MAX, |sampler| sampler.next);
        let next_stop = next_report.min(next_sample).min(finder.next);
        if !machine.run(|tallies| tallies.instructions >= next_look || tallies.work() >= next_stop) {
            return hang;
        }
        if machine.tallies().work() >= finder.next {
            finder.look(machine, gpu);
        }
        if machine.tallies().work() >= next_report {
            next_report = machine.tallies().work() + WORK_PER_REPORT;
            report(machine);
        }
        if machine.tallies().instructions >= next_look {
            hang = hangs.look(&machine.snapshot(), false);
            if hang.is_some() {
                machine.stop_waves();
            }
        }
        let due = sampler.as_mut().filter(|sampler| hang.is_none() && machine.tallies().work() >= sampler.next);
        if let Some(sampler) = due
            && let Some((sample, plan)) = sampler.look(machine)
        {
            finder.end_excerpt(machine, gpu, false);
            if sampler.fast_forward(sample, plan, machine) {
                hangs.next = machine.tallies().instructions;
            }
        }
    }
}

impl Progress {
    /// From the progress at the start of the pass.
    fn within_pass(self, machine: &Machine) -> Self {
        let (snapshot, tallies) = (machine.snapshot(), machine.tallies());
        let live: u64 = snapshot.waves.iter().map(|wave| u64::from(wave.live().size())).sum();
        let to_come = snapshot.dispatcher.waiting() * u64::from(snapshot.shape.threads_per_group);
        Self {
            cycles: machine.now().rounded(),
            atomics: tallies.served + tallies.merged,
            groups_done: self.groups_done + machine.groups_finished(),
            threads_done: self.threads_done + snapshot.shape.threads().saturating_sub(live + to_come),
            ..self
        }
    }
}
