//! Rebuilds the crate when a file that is built into it appears or changes.

fn main() {
    println!("cargo::rerun-if-changed=configs");
    println!("cargo::rerun-if-changed=scenarios");
}
