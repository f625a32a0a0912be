//! The shader languages, a folder to each. Each ends in [`crate::ir`], or straight in a program.

mod container;
mod dxbc;
mod dxil;
mod finish;
mod foreign;
pub(crate) mod hlsl;
mod limits;
mod lines;
pub(crate) mod listing;
mod options;
mod ptx;
pub(crate) mod shader;
mod spirv;
mod stack;
mod wgsl;

pub(crate) use self::options::Options;
