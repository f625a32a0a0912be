//! Files as people save them, and files that are too much.

use crate::support::{Folder, Trial, assert_mentions, repository};

const SHADER: &str = "RWByteAddressBuffer total;\n[numthreads(1, 1, 1)]\nvoid main() {\n\ttotal.Store(0, 1); // NOTE\n\ttotal.InterlockedAdd(0, 6);\n}";
const BUFFER: &str = "[buffers.u0]\nwords = 1";

#[test]
fn a_shader_means_the_same_in_every_encoding() {
    let legacy =
        |encoding: &'static encoding_rs::Encoding, note| encoding.encode(&SHADER.replace("NOTE", note)).0.into_owned();
    let wide = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [Vec<u8>; 5] = [
        format!("\u{feff}{SHADER}").into(),
        wide(format!("\u{feff}{}", SHADER.replace('\n', "\r\n"))),
        wide(SHADER.to_owned()),
        legacy(encoding_rs::WINDOWS_1252, "déjà vu, café"),
        // The last character ends in the byte of a backslash.
        legacy(encoding_rs::SHIFT_JIS, "ここで合計を変更する機能"),
    ];
    for form in forms {
        let trial = Trial::new("test.hlsl", "", BUFFER);
        trial.folder.write("test.hlsl", form);
        assert_eq!(trial.words(), [7]);
    }
}

#[test]
fn a_path_may_have_backslashes_accents_and_the_wrong_case() {
    let trial = Trial::new("test.hlsl", "#include \"MES ÉTUDES\\Body.HLSLI\"", BUFFER);
    trial.folder.write("mes études/body.hlsli", SHADER);
    assert_eq!(trial.words(), [7]);
}

#[test]
fn an_integer_may_be_written_in_any_usual_way() {
    for (text, threads) in [("0x10", 16), ("1_000", 1000), ("1e2", 100), ("\"1e2\"", 100)] {
        assert_eq!(
            Trial::new("test.hlsl", SHADER, BUFFER).set("groups", text).set("gpu", "TINY").run().threads,
            threads
        );
    }
}

#[test]
fn the_tutorial_works_as_written() {
    let (folder, page) = (Folder::new(), std::fs::read_to_string(repository("docs/tutorial.md")).unwrap());
    for (language, text) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if language != "sh" {
            let name = format!("max.{language}");
            folder.write(&name, std::fs::read_to_string(folder.path(&name)).unwrap_or_default() + text);
            continue;
        }
        for line in text.lines() {
            let ran = folder.contend(&line.split(' ').skip(1).collect::<Vec<_>>());
            assert_eq!(ran.status, 0, "{line}: {}{}", ran.err, ran.out);
        }
    }
}

#[test]
fn completions_name_the_commands() {
    assert_mentions(&Folder::new().contend(&["completions", "bash"]).out, &["calibrate", "--slurm"]);
}

#[test]
fn an_input_past_a_limit_is_refused_by_name() {
    let main = |body: &str| format!("RWByteAddressBuffer total;\n[numthreads(1, 1, 1)] void main() {{ {body} }}");
    let doubling = |line: fn(usize, usize) -> String| (0..40).map(|level| line(level + 1, level)).collect::<String>();
    let macros = doubling(|next, last| format!("#define A{next} A{last} + A{last}\n"));
    let calls = doubling(|next, last| format!("void f{next}() {{ f{last}(); f{last}(); }}\n"));
    for (shader, cause) in [
        ("#include \"test.hlsl\"".to_owned(), "includes nest more than 64"),
        (macros + &main("total.Store(0, A40);"), "macros expand to more"),
        (main(&"if (total.Load(0)) ".repeat(5000)), "nests more than 1000"),
        (format!("groupshared uint n;\nvoid f0() {{ n++; }}\n{calls}{}", main("f40();")), "calls are expanded"),
    ] {
        let folder = Folder::new();
        folder.write("test.hlsl", shader);
        assert_mentions(&folder.contend(&["compile", "test.hlsl"]).err, &[cause]);
    }
}

#[test]
fn an_empty_config_is_not_taken_for_the_default_gpu() {
    let folder = Folder::new();
    folder.write("mine.toml", "");
    assert_mentions(&folder.contend(&["run", "tas-lock", "--gpu", "mine.toml"]).err, &["`mine.toml` sets no key"]);
}

#[test]
fn what_cannot_be_seen_is_named() {
    assert_mentions(&Trial::new("a.hlsl", SHADER, "seed =\u{a0}2").error(), &["no-break"]);
    assert_mentions(&Trial::new("a.hlsl", &SHADER.replace('6', "−6"), BUFFER).error(), &["typographic dash"]);
    assert_mentions(&Trial::new("a.asm", " \n", BUFFER).error(), &["a.asm` is empty"]);
}

#[test]
fn a_stray_byte_does_not_garble_the_rest_of_a_file() {
    let folder = Folder::new();
    folder.write("a.hlsl", SHADER);
    let text = format!("description = 'Zähler für Größen'\nshader = 'a.hlsl'\ngroups = 1\n{BUFFER}\n# ");
    folder.write("a.toml", [text.as_bytes(), b"\xe9"].concat());
    assert_eq!(folder.contend(&["run", "a.toml", "--json"]).json()["description"], "Zähler für Größen");
}
