//! Reads a shader in any of its forms, told apart by content.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result, Warning};
use crate::input::{File, Source};
use crate::sm5::{self, Program, dxbc, listing};

/// A shader that has been read and validated.
///
/// ```no_run
/// let shader = contend::Shader::open("lock.cso").compile()?;
/// print!("{}", shader.listing());
/// # Ok::<(), contend::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Shader(Program);

/// A shader's file, and how to compile it.
#[derive(Debug, Clone)]
pub struct ShaderBuilder {
    path: PathBuf,
}

impl Shader {
    /// Names a Shader Model 5 listing or a DXBC container.
    pub fn open(path: impl AsRef<Path>) -> ShaderBuilder {
        ShaderBuilder { path: path.as_ref().to_owned() }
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
    /// Reads and validates it.
    pub fn compile(&self) -> Result<Shader> {
        load(&File::Disk(self.path.clone())).map(Shader)
    }
}

pub(crate) fn load(file: &File) -> Result<Program> {
    let bytes = file.bytes()?;
    let program = if dxbc::is_container(&bytes) {
        dxbc::read(file, &bytes)?
    } else {
        let source = Source::decode(file.clone(), &bytes);
        if !listing::is_listing(&source.text) {
            let error = Error::new("this is neither a Shader Model 5 listing nor DXBC");
            return Err(source.place_on_line(error.help("compile HLSL with `fxc /T cs_5_0 /Fc out.asm`"), 1));
        }
        listing::read(&source)?
    };
    sm5::validate(&program).map(|()| program)
}
