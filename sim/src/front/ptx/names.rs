//! The plain names in C++'s mangled ones.

/// The names at the start of a text, each after its length, and what is left.
fn components(mut text: &str) -> (Vec<&str>, &str) {
    let mut names = Vec::new();
    loop {
        // An `L` marks a name as static.
        let rest = text.trim_start_matches('L');
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let Some((name, after)) =
            rest[..digits].parse().ok().and_then(|length| rest[digits..].split_at_checked(length))
        else {
            return (names, text);
        };
        names.push(name);
        text = after;
    }
}

/// The name as it is, then with its namespaces, and last without them.
pub fn spellings(name: &str) -> Vec<String> {
    let path = match name {
        // A function's own static variable is named last.
        _ if name.starts_with("_ZZ") => {
            let ends = name.rmatch_indices('E').map(|(at, _)| components(&name[at + 1..]));
            ends.into_iter()
                .find(|(names, rest)| !names.is_empty() && (rest.is_empty() || rest.starts_with('_')))
                .unwrap_or_default()
                .0
        }
        _ if let Some(nested) = name.strip_prefix("_ZN") => components(nested).0,
        _ => name.strip_prefix("_Z").map_or_else(Vec::new, |plain| components(plain).0.into_iter().take(1).collect()),
    };
    let mut all = vec![name.to_owned()];
    all.extend(path.last().map(|&last| [path.join("::"), last.to_owned()]).into_iter().flatten());
    all.dedup();
    all
}

pub fn plain(name: &str) -> String {
    spellings(name).pop().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_found_in_namespaces_templates_and_functions() {
        assert_eq!(spellings("_ZN5locks3runILi4EEEvP5State"), ["_ZN5locks3runILi4EEEvP5State", "locks::run", "run"]);
        assert_eq!(
            ["run", "_Z3run5State", "_ZL5total", "_ZZ3runP5EntryE4bins", "_Z99x"].map(plain),
            ["run", "run", "total", "bins", "_Z99x"]
        );
    }
}
