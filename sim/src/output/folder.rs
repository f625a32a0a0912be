//! An output folder. A file in it is replaced whole or not at all, and only if this program wrote it.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// Lists the files that this program has written in its folder.
const MANIFEST: &str = ".contend-files";
const MAX_STEM_CHARACTERS: usize = 80;

pub struct Folder {
    path: PathBuf,
    ours: BTreeSet<String>,
}

impl Folder {
    /// Makes it if need be, and sees that it can be written.
    pub fn open(path: &Path) -> Result<Self> {
        std::fs::create_dir_all(path)
            .and_then(|()| tempfile::NamedTempFile::new_in(path)?.write_all(b"\n"))
            .map_err(|cause| unwritable(path, &cause))?;
        let ours =
            std::fs::read_to_string(path.join(MANIFEST)).unwrap_or_default().lines().map(str::to_owned).collect();
        Ok(Self { path: path.to_owned(), ours })
    }

    pub fn check_free<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
        match names
            .into_iter()
            .find(|name| !self.ours.contains(*name) && self.path.join(name).symlink_metadata().is_ok())
        {
            Some(name) => Err(Error::new(format!(
                "`{}` is in the way, and contend did not write it",
                self.path.join(name).display()
            ))
            .help("move it, or choose another place with --out")),
            None => Ok(()),
        }
    }

    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.check_free([name])?;
        // It is listed first, so that a kill between the two leaves no file of ours that looks like the user's.
        if self.ours.insert(name.to_owned()) {
            let manifest = self.path.join(MANIFEST);
            let file = std::fs::OpenOptions::new().create(true).append(true).open(&manifest);
            file.and_then(|mut file| file.write_all(format!("{name}\n").as_bytes()))
                .map_err(|cause| unwritable(&manifest, &cause))?;
        }
        Self::replace(&self.path.join(name), bytes)
    }

    /// Writes a file whose name is this program's alone.
    pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
        let create = |temporary: &Path| std::fs::File::create_new(temporary);
        let written =
            tempfile::Builder::new().make_in(path.parent().unwrap_or(Path::new(".")), create).and_then(|mut file| {
                file.write_all(bytes)?;
                Ok(file.persist(path)?)
            });
        written.map(drop).map_err(|cause| unwritable(path, &cause))
    }
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    Error::new(format!("cannot write `{}`: {cause}", path.display()))
        .help("make room, or choose another place with --out")
}

/// Turns users' words into file names that are safe everywhere, and that differ even where letter case does not.
#[derive(Default)]
pub struct Stems(BTreeSet<String>);

impl Stems {
    pub fn make(&mut self, words: &str) -> String {
        let safe = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
        let mut stem: String = words.chars().take(MAX_STEM_CHARACTERS).map(safe).collect();
        while !self.0.insert(stem.clone()) {
            stem.push('_');
        }
        stem
    }
}
