//! Macros, conditions and includes.

use super::kernel;
use crate::support::{Folder, assert_mentions};

#[test]
fn macros_expand_as_in_c() {
    let declarations = "
        #define TWICE(x) (2 * (x))
        #define APPLY(f, ...) f(__VA_ARGS__)
        #define JOIN(a, b) a ## b
        #define ALIAS TWICE
        #define SUM(a, b) \\
            ((a) + (b)) // a comment
        static const uint self = 5, value12 = 8;
        #define self (self + 1)";
    let body = "put(TWICE(TWICE(3))); put(APPLY(max, 4, SUM(1, 6))); put(JOIN(value, 12)); put(JOIN(, 9)); put(ALIAS(4)); put(self); put(SUM(1,
                #if 0
                  it's not read
                #else
                  2
                #endif
                )); put(__LINE__);";
    assert_eq!(kernel(declarations, body).output(), [12, 7, 8, 9, 8, 6, 3, 18]);
}

#[test]
fn only_fxc_expands_what_it_pastes() {
    let trial = kernel("#define N 2\n#define AFTER(x) v##x\nstatic const uint v2 = 5, vN = 6;", "put(AFTER(N));");
    assert_eq!(trial.output(), [5]);
    assert_eq!(trial.set("profile", "cs_6_0").output(), [6]);
}

#[test]
fn conditions_do_arithmetic() {
    for (condition, holds) in [
        ("defined(A) && !defined B", true),
        ("A * 2 + 1 == 0x7 && (A << 2) > 11u", true),
        ("UNKNOWN || 010 != 8", false),
        ("A > 3 && 1 / 0", false),
        ("A == 3 ? -1 < 0 : 0", true),
        ("HAS(A)", true),
    ] {
        let declarations = format!(
            "#pragma kernel main\n#define A 3\n#define HAS(x) (x > 0)\n#if 0\n#elif {condition}\n#define R 1\n#else\n#define R 0\n#endif"
        );
        assert_eq!(kernel(&declarations, "put(R);").output(), [i32::from(holds)], "{condition}");
    }
}

#[test]
fn a_parameter_overrides_the_shaders_own_definition() {
    let trial = kernel("#define COUNT 4", "put(COUNT); KIND x = 2.5; put(x * 2);");
    assert_eq!(trial.set("params", "{ COUNT = 9, KIND = 'int' }").output(), [9, 4]);
}

#[test]
fn includes_are_found_beside_their_file_and_in_the_include_folders() {
    let trial =
        kernel("#include \"lib\\new\\a.hlsli\"\n#include <b.hlsli>\n#include \"lib/c.hlsli\"", "put(a() + b());")
            .set("include_dirs", "['more']");
    trial.folder.write("lib/new/a.hlsli", "#include \"../c.hlsli\"\nuint a() { return C; }");
    trial.folder.write("lib/c.hlsli", "#pragma once\n#ifdef C\n#error twice\n#endif\n#define C 3");
    trial.folder.write("more/b.hlsli", "uint b() {\n  InterlockedAdd(output[9], 1);\n  return 4; }");
    assert_eq!(trial.output(), [7]);
    let added = trial
        .run()
        .atomics
        .instructions
        .into_iter()
        .find(|instruction| instruction.instruction == "atomic_iadd")
        .unwrap();
    assert_eq!((&*added.file, added.line), ("b.hlsli", 2));
}

#[test]
fn the_command_line_gives_the_entry_the_profile_macros_and_folders() {
    let folder = Folder::new();
    folder.write("inc/size.h", "#define THREADS (2 * HALF)");
    folder.write("a.compute", "#include <size.h>\nRWByteAddressBuffer b;\n[numthreads(THREADS, FLAG, 1)] void Go() { b.Store(0, WaveGetLaneCount()); }");
    let flags = ["a.compute", "--entry", "Go", "--profile", "cs_6_0", "-D", "HALF=4", "-DFLAG", "-I", "inc"];
    assert_mentions(&folder.contend(&[&["compile"], &flags[..]].concat()).out, &["cs_6_0", "dcl_thread_group 8, 1, 1"]);
    assert_eq!(
        folder.contend(&[&["run", "--json", "--groups", "3", "--set", "FLAG=2"], &flags[..]].concat()).json()["threads"],
        48
    );
}
