//! Files on disk and files built into the binary, behind one type.

use std::io::Read;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use crate::error::{Error, Result};

const MAX_FILE_BYTES: u64 = 256 << 20;

static SCENARIOS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/scenarios");
static CONFIGS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/configs");

/// A folder that is built into the binary.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shelf {
    Scenarios,
    Configs,
}

impl Shelf {
    fn folder(self) -> &'static Dir<'static> {
        match self {
            Self::Scenarios => &SCENARIOS,
            Self::Configs => &CONFIGS,
        }
    }

    /// The names of its TOML files, in alphabetical order.
    pub fn names(self) -> Vec<&'static str> {
        let mut names: Vec<_> =
            self.folder().files().filter_map(|file| file.path().to_str()?.strip_suffix(".toml")).collect();
        names.sort_unstable();
        names
    }

    pub fn find(self, name: &str) -> Option<File> {
        Some(File::BuiltIn(self, format!("{}.toml", name.to_ascii_lowercase()).into())).filter(File::exists)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum File {
    Disk(PathBuf),
    BuiltIn(Shelf, PathBuf),
}

impl File {
    pub fn path(&self) -> &Path {
        match self {
            Self::Disk(path) | Self::BuiltIn(_, path) => path,
        }
    }

    /// The name without its folders, which is all that a result may hold.
    pub fn name(&self) -> String {
        self.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn stem(&self) -> String {
        self.path().file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The file that this one means by `relative`. A built-in file falls back on the working directory.
    pub fn neighbour(&self, relative: &str) -> Self {
        let relative = relative.replace('\\', "/");
        let beside = self.path().parent().unwrap_or(Path::new("")).join(&relative);
        match self {
            Self::Disk(_) => Self::Disk(in_any_case(beside)),
            Self::BuiltIn(shelf, _) if shelf.folder().contains(&beside) => Self::BuiltIn(*shelf, beside),
            Self::BuiltIn(..) => Self::Disk(relative.into()),
        }
    }

    /// The file at `relative` in this folder.
    pub fn inside(&self, relative: &str) -> Self {
        Self::Disk(in_any_case(self.path().join(relative.replace('\\', "/"))))
    }

    /// The same for all paths to one file.
    pub fn identity(&self) -> Self {
        match self {
            Self::Disk(path) => Self::Disk(path.canonicalize().unwrap_or_else(|_| path.clone())),
            Self::BuiltIn(..) => self.clone(),
        }
    }

    pub fn exists(&self) -> bool {
        match self {
            Self::Disk(path) => path.is_file(),
            Self::BuiltIn(shelf, path) => shelf.folder().get_file(path).is_some(),
        }
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let unreadable =
            |cause: &dyn std::fmt::Display| Error::new(format!("cannot read `{}`: {cause}", self.path().display()));
        match self {
            Self::BuiltIn(shelf, path) => {
                let file = shelf.folder().get_file(path).ok_or_else(|| unreadable(&"no such built-in file"))?;
                Ok(file.contents().to_vec())
            }
            Self::Disk(path) => {
                let mut bytes = Vec::new();
                std::fs::File::open(path)
                    .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
                    .map_err(|cause| match namesakes(path).len() {
                        0 | 1 => unreadable(&cause).help("check the path; in a file it is relative to that file"),
                        _ => unreadable(&"several files have this name in other letter cases")
                            .help("spell it as one of them"),
                    })?;
                if bytes.len() as u64 > MAX_FILE_BYTES {
                    return Err(unreadable(&format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
                }
                Ok(bytes)
            }
        }
    }
}

/// Paths that were written on Windows often have the wrong letter case. A part that is ambiguous stays as it is.
fn in_any_case(path: PathBuf) -> PathBuf {
    if path.exists() {
        return path;
    }
    path.components().fold(PathBuf::new(), |folder, part| {
        let next = folder.join(part);
        if next.exists() { next } else { <[PathBuf; 1]>::try_from(namesakes(&next)).map_or(next, |[only]| only) }
    })
}

/// What is in the same folder under the same name, letter case aside.
fn namesakes(path: &Path) -> Vec<PathBuf> {
    let lower = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
    let entries = Path::new(".").join(path.parent().unwrap_or(path)).read_dir().into_iter().flatten().flatten();
    let names = entries
        .map(|entry| entry.file_name())
        .filter(|name| path.file_name().is_some_and(|own| lower(own) == lower(name)));
    names.map(|name| path.with_file_name(name)).collect()
}
