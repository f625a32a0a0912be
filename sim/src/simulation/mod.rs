//! Runs a scenario on the machine, and turns what the machine leaves behind into a [`Report`].

mod accuracy;
mod atomics;
mod bottleneck;
mod busiest;
mod findings;
mod parts;
mod profile;
mod run;
mod sampling;
mod trace;

pub use self::run::Progress;
pub(crate) use self::run::{Ending, Run, simulate};
use crate::error::Result;
use crate::gpu::{Divergence, Driver};
use crate::input::Number;
use crate::measure::Grid;
use crate::report::{FORMAT, GpuSummary, Outcome, Report, Value};
use crate::scenario::Scenario;
use crate::workload::{Buffer, Shape};

impl Scenario {
    /// Simulates it once. A broken shader is no error here: the report says what is wrong with it.
    pub fn simulate(&self) -> Result<Report> {
        self.simulate_with_progress(|_| {})
    }

    /// As [`Self::simulate`], and says every so often how far it has come.
    pub fn simulate_with_progress(&self, mut on_progress: impl FnMut(Progress)) -> Result<Report> {
        let run = simulate(&self.workload, &self.gpu, self.settings, &mut on_progress)?;
        Ok(self.report(&run))
    }

    pub(crate) fn report(&self, run: &Run) -> Report {
        let gpu = &self.gpu;
        let (outcome, cycles) = match run.ending {
            Ending::Completed => (Outcome::Completed, run.measured.end.rounded()),
            Ending::Hang { .. } => (Outcome::Hang, run.measured.end.rounded()),
            Ending::Limit { .. } => (Outcome::Limit, self.settings.limit.rounded()),
        };
        let seconds = cycles as f64 / (gpu.clock_mhz * 1e6);
        // Requests that were under way at the limit land after it, and a wave may sleep from before it.
        let grid = Grid::covering(run.measured.end.max(crate::cycles::Cycles::whole(cycles)));
        let (checks, findings) = findings::judge(self, run);
        let operations = atomics::operations(run, seconds);
        let dumped = || self.dumps.iter().map(|(name, index)| (name.clone(), &run.measured.buffers[*index]));
        let mut report = Report {
            format: FORMAT,
            scenario: self.name.clone(),
            description: self.description.clone(),
            params: self.params.clone(),
            assumptions: self.assumptions.clone(),
            outcome,
            cycles,
            seconds,
            dispatch_seconds: gpu.dispatcher.launch_seconds * self.workload.passes.len() as f64,
            sampled: run.sampled,
            accuracy: accuracy::assess(run, gpu),
            seed: self.settings.seed,
            gpu: GpuSummary {
                name: gpu.name.clone(),
                clock_mhz: gpu.clock_mhz,
                compute_units: gpu.compute_units,
                wave_size: self
                    .workload
                    .passes
                    .first()
                    .map_or(gpu.wave_size, |pass| pass.program.wave_size(gpu.wave_size)),
                divergence: if gpu.divergence == Divergence::Lockstep { "lockstep" } else { "independent" }.to_owned(),
                driver: if gpu.driver == Driver::Cuda { "cuda" } else { "graphics" }.to_owned(),
                calibrated: gpu.calibrated,
            },
            threads: self
                .workload
                .passes
                .iter()
                .map(|pass| Shape::new(pass.launch, &pass.program, gpu.wave_size).threads())
                .sum(),
            instructions: run.measured.tallies.instructions,
            loads: run.measured.tallies.loads,
            stores: run.measured.tallies.stores,
            checks,
            findings,
            atomics: atomics::atomics(run, seconds),
            timeline: atomics::timeline(run, &operations, grid),
            operations,
            hot_words: atomics::hot_words(run, &self.workload),
            parts: parts::summarise(&run.measured.parts, grid),
            designs: run.measured.designs.0.clone(),
            buffers: dumped().map(|(name, buffer)| (name, buffer.words_from(0).collect())).collect(),
            values: dumped().filter_map(|(name, buffer)| Some((name, values_of(buffer)?))).collect(),
            counters: dumped().map(|(name, buffer)| (name, buffer.counter())).collect(),
            ..Report::default()
        };
        report.bottleneck = bottleneck::diagnose(&report, run, &self.workload);
        report.profile = self.settings.profiles.then(|| profile::gather(run, &self.workload, &report));
        report.trace = run.measured.tallies.trace.as_ref().map(|spans| trace::to_json(spans, run, &report));
        report
    }
}

fn values_of(buffer: &Buffer) -> Option<Vec<Value>> {
    let ty = buffer.spec.ty?;
    let value = |bits| match ty.number(bits) {
        Number::Integer(whole) => u64::try_from(whole).map_or(Value::Signed(whole as i64), Value::Unsigned),
        // By way of its digits, so that a float's 0.1 stays 0.1.
        Number::Float(real) if real.is_finite() => Value::Float(ty.show(bits).parse().unwrap_or(real)),
        Number::Float(_) => Value::Other(ty.show(bits)),
    };
    Some(ty.values(buffer.words_from(0)).map(value).collect())
}
