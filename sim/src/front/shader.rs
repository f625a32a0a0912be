//! Reads a shader in any of its forms, told apart by content.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::Options;
use super::stack::on_a_deep_stack;
use super::{container, dxbc, dxil, foreign, hlsl, listing, ptx, spirv, wgsl};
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
    /// Names a shader: HLSL, WGSL, a Shader Model 5 listing, DXBC, DXIL, SPIR-V or PTX.
    pub fn open(path: impl AsRef<Path>) -> ShaderBuilder {
        ShaderBuilder { path: path.as_ref().to_owned(), profile: None, options: Options::default() }
    }

    /// Its listing, which reads back as the same shader. That of PTX lacks the kernel's parameters and variables.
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

/// The forms that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Hlsl,
    Listing,
    Dxbc,
    Dxil,
    Spirv,
    Wgsl,
    Ptx,
}

/// A file's form, with its text if it has any.
fn identify(file: &File, bytes: &[u8]) -> (Form, Arc<Source>) {
    let binary = match bytes {
        _ if dxil::is_dxil(bytes) => Some(Form::Dxil),
        _ if container::is_container(bytes) => Some(Form::Dxbc),
        _ => spirv::is_module(bytes).then_some(Form::Spirv),
    };
    let source = Source::decode(file.clone(), if binary.is_some() { &[] } else { bytes });
    let form = binary.unwrap_or_else(|| match &source.text {
        text if ptx::is_ptx(text) => Form::Ptx,
        text if listing::is_listing(text) => Form::Listing,
        _ if wgsl::is_wgsl(&source) => Form::Wgsl,
        _ => Form::Hlsl,
    });
    (form, source)
}

pub(crate) fn load(file: &File, options: &Options) -> Result<Program> {
    let bytes = file.bytes()?;
    let (form, source) = identify(file, &bytes);
    let or_foreign = |error| foreign::recognise(&source).unwrap_or(error);
    let mut program = match form {
        Form::Hlsl if source.text.trim().is_empty() => {
            return Err(Error::new(format!("`{}` is empty", file.path().display()))
                .help("if a compiler wrote it, see what that reported"));
        }
        Form::Hlsl => hlsl::compile(&source, options).map_err(or_foreign),
        Form::Listing => listing::read(&source).map_err(or_foreign),
        Form::Dxbc => dxbc::read(file, &bytes),
        Form::Dxil => on_a_deep_stack(|| dxil::read(file, &bytes, options)),
        Form::Spirv => on_a_deep_stack(|| spirv::read(file, &bytes, options)),
        Form::Wgsl => on_a_deep_stack(|| wgsl::compile(&source, options)),
        Form::Ptx => on_a_deep_stack(|| ptx::read(&source, options)),
    }?;
    sm5::validate(&program)?;
    program.warnings.extend(sm5::doubts(&program).collect::<Vec<_>>());
    program.warnings = Warning::folded(program.warnings);
    Ok(program)
}

/// HLSL is only parsed, so that this can be asked before all its macros are known.
pub(crate) fn declares_constant(file: &File, options: &Options, name: &str) -> Result<bool> {
    if let (Form::Hlsl, source) = identify(file, &file.bytes()?) {
        return hlsl::declares_constant(&source, options, name.split(['.', '[']).next().unwrap_or(name));
    }
    let Program { resources, interface, .. } = load(file, options)?;
    let members = resources.into_iter().flat_map(|resource| resource.constants).map(|member| member.name);
    Ok(members.chain(interface.specialised).any(|known| known == name))
}
