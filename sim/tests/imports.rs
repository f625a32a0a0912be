//! Imports run one way: among the modules of any one folder, none reaches itself through the others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use crate::support::repository;

type Module = Vec<String>;

/// The text of each module under a folder, without comments and unit tests.
fn read(folder: &Path, module: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = [module.clone(), vec![name.to_owned()]].concat();
        if path.is_dir() && name != "cli" {
            read(&path, &inner, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && name != "tests" {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code: Vec<_> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            sources
                .insert(if ["mod", "lib", "main"].contains(&name) { module.clone() } else { inner }, code.join("\n"));
        }
    }
}

/// The paths in a text that start at `crate`, `super` or `self`, made absolute.
fn paths(module: &Module, text: &str) -> Vec<Module> {
    let pattern = Regex::new(r"\b((?:crate|super|self)(?:::\w+)*)(?:::\{([^}]*)\})?").unwrap();
    let mut paths = Vec::new();
    for found in pattern.captures_iter(text).filter(|found| found[0].contains("::")) {
        for last in found.get(2).map_or("", |list| list.as_str()).split(',') {
            let mut path = module.clone();
            for step in found[1].split("::").chain(last.split_whitespace().take(1).flat_map(|last| last.split("::"))) {
                match step {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    "self" => {}
                    name => path.push(name.to_owned()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// The module that defines what a path names. Re-exports are followed to the child that has the item.
fn home(path: &Module, sources: &BTreeMap<Module, String>) -> Module {
    let length = (0..=path.len()).rfind(|&length| sources.contains_key(&path[..length])).unwrap();
    let (module, Some(name)) = (path[..length].to_vec(), path.get(length)) else { return path.clone() };
    let defines = |text: &String| {
        ["struct", "enum", "trait", "fn", "type", "const"].iter().any(|kind| {
            let mut after = text.split(&format!("\npub {kind} {name}")).skip(1).map(str::to_owned).collect::<Vec<_>>();
            after.pop().is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        })
    };
    let mut within = sources.iter().filter(|(inner, _)| inner.starts_with(&module));
    within.find(|(_, text)| defines(text)).map_or(module.clone(), |(inner, _)| inner.clone())
}

fn modules_in_circles(root: &str) -> Vec<String> {
    let mut sources = BTreeMap::new();
    read(&repository(root), &Vec::new(), &mut sources);
    let mut imports: BTreeMap<Module, BTreeSet<Module>> = BTreeMap::new();
    for (module, text) in &sources {
        for target in paths(module, text).iter().map(|path| home(path, &sources)) {
            if let Some(fork) = module.iter().zip(&target).position(|(ours, theirs)| ours != theirs) {
                imports.entry(module[..=fork].to_vec()).or_default().insert(target[..=fork].to_vec());
            }
        }
    }
    assert!(imports.len() > 5, "the imports under {root} were not found");
    let reaches_itself = |start: &&Module| {
        let (mut unvisited, mut seen) = (vec![*start], BTreeSet::new());
        while let Some(module) = unvisited.pop() {
            unvisited.extend(imports.get(module).into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.contains(start)
    };
    imports.keys().filter(reaches_itself).map(|module| module.join("::")).collect()
}

#[test]
fn no_module_reaches_itself() {
    for root in ["sim/src", "sim/src/cli"] {
        assert_eq!(modules_in_circles(root), [""; 0], "under {root}");
    }
}
