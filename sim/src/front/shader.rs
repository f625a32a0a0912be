//! Reads a shader in any of its forms, told apart by content.

use std::path::{Path, PathBuf};

use super::hlsl::{self, Options};
use super::{dxbc, listing};
use crate::error::{Error, Result, Warning};
use crate::input::{File, Source};
use crate::sm5::{self, Profile, Program};

/// A shader that has been read and validated.
///
/// ```no_run
/// let shader = contend::Shader::open("locks.hlsl").entry("Acquire").define("THREADS", 64).compile()?;
/// print!("{}", shader.listing());
/// # Ok::<(), contend::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Shader(pub(crate) Program);

/// A shader's file, and how to compile it if it is HLSL.
#[derive(Debug, Clone)]
#[must_use]
pub struct ShaderBuilder {
    pub(crate) path: PathBuf,
    profile: Option<String>,
    pub(crate) options: Options,
}

impl Shader {
    /// Names an HLSL file, a Shader Model 5 listing or a DXBC container.
    pub fn open(path: impl AsRef<Path>) -> ShaderBuilder {
        ShaderBuilder { path: path.as_ref().to_owned(), profile: None, options: Options::default() }
    }

    /// Its listing, which reads back as the same shader.
    pub fn listing(&self) -> String {
        self.0.to_string()
    }

    /// What was accepted but deserves a look.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}

impl ShaderBuilder {
    /// The function to start from; `main` by default.
    pub fn entry(mut self, name: impl Into<String>) -> Self {
        self.options.entry = name.into();
        self
    }

    /// The stage and shader model; `cs_5_0` by default.
    pub fn profile(mut self, profile: impl Into<String>) -> Self {
        self.profile = Some(profile.into());
        self
    }

    /// Defines a macro. The shader's own `#define` of that name is then passed over.
    pub fn define(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.options.defines.push((name.into(), value.to_string()));
        self
    }

    /// Adds a folder in which to look for included files.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.include_dirs.push(File::Disk(folder.into()));
        self
    }

    /// Gives `half` and the `min16` types 16 bits, as DXC's `-enable-16bit-types` does.
    pub fn enable_16bit_types(mut self) -> Self {
        self.options.has_16_bit_types = true;
        self
    }

    /// Reads and validates it.
    pub fn compile(&self) -> Result<Shader> {
        let profile = self.profile.as_deref().map_or(Ok(self.options.profile), profile)?;
        load(&File::Disk(self.path.clone()), &Options { profile, ..self.options.clone() }).map(Shader)
    }
}

pub(crate) fn profile(text: &str) -> Result<Profile> {
    Profile::parse(text).ok_or_else(|| {
        Error::new(format!("the profile `{text}` is not supported"))
            .help("write cs, ps, vs, gs, hs or ds, then a shader model, as in cs_5_0 or cs_6_0")
    })
}

pub(crate) fn load(file: &File, options: &Options) -> Result<Program> {
    let bytes = file.bytes()?;
    let mut program = if dxbc::is_container(&bytes) {
        dxbc::read(file, &bytes)?
    } else {
        let source = Source::decode(file.clone(), &bytes);
        if source.text.trim().is_empty() {
            return Err(Error::new(format!("`{}` is empty", file.path().display()))
                .help("if a compiler wrote it, see what that reported"));
        }
        if let Some((what, instead)) = foreign_form(&bytes, &source.text) {
            return Err(
                Error::new(format!("`{}` is {what}, which contend does not read", file.path().display())).help(instead)
            );
        }
        if listing::is_listing(&source.text) { listing::read(&source)? } else { hlsl::compile(&source, options)? }
    };
    sm5::validate(&program)?;
    program.warnings.extend(sm5::doubts(&program).collect::<Vec<_>>());
    program.warnings = Warning::folded(program.warnings);
    Ok(program)
}

/// HLSL is only parsed, so that this can be asked before all its macros are known.
pub(crate) fn declares_constant(file: &File, options: &Options, name: &str) -> Result<bool> {
    let bytes = file.bytes()?;
    let source = Source::decode(file.clone(), &bytes);
    if !dxbc::is_container(&bytes) && !listing::is_listing(&source.text) {
        return hlsl::declares_constant(&source, options, name.split(['.', '[']).next().unwrap_or(name));
    }
    Ok(load(file, options)?.resources.iter().flat_map(|resource| &resource.constants).any(|member| member.name == name))
}

/// Other forms that shaders come in, and what to pass in their place.
fn foreign_form(bytes: &[u8], text: &str) -> Option<(&'static str, &'static str)> {
    const SOURCE: &str = "pass the HLSL source, or compile it with fxc for Shader Model 5";
    let has_line = |start: &str| text.lines().any(|line| line.trim_start().starts_with(start));
    match bytes {
        [0x03, 0x02, 0x23, 0x07, ..] | [0x07, 0x23, 0x02, 0x03, ..] => Some(("SPIR-V", SOURCE)),
        [b'B', b'C', 0xc0, 0xde, ..] => Some(("DXIL", SOURCE)),
        _ if has_line("OpMemoryModel ") => Some(("SPIR-V assembly", SOURCE)),
        _ if has_line("const BYTE ") || has_line("const unsigned char ") => Some((
            "a C header of compiled bytes",
            "pass the HLSL source, or what fxc writes with /Fo or /Fc in place of /Fh",
        )),
        _ if has_line("target triple = \"dxil") => Some(("a DXIL listing", SOURCE)),
        _ if has_line(".version ") && has_line(".target ") => {
            Some(("CUDA's PTX", "write the kernel in HLSL; `contend new tas-lock` gives a start"))
        }
        _ => None,
    }
}
