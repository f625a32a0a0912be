//! `contend list`, `show` and `new`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use contend::BuiltIn;

use crate::console::{self, Failure};
use crate::options::ShaderOptions;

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

pub fn new(name: &str, folder: &Path, options: &ShaderOptions) -> Result<(), Failure> {
    let path = Path::new(name);
    let texts = match BuiltIn::named(name) {
        Err(_) if path.is_file() || path.extension().is_some() => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            vec![(format!("{stem}.toml"), options.shader(path).starter_scenario(folder)?)]
        }
        built_in => built_in?.files,
    };
    let remedy =
        format!("name another folder, as in `contend new {} my-copy`", shlex::try_quote(name).unwrap_or_default());
    let mut files: Vec<_> = texts.iter().map(|(name, text)| (folder.join(name), text)).collect();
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
