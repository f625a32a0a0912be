//! Simulates the microbenchmark behind a measurement.
//!
//! A rate is the difference between a run and one twice as long, which cancels the launch and the cold misses.

use std::sync::Arc;

use super::measurement::{Measurement, Op, Pattern, Space, Unit, WordType};
use crate::cycles::Cycles;
use crate::error::{Error, Result};
use crate::front::listing;
use crate::gpu::Gpu;
use crate::input::{File, Source};
use crate::simulation::{self, Run};
use crate::sm5::{self, Class};
use crate::workload::{Binding, BufferSpec, Contents, Generator, Launch, MAX_WORDS, Pass, Settings, Workload};

/// The shorter run of a throughput benchmark makes about this many lane atomics.
const ATOMICS_PER_RUN: u64 = 200_000;
const CHAIN_LENGTH: usize = 64;
const SHARED_WORDS: u64 = 8192;
/// A retry loop that has not ended by then is timed over its second half, since it can take billions of tries.
const RETRY_CYCLES: u64 = 1_500_000;
/// A lone thread increments several times, so that its cold miss does not count for much.
const INCREMENTS_AT_LEAST: u64 = 64;

/// A figure, and what the run behind it leaned on.
pub struct Simulated {
    pub value: f64,
    pub leans_on: Vec<&'static str>,
}

/// The figure is in the measurement's unit.
pub fn simulate(row: &Measurement, gpu: &Gpu) -> Result<Simulated> {
    let is_spaced = row.stride_words.is_multiple_of(2) && row.pattern != Pattern::Random;
    if row.word_type == WordType::U64 && !is_spaced {
        return Err(
            Error::new("64-bit atomics need even words").help("give an even stride, and a pattern other than `random`")
        );
    }
    let Simulated { value: cycles_per_round, leans_on } = match row.pattern {
        Pattern::Chain | Pattern::Fence => latency(row, gpu)?,
        Pattern::Retry | Pattern::Reload => retry_loop(row, gpu)?,
        _ => throughput(row, gpu)?,
    };
    let threads = row.all_threads() as f64;
    let value = match row.unit {
        Unit::Cycles | Unit::CyclesPerRound => cycles_per_round,
        Unit::OpsPerMicrosecond => threads * gpu.clock_mhz / cycles_per_round,
        Unit::NanosecondsPerSuccess => 1000.0 * cycles_per_round / threads / gpu.clock_mhz,
    };
    Ok(Simulated { value, leans_on })
}

/// A shader on one zeroed UAV or, in a row for shared memory, on `g0`.
struct Benchmark<'a> {
    row: &'a Measurement,
    gpu: &'a Gpu,
    words: u64,
}

impl Benchmark<'_> {
    fn run(&self, body: &str, limit: u64) -> Result<Run> {
        let (row, words) = (self.row, if self.row.word_type == WordType::U64 { self.words.max(2) } else { self.words });
        let (most, memory) = match row.space {
            Space::Shared => (SHARED_WORDS, format!("dcl_tgsm_raw g0, {}", 4 * words)),
            Space::L1 => (MAX_WORDS.into(), "dcl_uav_raw u0".to_owned()),
            _ => (MAX_WORDS.into(), "dcl_uav_raw_glc u0".to_owned()),
        };
        if self.words > most {
            return Err(Error::new(format!("this benchmark spans {} words, and the most is {most}", self.words))
                .help("lower its stride"));
        }
        let text = format!("cs_5_0\n{memory}\ndcl_thread_group {}, 1, 1\n{body}", row.threads);
        let program = listing::read(&Source::new(File::Disk("benchmark".into()), &text))?;
        sm5::validate(&program)?;
        let binding = if program.resources[0].slot.class == Class::Shared {
            Binding::Shared
        } else {
            Binding::Buffer { index: 0, components: 1 }
        };
        let contents = Contents { leading: [].into(), rest: Generator::Fill(0) };
        let workload = Workload {
            passes: vec![Pass {
                program: Arc::new(program),
                launch: Launch::Groups([row.groups, 1, 1]),
                bindings: vec![binding],
            }],
            buffers: vec![BufferSpec {
                name: "u0".into(),
                words: words as u32,
                extent: None,
                contents,
                counter: 0,
                ty: None,
            }],
        };
        simulation::simulate(&workload, self.gpu, Settings::new(1, Cycles::whole(limit)), &mut |_| {})
    }

    /// The cycles that one more of `step` costs.
    fn marginal(&self, start: &str, step: &str, repeats: usize, end: &str) -> Result<Simulated> {
        let memory = if self.row.space == Space::Shared { "g0" } else { "u0" };
        let run = |repeats| {
            let body = format!("{start}\n{}{end}", format!("{step}\n").repeat(repeats));
            self.run(&body.replace("MEMORY", memory), u64::from(u32::MAX))
        };
        let (short, long) = (run(repeats)?.measured.end, run(2 * repeats)?);
        let cycles = long.measured.end.rounded().saturating_sub(short.rounded()).max(1);
        Ok(Simulated { value: cycles as f64 / repeats as f64, leans_on: long.leans_on() })
    }
}

/// The atomic on the word at `r0.x`, leaving the old word in `r1`. A compare-exchange always matches.
fn atomic(row: &Measurement, value: &str) -> Result<String> {
    let (name, operands) = match (row.op, row.word_type) {
        (Op::Load, _) => {
            return Err(Error::new("only a `chain` or a `fence` can be of loads").help("name an atomic, such as add"));
        }
        (Op::None, _) => {
            return Err(Error::new("only a `barrier` can have no operation").help("name an atomic, such as add"));
        }
        (Op::Cas, _) => ("cmp_exch".to_owned(), "l(0), l(0)"),
        (Op::Add, WordType::F32) => ("fadd".to_owned(), value),
        (Op::Add, _) => ("iadd".to_owned(), value),
        (Op::Min | Op::Max, _) => (format!("u{}", row.op), value),
        (other, _) => (other.to_string(), value),
    };
    let result = if row.word_type == WordType::U64 { "64 r1.xy" } else { " r1.x" };
    Ok(format!("imm_atomic_{name}{result}, MEMORY, r0.x, {operands}"))
}

