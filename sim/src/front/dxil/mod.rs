//! DXIL, as `dxc -Fo` writes it: LLVM 3.7's bitcode, in which Direct3D's operations are calls.

mod bitstream;
mod function;
mod instructions;
mod lowerer;
mod memory;
mod metadata;
mod module;
mod operations;
mod resources;
mod types;
mod waves;

use self::lowerer::Lowerer;
use self::module::Module;
use super::container::{Bytes, chunk, is_container};
use super::finish::{damaged, empty_program, finish, unsupported};
use super::options::Options;
use crate::error::{Error, Result};
use crate::input::File;
use crate::sm5::{Program, Stage};

const BITCODE: &[u8] = b"BC\xc0\xde";

pub fn is_dxil(bytes: &[u8]) -> bool {
    bytes.starts_with(BITCODE) || (is_container(bytes) && matches!(chunk(Bytes(bytes), b"DXIL"), Ok(Some(_))))
}

pub fn read(file: &File, bytes: &[u8], options: &Options) -> Result<Program> {
    let in_file = |error: Error| error.within(format!("cannot read `{}`", file.path().display()));
    let (module, reflection) = modules(bytes).map_err(in_file)?;
    let program = program_of(&module).map_err(in_file)?;
    let mut lowerer = Lowerer::new(&module, file, program);
    let written = lowerer.entry_point(reflection.as_ref().unwrap_or(&module));
    finish(written, lowerer.builder, lowerer.lines, lowerer.program, options)
}

/// The code, with its debug information if it has any; and the copy that keeps the names of resources and constants.
fn modules(bytes: &[u8]) -> Result<(Module, Option<Module>)> {
    if bytes.starts_with(BITCODE) {
        return Ok((Module::read(bytes)?, None));
    }
    let module_in = |tag| {
        chunk(Bytes(bytes), tag)?
            .map(|part| Module::read(part.part(8 + part.word(16)? as usize, part.word(20)? as usize)?.0))
            .transpose()
    };
    let code = module_in(b"ILDB")?.map_or_else(|| module_in(b"DXIL"), |module| Ok(Some(module)))?;
    Ok((code.ok_or_else(|| damaged("it holds no code"))?, module_in(b"STAT").ok().flatten()))
}

fn program_of(module: &Module) -> Result<Program> {
    let model = module.named("dx.shaderModel").at(0);
    let stage = match model.at(0).text() {
        Some("cs") => Stage::Compute,
        Some("ps") => Stage::Pixel,
        Some(other) => return Err(unsupported(format_args!("DXIL for `{other}`, but only for `cs` and `ps`"))),
        None => return Err(Error::new("it is LLVM's bitcode, and no DXIL").help("for CUDA, compile to PTX")),
    };
    let mut program = empty_program(stage, model.at(2).number());
    let properties = module.named("dx.entryPoints").at(0).at(4);
    let (threads, one_size, sizes) = (properties.tagged(4), properties.tagged(11), properties.tagged(23));
    program.thread_group =
        (stage == Stage::Compute).then(|| ([0, 1, 2].map(|side| threads.at(side).number()), program.profile_at));
    let least = one_size.at(0).number().max(sizes.at(0).number());
    let most = least.max(sizes.at(1).number());
    if least > 64 || (least > 0 && !(least.is_power_of_two() && least >= 4 && most.is_power_of_two())) {
        return Err(unsupported(format_args!("waves of {least} lanes")));
    }
    program.wave_sizes = (least > 0).then_some((least, most));
    Ok(program)
}
