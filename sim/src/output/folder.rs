//! An output folder, in which a file is replaced whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub struct Folder(PathBuf);

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        std::fs::create_dir_all(path).map_err(|cause| unwritable(path, &cause))?;
        Ok(Self(path.to_owned()))
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let path = self.0.join(name);
        let create = |temporary: &Path| std::fs::File::create_new(temporary);
        let written = tempfile::Builder::new().make_in(&self.0, create).and_then(|mut file| {
            file.write_all(bytes)?;
            Ok(file.persist(&path)?)
        });
        written.map(drop).map_err(|cause| unwritable(&path, &cause))
    }
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(format!("cannot write `{}`: {cause}", path.display())).help("choose another folder with --out")
}