fn throughput(row: &Measurement, gpu: &Gpu) -> Result<Simulated> {
    let (index, threads) = match row.space {
        Space::Shared => ("vThreadIDInGroupFlattened.x", row.threads.into()),
        _ => ("vThreadID.x", row.all_threads()),
    };
    let (stride, sharers) = (row.stride_words, if row.pattern == Pattern::Strided { 1 } else { row.sharers });
    let words = (threads.div_ceil(sharers.into()) * u64::from(stride)).max(1);
    let wrapped = format!("udiv null, r2.x, r2.x, l({})", words as u32);
    // The word is in `r2.x`.
    let first_word = match row.pattern {
        _ if stride == 0 => "mov r2.x, l(0)".to_owned(),
        Pattern::Interleaved => format!("imul null, r2.x, {index}, l({stride})\n{wrapped}"),
        Pattern::Random => format!("imul null, r2.x, {index}, l(0x9e3779b1)\nushr r2.x, r2.x, l(7)\n{wrapped}"),
        _ => format!("udiv r2.x, null, {index}, l({sharers})\nimul null, r2.x, r2.x, l({stride})"),
    };
    // The strided benchmarks were written in CUDA, and send the thread's number. The others send 1.
    let access = || atomic(row, if row.pattern == Pattern::Strided { "vThreadID.x" } else { "l(1)" });
    let address = "ishl r0.x, r2.x, l(2)";
    let step = match row.pattern {
        Pattern::Barrier => "sync_g_t".to_owned(),
        Pattern::Branched => format!("if_nz r2.y\n{0}\nelse\n{0}\nendif", access()?),
        Pattern::Random => format!("imad r2.x, r2.x, l(1664525), l(1013904223)\n{wrapped}\n{address}\n{}", access()?),
        _ => access()?,
    };
    let repeats = (ATOMICS_PER_RUN / row.all_threads()).clamp(3, 200) as usize;
    Benchmark { row, gpu, words }.marginal(
        &format!("{first_word}\n{address}\nand r2.y, {index}, l(1)"),
        &step,
        repeats,
        "",
    )
}

fn latency(row: &Measurement, gpu: &Gpu) -> Result<Simulated> {
    // Each word holds 0, and so leads back to the first; or, for DRAM, to a line that has not been touched.
    let step = match (row.pattern, row.op, row.space) {
        (Pattern::Fence, ..) => {
            "ld_raw r1.x, l(0), MEMORY.x\niadd r1.x, r1.x, l(1)\nstore_raw MEMORY.x, l(0), r1.x\nsync_uglobal"
                .to_owned()
        }
        (_, Op::Load, Space::Dram) => {
            "iadd r2.x, r2.x, l(4096)\niadd r0.x, r0.x, r2.x\nld_raw r0.x, r0.x, MEMORY.x".to_owned()
        }
        (_, Op::Load, _) => "ld_raw r0.x, r0.x, MEMORY.x".to_owned(),
        _ => atomic(row, "l(0)")?.replace("r1.x", "r0.x"),
    };
    let words = if row.space == Space::Dram { 1024 * (2 * CHAIN_LENGTH as u64 + 1) } else { 1 };
    let start = "mov r0.x, l(0)\nmov r2.x, l(0)\nstore_raw MEMORY.x, l(0), l(0)";
    Benchmark { row, gpu, words }.marginal(start, &step, CHAIN_LENGTH, "store_raw MEMORY.x, l(0), r0.x")
}

/// The cycles for every thread to succeed once.
fn retry_loop(row: &Measurement, gpu: &Gpu) -> Result<Simulated> {
    if row.space != Space::Global {
        return Err(Error::new("a retry loop must be in global memory").help("write `global` as its space"));
    }
    let load = "ld_raw r0.x, l(0), u0.x";
    let again = if row.pattern == Pattern::Reload { load } else { "mov r0.x, r0.y" };
    let increments = INCREMENTS_AT_LEAST.div_ceil(row.all_threads());
    let body = format!(
        "mov r1.x, l({increments})\nloop\n{load}\nloop\niadd r0.y, r0.x, l(1)\nimm_atomic_cmp_exch r0.y, u0, l(0), r0.x, r0.y\n\
         ieq r0.z, r0.x, r0.y\nbreakc_nz r0.z\n{again}\nendloop\niadd r1.x, r1.x, l(-1)\nbreakc_z r1.x\nendloop"
    );
    let run = Benchmark { row, gpu, words: 1 }.run(&body, RETRY_CYCLES)?;
    let grid = crate::measure::Grid::covering(run.measured.end);
    let successes = run.measured.tallies.atomics_over_time.on(grid).into_iter().map(|[all, failed]| all - failed);
    let skipped = if matches!(run.ending, simulation::Ending::Completed) { 0 } else { grid.buckets() / 2 };
    let (cycles, count) = grid
        .spans()
        .zip(successes)
        .skip(skipped)
        .fold((0.0, 0), |sum, ((start, end), count)| (sum.0 + (end - start).to_f64(), sum.1 + count));
    Ok(Simulated { value: cycles / count.max(1) as f64 * row.all_threads() as f64, leans_on: run.leans_on() })
}
