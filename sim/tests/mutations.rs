//! Damaged shaders and scenarios are refused or run, and never panic. `MUTATIONS=100000` makes a longer search.

use std::path::PathBuf;

use contend::Scenario;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{Folder, Trial, assert_mentions, repository};

const TEXT: [&str; 4] = ["hlsl", "asm", "wgsl", "ptx"];
const BINARY: [&str; 3] = ["dxbc", "dxil", "spv"];
const WORDS: [&str; 16] =
    ["0", "1", "3", "64", "65535", "4294967295", "-1", "1e39", "(", ")", "[", "}", ",", ".x", "\n", "é"];

fn damage(bytes: &mut Vec<u8>, is_binary: bool, random: &mut ChaCha8Rng) {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    if is_binary {
        let at = random.random_range(0..bytes.len());
        bytes[at] = *[0, 1, 255, bytes[at] ^ 1 << random.random_range(0..8), random.random()].choose(random).unwrap();
        return;
    }
    let is_by_line = random.random_ratio(1, 3);
    let mut parts: Vec<&[u8]> =
        bytes.chunk_by(|a, b| if is_by_line { *a != b'\n' } else { is_word(a) && is_word(b) }).collect();
    let [at, other] = [0; 2].map(|_| random.random_range(0..parts.len()));
    let number = (at..parts.len()).find(|&at| parts[at][0].is_ascii_digit()).unwrap_or(at);
    match random.random_range(0..4) {
        0 => parts.swap(at, other),
        1 => parts[at] = parts[other],
        2 => parts[at] = WORDS.choose(random).unwrap().as_bytes(),
        _ => parts[number] = WORDS[..8].choose(random).unwrap().as_bytes(),
    }
    *bytes = parts.concat();
}

#[test]
fn damaged_inputs_are_refused_or_run() {
    damage_cases(&["atomics", "language", "stages", "hazards"]);
}

#[test]
fn damaged_spirv_dxil_wgsl_and_ptx_are_refused_or_run() {
    damage_cases(&["languages/glsl", "languages/slang", "languages/dxc", "languages/wgsl", "languages/cuda", "vulkan"]);
}

fn damage_cases(folders: &[&str]) {
    let count = std::env::var("MUTATIONS").map_or(600, |count| count.parse().unwrap());
    let folders = Vec::from_iter(folders.iter().map(|name| repository("sim/tests/cases").join(name)));
    let mut shaders: Vec<_> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()).collect();
    let is_one_of = |path: &PathBuf, forms: &[&str]| forms.iter().any(|form| path.extension().unwrap() == *form);
    shaders.retain(|path| (is_one_of(path, &TEXT) || is_one_of(path, &BINARY)) && path.with_extension("toml").exists());
    shaders.sort();
    let (folder, mut accepted, mut panics) = (Folder::new(), 0, Vec::new());
    for seed in 0..count {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let shader = shaders.choose(&mut random).unwrap();
        let mut files = [shader.clone(), shader.with_extension("toml")].map(|path| std::fs::read(path).unwrap());
        let which = usize::from(random.random_ratio(1, 5));
        for _ in 0..random.random_range(1..3) {
            damage(&mut files[which], which == 0 && is_one_of(shader, &BINARY), &mut random);
        }
        folder.write("shader", &files[0]);
        let scenario =
            Scenario::open(folder.write("test.toml", &files[1])).set("shader", "shader").set("max_cycles", 3000);
        let scenario = scenario.set("move_exit_blocks", seed % 2 == 0).races();
        match std::panic::catch_unwind(|| {
            scenario.load().and_then(|scenario| scenario.simulate()).map_err(|error| error.to_string())
        }) {
            Ok(result) => accepted += u64::from(result.is_ok()),
            Err(_) => panics.push(seed),
        }
    }
    assert_eq!(panics, [0; 0]);
    assert!(accepted > count / 10 && accepted < count, "{accepted}");
}

#[test]
fn a_copy_of_a_huge_struct_is_refused_before_it_fills_memory() {
    let shader = "struct Big { uint words[20000]; };\nRWStructuredBuffer<uint> data;\ngroupshared Big one, two;\n\
                  [numthreads(1, 1, 1)] void main() { one = two; data[0] = one.words[data[1]]; }";
    assert_mentions(&Trial::new("test.hlsl", shader, "").error(), &["too many values"]);
}
