//! SPIR-V for Vulkan, compute and fragment. Every call is expanded, and every value is taken apart into scalars.

mod arithmetic;
mod composites;
mod declarations;
mod extended;
mod functions;
mod images;
mod lowerer;
mod memory;
mod module;
mod resources;
mod subgroups;
mod types;
mod variables;

use spirv::{ExecutionMode, ExecutionModel, Op, SourceLanguage};

use self::lowerer::Lowerer;
use self::module::{Instruction, Module};
use super::finish::{damaged, empty_program, finish, unsupported};
use super::options::Options;
use crate::error::{Error, Result};
use crate::input::File;
use crate::sm5::{Language, Program, Stage};

pub fn is_module(bytes: &[u8]) -> bool {
    [u32::to_le_bytes, u32::to_be_bytes].iter().any(|order| bytes.starts_with(&order(spirv::MAGIC_NUMBER)))
}

pub fn read(file: &File, bytes: &[u8], options: &Options) -> Result<Program> {
    let order = if bytes[0] == spirv::MAGIC_NUMBER as u8 { u32::from_le_bytes } else { u32::from_be_bytes };
    let words: Vec<u32> = bytes.as_chunks().0.iter().copied().map(order).collect();
    lower(file, &words, options, None)
}

/// With no language given, it is the one that the module names.
pub fn lower(file: &File, words: &[u32], options: &Options, language: Option<Language>) -> Result<Program> {
    let in_file = |error: Error| error.within(format!("cannot read `{}`", file.path().display()));
    let module = Module::parse(words).map_err(in_file)?;
    let (stage, entry) = entry_point(&module, options).map_err(in_file)?;
    // From Shader Model 6.6 on quads would be squares of threads, as they are not here.
    let mut program = empty_program(stage, 5);
    let is_hlsl = |source: &Instruction<'_>| {
        matches!(SourceLanguage::from_u32(source.word(0)), Some(SourceLanguage::HLSL | SourceLanguage::Slang))
    };
    let named = if module.all(Op::Source).any(is_hlsl) { Language::HlslForVulkan } else { Language::Glsl };
    program.interface.language = language.unwrap_or(named);
    let mut lowerer = Lowerer::new(&module, file, program, options);
    let written = lowerer.entry_point(entry);
    finish(written, lowerer.builder, lowerer.lines, lowerer.program, options)
}

/// Its stage, and its function.
fn entry_point(module: &Module<'_>, options: &Options) -> Result<(Stage, u32)> {
    let entries: Vec<&Instruction<'_>> = module.all(Op::EntryPoint).collect();
    let entry = entries[options.pick_entry(&Vec::from_iter(entries.iter().map(|entry| vec![entry.text(2)])))?];
    match ExecutionModel::from_u32(entry.word(0)) {
        Some(ExecutionModel::GLCompute) => Ok((Stage::Compute, entry.word(1))),
        Some(ExecutionModel::Fragment) => Ok((Stage::Pixel, entry.word(1))),
        Some(ExecutionModel::Kernel) => {
            Err(unsupported("OpenCL's form of SPIR-V").help("compile the source with clspv"))
        }
        Some(other) => Err(unsupported(format_args!("the stage {other:?}"))),
        None => Err(damaged("the entry point has no stage")),
    }
}

impl Lowerer<'_> {
    fn entry_point(&mut self, entry: u32) -> Result<()> {
        self.declarations()?;
        let modes = self.module.all(Op::ExecutionMode).chain(self.module.all(Op::ExecutionModeId));
        for mode in modes.filter(|mode| mode.word(0) == entry) {
            let sides = [2, 3, 4].map(|at| mode.word(at));
            match ExecutionMode::from_u32(mode.word(1)) {
                Some(ExecutionMode::LocalSize) => self.group_size = self.group_size.or(Some(sides)),
                Some(ExecutionMode::LocalSizeId) => {
                    let [x, y, z] = sides.map(|id| self.constant(id));
                    self.group_size = self.group_size.or(Some([x?, y?, z?]));
                }
                Some(
                    ExecutionMode::PixelInterlockOrderedEXT
                    | ExecutionMode::PixelInterlockUnorderedEXT
                    | ExecutionMode::SampleInterlockOrderedEXT
                    | ExecutionMode::SampleInterlockUnorderedEXT,
                ) => self.has_interlock = true,
                _ => {}
            }
        }
        let at = self.program.profile_at;
        self.program.thread_group =
            self.group_size.filter(|_| self.builder.stage == Stage::Compute).map(|size| (size, at));
        self.expand(entry, &[], true)?;
        self.end_prologue();
        Ok(())
    }
}
