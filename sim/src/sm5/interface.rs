//! What a program from a later language asks of its scenario, besides resources.

use super::NumberType;

/// It decides the limits that hold and the words of advice. The machine knows none.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Language {
    #[default]
    Hlsl,
    /// HLSL or Slang that comes as SPIR-V.
    HlslForVulkan,
    /// Any other that does.
    Glsl,
    Wgsl,
    Cuda,
}

/// Offsets are in bytes, in the program's one constant buffer.
#[derive(Debug, Clone, Default)]
pub struct Interface {
    pub language: Language,
    /// The names of the constants that took their values when it was compiled.
    pub specialised: Vec<String>,
    /// A CUDA kernel's name and parameters, and the `__device__` variables that it uses.
    pub kernel: Option<String>,
    pub parameters: Vec<Parameter>,
    pub variables: Vec<Variable>,
    pub has_dynamic_shared_memory: bool,
    /// Every GPU that can run it schedules lanes independently.
    pub has_independent_lanes: bool,
}

#[derive(Debug, Clone)]
pub struct Parameter {
    pub offset: u32,
    pub bytes: u32,
    /// None for a struct.
    pub ty: Option<NumberType>,
    pub is_pointer: bool,
    /// Only its width is declared, so it may be a float.
    pub is_untyped: bool,
}

/// A buffer that the program brings with it.
#[derive(Debug, Clone)]
pub struct Variable {
    pub name: String,
    pub words: u32,
    pub leading: Vec<u32>,
    /// Where it expects its address.
    pub offset: u32,
}
