//! Functions that `[[vk::ext_instruction]]` declares as a SPIR-V instruction.

use super::Lowerer;
use super::statements::text_of;
use crate::error::Result;
use crate::front::hlsl::span::unsupported;
use crate::front::hlsl::syntax::Function;

/// The instruction set, the number in it, and the intrinsic that does the same.
const INSTRUCTIONS: [(&str, u32, &str); 6] = [
    ("", 204, "reversebits"),
    ("", 205, "countbits"),
    ("GLSL.std.450", 50, "fma"),
    ("GLSL.std.450", 73, "firstbitlow"),
    ("GLSL.std.450", 74, "firstbithigh"),
    ("GLSL.std.450", 75, "firstbithigh"),
];

impl<'a> Lowerer<'a> {
    /// The intrinsic that a function stands for, if it is declared as an instruction.
    pub(super) fn inline_spirv(&mut self, function: &'a Function) -> Result<Option<&'static str>> {
        let attribute = function.attributes.iter().find(|attribute| attribute.name == "vk::ext_instruction");
        let Some([number, rest @ ..]) = attribute.map(|attribute| &attribute.arguments[..]) else { return Ok(None) };
        let (number, set) = (self.constant(number)?, rest.first().map_or(Ok(""), text_of)?);
        match INSTRUCTIONS.iter().find(|known| (known.0, known.1) == (set, number)) {
            Some(known) => Ok(Some(known.2)),
            None => Err(unsupported(format!("`{}`, the inline SPIR-V instruction {number},", function.name))),
        }
    }
}
