//! `contend list`, `show` and `new`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use contend::BuiltIn;

use crate::console::{self, Failure};

pub fn list() -> Result<(), Failure> {
    let sections = [
        ("Scenarios", BuiltIn::scenarios()),
        ("Studies, for `contend sweep`", BuiltIn::studies()),
        ("GPUs", BuiltIn::gpus()),
    ];
    let width = sections.iter().flat_map(|section| &section.1).map(|item| item.name.len()).max().unwrap_or(0);
    let texts = sections.map(|(title, items)| {
        let rows: String = items.iter().map(|item| format!("  {:width$}  {}\n", item.name, item.description)).collect();
        format!("{title}:\n{rows}")
    });
    console::print(&texts.join("\n"))
}

fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "hlsli")
}

pub fn show(name: &str) -> Result<(), Failure> {
    let mut files = BuiltIn::named(name)?.files;
    files.retain(|(name, _)| !is_header(Path::new(name)));
    let texts: Vec<String> = match &files[..] {
        [(_, text)] => vec![text.clone()],
        _ => files.iter().map(|(name, text)| format!("==> {name} <==\n{text}")).collect(),
    };
    console::print(&texts.join("\n"))
}

pub fn new(name: &str, folder: &Path) -> Result<(), Failure> {
    let built_in = BuiltIn::named(name)?;
    let remedy = format!("name another folder, as in `contend new {} my-copy`", built_in.name);
    let mut files: Vec<_> = built_in.files.iter().map(|(name, text)| (folder.join(name), text)).collect();
    // Another copy may have brought the same header.
    files.retain(|(path, text)| {
        !(is_header(path) && std::fs::read_to_string(path).is_ok_and(|present| present == **text))
    });
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Failure::new(format!("`{}` already exists, so nothing was written", taken.display()), &remedy));
    }
    for (path, text) in &files {
        std::fs::create_dir_all(folder)
            .and_then(|()| File::create_new(path)?.write_all(text.as_bytes()))
            .map_err(|cause| Failure::new(format!("cannot write `{}`: {cause}", path.display()), &remedy))?;
        console::print(&format!("wrote {}\n", path.display()))?;
    }
    Ok(())
}
