//! CUDA's PTX, as nvcc and clang write it. One kernel is read, and every call in it is expanded.

mod arithmetic;
mod bits;
mod control;
mod conversions;
mod lexer;
mod lowerer;
mod memory;
mod names;
mod origins;
mod parser;
mod special;
mod syntax;
mod variables;
mod warps;

use std::sync::Arc;

use self::lowerer::Lowerer;
use super::finish::{empty_program, finish};
use super::options::Options;
use crate::error::Result;
use crate::input::Source;
use crate::sm5::{Language, Program, Stage};

/// The threads of a block, if neither the scenario nor the kernel says.
const USUAL_THREADS: u32 = 64;
/// From this architecture on, every GPU schedules lanes independently.
const VOLTA: u32 = 70;

pub fn is_ptx(text: &str) -> bool {
    [".version", ".target"]
        .iter()
        .all(|directive| text.lines().any(|line| line.split_whitespace().next() == Some(directive)))
}

pub fn read(source: &Arc<Source>, options: &Options) -> Result<Program> {
    let module = parser::parse(source)?;
    let kernels: Vec<_> = module.functions.iter().filter(|function| function.is_kernel).collect();
    let names: Vec<_> = kernels.iter().map(|kernel| names::spellings(&kernel.name)).collect();
    let kernel = kernels
        [options.pick_entry(&names).map_err(|error| error.within(format!("cannot run `{}`", source.file.name())))?];

    let mut program = empty_program(Stage::Compute, 5);
    program.profile_at.line = kernel.line;
    let threads = options.threads.or(kernel.required_threads).unwrap_or([USUAL_THREADS, 1, 1]);
    (program.thread_group, program.wave_sizes) = (Some((threads, program.profile_at)), Some((32, 32)));
    program.interface.language = Language::Cuda;
    program.interface.kernel = Some(kernel.name.clone());
    program.interface.has_independent_lanes = module.architecture >= VOLTA;
    let mut lowerer = Lowerer::new(&module, source, program);
    let written = lowerer.kernel(kernel, options);
    finish(written, lowerer.builder, lowerer.lines, lowerer.program, options)
}
