//! Guesses a constant's value from its name and type, so that a first run gets past the shader's tests of bounds.

use crate::sm5::{Constant, Program};

/// Longer arrays are given only their first values.
const MOST_VALUES: usize = 16;

/// The names of the parameters that size a run.
pub struct Sizes {
    pub groups: String,
    pub items: String,
    pub width: String,
    pub height: String,
}

impl Sizes {
    /// A parameter is a macro, so it must not have a name that the shader uses.
    pub fn unused_by(program: &Program) -> Self {
        let words =
            || program.sources.iter().flat_map(|source| source.text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let [groups, items, width, height] = ["GROUPS", "ITEMS", "WIDTH", "HEIGHT"].map(|name| {
            let mut name = name.to_owned();
            while words().any(|word| word == name) {
                name.insert_str(0, "RUN_");
            }
            name
        });
        Self { groups, items, width, height }
    }
}

/// As TOML. `index` gives the value of a scalar that picks a resource, by its offset.
pub fn value(member: &Constant, sizes: &Sizes, index: impl Fn(u64) -> Option<u32>) -> String {
    let words = words_of(member.name.rsplit('.').next().unwrap_or_default());
    let scalar = |(position, offset): (u32, u64)| match index(offset) {
        Some(index) => index.to_string(),
        None if member.rows > 1 => {
            u8::from(position / member.columns % member.rows == position % member.columns).to_string()
        }
        None => guess(&words, member, position % member.columns, sizes),
    };
    let needed =
        member.offsets().enumerate().filter(|&(_, offset)| index(offset).is_some()).last().map_or(0, |last| last.0 + 1);
    let scalars: Vec<String> = (0..).zip(member.offsets()).take(needed.max(MOST_VALUES)).map(scalar).collect();
    if let [only] = &scalars[..] { only.clone() } else { format!("[{}]", scalars.join(", ")) }
}

fn guess(
    words: &[String],
    member: &Constant,
    component: u32,
    Sizes { groups, items, width, height }: &Sizes,
) -> String {
    let has = |starts: &[&str]| words.iter().any(|word| starts.iter().any(|start| word.starts_with(start)));
    let is_extent = member.columns > 1 && has(&["size", "dim", "res", "extent", "screen", "viewport", "texel"]);
    let side = match component {
        _ if has(&["width"]) => Some(width),
        _ if has(&["height"]) => Some(height),
        0 | 1 if is_extent => Some([width, height][component as usize]),
        _ => None,
    };
    match side {
        _ if has(&[
            "offset", "first", "start", "begin", "base", "shift", "index", "idx", "mip", "min", "bias", "flag",
        ]) =>
        {
            "0".to_owned()
        }
        Some(side) if member.ty.is_float() && has(&["inv", "rcp", "texel", "recip"]) => format!("\"1.0 / {side}\""),
        Some(side) => format!("\"{side}\""),
        None if member.ty.is_float() || member.columns > 1 => "1".to_owned(),
        None if has(&["group", "block", "tile", "partition"]) => format!("\"{groups}\""),
        None if has(&["iter", "step", "loop", "repeat", "round", "sample", "light", "level"]) => "4".to_owned(),
        None if has(&["bin", "bucket"]) => "256".to_owned(),
        None if has(&["count", "num", "size", "len", "total", "max", "capacity", "limit", "element", "item"])
            || words == ["n"] =>
        {
            format!("\"{items}\"")
        }
        None => "1".to_owned(),
    }
}

/// `g_numKeys` as `g`, `num` and `keys`.
fn words_of(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let runs =
        letters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()));
    runs.filter(|run| run[0].is_alphabetic()).map(|run| String::from_iter(run).to_lowercase()).collect()
}
