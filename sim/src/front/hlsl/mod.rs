//! The HLSL compiler: it preprocesses, parses, and lowers to [`crate::ir`], whose back end makes the program.

mod lower;
mod preprocess;
mod span;
mod syntax;
mod token;
mod types;
mod uav_condition;

use std::sync::Arc;

use self::preprocess::Preprocessor;
use self::span::Sources;
use crate::error::{Error, Result, Warning};
use crate::input::{File, Source};
use crate::ir;
use crate::sm5::{Compiler, Location, Profile, Program, Stage};

/// The compiler recurses as deeply as its limits allow, which is more than a caller's thread may have room for.
const STACK_BYTES: usize = 256 << 20;

#[derive(Debug, Clone, PartialEq)]
pub struct Options {
    pub entry: String,
    pub profile: Profile,
    /// Macros that the shader cannot redefine.
    pub defines: Vec<(String, String)>,
    pub include_dirs: Vec<File>,
    /// Spends instructions to put garbage in variables that are given no value.
    pub keeps_undefined: bool,
}

impl Default for Options {
    fn default() -> Self {
        let profile = Profile { stage: Stage::Compute, major: 5, minor: 0 };
        Self { entry: "main".into(), profile, defines: Vec::new(), include_dirs: Vec::new(), keeps_undefined: false }
    }
}

/// The program is not yet validated.
pub fn compile(source: &Arc<Source>, options: &Options) -> Result<Program> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || compile_here(source, options));
        let thread = thread.map_err(|cause| Error::new(format!("cannot start the compiler: {cause}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn compile_here(source: &Arc<Source>, options: &Options) -> Result<Program> {
    let mut sources = Sources::default();
    let defines = [predefined(options.profile), options.defines.clone()].concat();
    let tokens =
        Preprocessor::new(&mut sources, &options.include_dirs, options.profile.major < 6).run(source, &defines)?;
    let module = syntax::parse(tokens, &sources)?;
    let library_text = include_str!("library.hlsl");
    let library_source = sources.add(Source::new(File::Disk("intrinsics".into()), library_text));
    let library = syntax::parse(token::tokens(library_text, library_source), &sources)?;

    let mut program = Program::new(options.profile, Location::default(), sources.0.clone());
    program.compiler = Some(if options.profile.major < 6 { Compiler::Fxc } else { Compiler::Dxc });
    let mut code = lower::lower(&module, &library, &options.entry, &sources, &mut program)?;
    ir::optimise(&mut code);
    if options.profile.major < 6 {
        for (warning, at) in uav_condition::warnings(&code) {
            program.warnings.push(Warning(program.place(warning, at)));
        }
    }
    ir::emit(code, &mut program, options.keeps_undefined)?;
    Ok(program)
}

fn predefined(profile: Profile) -> Vec<(String, String)> {
    let mut macros = vec![("__CONTEND__".to_owned(), 1)];
    if profile.major >= 6 {
        macros
            .extend(Stage::ALL.map(|stage| (format!("__SHADER_STAGE_{}", stage.name().to_uppercase()), stage as u32)));
        let target = [("STAGE", profile.stage as u32), ("MAJOR", profile.major), ("MINOR", profile.minor)];
        macros.extend(target.map(|(name, value)| (format!("__SHADER_TARGET_{name}"), value)));
    }
    macros.into_iter().map(|(name, value)| (name, value.to_string())).collect()
}
