//! The listing reader, the DXBC reader and the printer agree with one another and with Microsoft's compiler.

use std::path::{Path, PathBuf};

use contend::Shader;

use crate::support::{Folder, assert_mentions, repository};

fn printed(path: &Path) -> String {
    Shader::open(path).compile().unwrap_or_else(|error| panic!("{error}")).listing()
}

fn containers() -> Vec<PathBuf> {
    let folders = ["cases/atomics", "cases/language", "cases/stages", "forms"];
    let files = folders.iter().flat_map(|folder| repository("sim/tests").join(folder).read_dir().unwrap());
    files.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() == "dxbc").collect()
}

#[test]
fn a_container_and_its_listing_are_the_same_program() {
    for container in containers() {
        assert_eq!(printed(&container), printed(&container.with_extension("asm")), "{}", container.display());
    }
}

#[test]
fn a_printed_listing_reads_back_unchanged() {
    let folder = Folder::new();
    for listing in containers().iter().map(|container| printed(container)) {
        assert_eq!(printed(&folder.write("again.asm", &listing)), listing);
    }
}

#[test]
fn a_listing_may_be_typed_loosely() {
    let folder = Folder::new();
    let strict = "cs_5_0\ndcl_constantbuffer cb0[1], immediateIndexed\ndcl_uav_raw u0\ndcl_temps 2\ndcl_thread_group 8, 1, 1\n\
                  add r1.xy, cb0[0].xyxx, l(2.0)\natomic_iadd u0, l(16), vThreadID.x\n";
    let loose = "\u{feff}/* mine */ CS_5_0\r\n\tdcl_constantbuffer CB0[ 1 ]\r\nDCL_UAV_RAW U0 ; the counter\r\ndcl_thread_group 8,1,1\r\n\r\n\
                 \x20 0 0x00000040: ADD [precise] R1.rg,CB0[0].xyxx,l(2)\r\n#line 4\r\n1: atomic_iadd u0, 0x10, vthreadid.x // done";
    assert_eq!(printed(&folder.write("loose.asm", loose)), printed(&folder.write("strict.asm", strict)));
}

#[test]
fn a_literal_that_fxc_rounded_away_gets_a_warning() {
    let folder = Folder::new();
    let path = folder.write("a.asm", "cs_5_0\ndcl_thread_group 1, 1, 1\nmov r0.xy, l(0.000000,0,0,0)");
    assert_mentions(&Shader::open(path).compile().unwrap().warnings()[0].to_string(), &["a.asm:3", "/Lx"]);
}

#[test]
fn a_container_with_an_instruction_that_is_not_executed_is_refused_by_name_and_line() {
    let error = Shader::open(repository("sim/tests/forms/doubles.cso")).compile().unwrap_err();
    assert_mentions(error.message(), &["`ftod` is not supported", "double precision"]);
    assert!(error.location().unwrap().1 > 1);
}

#[test]
fn a_damaged_container_never_panics() {
    let folder = Folder::new();
    let bytes = std::fs::read(repository("sim/tests/cases/language/cbuffer_packing.dxbc")).unwrap();
    let mut refused = 0;
    for at in 4..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1 << (at % 8) | 0x80;
        for damaged in [&flipped[..], &bytes[..at]] {
            refused += usize::from(Shader::open(folder.write("a.dxbc", damaged)).compile().is_err());
        }
    }
    assert!(refused > bytes.len() / 2);
}
