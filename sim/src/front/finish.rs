//! The last steps that the readers of SPIR-V, DXIL and PTX share.

use super::lines::Lines;
use super::options::Options;
use crate::error::{Error, Result};
use crate::ir::build::Builder;
use crate::ir::{self, Code};
use crate::sm5::{Location, Profile, Program, Stage};

/// A program with no code yet, and no sources.
pub fn empty_program(stage: Stage, minor: u32) -> Program {
    Program::new(Profile { stage, major: 6, minor }, Location { line: 1, ..Location::default() }, Vec::new())
}

/// Makes a program of what a reader has written, or else puts its error on the line that it had come to.
pub fn finish(
    written: Result<()>,
    builder: Builder,
    lines: Lines,
    mut program: Program,
    options: &Options,
) -> Result<Program> {
    program.sources = lines.into_sources();
    written.map_err(|error| program.place(error, builder.at))?;
    let mut code = Code { body: builder.nodes, ..builder.code };
    ir::optimise(&mut code);
    ir::emit(code, &mut program, options.keeps_undefined)?;
    Ok(program)
}

pub fn damaged(what: impl std::fmt::Display) -> Error {
    Error::new(format!("the file is damaged: {what}")).help("compile it again")
}

pub fn unsupported(what: impl std::fmt::Display) -> Error {
    Error::new(format!("contend does not execute {what}")).help("docs/languages.md says what it does")
}
