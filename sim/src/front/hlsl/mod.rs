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
use self::syntax::{BuiltInType, Module, built_in_type};
use self::token::Token;
use super::options::Options;
use super::stack::on_a_deep_stack;
use crate::error::{Result, Warning};
use crate::input::{File, Source};
use crate::ir;
use crate::sm5::{Compiler, Location, Program, Stage};

/// The program is not yet validated.
pub fn compile(source: &Arc<Source>, options: &Options) -> Result<Program> {
    on_a_deep_stack(|| compile_here(source, options))
}

/// Whether a name is that of a global which a scenario can give a value.
pub fn declares_constant(source: &Arc<Source>, options: &Options, name: &str) -> Result<bool> {
    on_a_deep_stack(|| {
        let (module, _) = parse(source, options, &mut Sources::default())?;
        Ok(module
            .globals
            .iter()
            .any(|global| *global.variable.name == *name && lower::is_constant(&global.variable, &module)))
    })
}

/// Also says whether `half` has 16 bits. It has if the shader names a 16-bit type, since DXC then needs its option.
fn parse(source: &Arc<Source>, options: &Options, sources: &mut Sources) -> Result<(Module, bool)> {
    let (defines, is_like_fxc) = ([predefined(options), options.defines.clone()].concat(), options.profile.major < 6);
    let mut tokens = Preprocessor::new(sources, &options.include_dirs, is_like_fxc).run(source, &defines)?;
    if !is_like_fxc && traces_rays(&tokens) {
        tokens.splice(0..0, built_in_tokens("ray queries", include_str!("ray_queries.hlsl"), sources));
    }
    let is_16_bit = |name: &str| {
        name.contains("16_t")
            && matches!(built_in_type(name), Some(BuiltInType::Numeric(scalar, _)) if scalar.bytes() == 2)
    };
    let names_one = tokens.iter().any(|token| is_16_bit(&token.text));
    let module = syntax::parse(tokens, if is_like_fxc { &lower::IN_CAPITALS } else { &[] }, sources)?;
    let is_its_own = module.aliases.iter().any(|alias| is_16_bit(&alias.variable.name));
    Ok((module, !is_like_fxc && (options.has_16_bit_types || (names_one && !is_its_own))))
}

/// Whether it names the types of ray tracing, and does not declare them itself.
fn traces_rays(tokens: &[Token]) -> bool {
    let is_named = |token: &Token| ["RayQuery", "RayDesc", "RaytracingAccelerationStructure"].contains(&&*token.text);
    tokens.iter().any(is_named) && !tokens.windows(2).any(|pair| pair[0].is("struct") && is_named(&pair[1]))
}

fn built_in_tokens(name: &str, text: &str, sources: &mut Sources) -> Vec<Token> {
    token::tokens(text, sources.add(Source::new(File::Disk(name.into()), text)))
}

fn compile_here(source: &Arc<Source>, options: &Options) -> Result<Program> {
    let mut sources = Sources::default();
    let (module, has_16_bit_types) = parse(source, options, &mut sources)?;
    let library = built_in_tokens("intrinsics", include_str!("library.hlsl"), &mut sources);
    let library = syntax::parse(library, &[], &sources)?;

    let mut program = Program::new(options.profile, Location::default(), sources.0.clone());
    program.compiler = Some(if options.profile.major < 6 { Compiler::Fxc } else { Compiler::Dxc });
    let input = lower::Input { module: &module, library: &library, sources: &sources, has_16_bit_types };
    let mut code = lower::lower(input, &options.entry, &mut program)?;
    for unread in &module.unread {
        let warning = unread.error.clone().help("this was passed over, since the entry point does not reach it");
        program.warnings.push(Warning(sources.place(warning, unread.span)));
    }
    ir::optimise(&mut code);
    if options.profile.major < 6 {
        for (warning, at) in uav_condition::warnings(&code) {
            program.warnings.push(Warning(program.place(warning, at)));
        }
    }
    ir::emit(code, &mut program, options.keeps_undefined)?;
    Ok(program)
}

/// Those of DXC 1.8, or of fxc.
fn predefined(&Options { profile, has_16_bit_types, .. }: &Options) -> Vec<(String, String)> {
    let mut macros = vec![("__CONTEND__".to_owned(), 1)];
    if profile.major < 6 {
        macros.push(("HLSL_VERSION".to_owned(), 2));
    } else {
        let own = [
            ("__hlsl_dx_compiler", 1),
            ("__HLSL_VERSION", 2021),
            ("__DXC_VERSION_MAJOR", 1),
            ("__DXC_VERSION_MINOR", 8),
        ];
        macros.extend(own.map(|(name, value)| (name.to_owned(), value)));
        macros.extend(has_16_bit_types.then(|| ("__HLSL_ENABLE_16_BIT".to_owned(), 1)));
        let never = [("LIBRARY", 6), ("MESH", 13), ("AMPLIFICATION", 14)];
        macros.extend(never.map(|(stage, number)| (format!("__SHADER_STAGE_{stage}"), number)));
        macros
            .extend(Stage::ALL.map(|stage| (format!("__SHADER_STAGE_{}", stage.name().to_uppercase()), stage as u32)));
        let target = [("STAGE", profile.stage as u32), ("MAJOR", profile.major), ("MINOR", profile.minor)];
        macros.extend(target.map(|(name, value)| (format!("__SHADER_TARGET_{name}"), value)));
    }
    macros.into_iter().map(|(name, value)| (name, value.to_string())).collect()
}
