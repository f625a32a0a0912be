//! The source files that a compiled shader's debug information names.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::input::{File, Source};
use crate::sm5::Location;

/// A file that a shader names is read only if it is source, since its text goes into the report.
const SOURCE_EXTENSIONS: [&str; 16] =
    ["cu", "cuh", "h", "hpp", "cpp", "cc", "comp", "frag", "glsl", "hlsl", "hlsli", "fx", "slang", "wgsl", "cl", "inl"];

/// The first source is the shader's own file, as text or as a listing.
pub struct Lines {
    sources: IndexMap<String, Arc<Source>>,
}

impl Lines {
    pub fn new(own: Arc<Source>) -> Self {
        Self { sources: IndexMap::from([(String::new(), own)]) }
    }

    pub fn own(line: usize) -> Location {
        Location { source: 0, line: line as u32, call: 0 }
    }

    pub fn replace_own(&mut self, text: &str) {
        self.sources[0] = Source::new(self.sources[0].file.clone(), text);
    }

    /// Returns its number. Its text is what the shader holds, or else that of a file beside the shader or at that path.
    pub fn add(&mut self, path: &str, text: Option<&str>) -> u32 {
        let (path, own) = (path.replace('\\', "/"), &self.sources[0].file);
        if let Some(known) = self.sources.get_index_of(&path).filter(|_| text.is_none() || path.is_empty()) {
            return known as u32;
        }
        let is_source = Path::new(&path)
            .extension()
            .is_some_and(|extension| SOURCE_EXTENSIONS.iter().any(|known| extension == *known));
        let places = [path.rsplit('/').next().unwrap_or_default(), &path].map(|name| own.neighbour(name));
        let on_disk = places.into_iter().find(|file| is_source && file.path().is_file());
        let source = match (text, on_disk) {
            (Some(text), file) => Source::new(file.unwrap_or(File::Disk(path.clone().into())), text),
            (None, file) => file
                .and_then(|file| file.text().ok())
                .unwrap_or_else(|| Source::new(File::Disk(path.clone().into()), "")),
        };
        self.sources.insert_full(path, source).0 as u32
    }

    pub fn into_sources(self) -> Vec<Arc<Source>> {
        self.sources.into_values().collect()
    }
}
