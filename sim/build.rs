//! Names this build by its source, so that results stored by another are never taken for its own.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

fn main() -> std::io::Result<()> {
    for watched in ["configs", "scenarios", "sim/src"] {
        println!("cargo::rerun-if-changed={watched}");
    }
    let mut hasher = DefaultHasher::new();
    add(Path::new("sim/src"), &mut hasher)?;
    // A package from a registry has no lock file.
    std::fs::read("Cargo.lock").ok().hash(&mut hasher);
    println!("cargo::rustc-env=CONTEND_BUILD={:016x}", hasher.finish());
    Ok(())
}

fn add(path: &Path, hasher: &mut DefaultHasher) -> std::io::Result<()> {
    if path.is_file() {
        return std::fs::read(path).map(|bytes| bytes.hash(hasher));
    }
    let mut entries = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| add(entry, hasher))
}
